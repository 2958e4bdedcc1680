// A route's cheapest timetable: which windows it uses, where its breaks fall and when it leaves.
//
// The method is labelling. A label is one timetable of the route so far. Leg by leg, each label is
// extended by every choice that it has: whether to take a break on the leg, and in which window to
// serve the next stop. Labels that break a rule are dropped, and so are those that another
// dominates. Only kMostLabels are kept at a stop, so a timetable that is found is feasible, but on
// a route with very many choices the cheapest may be missed.
//
// A label does not fix the departure: a vehicle that leaves at t, no later than `leave_by`, is here
// at max(t + work, now). Call the time less the work so far its *delay*. Waiting is all that adds
// to it, so it never falls along a route, and each window, break or longest ride bounds it above.
//
// All of this runs on one lane, and writes nothing outside the route.
#pragma once

#include "chain.h"
#include "rules/evaluation.h"
#include "rules/limits_and_costs.h"
#include "rules/permits.h"
#include "traffic/timetable.h"

namespace ialns {

struct Label {
  i64 lateness;  // as a cost
  int now;       // the earliest that the vehicle can be here
  int work;      // with breaks
  int leave_by;  // the latest departure
  int rest;      // the timed breaks taken, or else the work since the last repeating break
  int rested;    // the soonest that its windows let the last timed break end
  Trail trail;
};

// Each member has an array, since a CPU stalls on copying a Label whose members it has just set.
template <bool kRides>
struct Labels {
  static constexpr int kRoom = kMostLabels + 4;  // for those that take a break on the present leg

  int count;
  int now[kRoom], work[kRoom], leave_by[kRoom], rest[kRoom], rested[kRoom];
  i64 lateness[kRoom];
  Trail trail[kRides ? kRoom : 1];

  Label operator[](int i) const {
    return {
        lateness[i], now[i], work[i], leave_by[i], rest[i], rested[i], kRides ? trail[i] : Trail{}};
  }
  void set(int i, const Label& label) {
    lateness[i] = label.lateness, now[i] = label.now, work[i] = label.work;
    leave_by[i] = label.leave_by, rest[i] = label.rest, rested[i] = label.rested;
    if (kRides) trail[i] = label.trail;
  }
  int delay(int i) const { return now[i] - work[i]; }
};

// `kRides` says whether any goods have a longest ride.
template <bool kRides>
class Timetable {
 public:
  Timetable(const Chain& of, int route, Labels<kRides>* memory)
      : chain(of), start(of.start(route)), type(of.routes[route].type), labels(memory) {}

  // Of the route's columns, this reads only the links and their legs.
  Timing cheapest() {
    if (!leave_depot()) return {0, kNone};
    for (slot = start; labels->count > 0; slot = stop) {
      begin_leg();
      extend_labels();
      if (!chain.is_customer(stop)) break;
    }
    return cheapest_at_end();
  }

 private:
  const Chain& chain;
  const int start, type;
  const TypeRules& vehicle = chain.tables.type_rules(type);
  const Break* breaks = chain.tables.breaks() + vehicle.first_break;
  const Window* windows = chain.tables.windows();
  const bool tracks_departure = kRides || chain.tables->limited;
  // With no choice of windows or breaks, there is one label and nothing to compare.
  const bool compares_rides = kRides && (chain.tables->several_windows ||
                                         vehicle.timed_breaks > 0 || vehicle.break_after != kNone);
  Labels<kRides>* labels;                 // at the start of the present leg
  Labels<kRides>* extended = labels + 1;  // after the stop that it leads to
  int slot = 0, stop = 0;                 // the leg's two ends
  int leg = 0, stay = 0, release = 0;     // its travel time, and that stop's duration and release

  // These are kept only where rides are compared.
  int trip = 0;          // the slot in which the present trip begins
  int last_ridden = 0;   // the position of its last delivery with a longest ride
  int oldest_rider = 0;  // the first slot whose goods have a longest ride and are still on board

  // The walk along the route.

  // Makes the first label. Returns false if the route can have no timetable.
  bool leave_depot() {
    const int now = max(chain.tables.type(type).opens, release_after(chain, start));
    const int latest = vehicle.leaves_by;
    if (now > latest || !obeys_trip_permits(chain, start, type)) return false;
    const int rest = vehicle.break_after == kNone ? 0 : vehicle.since_break;
    labels->set(0, {0, now, 0, latest, rest, 0, {kNever, latest, 0, 0}});
    labels->count = 1;
    if (kRides && compares_rides) {
      number_stops(chain, chain[kRoute][start]);
      begin_trip(oldest_rider = start);
    }
    return true;
  }

  void begin_leg() {
    if (kRides) store_trails();
    stop = chain[kNext][slot], leg = chain.leg[slot];
    stay = chain.is_customer(stop) ? stay_at(chain, type, chain.place_of(slot), stop) : 0;
    release = chain.is_reload(stop) ? release_after(chain, stop) : 0;
    if (kRides && compares_rides && chain.is_customer(stop)) update_riders();
  }

  // A label that takes a timed break joins `labels`, and has its own turn in this loop.
  void extend_labels() {
    extended->count = 0;
    for (int i = 0; i < labels->count; ++i) {
      const Label label = (*labels)[i];
      vehicle.break_after == kNone ? drive_with_timed_breaks(label)
                                   : drive_with_repeating_break(label);
    }
    Labels<kRides>* const old = labels;
    labels = extended, extended = old;
  }

  Timing cheapest_at_end() const {
    Timing best = {0, kNone};
    for (int i = 0; i < labels->count; ++i) {
      const int duration = max(labels->work[i], labels->now[i] - labels->leave_by[i]);
      const Timing timing{labels->lateness[i], chain.tables->limited ? duration : 0};
      if (timing.duration > chain.tables.type(type).max_duration) continue;
      if (best.exists() && timing_cost(vehicle, timing) >= timing_cost(vehicle, best)) continue;
      best = timing;
    }
    return best;
  }

  // Driving, with breaks.

  void drive_with_timed_breaks(Label label) {
    if (label.rest < vehicle.timed_breaks) {
      take_timed_break(label);
      const bool is_too_late = label.now + leg + stay > breaks[label.rest].last_start;
      if (!chain.is_customer(stop) || is_too_late) return;  // The break cannot be put off.
    }
    label.now += leg, label.work += leg;
    serve(label);
  }

  // Adds a label for each window in which the next break can start. It may fall anywhere on the
  // leg, which is the same as at the leg's start, with a window that opens that much sooner.
  void take_timed_break(const Label& label) {
    const Break& pause = breaks[label.rest];
    const int due = chain.is_customer(stop) ? chain.tables.customers()[stop].due : kNever;
    const Window *window = windows + pause.first_window, *end = window + pause.window_count;
    for (; window < end && labels->count < labels->kRoom; ++window) {
      if (window->opens + pause.length > due) return;
      if (max(label.now, label.rested) > window->closes) continue;
      if (is_too_heavy_for(chain, slot, pause)) return;
      const Label rested = after_break(label, pause, *window);
      labels->set(labels->count++, rested);
      if (!kRides && rested.leave_by == label.leave_by) return;  // It dominates later windows.
    }
  }

  Label after_break(Label label, const Break& pause, const Window& window) const {
    if (tracks_departure) {
      label.leave_by = min(label.leave_by, window.closes - label.work);
      label.trail.max_delay = min(label.trail.max_delay, window.closes - label.work);
    }
    label.now = min(max(label.now, window.opens - leg) + pause.length, kNever);
    label.work = min(label.work + pause.length, kNever);
    label.rested = max(label.rested, window.opens) + pause.length;
    label.rest += 1;
    return label;
  }

  // A break that repeats is taken when the work forces it, or on arrival, where it may fill a wait.
  void drive_with_repeating_break(Label label) {
    const int length = breaks->length, forced = max(label.rest + leg - 1, 0) / vehicle.break_after;
    if (i64{forced} * length + leg >= kNever || stay > vehicle.break_after) return;
    const int worked = label.rest + leg - forced * vehicle.break_after;
    label.now += leg + forced * length, label.work += leg + forced * length;
    label.rest = worked + stay;
    for (bool has_rested = false;; has_rested = true) {  // A loop inlines serve() only once.
      if (label.rest <= vehicle.break_after) serve(label);
      if (has_rested || !chain.is_customer(stop) || worked == 0 || label.now > kNever) return;
      label.now += length, label.work += length, label.rest = stay;
    }
  }

  // Serving the stop.

  // Extends a label that has arrived by each window in which service can start.
  void serve(const Label& label) {
    if (label.now > kNever) return;
    const StopRules& rules = chain.tables.stop(stop);
    const int ride_delay = kRides ? delay_that_rides_allow(label) : kNever;
    const Window* window = windows + rules.first_window;
    for (const Window* end = window + rules.window_count; window < end; ++window) {
      if (label.now > window->closes + rules.grace) continue;
      const int begins = max(label.now, window->opens);
      if (begins - label.work > ride_delay) return;
      Label served = label;
      served.now = max(begins + stay, release), served.work += stay;
      served.lateness += lateness_cost(rules, begins - window->closes);
      // The departure is never put off at the price of lateness.
      limit_delay(served, min(max(window->closes, begins) - label.work, ride_delay));
      keep_if_non_dominated(served);
      if (!kRides && served.leave_by == label.leave_by && begins <= window->closes) return;
    }
  }

  void limit_delay(Label& served, int most) const {
    if (tracks_departure) served.leave_by = min(served.leave_by, most);
    if (!kRides) return;
    served.trail.max_delay = min(served.trail.max_delay, most);
    served.trail.max_boarding_delay = chain.is_reload(stop) ? kNever : most;
    served.trail.work = served.work;
  }

  // Dominance.

  bool dominates(const Label& one, const Label& other) const {
    const bool as_rested =
        vehicle.timed_breaks > 0 ? one.rest == other.rest : one.rest <= other.rest;
    const bool as_short = (one.leave_by >= other.leave_by) | (kRides && !chain.tables->limited);
    const bool is_no_worse = as_rested & as_short & (one.now <= other.now) &
                             (one.work <= other.work) & (one.lateness <= other.lateness);
    return is_no_worse && (!kRides || !compares_rides || has_as_long_to_ride(one, other));
  }

  // With too many labels, those of least delay stay, since they are likeliest to get through.
  void keep_if_non_dominated(const Label& label) {
    int kept = 0;
    for (int i = 0; i < extended->count; ++i) {
      const Label other = (*extended)[i];
      if (dominates(other, label)) return;  // Then it has dominated none before.
      if (dominates(label, other)) continue;
      if (kept < i) extended->set(kept, other);
      ++kept;
    }
    int at = kept;
    if (kept == kMostLabels) {
      at = 0;
      for (int i = 1; i < kept; ++i) at = extended->delay(i) > extended->delay(at) ? i : at;
      if (label.now - label.work >= extended->delay(at)) return;
    }
    extended->set(at, label);
    extended->count = max(kept, at + 1);
  }

  // Longest rides. Goods ride for less time if they board later, so each label leaves a trail at
  // every stop, from which a later stop works out how late they can have boarded.

  Trail& trail_at(int at, int label) const { return chain.trails[at * kMostLabels + label]; }

  void store_trails() {
    for (int i = 0; i < labels->count; ++i) {
      trail_at(slot, i) = labels->trail[i];
      labels->trail[i] = {kNever, kNever, 0, i};
    }
  }

  void begin_trip(int first) {
    trip = first, last_ridden = 0;
    for (int at = first; !ends_trip(chain, at = chain[kNext][at]);) {
      const StopRules& rules = chain.tables.stop(at);
      if (rules.ride_to != kNone && rules.pickup < 0) last_ridden = chain[kPosition][at];
    }
  }

  void update_riders() {
    if (chain.is_reload(stop)) begin_trip(stop);
    while (oldest_rider != stop && !is_riding(oldest_rider)) {
      oldest_rider = chain[kNext][oldest_rider];
    }
  }

  // Whether goods with a longest ride boarded in this slot, and stay on board after the stop.
  bool is_riding(int at) const {
    const int* position = chain[kPosition];
    if (ends_trip(chain, at)) return at == trip && last_ridden > position[stop];
    const StopRules& rules = chain.tables.stop(at);
    if (rules.drop >= 0) {
      return chain.tables.stop(rules.drop).ride_to != kNone &&
             position[rules.drop] > position[stop];
    }
    return rules.ride_from != kNone && (trip == start || position[at] > position[trip]);
  }

  // Returns the most delay at the stop with which the goods that come off have not ridden too long.
  int delay_that_rides_allow(const Label& label) const {
    const StopRules& rules = chain.tables.stop(stop);
    const bool unloads = ends_trip(chain, stop);
    if (!unloads && rules.ride_to == kNone) return kNever;
    int allowed = kNever, max_delay = label.trail.max_delay, parent = label.trail.parent;
    for (int before = slot;; before = chain[kPrevious][before]) {
      const Trail& trail = trail_at(before, parent);
      const bool is_last = rules.pickup >= 0 ? before == rules.pickup : ends_trip(chain, before);
      const int limit = is_last   ? rules.ride_to
                        : unloads ? chain.tables.stop(before).ride_from
                                  : kNone;
      if (limit != kNone) {
        const int spare = limit - (label.work - trail.work);
        if (spare < 0) return -kNone;
        allowed = min(allowed, min(max_delay, trail.max_boarding_delay) + spare);
      }
      if (is_last) return allowed;
      max_delay = min(max_delay, trail.max_delay), parent = trail.parent;
    }
  }

  // Whether all goods that are riding can have boarded as late, and have ridden no longer.
  bool has_as_long_to_ride(const Label& one, const Label& other) const {
    if (!chain.is_customer(stop)) return true;
    Trail mine = one.trail, its = other.trail;
    int my_delay = kNever, its_delay = kNever;
    for (int at = stop;;) {
      const bool is_sooner = min(my_delay, mine.max_boarding_delay) + mine.work <
                             min(its_delay, its.max_boarding_delay) + its.work;
      const bool is_longer = one.work - mine.work > other.work - its.work;
      if ((is_sooner | is_longer) && is_riding(at)) return false;
      if (at == oldest_rider) return true;
      my_delay = min(my_delay, mine.max_delay), its_delay = min(its_delay, its.max_delay);
      at = chain[kPrevious][at];
      mine = trail_at(at, mine.parent), its = trail_at(at, its.parent);
    }
  }
};

template <bool kRides>
inline Timing cheapest_timing_as(const Chain& chain, int route) {
  Labels<kRides> memory[2];
  return Timetable<kRides>(chain, route, memory).cheapest();
}

inline Timing cheapest_timing(const Chain& chain, int route) {
  if (has_traffic(chain)) return out_of_line<cheapest_in_traffic>(chain, route);
  return chain.tables->rides ? out_of_line<cheapest_timing_as<true>>(chain, route)
                             : out_of_line<cheapest_timing_as<false>>(chain, route);
}

}  // namespace ialns
