// A lower bound on what new stops add to a route's cost, from its columns. It is exact unless the
// problem `needs_timetables`, and only an estimate if it `plans_departures`. Nothing here writes,
// so all lanes can use it.
#pragma once

#include "chain.h"
#include "rules/limits_and_costs.h"
#include "rules/relations.h"
#include "rules/stops.h"
#include "traffic/planning.h"

namespace ialns {

// A vehicle that leaves its route in one slot, and comes back to it in that or a later one.
class Detour {
 public:
  // `release` is that of goods which the slot's trip must now take along.
  Detour(const Chain& of, int slot, int release)
      : chain(of),
        old(of.routes[of[kRoute][slot]]),
        route(old.measures),
        passed(slot),
        place(of.place_of(slot)),
        now(of[kDeparture][slot]),
        work(of[kWorkBefore][slot]),
        leave_by(of[kLeaveBy][slot]),
        planned(plans_departures(of) ? of[kPlanned][slot] : 0) {
    if (release == 0) return;
    now = release > chain[kTripLeaveBy][slot] ? kNever : max(now, release + chain[kTripWork][slot]);
  }

  // Sets the departure of a new first trip, which need not wait for the goods of the old one.
  void leave_at(int time) { now = time > leave_by ? kNever : time; }
  void wait_until(int time) { now = max(now, time); }

  // Each of these returns false if the vehicle is too late.
  bool visit(int stop) {
    if (chain.tables->restricted && !chain.tables.allowed(stop)[old.type]) return false;
    if (has_relations(chain) && !may_follow(chain, stop, passed)) return false;
    route.misses += misses_of(chain, stop, old.type);
    const int stay = stay_at(chain, old.type, place, stop), leg = drive_to(stop);
    if (!serve(stop, leg, stay)) return false;
    route.work += stay;
    ++(chain.is_reload(stop) ? route.trips : route.customers);
    route.timing.lateness += least_lateness(chain, stop, now - stay);
    return true;
  }

  // Goes on to the stop after a slot of the route.
  bool pass(int slot) {
    const int stop = chain[kNext][slot], stay = stay_at(chain, old.type, place, stop);
    const bool is_same_leg = place == slot && !has_traffic(chain);
    if (is_same_leg) now += chain.leg[slot];
    if (!serve(stop, is_same_leg ? chain.leg[slot] : rejoin(slot), stay)) return false;
    if (chain.is_reload(stop)) wait_until(release_after(chain, stop));
    passed = stop;
    return true;
  }

  // Returns the added cost if the rest of the route is driven from this slot on, or kNone.
  int cost_from(int slot) {
    const int leg = rejoin(slot);
    if (now > chain[kLatest][slot]) return kNone;
    if (chain.tables->limited) {
      const int finish = max(now + chain[kWorkAfter][slot], chain[kFinishAfter][slot]);
      const int latest = min(leave_by, chain[kLatest][slot] - work - leg);
      const int least =
          least_duration(chain.tables.type_rules(old.type), route.work, finish, latest);
      // Unless it is a shortcut, a detour does not shorten the day.
      const int before = is_shortcut ? 0 : route.timing.duration;
      route.timing.duration = max(least, before);
    }
    if (is_shortcut) route.timing.lateness -= old.measures.timing.lateness;
    if (!is_within_limits(chain, old.type, limited_measures())) return kNone;
    return as_insertion_cost(cost_of(chain, old.type, route) - old.measures.cost);
  }

  // Returns the same with the route's true timing. Call cost_from() first.
  int cost_with(Timing timing) {
    if (!timing.exists()) return kNone;
    set_timing(chain, route, timing);
    return as_insertion_cost(cost_of(chain, old.type, route) - old.measures.cost);
  }

  bool is_past(int time) const { return now > time; }
  const Measures& measures() const { return route; }

 private:
  const Chain& chain;
  const Route& old;
  Measures route;
  int passed;  // the last slot of the old route that it has been in
  int place, now, work, leave_by;
  int planned;                            // like `now`, but on the route's planned timetable
  int work_on_route = old.measures.work;  // when the vehicle was last on its old route
  bool is_shortcut = false;

  // Moves `now` on to the arrival, and returns the time on the road.
  int drive_to(int destination) {
    int leg = chain.tables.time(old.type, place, destination);
    if (has_traffic(chain)) {
      const DetourLeg driven =
          out_of_line<detour_leg>(chain, place, destination, leg, now, planned);
      now = driven.earliest_arrival, leg = driven.planned_time;
    } else {
      now += leg;
    }
    route.length += chain.tables.distance(old.type, place, destination);
    route.driving += leg, route.work += leg;
    return leg;
  }

  bool serve(int stop, int leg, int stay) {
    const int start = earliest_start(chain, stop, now), due = chain.tables.customers()[stop].due;
    if (start == kNone) return false;
    leave_by = min(leave_by, due - work - leg);
    if (plans_departures(chain)) planned = max(min(planned + leg, due), start) + stay;
    place = stop, now = min(start + stay, kNever), work += leg + stay;
    return true;
  }

  // Returns the measures that must be within the limits. An estimate may be too high, so where a
  // timetable will have the last word, only half of the time that it adds is counted.
  Measures limited_measures() const {
    Measures least = route;
    if (!plans_departures(chain) || !checks_timetables(chain)) return least;
    least.driving = (route.driving + old.measures.driving) / 2;
    least.work = (route.work + old.measures.work) / 2;
    least.timing.duration = (route.timing.duration + old.measures.timing.duration) / 2;
    return least;
  }

  // Swaps a slot's leg for one from here.
  int rejoin(int slot) {
    const int next = chain[kNext][slot];
    route.length -= chain[kArc][slot];
    const int old_leg = planned_legs(chain)[slot];
    route.driving -= old_leg, route.work -= old_leg;
    const int leg = drive_to(next);
    is_shortcut |= route.work < work_on_route;
    if (chain.tables->setups && chain.is_customer(next)) {
      const int more = stay_at(chain, old.type, place, next) -
                       stay_at(chain, old.type, chain.place_of(slot), next);
      route.work += more, is_shortcut |= more < 0;
    }
    work_on_route = route.work;
    return leg;
  }
};

// Whether a shipment's goods fit on board in a slot.
inline bool can_carry(const Chain& chain, int pickup, int slot) {
  bool fits = true;
  for (int dimension = 0; dimension < chain.tables->dimensions; ++dimension) {
    fits &= chain.load(kDeliveriesAfter, dimension)[slot] +
                chain.tables.amounts(dimension)[pickup].pickup <=
            chain.load(kFreeBefore, dimension)[slot];
  }
  return fits;
}

// Returns a slot's entry in a row, where the sweep's quick bound does not hold. A shipment's is
// that of its first stop, or of both in a row if roads make that less.
inline int least_cost_in(const Chain& chain, int customer, int slot) {
  const StopRules& rules = chain.tables.stop(customer);
  Detour detour(chain, slot, rules.release);
  if (!detour.visit(customer)) return kNone;
  if (rules.drop < 0 || !chain.tables->detours) return detour.cost_from(slot);
  Detour both = detour;
  return min(detour.cost_from(slot), both.visit(rules.drop) ? both.cost_from(slot) : kNone);
}

// Returns the rate for distance where quick_bound() needs nothing else, and otherwise -1.
inline int only_rate(const Chain& chain) {
  const Header& header = chain.tables.header();
  const bool needs_more = header.prices_time || header.restricted || header.preferences;
  return header.types > 1 || needs_more ? -1 : chain.tables.type(0).rate;
}

// Returns a lower bound on the cost of a detour that adds this much distance, driving and service.
// Work that fills a wait adds no duration.
inline int quick_bound(const Chain& chain, int customer, int slot, int distance, int driving,
                       int service) {
  const Route& route = chain.routes[chain[kRoute][slot]];
  if (chain.tables->restricted && !chain.tables.allowed(customer)[route.type]) return kNone;
  i64 cost = i64{distance} * chain.tables.type(route.type).rate;
  if (chain.tables->prices_time) {
    const TypeRules& rules = chain.tables.type_rules(route.type);
    const int waiting = route.measures.timing.duration - route.measures.work - rules.break_time;
    cost += driving * rules.driving_rate + service * rules.service_rate +
            max(driving + service - waiting, 0) * rules.duration_rate;
  }
  cost >>= kRateBits;
  if (const int misses = misses_of(chain, customer, route.type)) {
    cost += misses * chain.tables->preference_cost;
  }
  return as_insertion_cost(cost);
}

}  // namespace ialns
