// Where to try a customer: in which slots, on a new trip, or on a new route.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/sweep.h"
#include "rules/fitting.h"

namespace ialns {

constexpr int kAllRoutesPercent = 10;  // of iterations: a far route's first leg may pass close by
constexpr int kWiderSlots = 1024;
constexpr int kWidestSlots = 8192, kWidestRoutes = 2048;  // They stand for all of a huge plan's.
constexpr int kProbedNeighbours = 8;
constexpr int kRounding = 4;  // by which a bound may miss a cost that it equals

// Returns a new route for this customer alone: of the cheapest type, or of the first possible type
// from `first` on.
inline Insertion new_route(const Chain& chain, int customer, int first = -1) {
  Insertion best = Insertion::nowhere();
  if (chain.tally->candidate.routes >= chain.team->route_limit) return best;
  if (route_of_bundle(chain, customer) >= 0) return best;
  const int* alone = chain.tables.alone(customer);
  for (int i = 0, types = chain.tables->types; i < types; ++i) {
    const int type = first < 0 ? i : (first + i) % types;
    if (alone[type] < best.cost && has_spare(chain, type)) best = {alone[type], ~type};
    if (first >= 0 && best.exists()) break;
  }
  return best;
}

// Returns the routes whose starts are swept. The host keeps a large plan's routes in the order of
// their first customers, so those that begin near a customer are mostly around a neighbour's route.
inline Range near_routes(const Chain& chain, int customer, bool is_widest = false) {
  const int route_end = chain.tally->route_end;
  if (route_end <= kNearRoutes) return {0, route_end};
  is_widest |= chain.random.percent(kAllRoutesPercent, kPickScope, 2);
  const int count = is_widest ? kWidestRoutes : kNearRoutes;
  if (route_end <= count) return {0, route_end};
  const int* neighbours = chain.tables.neighbours(customer);
  int i = 1;
  while (i + 1 < chain.tables->neighbour_count && !chain.is_served(neighbours[i])) ++i;
  return Range::around(chain[kRoute][neighbours[i]], count, route_end);
}

inline int reach_of_neighbours(const Chain& chain, int customer) {
  const int last = chain.tables.neighbours(customer)[chain.tables->neighbour_count - 1];
  return chain.tables.distance_from(customer)[last];
}

// Returns the row's cheapest feasible insertion. Under further rules its lowest bounds are costed
// exactly, until none that is left can win. A bound above the row's slack may stay a bound.
inline Insertion confirmed(const Chain& chain, const Row& row, Insertion lowest) {
  if constexpr (!kRules) return lowest;
  Fit& best = chain.tally->fit;
  const int too_costly = min(row.slack, kHugeCost) + 1;
  once([&] { best.cost = too_costly, best.customer = -1; });
  while (lowest.cost < best.cost) {
    once([&] {
      out_of_line<offer_slot>(chain, row.customer, lowest.slot);
      chain[kRow][lowest.slot] = best.customer < 0 ? kNone : best.cost;
    });
    if (best.cost <= lowest.cost + kRounding) break;
    lowest = lowest_of(chain, row);
  }
  return best.customer < 0 ? lowest : Insertion{best.cost, best.slot};
}

// Strikes out the row's cheapest slot and finds the next. Returns false, and leaves the cheapest
// as it was, if there is no other.
inline bool pass_over(const Chain& chain, Row& row) {
  if (!row.cheapest.exists()) return false;
  once([&] { chain[kRow][row.cheapest.slot] = kNone; });
  const Insertion next = confirmed(chain, row, lowest_of(chain, row));
  if (next.exists()) row.cheapest = next;
  return next.exists();
}

// Returns the longest detour that can cost no more than this, or kNone.
inline int longest_detour(const Chain& chain, int cost) {
  if constexpr (!kRules) return chain.tables->types > 1 ? kNone : cost;
  const i64 distance = (i64{max(cost, 0)} * chain.tables->distance_per_cost >> 10) + 2;
  const bool is_unbounded = cost == kNone || chain.tables->distance_per_cost == 0;
  return is_unbounded || distance > kHugeCost ? kNone : distance;
}

// Returns the slot after a near customer whose route has room, where sums suffice. Few slots can
// beat it, so a sweep that knows it has few to cost.
inline Insertion after_neighbour(const Chain& chain, int customer) {
  const int* neighbours = chain.tables.neighbours(customer);
  const int delivery = chain.tables.amounts(0)[customer].delivery;
  const int end = min(kProbedNeighbours, chain.tables->neighbour_count);
  const int i = find_first(1, end, [&](int k) {
    const int route = chain[kRoute][neighbours[k]];
    return (route >= 0) & has_room(chain, route, delivery);
  });
  if (i == end) return Insertion::nowhere();
  const int slot = neighbours[i], in = chain.tables.distance_to(customer)[slot];
  return {in + chain.tables.distance_from(customer)[chain[kNext][slot]] - chain[kArc][slot], slot};
}

// Fills in a customer's row. Slots that cost more than `slack` or than a `known` one may be left
// out. On a large problem the sweep widens only for a customer who fits in no near slot, and is
// widest only if no vehicle is spare either. So its time does not grow with the problem.
inline Row sweep(const Chain& chain, int customer, i64 slack,
                 Insertion known = Insertion::nowhere()) {
  if (known.exists() && known.cost < slack) slack = known.cost;
  const int most_cost = slack > kHugeCost ? kNone : slack < -kHugeCost ? -kHugeCost : int(slack);
  const int most = longest_detour(chain, most_cost);
  const int customers = chain.tables->customers;
  const Range all_routes{0, chain.tally->route_end};
  Row row{customer, most, most_cost, chain.tables->near_slots > 0, {0, customers}, all_routes, {}};
  if (row.near) row.routes = near_routes(chain, customer);
  if (const int route = row.near ? route_of_bundle(chain, customer) : -1; route >= 0) {
    row.near = false;
    row.customers = Range::around(customer, kWidestSlots, customers);
    row.routes = Range::around(route, kNearRoutes, all_routes.end);
  }
  for (;;) {
    row.cheapest = confirmed(chain, row, sweep_slots(chain, row));
    if (known.cost < row.cheapest.cost) row.cheapest = known;
    if (row.cheapest.exists() || !row.near) return row;
    if (most < reach_of_neighbours(chain, customer)) return row;  // a far slot would be too costly
    row.near = false;
    const bool is_widest = !new_route(chain, customer).exists();
    row.customers = Range::around(customer, is_widest ? kWidestSlots : kWiderSlots, customers);
    if (is_widest) row.routes = near_routes(chain, customer, true);
  }
}

inline int waiting_at(const Chain& chain, int customer, Insertion option) {
  if (!chain.is_timed || (kRules && option.slot == kNewTrip)) return 0;
  const int from = option.slot < 0 ? chain.depot(~option.slot) : chain.place_of(option.slot);
  const int leaves =
      option.slot < 0 ? chain.tables.type(~option.slot).opens : chain[kDeparture][option.slot];
  const int arrival = leaves + chain.tables.time_to(customer)[from];
  return max(0, chain.tables.customers()[customer].ready - arrival);
}

// Returns a new trip for the customer alone, on a route that is in use, if that is cheaper.
inline Insertion or_new_trip(const Chain& chain, int customer, Insertion option) {
  if (!kRules || chain.tables.stop(customer).trip_cost >= option.cost) return option;
  Fit& trip = chain.tally->trip;
  once([&] {
    trip.cost = option.cost;
    out_of_line<offer_trips>(chain, customer, near_routes(chain, customer));
  });
  return trip.cost < option.cost ? Insertion{trip.cost, kNewTrip} : option;
}

// The paper opens a route only for a customer who fits nowhere; `tuned` whenever that is cheaper.
inline Insertion or_new_route(const Chain& chain, int customer, Insertion option) {
  if (option.exists() && !chain.tables->tuned) return option;
  const Insertion opened = new_route(chain, customer);
  return or_new_trip(chain, customer, opened.cost < option.cost ? opened : option);
}

// Inserts a customer. If the cost was only a bound, this may make the candidate infeasible.
inline void insert_in_slot(const Chain& chain, int customer, Insertion option, int slot) {
  if constexpr (!kRules) return insert(chain, customer, slot);
  Fit& fit = slot == kNewTrip ? chain.tally->trip : chain.tally->fit;
  if (option.slot < 0) {
    fit = {option.cost, customer, slot, customer, -1};
  } else if (slot != kNewTrip && (fit.customer != customer || fit.slot != slot)) {
    fit.cost = kNone;
    out_of_line<offer_slot>(chain, customer, slot);
    if (fit.cost == kNone) return void(++chain.tally->candidate.infeasible);
  }
  put_in(chain, slot == kNewTrip);
}

inline void make_insertion(const Chain& chain, int customer, Insertion option) {
  auto is_empty = [&](int route) { return chain.routes[route].size == 0; };
  const int empty = option.slot < 0 ? find_first(0, chain.tally->route_end, is_empty) : 0;
  once([&] {
    insert_in_slot(chain, customer, option,
                   option.slot < 0 ? open_route(chain, ~option.slot, empty) : option.slot);
  });
}

}  // namespace ialns
