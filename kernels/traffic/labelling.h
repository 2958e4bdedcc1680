// A route driven from one departure under traffic, with its breaks and its choice of soft windows.
// The method is that of rules/timetable.h, but a label's times are fixed.
//
// Of the route's columns, this reads only the links and their legs. It runs on one lane.
#pragma once

#include "chain.h"
#include "rules/permits.h"
#include "traffic/departure.h"

namespace ialns {

constexpr int kMostRests = 1000;  // on one leg

// What comes of one departure.
struct Pass {
  bool is_on_time;
  Timing timing;  // the cheapest that keeps the limits
  int service;
  int delay;  // of the departure, that promises the shortest duration
  int room;   // the longest delay that promises to be on time
};

// One way to drive the route so far.
struct TrafficLabel {
  i64 lateness;  // as a cost
  Progress drive;
  int driving;
  int busy;  // driving, service and breaks
  int room;  // by how much later it could have left, if its legs took just as long
  int rest;  // the timed breaks taken, or else the work since the last repeating break

  bool dominates(const TrafficLabel& other, bool has_timed_breaks) const {
    const bool as_rested = has_timed_breaks ? rest == other.rest : rest <= other.rest;
    return as_rested & (drive.now <= other.drive.now) & (lateness <= other.lateness) &
           (driving <= other.driving) & (room >= other.room);
  }
};

class TrafficLabelling {
 public:
  TrafficLabelling(const Chain& of, int route, int leaves)
      : chain(of), type(of.routes[route].type), departure(leaves), slot(of.start(route)) {}

  Pass run() {
    const int rest = vehicle.break_after == kNone ? 0 : vehicle.since_break;
    labels[count++] = {0, {departure}, 0, 0, vehicle.leaves_by - departure, rest};
    for (; count > 0; slot = stop) {
      stop = chain[kNext][slot];
      stay = chain.is_customer(stop) ? stay_at(chain, type, chain.place_of(slot), stop) : 0;
      release = chain.is_reload(stop) ? release_after(chain, stop) : 0;
      service += stay;
      extend_labels();
      if (!chain.is_customer(stop)) break;
    }
    return outcome();
  }

 private:
  static constexpr int kRoom = kMostLabels + 6;  // for those that take a break on the present leg

  const Chain& chain;
  const int type, departure;
  const TypeRules& vehicle = chain.tables.type_rules(type);
  const Break* breaks = chain.tables.breaks() + vehicle.first_break;
  const Window* windows = chain.tables.windows();
  TrafficLabel labels[kRoom], extended[kMostLabels];  // on the present leg, and after its stop
  int count = 0, extended_count = 0;
  int slot, stop = 0;         // the leg's two ends
  int stay = 0, release = 0;  // of that stop
  int service = 0;            // so far

  // The walk along the route.

  Pass outcome() const {
    BestTimetable best(chain, type);
    int shortest = kNone, delay = 0, room = 0;
    for (int i = 0; i < count; ++i) {
      const TrafficLabel& label = labels[i];
      const int duration = label.drive.now - departure;
      best.offer(departure, {label.lateness, duration, label.driving}, service);
      const int gain = min(duration - label.busy, label.room);
      if (duration - gain < shortest) shortest = duration - gain, delay = gain;
      room = max(room, label.room);
    }
    return {count > 0, best.timing, service, delay, room};
  }

  // A label that takes a break joins `labels`, and has its own turn in this loop.
  void extend_labels() {
    const Road road = road_after(chain, type, slot);
    extended_count = 0;
    for (int i = 0; i < count; ++i) {
      TrafficLabel label = labels[i];
      const bool may_serve = vehicle.break_after == kNone ? drive_with_timed_breaks(label, road)
                                                          : drive_with_repeating_break(label, road);
      if (may_serve && label.drive.has_arrived()) serve(label);
    }
    for (count = 0; count < extended_count; ++count) labels[count] = extended[count];
  }

  // Driving, with breaks.

  // Returns the time for which it drives.
  static int drive_until(TrafficLabel& label, const Road& road, int until) {
    const int began = label.drive.now;
    label.drive = road.driven(label.drive, min(until, kNever));
    const int time = label.drive.now - began;
    label.driving += time, label.busy += time;
    return time;
  }

  static void rest_from(TrafficLabel& label, int begins, int length) {
    label.drive.now = min(begins + length, kNever), label.busy = min(label.busy + length, kNever);
  }

  // Each of these two returns false if the label must not go on to the stop.
  bool drive_with_timed_breaks(TrafficLabel& label, const Road& road) {
    const bool owes_break = label.rest < vehicle.timed_breaks;
    if (owes_break) take_timed_break(label, road);
    drive_until(label, road, kNever);
    return !owes_break ||
           (chain.is_customer(stop) && label.drive.now + stay <= breaks[label.rest].last_start);
  }

  // Adds a label for each window of the next break, which starts as soon as that is open.
  // Where speeds change meanwhile, another takes it as late as it can, perhaps in a rush.
  void take_timed_break(const TrafficLabel& label, const Road& road) {
    const Break& pause = breaks[label.rest];
    const int due = chain.is_customer(stop) ? chain.tables.customers()[stop].due : kNever;
    const Window *window = windows + pause.first_window, *end = window + pause.window_count;
    for (; window < end && window->opens + pause.length <= due; ++window) {
      if (max(label.drive.now, window->opens) > window->closes) continue;
      if (is_too_heavy_for(chain, slot, pause)) return;
      TrafficLabel soonest = label;
      soonest.room = min(label.room, window->closes - departure - label.busy);
      drive_until(soonest, road, window->opens);
      const int begins = max(soonest.drive.now, window->opens);
      TrafficLabel latest = soonest;
      drive_until(latest, road, window->closes);
      add_rested(soonest, begins, pause.length);
      const bool may_differ = latest.drive.now > begins && latest.drive.now < kNever &&
                              road.zone_at(begins)->closes < latest.drive.now + pause.length;
      if (may_differ) add_rested(latest, latest.drive.now, pause.length);
    }
  }

  void add_rested(TrafficLabel label, int begins, int length) {
    rest_from(label, begins, length);
    label.rest = vehicle.break_after == kNone ? label.rest + 1 : 0;
    if (count < kRoom) labels[count++] = label;
  }

  // A break that repeats is taken when the work forces it, or on arrival to fill a wait.
  bool drive_with_repeating_break(TrafficLabel& label, const Road& road) {
    const int most = vehicle.break_after;
    if (stay > most) return false;
    for (int rests = 0;; ++rests, label.rest = 0) {
      label.rest += drive_until(label, road, label.drive.now + most - label.rest);
      if (label.drive.now >= kNever || rests > kMostRests) return false;
      if (label.drive.has_arrived() && label.rest + stay <= most) break;
      rest_from(label, label.drive.now, breaks->length);
    }
    const int arrival = label.drive.now;
    if (label.rest > 0 && would_wait(arrival)) add_rested(label, arrival, breaks->length);
    label.rest += stay;
    return true;
  }

  bool would_wait(int arrival) const {
    if (!chain.is_customer(stop)) return false;
    const int begins = earliest_start(chain, stop, arrival);
    return begins != kNone && (begins > arrival || begins + stay < release);
  }

  // Serving the stop.

  // Service starts in the first window that has not closed, or late for the one before.
  void serve(const TrafficLabel& label) {
    const StopRules& rules = chain.tables.stop(stop);
    const int arrival = label.drive.now;
    const Window* window = windows + rules.first_window;
    for (const Window* end = window + rules.window_count; window < end; ++window) {
      const bool next_is_open = window + 1 < end && window[1].opens <= arrival;
      const int begins = max(arrival, window->opens);
      if (begins > window->closes + rules.grace || (arrival > window->closes && next_is_open)) {
        continue;
      }
      TrafficLabel served = label;
      served.lateness += lateness_cost(rules, begins - window->closes);
      served.room = min(served.room, max(window->closes, begins) - departure - label.busy);
      served.drive = {max(begins + stay, release)}, served.busy += stay;
      if (served.drive.now < kNever) keep_if_non_dominated(served);
      if (arrival <= window->closes) return;
    }
  }

  // With too many labels, the earliest stay, since they are likeliest to get through.
  void keep_if_non_dominated(TrafficLabel label) {
    if (!chain.tables->plans_departures) label.driving = label.room = 0;
    const bool has_timed_breaks = vehicle.timed_breaks > 0;
    int kept = 0, latest = 0;
    for (int i = 0; i < extended_count; ++i) {
      if (extended[i].dominates(label, has_timed_breaks)) return;  // It has dominated none before.
      if (label.dominates(extended[i], has_timed_breaks)) continue;
      extended[kept] = extended[i];
      if (extended[kept].drive.now > extended[latest].drive.now) latest = kept;
      ++kept;
    }
    extended_count = min(kept + 1, kMostLabels);
    if (kept < kMostLabels) {
      extended[kept] = label;
    } else if (label.drive.now < extended[latest].drive.now) {
      extended[latest] = label;
    }
  }
};

inline Pass pass_from(const Chain& chain, int route, int departure) {
  return TrafficLabelling(chain, route, departure).run();
}

}  // namespace ialns
