// When a route leaves, where traffic makes that matter. Breaks are left to traffic/timetable.h.
//
// A route's times are piecewise-linear functions of its departure. So the best departure is at an
// end of its range, or at a *bend*: where some stop is reached or left just as a zone or a window
// ends. Each bend is traced back to the depot, and the route is then driven from that departure.
//
// Of the route's columns, this reads only the links and their legs. It runs on one lane.
#pragma once

#include "chain.h"
#include "plan/walks.h"
#include "rules/limits_and_costs.h"
#include "rules/stops.h"
#include "traffic/road.h"

namespace ialns {

constexpr int kMostBends = 32;  // that are tried on one route

// The cheapest of a route's timetables so far that keeps its limits. Ties go to the shorter.
struct BestTimetable {
  const VehicleType& kind;
  const TypeRules& vehicle;
  Timing timing{0, kNone};
  int departure = 0;
  i64 cost = 0;

  BestTimetable(const Chain& chain, int type)
      : kind(chain.tables.type(type)), vehicle(chain.tables.type_rules(type)) {}

  void offer(int leaves, Timing other, int service) {
    if (other.duration > kind.max_duration || other.driving > vehicle.max_driving) return;
    if (other.driving + service > kind.max_work) return;
    const i64 price =
        timing_cost(vehicle, other) + (other.driving * vehicle.driving_rate >> kRateBits);
    const bool is_better = price != cost ? price < cost : other.duration < timing.duration;
    if (is_better || !timing.exists()) timing = other, departure = leaves, cost = price;
  }
};

// A vehicle that drives its route from one departure, and leaves each stop as soon as it may.
struct Run {
  int departure;
  int now = departure;  // when it leaves its stop or ends the route; kNever once it is late
  int arrival = 0;      // at that stop
  int slot = 0;         // the last that it has left
  int driving = 0, service = 0;
  i64 lateness = 0;

  // Drives the leg after a slot, and serves the stop that it leads to.
  void go_on(const Chain& chain, int type, int from, const Road& road) {
    const int stop = chain[kNext][slot = from];
    arrival = road.arrival(now), driving += arrival - now, now = arrival;
    if (!chain.is_customer(stop)) {
      if (now > chain.tables.type(type).closes) now = kNever;
      return;
    }
    const int start = earliest_start(chain, stop, arrival);
    if (start == kNone) return void(now = kNever);
    if (chain.tables->soft_windows) lateness += least_lateness(chain, stop, start);
    const int stay = stay_at(chain, type, chain.place_of(slot), stop);
    service += stay, now = min(start + stay, kNever);
    if (chain.is_reload(stop)) now = max(now, release_after(chain, stop));
  }

  bool is_late() const { return now >= kNever; }
  // Returns a lower bound on the timing with the vehicle's breaks.
  Timing timing(const TypeRules& vehicle) const {
    return {lateness, least_duration(vehicle, driving + service, now, departure), driving};
  }
};

// Moments at which a slot might best be left. Of very many, only every second or fourth is kept,
// and so on: so long a route has small bends, and trying each would take the square of its length.
struct Bends {
  int slots[kMostBends], moments[kMostBends];
  int count = 0, seen = 0, step = 1;

  void add(int slot, int moment) {
    if (seen++ & (step - 1)) return;
    if (count == kMostBends) {
      count /= 2, step *= 2;
      for (int i = 1; i < count; ++i) slots[i] = slots[2 * i], moments[i] = moments[2 * i];
    }
    slots[count] = slot, moments[count++] = moment;
  }
};

class Departures {
 public:
  Departures(const Chain& of, int number) : chain(of), route(number) {}

  // Returns the best timetable. Where the departure does not matter, that is the earliest.
  BestTimetable cheapest() {
    if (soonest > vehicle.leaves_by) return best;
    const Run first = driven_from(soonest);
    if (first.is_late() || !plans_departures(chain)) return offer(first), best;
    return cheapest(first.slot, first.now);
  }

  // Does the same for a route that is on time, given its last slot and its earliest finish.
  BestTimetable cheapest(int last, int finish) {
    const Window range = useful_range(last, finish);
    Run early{may_gain_by_waiting() ? soonest : range.opens}, late{range.closes};
    if (early.departure == late.departure) return offer(driven_from(late.departure)), best;
    Bends bends;
    for_slots_of(chain, route, [&](int slot) {
      const Road road = road_after(chain, type, slot);
      const Window leaving{early.now, late.now};
      early.go_on(chain, type, slot, road), late.go_on(chain, type, slot, road);
      if (leaving.opens < leaving.closes) {
        add_bends(bends, slot, road, leaving, {early.arrival, late.arrival});
      }
    });
    offer(early), offer(late);
    for (int i = 0; i < bends.count; ++i) {
      offer(driven_from(traced_back(bends.slots[i], bends.moments[i])));
    }
    return best;
  }

  // Returns a good departure near an old one, for little work. The route must be on time.
  int near(int old, int last, int finish) {
    const Window range = useful_range(last, finish);
    if (old >= range.opens || !may_gain_by_waiting()) {
      return min(max(old, range.opens), range.closes);
    }
    offer(driven_from(max(old, soonest))), offer(driven_from(range.opens));
    return best.timing.exists() ? best.departure : range.opens;
  }

  int earliest() const { return soonest; }
  // Returns the latest departure of a route that is on time.
  int latest() const { return useful_range(last_slot(chain, start), best.kind.closes).closes; }

 private:
  const Chain& chain;
  const int route, start = chain.start(route), type = chain.routes[route].type;
  const TypeRules& vehicle = chain.tables.type_rules(type);
  const int soonest = max(chain.tables.type(type).opens, release_after(chain, start));
  BestTimetable best{chain, type};

  // Whether it can pay to leave early and wait on the way: to miss a rush, or to be less late.
  bool may_gain_by_waiting() const {
    return chain.tables->soft_windows || chain.tables->several_windows ||
           vehicle.driving_rate > 0 || vehicle.max_driving != kNone || best.kind.max_work != kNone;
  }

  Run driven_from(int departure) const {
    Run run{departure};
    for (int slot = start; !run.is_late(); slot = chain[kNext][slot]) {
      run.go_on(chain, type, slot, road_after(chain, type, slot));
      if (!chain.is_customer(chain[kNext][slot])) break;
    }
    return run;
  }

  void offer(const Run& whole) {
    if (!whole.is_late()) best.offer(whole.departure, whole.timing(vehicle), whole.service);
  }

  // Returns the latest arrival at a stop from which it can be left by this time.
  int arrival_to_leave(int stop, int time) const {
    const int stay = stay_at(chain, type, chain.place_of(chain[kPrevious][stop]), stop);
    return latest_arrival(chain, stop, time - stay);
  }

  // Returns the latest departure from the depot with which a slot is left by this time.
  int traced_back(int slot, int time) const {
    for (; chain.is_customer(slot); slot = chain[kPrevious][slot]) {
      const Road road = road_after(chain, type, chain[kPrevious][slot]);
      time = road.departure(arrival_to_leave(slot, time));
    }
    return max(min(time, vehicle.leaves_by), soonest);
  }

  // Returns the latest departure that still finishes earliest, and the latest of all. Between the
  // two the vehicle never waits, unless stops have several windows.
  Window useful_range(int slot, int finish) const {
    int early = finish, late = best.kind.closes;
    for (;; slot = chain[kPrevious][slot]) {
      const Road road = road_after(chain, type, slot);
      const bool have_met = early == late;
      late = road.departure(late), early = have_met ? late : road.departure(early);
      if (!chain.is_customer(slot)) break;
      early = arrival_to_leave(slot, early), late = arrival_to_leave(slot, late);
    }
    return {min(early, vehicle.leaves_by), min(late, vehicle.leaves_by)};
  }

  // Adds the bends of one leg, given when it can begin and end. Only those can be best at which a
  // later departure starts to gain less, or to lose more.
  void add_bends(Bends& bends, int slot, const Road& road, Window leaving, Window arriving) const {
    if (arriving.closes >= kNever) return;
    auto add_arrival = [&](int moment) {
      const bool is_within = arriving.opens < moment && moment < arriving.closes;
      if (is_within) bends.add(slot, road.departure(moment));
    };
    for (const Zone* zone = road.zone_at(leaving.opens); zone->closes < arriving.closes; ++zone) {
      const int change = road.time_in(zone[1]) - road.time_in(*zone);
      if (change < 0 && zone->closes < leaving.closes) bends.add(slot, zone[1].opens);
      if (change > 0) add_arrival(zone->closes);
    }
    if (!may_gain_by_waiting()) return;
    if (chain.is_reload(slot) && chain.tables->releases) bends.add(slot, leaving.opens);
    const StopRules& rules = chain.tables.stop(chain[kNext][slot]);
    const Window* window = chain.tables.windows() + rules.first_window;
    for (const Window* end = window + rules.window_count; window < end; ++window) {
      add_arrival(window->opens), add_arrival(window->closes);
      if (rules.grace > 0) add_arrival(window->closes + rules.grace);
    }
  }
};

}  // namespace ialns
