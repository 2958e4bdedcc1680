// Trying a fit on its route, by linking its stops in and out again. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "rules/detour.h"
#include "rules/timetable.h"

namespace ialns {

constexpr int kStopWork = 3;  // of a timetable, in the units of Tally::work

// Where a new reload goes, beside an order's first stop or its last. They differ for a shipment.
enum Side { kBeforeFirst, kAfterLast, kAfterFirst, kBeforeLast, kSides };

// Fit::reload holds both the reload and its side.
inline int on_side(int reload, Side side) { return reload * kSides + side; }
inline int reload_of(const Fit& fit) { return fit.reload < 0 ? -1 : fit.reload / kSides; }
inline bool reloads_on(const Fit& fit, Side side) {
  return fit.reload >= 0 && fit.reload % kSides == side;
}

inline int last_stop_of(const Chain& chain, int customer) {
  return is_pickup(chain, customer) ? chain.tables.stop(customer).drop : customer;
}

inline bool can_add_trip(const Chain& chain, int r) {
  return chain.routes[r].measures.trips < chain.tables.type_rules(chain.routes[r].type).max_trips;
}

inline void link_in(const Chain& chain, int stop, int slot) {
  chain[kRoute][stop] = chain[kRoute][slot];
  link(chain, stop, chain[kNext][slot]);
  link(chain, slot, stop);
}

inline void link_out(const Chain& chain, int stop) {
  link(chain, chain[kPrevious][stop], chain[kNext][stop]);
  unlink(chain, stop);
}

inline void link_in(const Chain& chain, const Fit& fit) {
  const int last = last_stop_of(chain, fit.customer);
  link_in(chain, fit.customer, fit.slot);
  if (last != fit.customer) link_in(chain, last, fit.drop_slot);
  if (fit.reload < 0) return;
  link_in(chain, reload_of(fit),
          reloads_on(fit, kBeforeFirst)  ? fit.slot
          : reloads_on(fit, kAfterFirst) ? fit.customer
          : reloads_on(fit, kBeforeLast) ? chain[kPrevious][last]
                                         : last);
}

inline void link_out(const Chain& chain, const Fit& fit) {
  const int stops[] = {fit.customer, chain.tables.stop(fit.customer).drop, reload_of(fit)};
  for (const int stop : stops) {
    if (stop >= 0) link_out(chain, stop);
  }
}

inline bool keeps_depots(const Chain& chain, const Fit& fit) {
  auto is_astray = [&](int stop) { return !is_from_own_depot(chain, stop); };
  link_in(chain, fit);
  const bool keeps = !any_stop_of(chain, chain[kRoute][fit.slot], is_astray);
  link_out(chain, fit);
  return keeps;
}

// Makes `fit` the best if it is cheaper. The detour has made its stops, and rejoins in `last_slot`.
inline void offer(const Chain& chain, Fit fit, Detour detour, int last_slot, Fit& best) {
  fit.cost = detour.cost_from(last_slot);
  if (fit.cost < best.cost && chain.tables->trip_depots && !keeps_depots(chain, fit)) return;
  if (fit.cost < best.cost && checks_timetables(chain)) {
    const int route = chain[kRoute][fit.slot];
    link_in(chain, fit);
    const Timing timing = cheapest_timing(chain, route);
    link_out(chain, fit);
    fit.cost = detour.cost_with(timing);
    chain.tally->work += kStopWork * chain.routes[route].size;
  }
  if (fit.cost < best.cost) best = fit, best.route = detour.measures();
}

}  // namespace ialns
