// A chain edits its own copy of the plan, and the current plan has a workspace too. Keeping an
// edit copies it one way, and undoing it the other, with all lanes at once.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kFewGapsToCopy = 192;  // copying them all is quicker than finding the edited ones
constexpr int kPiece = kWidth > kBlock ? kWidth : kBlock;  // gaps that are copied together

// Of every column but the scratch one.
inline void copy_span(const Chain& from, const Chain& to, Span span) {
  const int* source = from.columns;
  int* target = to.columns;
  const i64 gaps = from.gaps;
  for (int column = from.column_count - 1; column > 0; --column) {
    store(target += gaps, span, load(source += gaps, span));
  }
}

// Lists the first gap of each piece that holds an edited one, in the scratch column, and returns
// their number. A piece is listed if the entry that it points to agrees, so nothing needs clearing.
inline int list_edited_pieces(const Chain& chain) {
  int *firsts = chain[kRow], *entries = firsts + chain.gaps / 2, *total = entries - 1;
  once([&] {
    unsigned count = 0;
    for_edited_links(chain, [&](unsigned gap, int) {
      firsts[count] = gap / kPiece * kPiece;
      const unsigned old = entries[gap / kPiece], entry = old < count ? old : count;
      const bool is_new = (entry == count) | (firsts[entry] != firsts[count]);
      entries[gap / kPiece] = is_new ? count : entry;
      count += is_new;
    });
    *total = count;
  });
  return *total;
}

// Copies all that `chain` has edited in this iteration.
inline void copy_edits(const Chain& chain, const Chain& from, const Chain& to) {
  const int end = chain.start(chain.tally->slots);
  if (end <= kFewGapsToCopy || !chain.can_remove()) {  // a full list may not name every customer
    sync();
    for (int first = 0; first < end; first += kWidth) copy_span(from, to, span_at(first));
  } else {
    for (int i = 0, gaps = kPiece * list_edited_pieces(chain); i < gaps; i += kWidth) {
      copy_span(from, to, span_in(chain[kRow], kPiece, i));
    }
  }
  each(chain.tally->touched,
       [&](int i) { to.routes[chain.touched[i]] = from.routes[chain.touched[i]]; });
  each(chain.tables->types, [&](int type) { to.in_use[type] = from.in_use[type]; });
}

inline void keep(const Chain& chain, const Chain& plan) {
  copy_edits(chain, chain, plan);
  once([&] {
    int* current = chain.current();
    for_edited_links(chain, [=](int gap, int next) { current[gap] = next; });
    chain.tally->current = chain.tally->candidate;
  });
}

inline void undo(const Chain& chain, const Chain& plan) {
  copy_edits(chain, plan, chain);
  once([&] { chain.tally->candidate = chain.tally->current; });
}

inline void copy_plan(const Chain& from, const Chain& to) {
  const int* source = from.columns;
  int* target = to.columns;
  each(workspace_words(from.tables), [=](int i) { target[i] = source[i]; });
}

}  // namespace ialns
