// Where to look for a customer's place: in which gaps, or on a new route.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/sweep.h"
#include "rules/fitting.h"

namespace ialns {

constexpr int kAllRoutesPercent = 10;  // of iterations: a far route's first arc passes many by
constexpr int kWiderGaps = 1024;
constexpr int kRounding = 4;  // by which a bound may miss a cost that it equals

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
  if (slots <= kNearRoutes || chain.random.percent(kAllRoutesPercent, kPickScope, 2)) {
    return {0, slots};
  }
  const int* neighbours = chain.tables.neighbours(customer);
  int i = 1;
  while (i + 1 < chain.tables->neighbour_count && !chain.is_served(neighbours[i])) ++i;
  return Range::around(chain[kRoute][neighbours[i]], kNearRoutes, slots);
}

inline int reach_of_neighbours(const Chain& chain, int customer) {
  const int last = chain.tables.neighbours(customer)[chain.tables->neighbour_count - 1];
  return chain.tables.distance_from(customer)[last];
}

// Under further rules a row holds bounds. Its lowest are confirmed, in order, until none that is
// left can win. A gap that costs more than the row's slack may stay a bound.
inline Spot confirmed(const Chain& chain, const Row& row, Spot lowest) {
  if constexpr (!kRules) return lowest;
  Fit& best = chain.tally->fit;
  const int too_dear = min(row.slack, kDear) + 1;
  once([&] { best.cost = too_dear, best.customer = -1; });
  while (lowest.cost < best.cost) {
    once([&] {
      out_of_line<offer_gap>(chain, row.customer, lowest.gap);
      chain[kRow][lowest.gap] = best.customer < 0 ? kNone : best.cost;
    });
    if (best.cost <= lowest.cost + kRounding) break;
    lowest = lowest_of(chain, row);
  }
  return best.customer < 0 ? lowest : Spot{best.cost, best.gap};
}

// Strikes out the row's cheapest gap and finds the next. Returns false, and leaves the cheapest
// as it was, if there is no other.
inline bool pass_over(const Chain& chain, Row& row) {
  if (!row.cheapest.exists()) return false;
  once([&] { chain[kRow][row.cheapest.gap] = kNone; });
  const Spot next = confirmed(chain, row, lowest_of(chain, row));
  if (next.exists()) row.cheapest = next;
  return next.exists();
}

// The longest detour that can cost no more than this, or kNone.
inline int longest_detour(const Chain& chain, int cost) {
  if constexpr (!kRules) return chain.tables->types > 1 ? kNone : cost;
  const i64 distance = (i64{max(cost, 0)} * chain.tables->distance_a_cost >> 10) + 2;
  return cost == kNone || chain.tables->distance_a_cost == 0 || distance > kDear ? kNone : distance;
}

// On a large problem a sweep widens only for a customer who fits in no near gap, and covers the
// whole plan only if no vehicle is spare either. So its cost does not grow with the problem.
// Gaps that cost more than `slack` may be left out.
inline Row sweep(const Chain& chain, int customer, i64 slack) {
  const int dearest = slack > kDear ? kNone : slack < -kDear ? -kDear : int(slack);
  const int most = longest_detour(chain, dearest);
  const int customers = chain.tables->customers;
  const Range all_routes{0, chain.tally->slots};
  Row row{customer, most, dearest, chain.tables->near_gaps > 0, {0, customers}, all_routes, {}};
  if (row.near) row.routes = near_routes(chain, customer);
  for (;;) {
    row.cheapest = confirmed(chain, row, sweep_gaps(chain, row));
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
  if (!chain.is_timed || (kRules && spot.gap == kNewTrip)) return 0;
  const int from = spot.gap < 0 ? chain.depot(~spot.gap) : chain.place_of(spot.gap);
  const int leaves =
      spot.gap < 0 ? chain.tables.type(~spot.gap).opens : chain[kDeparture][spot.gap];
  const int arrival = leaves + chain.tables.time_to(customer)[from];
  return max(0, chain.tables.customers()[customer].ready - arrival);
}

// A trip of its own, on a route that is in use, if that costs less than this spot.
inline Spot or_trip(const Chain& chain, int customer, Spot spot) {
  if (!kRules || chain.tables.stop(customer).trip_cost >= spot.cost) return spot;
  Fit& trip = chain.tally->trip;
  once([&] {
    trip.cost = spot.cost;
    out_of_line<offer_trips>(chain, customer, near_routes(chain, customer));
  });
  return trip.cost < spot.cost ? Spot{trip.cost, kNewTrip} : spot;
}

// The paper opens a route only for a customer who fits nowhere; `tuned` whenever that is cheaper.
inline Spot or_opening(const Chain& chain, int customer, Spot spot) {
  if (spot.exists() && !chain.tables->tuned) return spot;
  const Spot opened = opening(chain, customer);
  return or_trip(chain, customer, opened.cost < spot.cost ? opened : spot);
}

// The candidate is unsound if the spot was a bound, and the customer does not fit.
inline void take_gap(const Chain& chain, int customer, Spot spot, int gap) {
  if constexpr (!kRules) return insert(chain, customer, gap);
  Fit& fit = gap == kNewTrip ? chain.tally->trip : chain.tally->fit;
  if (spot.gap < 0) {
    fit = {spot.cost, customer, gap, customer, -1};
  } else if (gap != kNewTrip && (fit.customer != customer || fit.gap != gap)) {
    fit.cost = kNone;
    out_of_line<offer_gap>(chain, customer, gap);
    if (fit.cost == kNone) return void(++chain.tally->candidate.unsound);
  }
  put_in(chain, gap == kNewTrip);
}

inline void take_spot(const Chain& chain, int customer, Spot spot) {
  auto is_empty = [&](int route) { return chain.routes[route].size == 0; };
  const int empty = spot.gap < 0 ? find_first(0, chain.tally->slots, is_empty) : 0;
  once([&] {
    take_gap(chain, customer, spot, spot.gap < 0 ? open_route(chain, ~spot.gap, empty) : spot.gap);
  });
}

}  // namespace ialns
