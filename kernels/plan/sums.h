// Edits that walk no route. Where the sum of its deliveries is a route's only limit, an attempt
// changes just links and each route's totals, so its time does not grow with the routes' length.
// The load columns are then out of date until the attempt is kept, except at the routes' starts.
#pragma once

#include "chain.h"
#include "plan/refresh.h"

namespace ialns {

inline int& load_of(const Chain& chain, int route) {
  return chain.load(kDeliveriesAfter, 0)[chain.start(route)];
}

// An empty route has no room, since its start is closed.
inline bool has_room(const Chain& chain, int route, int delivery) {
  return load_of(chain, route) + delivery <= chain.load(kRoomBefore, 0)[chain.start(route)];
}

// Returns a bit for each edited route that has room for a delivery.
inline u32 edited_with_room(const Chain& chain, int delivery) {
  u32 bits = 0;
  for (int i = 0; i < chain.tally->touched; ++i) {
    bits |= has_room(chain, chain.touched[i], delivery) * route_bit(chain.touched[i]);
  }
  return bits;
}

// Adds to a route's totals, after stops have joined it or left it. This runs on one lane.
inline void add_to_sums(const Chain& chain, int r, int stops, int deliveries, i64 length) {
  Route& route = chain.routes[r];
  const bool opens_or_closes = route.size <= max(0, -stops);
  if (opens_or_closes) return refresh(chain, r);
  const i64 cost = cost_of(chain, route);
  route.size += stops;
  route.length += length;
  load_of(chain, r) += deliveries;
  chain.tally->candidate.cost += cost_of(chain, route) - cost;
  chain.tally->work += kEditWork;
}

// Brings the edited routes' columns up to date. All lanes call this, and each takes a route.
inline void finish_sums(const Chain& chain) {
  if (!chain.sums_suffice) return;
  each(chain.tally->touched, [&](int i) { evaluate(chain, chain.touched[i]); });
}

// Whether the candidate differs from the plan only at the removed customers and next to them.
inline bool are_edits_local(const Chain& chain) {
  return chain.sums_suffice && !chain.tally->has_walked;
}

// Whether local edits have put every customer back where it was.
inline bool is_as_before(const Chain& chain) {
  const int* current = chain.current();
  auto has_moved = [&](int i) {
    const int c = chain.removed[i].customer, next = chain[kNext][c];
    return next != current[c] || (next != c && current[chain[kPrevious][c]] != c);
  };
  return find_first(0, chain.tally->removed, has_moved) == chain.tally->removed;
}

// Takes local edits back. This runs on one lane.
inline void undo_local_edits(const Chain& chain, const Chain& plan) {
  auto restore_link = [&](Index slot) {
    const Index next = plan[kNext][slot];
    chain[kNext][slot] = next, chain[kArc][slot] = plan[kArc][slot];
    chain[kPrevious][next] = plan[kPrevious][next];
  };
  const int count = chain.tally->removed;
  int* new_slots = chain[kRow];
  for (int i = 0; i < count; ++i) new_slots[i] = chain[kPrevious][chain.removed[i].customer];
  for (int i = 0; i < count; ++i) {
    const Index c = chain.removed[i].customer;
    restore_link(c), restore_link(new_slots[i]), restore_link(plan[kPrevious][c]);
    chain[kRoute][c] = plan[kRoute][c];
    chain.load(kRoomBefore, 0)[c] = plan.load(kRoomBefore, 0)[c];
  }
  for (int i = 0; i < chain.tally->touched; ++i) {
    const int route = chain.touched[i];
    chain.routes[route] = plan.routes[route];
    load_of(chain, route) = load_of(plan, route);
  }
}

}  // namespace ialns
