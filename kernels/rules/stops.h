// What the further rules say of one stop: its kind, its duration and its windows.
#pragma once

#include "chain.h"

namespace ialns {

inline int type_at(const Chain& chain, int slot) { return chain.routes[chain[kRoute][slot]].type; }

inline bool checks_timetables(const Chain& chain) {
  return chain.tables->needs_timetables && !chain.tally->defers_timetables;
}

inline bool has_traffic(const Chain& chain) {
  return kRules && kMayHaveTraffic && chain.tables->traffic;
}

inline bool plans_departures(const Chain& chain) {
  return kRules && kMayHaveTraffic && chain.tables->plans_departures;
}

// Returns the column of the legs' times that a route's measures add up.
inline const int* planned_legs(const Chain& chain) {
  return plans_departures(chain) ? chain[kPlannedLeg] : chain.leg;
}

// Gives a route its true timing, on which under traffic its driving depends too.
inline void set_timing(const Chain& chain, Measures& route, Timing timing) {
  route.timing = timing;
  if (!plans_departures(chain)) return;
  route.work += timing.driving - route.driving, route.driving = timing.driving;
}

inline bool is_pickup(const Chain& chain, int stop) {
  return kRules && chain.tables.stop(stop).drop >= 0;
}

inline bool is_drop(const Chain& chain, int stop) {
  return kRules && chain.tables.stop(stop).pickup >= 0;
}

inline bool ends_trip(const Chain& chain, int slot_or_place) {
  return slot_or_place >= chain.tables->first_reload;
}

// Returns the time spent at a stop that is reached from this place.
inline int stay_at(const Chain& chain, int type, int from, int stop) {
  const Stay stay = chain.tables.stays(type)[stop];
  if (stay.setup == 0 ||
      chain.tables.stop(from).site_number == chain.tables.stop(stop).site_number) {
    return stay.service;
  }
  return stay.service + stay.setup;
}

// Returns the earliest start of service, or kNone if the last window is past.
inline int earliest_start(const Chain& chain, int stop, int arrival) {
  const Customer& who = chain.tables.customers()[stop];
  if (arrival > who.due) return kNone;
  if (!chain.tables->several_windows) return max(arrival, who.ready);
  const StopRules& rules = chain.tables.stop(stop);
  const Window* window = chain.tables.windows() + rules.first_window;
  while (arrival > window->closes + rules.grace) ++window;
  return max(arrival, window->opens);
}

// Returns the latest arrival from which service can start by this time, given that some can.
inline int latest_arrival(const Chain& chain, int stop, int start_by) {
  if (!chain.tables->several_windows) return min(start_by, chain.tables.customers()[stop].due);
  const StopRules& rules = chain.tables.stop(stop);
  const Window *first = chain.tables.windows() + rules.first_window,
               *window = first + rules.window_count - 1;
  while (window > first && window->opens > start_by) --window;
  return min(start_by, window->closes + rules.grace);
}

// Returns when the goods are ready for the trip that begins in this slot.
inline int release_after(const Chain& chain, int slot) {
  int release = 0;
  while (chain.tables->releases && !ends_trip(chain, slot = chain[kNext][slot])) {
    release = max(release, chain.tables.stop(slot).release);
  }
  return release;
}

inline i64 lateness_cost(const StopRules& rules, int late) {
  return max(late, 0) * rules.late_rate >> kRateBits;
}

// Returns a lower bound on the cost of lateness, where service cannot start before `start`.
inline i64 least_lateness(const Chain& chain, int stop, int start) {
  const StopRules& rules = chain.tables.stop(stop);
  if (rules.late_rate == 0) return 0;
  return lateness_cost(
      rules, start - chain.tables.windows()[rules.first_window + rules.window_count - 1].closes);
}

inline int least_duration(const TypeRules& rules, int work, int finish, int leave_by) {
  return max(work + rules.break_time, max(finish, rules.rested_by) - leave_by);
}

}  // namespace ialns
