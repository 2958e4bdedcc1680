// Where to look for a customer's place: in which gaps, or on a new route.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/sweep.h"

namespace ialns {

constexpr int kAllRoutesPercent = 10;  // of iterations: a far route's first arc passes many by
constexpr int kWiderGaps = 1024;

// A new route for this customer alone: the cheapest, or the first possible type from `first` on.
inline Spot opening(const Chain& chain, int customer, int first = -1) {
  Spot best{kNone, 0};
  if (chain.tally->candidate.routes >= chain.team->route_limit) return best;
  const int* alone = chain.tables.alone(customer);
  for (int i = 0, types = chain.tables->types; i < types; ++i) {
    const int type = first < 0 ? i : (first + i) % types;
    if (alone[type] < best.cost && has_spare(chain, type)) best = {alone[type], ~type};
    if (first >= 0 && best.exists()) break;
  }
  return best;
}

// The host keeps a large plan's routes in the order of their first customers, so the routes that
// begin near a customer are mostly those around a neighbour's route.
inline Range near_routes(const Chain& chain, int customer) {
  const int slots = chain.tally->slots;
  if (slots <= kNearRoutes || chain.random.percent(kAllRoutesPercent, kPickScope, 2))
    return {0, slots};
  const int* neighbours = chain.tables.neighbours(customer);
  int i = 1;
  while (i + 1 < chain.tables->neighbour_count && !chain.is_served(neighbours[i])) ++i;
  return Range::around(chain[kRoute][neighbours[i]], kNearRoutes, slots);
}

inline int reach_of_neighbours(const Chain& chain, int customer) {
  const int last = chain.tables.neighbours(customer)[chain.tables->neighbour_count - 1];
  return chain.tables.distance_from(customer)[last];
}

// On a large problem a sweep widens only for a customer who fits in no near gap, and covers the
// whole plan only if no vehicle is spare either. So its cost does not grow with the problem.
// Gaps that cost more than `slack` may be left out.
inline Row sweep(const Chain& chain, int customer, i64 slack) {
  // Only with one type is a gap's cost its distance.
  const int most = chain.tables->types > 1 || slack > kDear ? kNone
                   : slack < -kDear                         ? -kDear
                                                            : int(slack);
  const int customers = chain.tables->customers;
  const Range all_routes{0, chain.tally->slots};
  Row row{customer, most, chain.tables->near_gaps > 0, {0, customers}, all_routes, {}};
  if (row.near) row.routes = near_routes(chain, customer);
  for (;;) {
    row.cheapest = sweep_gaps(chain, row);
    if (row.cheapest.exists() || !row.near) return row;
    if (most < reach_of_neighbours(chain, customer)) return row;  // a far gap would be too dear
    row.near = false;
    if (opening(chain, customer).exists()) {
      row.customers = Range::around(customer, kWiderGaps, customers);
    } else {
      row.routes = all_routes;
    }
  }
}

inline int waiting_at(const Chain& chain, int customer, Spot spot) {
  const int from = spot.gap < 0 ? chain.depot(~spot.gap) : chain.place_of(spot.gap);
  const int leaves =
      spot.gap < 0 ? chain.tables.type(~spot.gap).opens : chain[kDeparture][spot.gap];
  const int arrival = leaves + chain.tables.time_to(customer)[from];
  return max(0, chain.tables.customers()[customer].ready - arrival);
}

// The paper opens a route only for a customer who fits nowhere; `tuned` whenever that is cheaper.
inline Spot or_opening(const Chain& chain, int customer, Spot spot) {
  if (spot.exists() && !chain.tables->tuned) return spot;
  const Spot opened = opening(chain, customer);
  return opened.cost < spot.cost ? opened : spot;
}

}  // namespace ialns
