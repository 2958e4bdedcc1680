// Bringing a route up to date with its links. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/walks.h"
#include "rules/evaluation.h"
#include "rules/timetable.h"
#include "traffic/planning.h"

namespace ialns {

// Nothing fits into a closed slot, so a sweep needs no other test for it.
inline void close(const Chain& chain, int slot) { chain.load(kRoomBefore, 0)[slot] = -1; }

inline i64 cost_of(const Chain& chain, const Route& route) {
  if constexpr (kRules) return route.measures.cost;
  const VehicleType& type = chain.tables.type(route.type);
  return type.fixed_cost + (route.length * type.rate >> kRateBits);
}

// Adds a route to the candidate's totals, or with sign -1 takes it out.
inline void count_route(const Chain& chain, const Route& route, int sign) {
  if (route.size == 0) return;
  Totals& totals = chain.tally->candidate;
  totals.cost += sign * cost_of(chain, route);
  totals.routes += sign;
  totals.infeasible += route.feasible ? 0 : sign;
  chain.in_use[chain.tables.known(route.type)] += sign;
}

// Calls visit(dimension), at no cost to a problem with only one.
template <class Visit>
void for_dimensions(const Chain& chain, Visit visit) {
  visit(0);
  for (int i = 1; chain.is_extended && i < chain.tables->dimensions; ++i) visit(i);
}

inline void begin_route(const Chain& chain, int r) {
  const int slot = chain.start(r), type = chain.routes[r].type;
  chain[kDeparture][slot] = chain.tables.type(type).opens;
  for_dimensions(chain, [&](int dimension) {
    chain.load(kFreeBefore, dimension)[slot] = chain.load(kRoomBefore, dimension)[slot] =
        chain.tables.capacity(type, dimension);
  });
  if (chain.is_extended) chain[kType][slot] = type, chain[kLeaveBy][slot] = kNever;
}

inline void end_route(const Chain& chain, int slot, int type) {
  chain[kLatest][slot] = chain.tables.type(type).closes;
  for_dimensions(chain, [&](int dimension) {
    chain.load(kDeliveriesAfter, dimension)[slot] = chain.load(kPeakAfter, dimension)[slot] = 0;
  });
  if (chain.tables->limited) chain[kWorkAfter][slot] = chain[kFinishAfter][slot] = 0;
}

// Does the rest of walk_forward() for an extended problem, on a route that is on time.
inline bool walk_fleet_forward(const Chain& chain, int slot, int last, int kind) {
  bool feasible = true;
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    LoadOn loads{chain, slot, dimension};
    walk_on(chain, slot, loads);
    feasible &= loads.spare >= 0;
  }
  if (chain.tables->restricted) {
    Permission permission{chain, kind};
    walk_on(chain, slot, permission);
    feasible &= permission.granted;
  }
  if (chain.tables->limited) {
    const VehicleType& type = chain.tables.type(kind);
    walk_on(chain, slot, WorkOn{chain});
    const int work = chain[kWorkBefore][last] + chain.leg[last];
    const int leave_by = min(chain[kLeaveBy][last], type.closes - work);
    const int duration = max(work, chain[kDeparture][last] + chain.leg[last] - leave_by);
    feasible &= work <= type.max_work && duration <= type.max_duration;
  }
  return feasible;
}

// Updates the forward columns of the slots after this one. Returns the last slot, or -1 if the
// route breaks a constraint.
template <class... Extra>
inline int walk_forward(const Chain& chain, int slot, int type, Extra&... extra) {
  LoadOn loads{chain, slot, 0};
  int last;
  if (!chain.is_timed) {
    last = walk_on(chain, slot, loads, extra...);
  } else {
    TimeOn times{chain, slot};
    last = walk_on(chain, slot, loads, times, extra...);
    if (times.spare < 0 || times.now + chain.leg[last] > chain.tables.type(type).closes) return -1;
  }
  if (loads.spare < 0) return -1;
  return !chain.is_extended || walk_fleet_forward(chain, slot, last, type) ? last : -1;
}

// Updates the backward columns of the slots before this one, on a feasible route.
inline void walk_backward(const Chain& chain, int slot) {
  if (!chain.is_timed) return walk_back(chain, slot, LoadBack{chain, slot, 0});
  walk_back(chain, slot, LoadBack{chain, slot, 0}, TimeBack{chain, slot});
}

// Does the rest of walk_backward() for an extended problem.
inline void walk_fleet_backward(const Chain& chain, int from) {
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    walk_back(chain, from, LoadBack{chain, from, dimension});
  }
  if (chain.tables->limited) walk_back(chain, from, WorkBack{chain});
}

// Checks a route's limits and prices it, under further rules. Its measures must be complete.
inline void price(const Chain& chain, Route& route) {
  route.feasible = route.feasible && is_within_limits(chain, route.type, route.measures);
  route.length = route.measures.length;
  route.measures.cost = route.feasible ? cost_of(chain, route.type, route.measures) : 0;
}

// Gives a route its true timing, once its columns are up to date.
inline void settle_timetable(const Chain& chain, int r) {
  if (plans_departures(chain)) return out_of_line<plan_departure>(chain, r, kWithBreaks);
  Route& route = chain.routes[r];
  route.measures.timing = cheapest_timing(chain, r);
  route.feasible = route.measures.timing.exists();
}

inline void evaluate_by_rules(const Chain& chain, int r) {
  Route& route = chain.routes[r];
  route.size = number_stops(chain, r);
  route.feasible = check_stops(chain, chain.start(r), route.type, route.measures) &&
                   evaluate_on(chain, chain.start(r), r);
  if (route.feasible) {
    end_route(chain, route.measures.last, route.type);
    evaluate_back(chain, route.measures.last, route.type);
  }
  if (route.feasible && checks_timetables(chain)) {
    settle_timetable(chain, r);
  } else if (route.feasible && plans_departures(chain)) {
    out_of_line<plan_departure>(chain, r, kBreakless);
  }
  price(chain, route);
}

constexpr int kEvaluated = -1;  // in place of a last slot: nothing is left to do

// Recomputes a route's length, its feasibility and its forward columns. Returns the slot from which
// evaluate_backward() must go on. It writes to nothing outside the route, so lanes may work on
// different routes at once.
template <class... Extra>
inline int evaluate_forward(const Chain& chain, int r, Extra... extra) {
  Route& route = chain.routes[r];
  if (!chain.is_customer(chain[kNext][chain.start(r)])) {
    route = {0, route.type, 0, true, route.mark};
    close(chain, chain.start(r));  // a new route is opened by type, not through its slot
    return kEvaluated;
  }
  if constexpr (kRules) return out_of_line<evaluate_by_rules>(chain, r), kEvaluated;
  begin_route(chain, r);
  LengthOn measure{chain[kArc]};
  const int last = walk_forward(chain, chain.start(r), route.type, measure, extra...);
  const int max_distance = chain.tables.type(route.type).max_distance;
  route.size = measure.size;
  route.length = measure.length + (last < 0 ? 0 : chain[kArc][last]);
  route.feasible = last >= 0 && (max_distance == kNone || route.length <= max_distance);
  return route.feasible ? last : kEvaluated;
}

inline void evaluate_backward(const Chain& chain, int r, int last) {
  if (last == kEvaluated) return;
  end_route(chain, last, chain.routes[r].type);
  walk_backward(chain, last);
  if (chain.is_extended) walk_fleet_backward(chain, last);
}

inline void evaluate(const Chain& chain, int r) {
  evaluate_backward(chain, r, evaluate_forward(chain, r));
}

constexpr int kEditWork = 4;  // in the units of Tally::work, where walking one stop is 1

inline int evaluation_work(const Route& route) {
  return route.size > 0 ? kEditWork + route.size : 0;
}

// Brings a route and the candidate's totals up to date after any edits.
inline void refresh(const Chain& chain, int r) {
  const Route& route = chain.routes[r];
  count_route(chain, route, -1);
  evaluate(chain, r);
  count_route(chain, route, +1);
  chain.tally->work += evaluation_work(route);
  chain.tally->has_walked = true;
}

// Gives a new stop the backward columns of the slot that it went into.
inline void inherit(const Chain& chain, int stop, int slot) {
  auto copy = [&](int* column) { column[stop] = column[slot]; };
  if (chain.first_column <= kLatest) copy(chain[kLatest]);
  for_dimensions(chain, [&](int dimension) {
    copy(chain.load(kDeliveriesAfter, dimension));
    copy(chain.load(kPeakAfter, dimension));
  });
  if (chain.is_extended && chain.tables->limited)
    copy(chain[kWorkAfter]), copy(chain[kFinishAfter]);
}

// Does the same as refresh() with half the walking, after one feasible insertion that made the
// route longer by `added`.
inline void refresh_around(const Chain& chain, int r, int slot, int customer, int added) {
  Route& route = chain.routes[r];
  const i64 cost = cost_of(chain, route);
  route.size += 1;
  route.length += added;
  chain.tally->candidate.cost += cost_of(chain, route) - cost;
  chain.tally->work += kEditWork + route.size / 2;

  inherit(chain, customer, slot);
  const int last = chain.is_timed
                       ? walk_on(chain, slot, LoadOn{chain, slot, 0}, TimeOn{chain, slot})
                       : walk_on(chain, slot, LoadOn{chain, slot, 0});
  walk_backward(chain, customer);
  if (!chain.is_extended) return;
  walk_fleet_forward(chain, slot, last, route.type);
  walk_fleet_backward(chain, customer);
}

}  // namespace ialns
