// A chain edits its own copy of the plan, and the current plan has a workspace too. Keeping an
// edit copies it one way, and undoing it the other, with all lanes at once.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

// Up to this many slots, and always on a GPU, copying all is quicker than finding the edited ones.
constexpr int kFewSlots = 192;

inline void copy_slots(const Chain& from, const Chain& to, int first, int count) {
  copy_rows(to.column(to.first_column) + first, from.column(to.first_column) + first,
            to.column_words, to.column_count - to.first_column, count);
}

// Lists the first slot of each block that holds an edited one, in the scratch column, and returns
// their number. A block is listed if the entry that it points to agrees, so nothing needs clearing.
inline int list_edited_blocks(const Chain& chain) {
  int *firsts = chain[kRow], *entries = firsts + chain.column_words / 2;
  unsigned count = 0;
  each_edited_link(chain, [&](unsigned slot, int) {
    firsts[count] = slot / kBlock * kBlock;
    const unsigned old = entries[slot / kBlock], entry = old < count ? old : count;
    const bool is_new = (entry == count) | (firsts[entry] != firsts[count]);
    entries[slot / kBlock] = is_new ? count : entry;
    count += is_new;
  });
  return count;
}

// Copies all that `chain` has edited in this iteration.
inline void copy_edits(const Chain& chain, const Chain& from, const Chain& to) {
  const int end = chain.start(chain.tally->route_end);
  // A full list of removed customers may not name them all.
  if (kWarp > 1 || end <= kFewSlots || !chain.can_remove()) {
    sync();
    copy_slots(from, to, 0, end);
  } else {
    for (int i = 0, blocks = list_edited_blocks(chain); i < blocks; ++i) {
      copy_slots(from, to, chain[kRow][i], kBlock);
    }
  }
  each(chain.tally->touched,
       [&](int i) { to.routes[chain.touched[i]] = from.routes[chain.touched[i]]; });
  each(chain.tables->types, [&](int type) { to.in_use[type] = from.in_use[type]; });
}

inline void store_edits(const Chain& chain) {
  int* current = chain.current();
  each_edited_link(chain, [=](int slot, int next) { current[slot] = next; });
}

inline void keep(const Chain& chain, const Chain& plan) {
  finish_sums(chain);
  copy_edits(chain, chain, plan);
  store_edits(chain);
  once([&] { chain.tally->current = chain.tally->candidate; });
}

inline void undo(const Chain& chain, const Chain& plan) {
  if (kWarp == 1 && are_edits_local(chain)) {
    undo_local_edits(chain, plan);
  } else {
    copy_edits(chain, plan, chain);
  }
  once([&] { chain.tally->candidate = chain.tally->current; });
}

// An attempt opens at most one route for each customer that it removes, and one for a tail.
inline int routes_in_reach(const Chain& plan) {
  return min(plan.tally->route_end + plan.tables->max_removed + 1, plan.tables->routes);
}

// Copies the plan's workspace to another, but for the routes from `route_end` on.
inline void copy_plan(const Chain& plan, const Chain& to, int route_end) {
  sync();
  copy_slots(plan, to, 0, padded(plan.start(route_end)));
  // The tally, the lists and the routes follow the columns. They go as short rows, so that their
  // loads overlap, and the first row begins as far back in the columns as it must.
  constexpr int kRowWords = 4 * kPadding;
  const int end =
      padded(static_cast<int>(reinterpret_cast<int*>(to.routes + route_end) - to.columns));
  const int rows = (end - to.column_count * to.column_words + kRowWords - 1) / kRowWords;
  const int first = end - rows * kRowWords;
  sync();
  copy_rows(to.columns + first, plan.columns + first, kRowWords, rows, kRowWords);
  each(plan.tables->types, [&](int type) { to.in_use[type] = plan.in_use[type]; });
}

}  // namespace ialns
