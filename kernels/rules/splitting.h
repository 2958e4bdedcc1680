// Putting an order in together with a reload that splits a trip. A shipment stays on board over a
// reload, so the plans that need one between its stops cannot be reached a trip at a time. All of
// this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "rules/detour.h"
#include "rules/linking.h"

namespace ialns {

constexpr int kSplittingPercent = 20;  // of iterations
constexpr int kSplitRoutes = 3;        // that are drawn for each order

inline bool splits_trips(const Chain& chain) {
  return chain.tables->shipments && chain.tables->tuned &&
         chain.random.percent(kSplittingPercent, kPickReload, 1);
}

// Walks the route to check its loads, since the columns hold those of the trips as they were.
inline bool is_within_capacity(const Chain& chain, int route) {
  for (int dimension = 0; dimension < chain.tables->dimensions; ++dimension) {
    Cargo cargo(chain, chain.routes[route].type, dimension);
    for (int stop = chain.start(route); chain.is_customer(stop = chain[kNext][stop]);) {
      if (!cargo.step(stop)) return false;
    }
  }
  return true;
}

// Tries each place on a route for an order, with the reload on one side of it.
struct Splitting {
  const Chain& chain;
  const int first, reload;
  const Side side;
  const int last = last_stop_of(chain, first);

  void offer_route(int route) const {
    if (!can_add_trip(chain, route)) return;
    const int due = chain.tables.customers()[first].due;
    for (int slot = chain.start(route); chain[kDeparture][slot] <= due;) {
      if (side != kBeforeFirst || !ends_trip(chain, slot)) offer_from(slot);
      if (!chain.is_customer(slot = chain[kNext][slot])) return;
    }
  }

  bool reloads(Detour& detour, Side here) const { return side != here || detour.visit(reload); }

  void offer_from(int slot) const {
    const int release = chain.tables.stop(first).release;
    Fit fit{kNone, first, slot, first, on_side(reload, side)};
    Detour detour(chain, slot, side == kBeforeFirst ? 0 : release);
    ++chain.tally->work;
    if (!reloads(detour, kBeforeFirst)) return;
    detour.wait_until(release);
    if (!detour.visit(first) || !reloads(detour, kAfterFirst)) return;
    while (!detour.is_past(chain.tables.customers()[last].due)) {
      offer_ending(fit, detour, slot);
      const int next = chain[kNext][slot];
      if (last == first || !chain.is_customer(next)) return;
      if (side == kAfterFirst && slot == fit.slot && chain.is_reload(next)) return;
      if (!detour.pass(slot)) return;
      fit.drop_slot = slot = next;
      ++chain.tally->work;
    }
  }

  // Tries the order's last stop in this slot, unless that leaves a trip empty.
  void offer_ending(const Fit& fit, Detour detour, int slot) const {
    if (side == kBeforeLast && chain.is_reload(fit.drop_slot)) return;
    if (side == kAfterLast && ends_trip(chain, chain[kNext][slot])) return;
    if (last != first && !(reloads(detour, kBeforeLast) && detour.visit(last))) return;
    Fit& best = chain.tally->trip;
    if (!reloads(detour, kAfterLast) || Detour(detour).cost_from(slot) >= best.cost) return;
    link_in(chain, fit);
    const bool fits = is_within_capacity(chain, chain[kRoute][slot]);
    link_out(chain, fit);
    chain.tally->work += chain.routes[chain[kRoute][slot]].size;
    if (fits) offer(chain, fit, detour, slot, best);
  }
};

// Tries a new route for one shipment, with a reload between its stops. The fit's slot is ~type.
inline void offer_split_route(const Chain& chain, int pickup, int reload, int type) {
  if (chain.tables.alone(pickup)[type] != kNone || !can_open(chain, type)) return;
  if (chain.tables.type_rules(type).max_trips < 2 || route_of_bundle(chain, pickup) >= 0) return;
  const int r = first_empty_route(chain);
  Route& route = chain.routes[r];
  const Route empty = route;
  const int start = chain.start(r), end = chain[kNext][start];
  const Fit fit{kNone, pickup, start, pickup, on_side(reload, kAfterFirst)};
  route.type = type;
  link(chain, start, chain.depot(type));
  link_in(chain, fit);
  evaluate(chain, r);
  const int cost = route.feasible ? as_insertion_cost(route.measures.cost) : kNone;
  chain.tally->work += evaluation_work(route);
  link_out(chain, fit);
  route = empty;
  link(chain, start, end);
  close(chain, start);
  if (cost < chain.tally->trip.cost) chain.tally->trip = {cost, pickup, ~type, pickup, fit.reload};
}

// Tries to split the trips of a few random neighbours, of whom the near are likelier.
inline void offer_splits(const Chain& chain, int customer, int reload) {
  const Random random{chain.random.bits(kPickReload, 2 + customer)};
  const bool is_shipment = is_pickup(chain, customer);
  const int count = chain.tables->neighbour_count;
  for (int i = 0; i < kSplitRoutes; ++i) {
    const int near = random.below(1 + random.below(count, kPickPartner, i), kPickRank, i);
    const int route = chain[kRoute][chain.tables.neighbours(customer)[near]];
    const Side side = Side(random.below(is_shipment ? kSides : kAfterFirst, kPickSlot, i));
    if (route >= 0) Splitting{chain, customer, reload, side}.offer_route(route);
  }
  if (!is_shipment) return;
  offer_split_route(chain, customer, reload, random.below(chain.tables->types, kPickOpening));
}

}  // namespace ialns
