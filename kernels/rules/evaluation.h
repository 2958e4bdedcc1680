// Recomputing a route's columns under further rules. Times leave out breaks and limits on rides, so
// they are bounds; rules/timetable.h has the last word. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/walks.h"
#include "rules/relations.h"
#include "rules/stops.h"
#include "traffic/road.h"

namespace ialns {

// Numbers a route's stops, and returns how many there are.
inline int number_stops(const Chain& chain, int route) {
  const int* next = chain[kNext];
  int count = 0;
  for (int stop = next[chain.start(route)]; chain.is_customer(stop); stop = next[stop]) {
    chain[kPosition][stop] = ++count;
  }
  return count;
}

// Whether the other stop of its shipment is on no route, on another, or on the wrong side.
inline bool is_orphan(const Chain& chain, int stop) {
  const StopRules& rules = chain.tables.stop(stop);
  const int other = max(rules.pickup, rules.drop);
  if (other < 0) return false;
  return chain[kRoute][other] != chain[kRoute][stop] ||
         (chain[kPosition][other] < chain[kPosition][stop]) != (other == rules.pickup);
}

inline bool closes_empty_trip(const Chain& chain, int stop) {
  return chain.is_reload(stop) &&
         (ends_trip(chain, chain[kPrevious][stop]) || !chain.is_customer(chain[kNext][stop]));
}

// Whether each stop may be on the route, where it is. If not, `route.last` is one that may not.
inline bool check_stops(const Chain& chain, int start, int type, Measures& route) {
  route = {0, chain[kArc][start], {}, chain.leg[start], 0, 0, 1, start, 0};
  for (int stop = start; chain.is_customer(stop = chain[kNext][stop]);) {
    route.last = stop;
    route.length += chain[kArc][stop];
    route.driving = min(route.driving + chain.leg[stop], kNever);
    ++(chain.is_reload(stop) ? route.trips : route.customers);
    route.misses += misses_of(chain, stop, type);
    if ((chain.tables->shipments && is_orphan(chain, stop)) || closes_empty_trip(chain, stop) ||
        (chain.tables->restricted && !chain.tables.allowed(stop)[type]) ||
        is_misplaced(chain, stop)) {
      return false;
    }
  }
  return true;
}

// Tracks the load along a route. A shipment is a pickup, and at its other stop a negative one, and
// it stays on board at a reload.
struct Cargo {
  const Chain& chain;
  const Amount* amounts;
  int free, room, free_at_depot;

  Cargo(const Chain& of, int type, int dimension)
      : chain(of), amounts(of.tables.amounts(dimension)) {
    free = room = free_at_depot = of.tables.capacity(type, dimension);
  }
  // Returns false if it is overloaded.
  bool step(int stop) {
    if (chain.is_reload(stop)) free = room = free_at_depot;
    free -= amounts[stop].pickup;
    room = min(room - amounts[stop].delivery, free);
    if (chain.tables->shipments && (is_pickup(chain, stop) || is_drop(chain, stop))) {
      free_at_depot -= amounts[stop].pickup;
    }
    return room >= 0;
  }
};

// Does the same, and writes the load columns.
struct CargoOn : Cargo {
  int *frees, *rooms;

  // With both reloads and shipments, it must begin at the route's start.
  CargoOn(const Chain& of, int slot, int type, int dimension)
      : Cargo(of, type, dimension),
        frees(of.load(kFreeBefore, dimension)),
        rooms(of.load(kRoomBefore, dimension)) {
    if (!chain.is_customer(slot)) frees[slot] = rooms[slot] = free_at_depot;
    free = frees[slot], room = rooms[slot];
  }
  bool step(int stop) {
    const bool fits = Cargo::step(stop);
    frees[stop] = free, rooms[stop] = room;
    return fits;
  }
};

struct CargoBack : LoadBack {
  int first_reload = chain.tables->first_reload;

  void step(Index slot, Index stop, Amount amount) {
    if (stop >= first_reload) to_deliver = peak = 0;
    LoadBack::step(slot, stop, amount);
  }
};

// Writes the backward columns of time, without any set-up that a new stop could spare the next.
template <bool kTraffic>
struct TimesBack {
  const Chain& chain;
  int type;
  const Stay* stays = chain.tables.stays(type);
  int *latest = chain[kLatest], *work = chain[kWorkAfter], *finish = chain[kFinishAfter];

  int read(Index, Index stop) const { return stays[stop].service + chain.leg[stop]; }
  void step(Index slot, Index stop, int onward) {
    const int start_by =
        kTraffic ? road_after(chain, type, stop).departure(latest[stop]) - stays[stop].service
                 : latest[stop] - onward;
    latest[slot] = latest_arrival(chain, stop, start_by);
    if (kTraffic || !chain.tables->limited) return;
    work[slot] = work[stop] + onward;
    finish[slot] = max(finish[stop], chain.tables.customers()[stop].ready + work[slot]);
  }
};

// Updates the forward columns after this slot, the route's work, and a lower bound on its timing.
// Returns false if it is late or overloaded, and `route.last` is then the stop at fault.
template <bool kTraffic>
inline bool evaluate_on_as(const Chain& chain, int first, int type, Measures& route) {
  const Header& header = chain.tables.header();
  const VehicleType& kind = chain.tables.type(type);
  const TypeRules& rules = chain.tables.type_rules(type);
  const int *next = chain[kNext], *leg = chain.leg;
  int *departures = chain[kDeparture], *works = chain[kWorkBefore], *leave_bys = chain[kLeaveBy];
  int *trip_works = chain[kTripWork], *trip_leave_bys = chain[kTripLeaveBy];
  if (!chain.is_customer(first)) {
    departures[first] = max(kind.opens, release_after(chain, first));
    works[first] = trip_works[first] = 0;
    leave_bys[first] = trip_leave_bys[first] = rules.leaves_by;
    chain[kType][first] = type;
    if (departures[first] > leave_bys[first]) return route.last = next[first], false;
  }
  auto arrival = [&](int slot, int departure) {
    return kTraffic ? road_after(chain, type, slot).arrival(departure) : departure + leg[slot];
  };
  i64 lateness = 0;
  CargoOn cargo(chain, first, type, 0);
  int slot = first, now = departures[slot], work = works[slot], leave_by = leave_bys[slot];
  for (int stop; chain.is_customer(stop = next[slot]); slot = stop) {
    now = earliest_start(chain, stop, arrival(slot, now));
    if (now == kNone || !cargo.step(stop)) return route.last = stop, false;
    if (header.soft_windows) lateness += least_lateness(chain, stop, now);
    const int stay = stay_at(chain, type, chain.place_of(slot), stop);
    const int spare = chain.tables.customers()[stop].due - leg[slot];
    leave_bys[stop] = leave_by = min(leave_by, spare - work);
    works[stop] = work += leg[slot] + stay;
    now += stay;
    if (header.releases && chain.is_reload(stop)) {
      now = max(now, release_after(chain, stop));
      trip_works[stop] = 0, trip_leave_bys[stop] = kNever;
    } else if (header.releases) {
      trip_leave_bys[stop] = min(trip_leave_bys[slot], spare - trip_works[slot]);
      trip_works[stop] = trip_works[slot] + leg[slot] + stay;
    }
    departures[stop] = now;
  }
  route.last = slot, route.work = work + leg[slot], now = arrival(slot, now);
  route.timing = {lateness, header.limited ? least_duration(rules, route.work, now, leave_by) : 0};
  for (int dimension = 1; dimension < header.dimensions; ++dimension) {
    CargoOn more(chain, first, type, dimension);
    for (int stop = first; chain.is_customer(stop = next[stop]);) {
      if (!more.step(stop)) return route.last = stop, false;
    }
  }
  return now <= kind.closes;
}

// Updates the backward columns before this stop, on a feasible route.
template <bool kTraffic>
inline void evaluate_back_as(const Chain& chain, int stop, int type) {
  walk_back(chain, stop, CargoBack{{chain, stop, 0}}, TimesBack<kTraffic>{chain, type});
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    walk_back(chain, stop, CargoBack{{chain, stop, dimension}});
  }
}

// Traffic has its own copy of each walk, so that it does not slow the others.
inline bool evaluate_on_in_traffic(const Chain& chain, int first, int r) {
  return evaluate_on_as<true>(chain, first, chain.routes[r].type, chain.routes[r].measures);
}

inline void evaluate_back_in_traffic(const Chain& chain, int stop, int type) {
  evaluate_back_as<true>(chain, stop, type);
}

inline bool evaluate_on(const Chain& chain, int first, int r) {
  if (has_traffic(chain)) return out_of_line<evaluate_on_in_traffic>(chain, first, r);
  return evaluate_on_as<false>(chain, first, chain.routes[r].type, chain.routes[r].measures);
}

inline void evaluate_back(const Chain& chain, int stop, int type) {
  if (has_traffic(chain)) return out_of_line<evaluate_back_in_traffic>(chain, stop, type);
  evaluate_back_as<false>(chain, stop, type);
}

}  // namespace ialns
