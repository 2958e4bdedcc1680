// What relations add to a move. Before the repair, the removed customers bring their bundles along,
// and may give way to their alternatives. After it, those who lack a stop that they need are left
// out. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/pool.h"
#include "plan/routes.h"
#include "rules/linking.h"
#include "rules/relations.h"
#include "rules/tidying.h"

namespace ialns {

constexpr int kWholeBundlePercent = 70;  // of iterations; the others reorder a bundle in place
constexpr int kRivalPercent = 50;        // of the removed alternatives, for which one is drawn

// Returns a customer's entry in the removed list, if it has one.
inline Removed* entry_of(const Chain& chain, int customer) {
  for (int i = 0; i < chain.tally->removed; ++i) {
    if (chain.removed[i].customer == customer) return chain.removed + i;
  }
  return nullptr;
}

// Makes this alternative the one of its group that the repair tries.
inline void choose_alternative(const Chain& chain, int chosen) {
  constexpr int kMostListed = 4;  // two shipments
  const int room = chain.tables->max_removed;
  if (room == kMostRemoved && chain.tally->removed + kMostListed > room) return;
  bool is_in_pool = true;
  for (const int rival : relatives(chain, chosen, kRivals)) {
    for_stops_of(chain, rival, [&](int stop) {
      if (chain.is_served(stop)) take_out(chain, stop, 1);
    });
    if (Removed* entry = entry_of(chain, rival)) {
      entry->priority = rival == chosen ? 0 : kPassedOver;
      is_in_pool = false;
    }
  }
  if (is_in_pool) count_unserved(chain, chain.tally->candidate, chosen, -1);
  if (entry_of(chain, chosen)) return;
  for_stops_of(chain, chosen, [&](int stop) { list_removed(chain, stop, -1); });
}

// Tries the seed if it is an alternative, and some others in place of those that were removed.
inline void draw_alternatives(const Chain& chain) {
  const int seed = chain.tally->seed, end = chain.tally->removed;
  for (int i = chain.tally->placed; i <= end; ++i) {
    if (i == end && !(chain.tables->tuned && !chain.is_served(seed))) return;
    const Relatives rivals = relatives(chain, i < end ? chain.removed[i].customer : seed, kRivals);
    if (rivals.size() == 0 || !chain.random.percent(kRivalPercent, kPickRival, i)) continue;
    const int drawn = rivals.first[chain.random.below(rivals.size(), kPickRank, end + i)];
    choose_alternative(chain, i < end ? drawn : seed);
  }
}

inline bool is_first_of_bundle(const Chain& chain, int turn) {
  const Relatives bundle = relatives(chain, chain.removed[turn].customer, kBundle);
  for (int i = 0; i < turn && bundle.size() > 0; ++i) {
    const Relatives other = relatives(chain, chain.removed[i].customer, kBundle);
    if (other.last == bundle.last && chain.removed[i].priority != kPassedOver) return false;
  }
  return bundle.size() > 0;
}

inline void gather_relatives(const Chain& chain) {
  draw_alternatives(chain);
  const bool moves_whole = chain.random.percent(kWholeBundlePercent, kPickBundle);
  for (int i = chain.tally->placed; i < chain.tally->removed; ++i) {
    if (chain.removed[i].priority == kPassedOver || !is_first_of_bundle(chain, i)) continue;
    const Relatives bundle = relatives(chain, chain.removed[i].customer, kBundle);
    const int room = chain.tables->max_removed;
    const bool fits = room != kMostRemoved || chain.tally->removed + bundle.size() <= room;
    for (const int other : bundle) {
      if (!chain.can_remove()) return;
      if (chain.is_served(other)) {
        if (moves_whole && fits) take_out(chain, other, 1);
      } else if (entry_of(chain, other)) {
        continue;
      } else if (relatives(chain, other, kRivals).size() == 0) {
        if (in_pool(chain, other)) recall(chain, other);
      } else if (chain.random.percent(kRivalPercent, kPickBundle, 1 + other)) {
        choose_alternative(chain, other);
      }
    }
  }
}

// Ends the repair: a stop may no longer wait for those that it needs.
inline void leave_out_strays(const Chain& chain) {
  Tally& tally = *chain.tally;
  tally.is_mid_move = false;
  bool has_bundle = false;
  for (int i = 0; i < tally.removed; ++i)
    has_bundle |= is_bundled(chain, chain.removed[i].customer);
  for (int i = 0; has_bundle && i < tally.touched; ++i) {
    bool has_strays = false;
    take_strays(chain, chain.touched[i], [&](int stop) {
      has_strays = true;
      const bool is_listed = entry_of(chain, stop);
      if (!is_listed && !chain.can_remove()) return false;
      is_listed ? link_out(chain, stop) : void(take_out(chain, stop, 1));
      count_unserved(chain, tally.candidate, stop, +1);
      return true;
    });
    if (has_strays) refresh(chain, chain.touched[i]);
  }
}

}  // namespace ialns
