// A route's timetable under traffic. Without breaks, traffic/departure.h has mostly found it. With
// them only a few departures are tried, so the result is feasible, but a cheaper may be missed.
//
// Of the route's columns, this reads only the links and their legs. It runs on one lane.
#pragma once

#include "chain.h"
#include "rules/permits.h"
#include "traffic/departure.h"
#include "traffic/labelling.h"

namespace ialns {

constexpr int kMostDelays = 8;    // that are tried after each of the two first departures
constexpr int kScannedUpTo = 12;  // customers; with so few there is time to try many departures
constexpr int kScanSteps = 32, kScanHalvings = 14;

inline bool scans_departures(const Chain& chain) {
  return plans_departures(chain) && chain.tables->customers <= kScannedUpTo;
}

struct DepartureTrials {
  const Chain& chain;
  const int route;
  BestTimetable best{chain, chain.routes[route].type};

  Pass leave_at(int departure) {
    const Pass pass = out_of_line<pass_from>(chain, route, departure);
    if (pass.timing.exists()) best.offer(departure, pass.timing, pass.service);
    return pass;
  }

  // Tries a departure, and then later ones: until the vehicle no longer waits, and on towards the
  // goal. Where traffic makes a delay too long, it is halved. Returns whether the first is on time.
  bool put_off(int first, int goal) {
    int on_time = -1, advised = first, too_late = kNever;
    for (int i = 0; i <= kMostDelays && advised > on_time; ++i) {
      const int departure = advised < too_late ? advised : (on_time + too_late + 1) / 2;
      const Pass pass = leave_at(departure);
      if (pass.is_on_time) {
        on_time = departure;
        advised = pass.delay > 0 ? departure + pass.delay : min(goal, departure + pass.room);
      } else if (i == 0) {
        return false;
      } else {
        too_late = departure;
      }
    }
    return true;
  }

  // Tries departures at even steps, and then closes in on the best.
  void scan(int earliest, int latest) {
    int step = (latest - earliest) / kScanSteps + 1;
    for (int departure = latest; departure > earliest; departure -= step) leave_at(departure);
    for (int i = 0; i < 2 * kScanHalvings && best.timing.exists(); ++i) {
      if (i % 2 == 0) step = (step + 1) / 2;
      const int departure = best.departure + (i % 2 ? step : -step);
      if (earliest < departure && departure < latest) leave_at(departure);
    }
  }
};

// `goal` is the route's best departure without breaks.
inline Timing timing_with_choices(const Chain& chain, int route, int goal) {
  DepartureTrials trials{chain, route};
  if (!obeys_trip_permits(chain, chain.start(route), chain.routes[route].type)) return {0, kNone};
  if (!plans_departures(chain)) return trials.leave_at(goal).timing;
  const Departures departures(chain, route);
  const int earliest = departures.earliest();
  const bool reaches_goal = trials.put_off(goal, goal);
  if (goal > earliest) trials.put_off(earliest, reaches_goal ? earliest : goal);
  if (scans_departures(chain)) trials.scan(earliest, departures.latest());
  return trials.best.timing;
}

// Whether a route has more to choose or to check than Departures knows of. Its best departure may
// also be where it just meets a limit or overtime, which is no bend, and which only a scan finds.
inline bool has_choices(const Chain& chain, int route) {
  const VehicleType& kind = chain.tables.type(chain.routes[route].type);
  const TypeRules& vehicle = chain.tables.type_rules(chain.routes[route].type);
  const int least_limit = min(min(kind.max_duration, kind.max_work), vehicle.max_driving);
  return vehicle.timed_breaks > 0 || vehicle.break_after != kNone || vehicle.has_trip_permits ||
         (chain.tables->soft_windows && chain.tables->several_windows) ||
         (scans_departures(chain) && (least_limit != kNone || vehicle.overtime_rate > 0));
}

inline Timing cheapest_in_traffic(const Chain& chain, int route) {
  const BestTimetable best = Departures(chain, route).cheapest();
  if (!best.timing.exists() || !has_choices(chain, route)) return best.timing;
  return out_of_line<timing_with_choices>(chain, route, best.departure);
}

}  // namespace ialns
