// The limits on a route's totals and the cost of a route, under further rules. Every route that is
// built, and every insertion that is tried, is checked by is_within_limits() and priced by
// cost_of(). So a new limit or cost on a total is one more line in one of them.
#pragma once

#include "chain.h"

namespace ialns {

// A type with no limit has kNone, which no int exceeds. Only a route's length can.
inline bool is_within_limits(const Chain& chain, int type, const Measures& route) {
  const VehicleType& kind = chain.tables.type(type);
  const TypeRules& rules = chain.tables.type_rules(type);
  bool is_within = route.customers <= rules.max_stops;
  is_within &= route.trips <= rules.max_trips;
  is_within &= route.driving <= rules.max_driving;
  is_within &= route.work <= kind.max_work;
  is_within &= route.timing.duration <= kind.max_duration;
  is_within &= kind.max_distance == kNone || route.length <= kind.max_distance;
  return is_within;
}

// The part of a route's cost that depends on its timetable: lateness, duration and overtime.
inline i64 timing_cost(const TypeRules& rules, Timing timing) {
  const i64 overtime = max(timing.duration - rules.overtime_after, 0);
  return timing.lateness +
         ((timing.duration * rules.duration_rate + overtime * rules.overtime_rate) >> kRateBits);
}

// Work beyond a fair share costs its square, which evens the routes out.
inline i64 imbalance_cost(const Chain& chain, int work) {
  const i64 excess = max(work - chain.tables->fair_work, 0);
  const i64 rate = excess * chain.tables->balance_rate >> kRateBits;
  return excess * (rate < kMostRate ? rate : kMostRate) >> kRateBits;
}

// No term may fall when a stop is added, or the sweep's quick_bound() would be no lower bound.
inline i64 cost_of(const Chain& chain, int type, const Measures& route) {
  const VehicleType& kind = chain.tables.type(type);
  const TypeRules& rules = chain.tables.type_rules(type);
  i64 cost = kind.fixed_cost + (route.length * kind.rate >> kRateBits);
  if (chain.tables->preferences) cost += route.misses * chain.tables->preference_cost;
  if (!chain.tables->prices_time) return cost;
  const i64 working = route.driving * rules.driving_rate + route.service() * rules.service_rate;
  return cost + (working >> kRateBits) + timing_cost(rules, route.timing) +
         imbalance_cost(chain, route.work + rules.work_done);
}

}  // namespace ialns
