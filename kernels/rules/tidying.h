// What must follow a removal under further rules. This runs on one lane, but for make_feasible().
#pragma once

#include "chain.h"
#include "plan/copies.h"
#include "plan/routes.h"
#include "rules/evaluation.h"

namespace ialns {

// Calls take(stop) for the halves of shipments and the stops that break a relation, and then for
// the reloads that have nothing to load. It returns whether it has taken the stop out.
template <class Take>
inline void take_strays(const Chain& chain, int route, Take take) {
  bool has_taken;
  auto take_all = [&](auto is_stray) {
    for (int stop = chain[kNext][chain.start(route)]; chain.is_customer(stop);) {
      const int next = chain[kNext][stop];
      if (is_stray(stop)) has_taken |= take(stop);
      stop = next;
    }
  };
  const bool has_ties = chain.tables->shipments || has_relations(chain);
  if (has_ties) number_stops(chain, route);
  do {
    has_taken = false;
    if (has_ties) take_all([&](int s) { return is_orphan(chain, s) || is_misplaced(chain, s); });
    if (chain.tables->first_reload == chain.first_start) continue;
    take_all([&](int s) { return chain.is_reload(s) && ends_trip(chain, chain[kPrevious][s]); });
    take_all([&](int s) { return closes_empty_trip(chain, s); });
  } while (has_taken && has_relations(chain));
}

inline void remove_strays(const Chain& chain, int route) {
  take_strays(chain, route, [&](int stop) {
    return chain.can_remove() ? take_out(chain, stop, 1), true : false;
  });
}

inline void remove_all_strays(const Chain& chain) {
  for (int i = 0; i < chain.tally->touched; ++i)
    out_of_line<remove_strays>(chain, chain.touched[i]);
}

// Marks reloads and drops as placed, since the repair inserts them only along with other stops, and
// the alternatives that have given way.
inline void set_aside_followers(const Chain& chain) {
  Tally& tally = *chain.tally;
  for (int i = tally.placed; i < tally.removed; ++i) {
    const Removed entry = chain.removed[i];
    const bool follows = chain.is_reload(entry.customer) || is_drop(chain, entry.customer);
    if (!follows && entry.priority != kPassedOver) continue;
    chain.removed[i] = chain.removed[tally.placed];
    chain.removed[tally.placed++] = entry;
  }
}

// Leaves only the last alternative of each group in the stored plan. All lanes call this.
inline void keep_one_of_each(const Chain& chain) {
  auto is_spare = [&](int c) { return chain.is_served(c) && has_served_rival(chain, c); };
  once_where(chain.tables->customers, is_spare, [&](int c) {
    const int route = chain[kRoute][c], slot = chain[kPrevious][c];
    chain.current()[slot] = take_out(chain, c, 1), chain.current()[c] = c;
    refresh(chain, route);
    chain.tally->removed = 0;
  });
}

// Removes stops from a route until it is feasible, since the host does not know the rules.
inline void make_feasible(const Chain& chain, int route) {
  while (!chain.routes[route].feasible) {
    once([&] {
      remove_strays(chain, route);
      if (chain.tally->removed == 0) take_out(chain, chain.routes[route].measures.last, 1);
      refresh(chain, route);
    });
    store_edits(chain);
    once([&] { chain.tally->removed = 0; });
  }
}

}  // namespace ialns
