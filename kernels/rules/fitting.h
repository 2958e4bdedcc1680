// Finding what a customer truly costs in a slot, or on a new trip, and putting it there. All of
// this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/row.h"
#include "rules/detour.h"
#include "rules/linking.h"
#include "rules/splitting.h"
#include "rules/timetable.h"

namespace ialns {

// Makes this slot the tally's fit if it is cheaper. A shipment's second stop is tried in each slot
// from the first's on.
inline void offer_slot(const Chain& chain, int customer, int slot) {
  Fit& best = chain.tally->fit;
  const StopRules& rules = chain.tables.stop(customer);
  Fit fit{kNone, customer, slot, customer, -1};
  Detour detour(chain, slot, rules.release);
  if (!detour.visit(customer)) return;
  if (rules.drop < 0) {
    if (!overloads_other_dimensions(chain, customer, slot)) offer(chain, fit, detour, slot, best);
    return;
  }
  const int due = chain.tables.customers()[rules.drop].due;
  while (can_carry(chain, customer, slot) && !detour.is_past(due)) {
    Detour dropped = detour;
    if (dropped.visit(rules.drop)) offer(chain, fit, dropped, slot, best);
    if (!chain.is_customer(chain[kNext][slot]) || !detour.pass(slot)) return;
    fit.drop_slot = slot = chain[kNext][slot];
    ++chain.tally->work;
  }
}

// Returns an unused reload, or -1. Chains look in different places, so that few patches clash.
inline int spare_reload(const Chain& chain, int first) {
  const int count = chain.tables->reloads_per_depot,
            offset = chain.random.below(count, kPickReload);
  for (int i = offset; i < offset + count; ++i) {
    const int reload = first + wrapped(i, count);
    if (!chain.is_served(reload) && chain.current()[reload] == reload) return reload;
  }
  return -1;
}

// Whether a customer's load fits on a new trip, beside the shipments that stay on board.
inline bool fits_new_trip(const Chain& chain, int customer, int slot) {
  const int next = chain[kNext][slot], type = type_at(chain, slot);
  for (int dimension = 0; dimension < chain.tables->dimensions; ++dimension) {
    const Amount amount = chain.tables.amounts(dimension)[customer];
    const int free = chain.is_reload(next) ? chain.load(kFreeBefore, dimension)[next]
                                           : chain.tables.capacity(type, dimension);
    if (max(amount.delivery, amount.pickup) > free) return false;
  }
  return true;
}

// Tries a trip to this customer alone: as the route's first, or after the one that ends here.
inline void offer_trip(const Chain& chain, int customer, int slot, int reload, Fit& best) {
  const Customer& who = chain.tables.customers()[customer];
  if (who.ready + who.service > chain[kLatest][slot]) return;
  if (chain.is_customer(slot) && chain[kDeparture][slot] > who.due) return;
  const int type = type_at(chain, slot), drop = chain.tables.stop(customer).drop;
  if (!can_add_trip(chain, chain[kRoute][slot])) return;
  const int release =
      max(chain.tables.stop(customer).release, drop < 0 ? 0 : chain.tables.stop(drop).release);
  const bool is_first = !chain.is_customer(slot);
  Detour detour(chain, slot, 0);
  if (is_first) {
    detour.leave_at(max(chain.tables.type(type).opens, release));
  } else {
    if (!detour.visit(reload)) return;
    detour.wait_until(release);
  }
  if (!detour.visit(customer) || (drop >= 0 && !detour.visit(drop))) return;
  if ((is_first && !detour.visit(reload)) || !fits_new_trip(chain, customer, slot)) return;
  const Side side = is_first ? kAfterLast : kBeforeFirst;
  offer(chain, {kNone, customer, slot, customer, on_side(reload, side)}, detour, slot, best);
}

// Makes the cheapest new trip on these routes the tally's trip, if it is cheaper.
inline void offer_trips(const Chain& chain, int customer, Range routes) {
  Fit& best = chain.tally->trip;
  const int step = chain.tables->reloads_per_depot;
  for (int first = chain.tables->first_reload; first < chain.first_start; first += step) {
    const int reload = spare_reload(chain, first);
    if (reload < 0) continue;
    // Each route's start and end, and then each reload.
    const int ends = 2 * routes.size(), first_reload = chain.tables->first_reload;
    for (int i = 0; i < ends + chain.first_start - first_reload; ++i) {
      const int route = i < ends ? routes.first + i / 2 : chain[kRoute][first_reload + i - ends];
      if (route < 0 || chain.routes[route].size == 0) continue;
      const int slot = i >= ends ? chain[kPrevious][first_reload + i - ends]
                       : i % 2   ? chain.routes[route].measures.last
                                 : chain.start(route);
      offer_trip(chain, customer, slot, reload, best);
    }
    chain.tally->work += ends;
    if (splits_trips(chain)) out_of_line<offer_splits>(chain, customer, reload);
  }
}

// Inserts the tally's trip, or its fit. Where the new stops change nothing before them, that takes
// half the walking of a refresh.
inline void put_in(const Chain& chain, bool is_new_trip) {
  Fit& fit = is_new_trip ? chain.tally->trip : chain.tally->fit;
  if (fit.slot < 0) fit.slot = open_route(chain, ~fit.slot);
  const int r = chain[kRoute][fit.slot];
  Route& route = chain.routes[r];
  touch(chain, r);
  link_in(chain, fit);
  if (route.size == 0) return refresh(chain, r);
  count_route(chain, route, -1);
  const StopRules& rules = chain.tables.stop(fit.customer);
  route.size += 1 + (rules.drop >= 0) + (fit.reload >= 0);
  route.measures = fit.route;
  if (is_bundled(chain, fit.customer)) number_stops(chain, r);
  const bool is_local = rules.release == 0 && !(rules.drop >= 0 && chain.tables->releases) &&
                        !(chain.tables->shipments && chain.tables->reloads_per_depot);
  route.feasible = evaluate_on(chain, is_local ? fit.slot : chain.start(r), r);
  const int last = reloads_on(fit, kAfterLast) ? reload_of(fit) : last_stop_of(chain, fit.customer);
  inherit(chain, last, fit.drop_slot == fit.customer ? fit.slot : fit.drop_slot);
  if (route.feasible) evaluate_back(chain, last, route.type);
  if (chain.tables->needs_timetables) route.measures.timing = fit.route.timing;
  if (route.feasible && plans_departures(chain)) {
    out_of_line<plan_departure>(chain, r, checks_timetables(chain) ? kWithBreaks : kNearOld);
  }
  price(chain, route);
  count_route(chain, route, +1);
  chain.tally->work += 4 + route.size;
}

// Works out the timetables that a repair has deferred.
inline void finish_timetables(const Chain& chain) {
  for (int i = 0; i < chain.tally->touched && chain.tally->candidate.infeasible == 0; ++i) {
    Route& route = chain.routes[chain.touched[i]];
    if (route.size == 0) continue;
    count_route(chain, route, -1);
    settle_timetable(chain, chain.touched[i]);
    price(chain, route);
    count_route(chain, route, +1);
    chain.tally->work += kStopWork * route.size;
  }
}

}  // namespace ialns
