// A route's planned timetable, where its departure matters. The columns of work then hold the legs
// as that timetable drives them. So a Detour can price an insertion in one step, but only as an
// estimate: it does not see the other legs move into a rush, or out of one.
//
// The columns of earliest and latest times are exact all the same. This runs on one lane.
#pragma once

#include "chain.h"
#include "traffic/timetable.h"

namespace ialns {

// Writes the planned columns for a departure that is on time, and returns the route's timing.
inline Timing follow_departure(const Chain& chain, int route, int departure) {
  const int type = chain.routes[route].type;
  const TypeRules& vehicle = chain.tables.type_rules(type);
  const Customer* customers = chain.tables.customers();
  int *legs = chain[kPlannedLeg], *before = chain[kWorkBefore], *after = chain[kWorkAfter];
  int leave_by = vehicle.leaves_by;
  Run run{departure};
  for_slots_of(chain, route, [&](int slot) {
    const int stop = chain[kNext][slot], leaves = run.now;
    chain[kPlanned][slot] = leaves, chain[kLeaveBy][slot] = leave_by;
    before[slot] = run.driving + run.service;
    run.go_on(chain, type, slot, road_after(chain, type, slot));
    legs[slot] = run.arrival - leaves;
    if (!chain.is_customer(stop)) return;
    leave_by = min(leave_by, customers[stop].due - before[slot] - legs[slot]);
  });
  Measures& measures = chain.routes[route].measures;
  measures.driving = run.driving, measures.work = run.driving + run.service;
  for (int stop = run.slot, finish = 0; chain.is_customer(stop); stop = chain[kPrevious][stop]) {
    const int slot = chain[kPrevious][stop];
    after[slot] = measures.work - before[slot] - legs[slot];
    chain[kFinishAfter][slot] = finish = max(finish, customers[stop].ready + after[slot]);
  }
  return run.timing(vehicle);
}

// How much work goes into a route's departure.
enum Care : int {
  kNearOld,     // a good one near the old one will do, in the middle of a repair
  kBreakless,   // the best without breaks
  kWithBreaks,  // and the route's timing is its true one
};

// Plans a route's departure and sets its timing, once its other columns are up to date.
inline void plan_departure(const Chain& chain, int r, Care care) {
  Route& route = chain.routes[r];
  const int last = route.measures.last;
  const int finish = road_after(chain, route.type, last).arrival(chain[kDeparture][last]);
  Departures departures(chain, r);
  int departure;
  if (care == kNearOld) {
    departure = departures.near(chain[kPlanned][chain.start(r)], last, finish);
  } else {
    const BestTimetable best = departures.cheapest(last, finish);
    if (!best.timing.exists()) return void(route.feasible = false);
    departure = best.departure;
  }
  route.measures.timing = follow_departure(chain, r, departure);
  if (care != kWithBreaks || !has_choices(chain, r)) return;
  const Timing timing = out_of_line<timing_with_choices>(chain, r, departure);
  route.feasible = timing.exists();
  if (route.feasible) set_timing(chain, route.measures, timing);
}

// A new leg of a Detour, driven as early as it can be and as planned.
struct DetourLeg {
  int earliest_arrival;
  int planned_time;
};

inline DetourLeg detour_leg(const Chain& chain, int from, int to, int fastest, int earliest,
                            int planned) {
  const Road road(chain, from, to, fastest);
  const int arrival = road.arrival(earliest);
  const int later = planned > earliest ? road.arrival(planned) : kNever;
  return {arrival, later < kNever ? later - planned : max(arrival - earliest, 0)};
}

}  // namespace ialns
