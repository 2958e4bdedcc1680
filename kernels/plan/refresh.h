// Bringing a route up to date with its links. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/walks.h"
#include "rules/survey.h"
#include "rules/timetable.h"

namespace ialns {

// Nothing fits into a closed gap, so a sweep needs no other test for it.
inline void close(const Chain& chain, int gap) { chain.load(kRoomBefore, 0)[gap] = -1; }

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
  totals.unsound += route.sound ? 0 : sign;
  chain.in_use[chain.tables.known(route.type)] += sign;
}

// Calls visit(dimension), at no cost to a problem with only one.
template <class Visit>
void for_dimensions(const Chain& chain, Visit visit) {
  visit(0);
  for (int i = 1; chain.is_extended && i < chain.tables->dimensions; ++i) visit(i);
}

inline void begin_route(const Chain& chain, int r) {
  const int gap = chain.start(r), type = chain.routes[r].type;
  chain[kDeparture][gap] = chain.tables.type(type).opens;
  for_dimensions(chain, [&](int dimension) {
    chain.load(kFreeBefore, dimension)[gap] = chain.load(kRoomBefore, dimension)[gap] =
        chain.tables.capacity(type, dimension);
  });
  if (chain.is_extended) chain[kType][gap] = type, chain[kLeaveBy][gap] = kNever;
}

inline void end_route(const Chain& chain, int gap, int type) {
  chain[kLatest][gap] = chain.tables.type(type).closes;
  for_dimensions(chain, [&](int dimension) {
    chain.load(kDeliveriesAfter, dimension)[gap] = chain.load(kPeakAfter, dimension)[gap] = 0;
  });
  if (chain.tables->limited) chain[kWorkAfter][gap] = chain[kFinishAfter][gap] = 0;
}

// The rest of walk_forward(), for an extended problem and a route that is on time.
inline bool walk_fleet_forward(const Chain& chain, int gap, int last, int kind) {
  bool sound = true;
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    LoadOn loads(chain, gap, dimension);
    walk_on(chain, gap, loads);
    sound &= loads.spare >= 0;
  }
  if (chain.tables->restricted) {
    Permission permission{chain, kind};
    walk_on(chain, gap, permission);
    sound &= permission.granted;
  }
  if (chain.tables->limited) {
    const VehicleType& type = chain.tables.type(kind);
    walk_on(chain, gap, WorkOn{chain});
    const int work = chain[kWorkBefore][last] + chain.leg[last];
    const int leave_by = min(chain[kLeaveBy][last], type.closes - work);
    const int duration = max(work, chain[kDeparture][last] + chain.leg[last] - leave_by);
    sound &= work <= type.max_work && duration <= type.max_duration;
  }
  return sound;
}

// Updates what the gaps after this one know of the way before them. Returns the last gap, or -1
// if the route breaks a constraint on the way.
template <class... Extra>
inline int walk_forward(const Chain& chain, int gap, int type, Extra&... extra) {
  LoadOn loads(chain, gap, 0);
  int last;
  if (!chain.is_timed) {
    last = walk_on(chain, gap, loads, extra...);
  } else {
    TimeOn times(chain, gap);
    last = walk_on(chain, gap, loads, times, extra...);
    if (times.spare < 0 || times.now + chain.leg[last] > chain.tables.type(type).closes) return -1;
  }
  if (loads.spare < 0) return -1;
  return !chain.is_extended || walk_fleet_forward(chain, gap, last, type) ? last : -1;
}

// Updates what the gaps before this one know of the way after them, on a sound route.
inline void walk_backward(const Chain& chain, int gap) {
  if (!chain.is_timed) return walk_back(chain, gap, LoadBack(chain, gap, 0));
  walk_back(chain, gap, LoadBack(chain, gap, 0), TimeBack(chain, gap));
}

// The rest of that, for an extended problem.
inline void walk_fleet_backward(const Chain& chain, int from) {
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    walk_back(chain, from, LoadBack(chain, from, dimension));
  }
  if (chain.tables->limited) walk_back(chain, from, WorkBack{chain});
}

// Under further rules, once a route's measures are complete.
inline void price(const Chain& chain, Route& route) {
  route.sound = route.sound && is_within_limits(chain, route.type, route.measures);
  route.length = route.measures.length;
  route.measures.cost = route.sound ? cost_of(chain, route.type, route.measures) : 0;
}

inline void survey_by_rules(const Chain& chain, int r) {
  Route& route = chain.routes[r];
  route.size = number_stops(chain, r);
  route.sound = survey_stops(chain, chain.start(r), route.type, route.measures) &&
                survey_on(chain, chain.start(r), route.type, route.measures);
  if (route.sound) {
    end_route(chain, route.measures.last, route.type);
    survey_back(chain, route.measures.last, route.type);
  }
  if (route.sound && walks_timetables(chain)) {
    route.measures.timing = cheapest_timing(chain, r);
    route.sound = route.measures.timing.exists();
  }
  price(chain, route);
}

constexpr int kSurveyed = -1;  // in place of a last gap: nothing is left to do

// Recomputes a route's length and soundness, and what its gaps know of the way before them. Returns
// the gap from which survey_backward() must go on. It writes to nothing outside the route, so lanes
// may survey different routes at once.
template <class... Extra>
inline int survey_forward(const Chain& chain, int r, Extra... extra) {
  Route& route = chain.routes[r];
  if (!chain.is_customer(chain[kNext][chain.start(r)])) {
    route = {0, route.type, 0, true, route.mark};
    close(chain, chain.start(r));  // a new route is opened by type, not through its gap
    return kSurveyed;
  }
  if constexpr (kRules) return out_of_line<survey_by_rules>(chain, r), kSurveyed;
  begin_route(chain, r);
  Measure measure{chain[kArc]};
  const int last = walk_forward(chain, chain.start(r), route.type, measure, extra...);
  const int max_distance = chain.tables.type(route.type).max_distance;
  route.size = measure.size;
  route.length = measure.length + (last < 0 ? 0 : chain[kArc][last]);
  route.sound = last >= 0 && (max_distance == kNone || route.length <= max_distance);
  return route.sound ? last : kSurveyed;
}

inline void survey_backward(const Chain& chain, int r, int last) {
  if (last == kSurveyed) return;
  end_route(chain, last, chain.routes[r].type);
  walk_backward(chain, last);
  if (chain.is_extended) walk_fleet_backward(chain, last);
}

inline void survey(const Chain& chain, int r) {
  survey_backward(chain, r, survey_forward(chain, r));
}

inline int survey_work(const Route& route) { return route.size > 0 ? 4 + route.size : 0; }

// After any edits.
inline void refresh(const Chain& chain, int r) {
  const Route& route = chain.routes[r];
  count_route(chain, route, -1);
  survey(chain, r);
  count_route(chain, route, +1);
  chain.tally->work += survey_work(route);
}

// The way after a new stop is the way that was after its gap.
inline void inherit(const Chain& chain, int stop, int gap) {
  auto copy = [&](int* column) { column[stop] = column[gap]; };
  if (chain.first_column <= kLatest) copy(chain[kLatest]);
  for_dimensions(chain, [&](int dimension) {
    copy(chain.load(kDeliveriesAfter, dimension));
    copy(chain.load(kPeakAfter, dimension));
  });
  if (chain.is_extended && chain.tables->limited)
    copy(chain[kWorkAfter]), copy(chain[kFinishAfter]);
}

// After one feasible insertion, which made the route longer by `added`: half the walking.
inline void refresh_around(const Chain& chain, int r, int gap, int customer, int added) {
  Route& route = chain.routes[r];
  const i64 cost = cost_of(chain, route);
  route.size += 1;
  route.length += added;
  chain.tally->candidate.cost += cost_of(chain, route) - cost;
  chain.tally->work += 4 + route.size / 2;

  inherit(chain, customer, gap);
  const int last = chain.is_timed ? walk_on(chain, gap, LoadOn(chain, gap, 0), TimeOn(chain, gap))
                                  : walk_on(chain, gap, LoadOn(chain, gap, 0));
  walk_backward(chain, customer);
  if (!chain.is_extended) return;
  walk_fleet_forward(chain, gap, last, route.type);
  walk_fleet_backward(chain, customer);
}

}  // namespace ialns
