// Editing the candidate plan. This runs on one lane, unless it says otherwise.
#pragma once

#include "chain.h"
#include "plan/refresh.h"
#include "plan/sums.h"

namespace ialns {

inline void link(const Chain& chain, int slot, int place) {
  const int from = chain.place_of(slot);
  chain[kNext][slot] = place;
  if constexpr (kRules) {
    chain[kArc][slot] = chain.tables.distance(type_at(chain, slot), from, place);
    chain.leg[slot] = chain.tables.time(type_at(chain, slot), from, place);
  } else {
    const int arc = chain.tables.distance_from(from)[place];
    if (chain.tables->times == kOwnTimes) chain.leg[slot] = chain.tables.time_from(from)[place];
    chain[kArc][slot] = arc;
  }
  if (chain.is_customer(place)) chain[kPrevious][place] = slot;
}

inline void unlink(const Chain& chain, int customer) {
  chain[kNext][customer] = customer;
  chain[kRoute][customer] = -1;
  chain[kDeparture][customer] = 0;  // sweeps still add to it, and on a late route it was huge
  if constexpr (kRules) chain[kTripWork][customer] = 0;
  close(chain, customer);
}

// Adds a customer who is left out to the totals, or with sign -1 takes it out.
inline void count_unserved(const Chain& chain, Totals& totals, int customer, int sign) {
  if (chain.is_reload(customer) || (customer = counted_as(chain, customer)) < 0) return;
  const Customer& who = chain.tables.customers()[customer];
  if (who.optional) {
    totals.skipped += sign;
    totals.cost += sign * who.penalty;
  } else {
    totals.missing += sign;
    totals.absences += sign * chain.absences()[customer];
    if constexpr (kRules) totals.priority += sign * who.penalty;
  }
}

inline void touch(const Chain& chain, int route, Mark mark = kTouched) {
  int& marked = chain.routes[route].mark;
  const int was = marked;
  if (was >= mark) return;
  if (was == kUntouched) chain.touched[chain.tally->touched++] = route;
  marked = mark;
}

// Refreshes the routes that have been edited. All lanes call this, and each takes a route.
inline void refresh_touched(const Chain& chain) {
  auto count_touched = [&](int sign) {
    for (int i = 0; i < chain.tally->touched; ++i) {
      const Route& route = chain.routes[chain.touched[i]];
      count_route(chain, route, sign);
      if (sign > 0) chain.tally->work += evaluation_work(route);
    }
  };
  once([&] { count_touched(-1); });
  each(chain.tally->touched, [&](int i) { evaluate(chain, chain.touched[i]); });
  once([&] { count_touched(+1), chain.tally->has_walked = true; });
}

inline void set_type(const Chain& chain, int r, int type) {
  Route& route = chain.routes[r];
  count_route(chain, route, -1);
  route.type = type;
  count_route(chain, route, +1);
}

// Makes a route of the places that `next` leads through, ending at the route's own depot.
inline void relink(const Chain& chain, int route, const int* next) {
  int slot = chain.start(route);
  for (; chain.is_customer(next[slot]); slot = next[slot]) {
    chain[kRoute][next[slot]] = route;
    link(chain, slot, next[slot]);
  }
  link(chain, slot, chain.depot(chain.routes[route].type));
}

// Sets one new link. With adopt(), it does the work of relink() where few links are new.
inline void join(const Chain& chain, int slot, int place) {
  if constexpr (kRules) {
    chain[kNext][slot] = place;
  } else {
    link(chain, slot, place);
  }
}

// Makes a route take over the stops that its joined links lead through.
inline void adopt(const Chain& chain, int route) {
  // Under further rules, every arc may depend on the vehicle.
  if constexpr (kRules) return relink(chain, route, chain[kNext]);
  const int start = chain.start(route);
  int last = start;
  for_slots_of(chain, route, [&](int slot) { chain[kRoute][last = slot] = route; });
  if (chain.tables->types == 1) return;
  link(chain, start, chain[kNext][start]);
  link(chain, last, chain.depot(chain.routes[route].type));
}

// Returns the type of a route in a plan, which its last link names.
inline int type_in(const Chain& chain, int route, const int* next) {
  if (chain.tables->types == 1) return 0;
  int place = next[chain.start(route)];
  while (chain.is_customer(place)) place = next[place];
  return place - chain.tables->first_start;
}

inline void list_removed(const Chain& chain, int customer, int route) {
  chain.removed[chain.tally->removed++] = {customer, route, 0, 0, 0, 0};
}

// Removes `count` stops in a row, and returns the place after them. The route is not refreshed: a
// destroy does that once, at its end.
inline int take_out(const Chain& chain, int customer, int count) {
  const int route = chain[kRoute][customer], slot = chain[kPrevious][customer];
  int listed = chain.tally->removed;
  touch(chain, route);
  i64 length = chain[kArc][slot];
  int deliveries = 0;
  for (int i = 0; i < count; ++i) {
    const int next = chain[kNext][customer];
    if (chain.sums_suffice) {
      length += chain[kArc][customer], deliveries += chain.tables.amounts(0)[customer].delivery;
    }
    unlink(chain, customer);
    chain.removed[listed++] = {customer, route, 0, 0, 0, 0};
    customer = next;
  }
  chain.tally->removed = listed;
  link(chain, slot, customer);
  if (chain.sums_suffice)
    add_to_sums(chain, route, -count, -deliveries, chain[kArc][slot] - length);
  return customer;
}

// Does the same, but leaves reloads in place: like routes, trips go only when they are empty.
inline int remove(const Chain& chain, int stop, int count = 1) {
  if constexpr (!kRules) return take_out(chain, stop, count);
  for (; count > 0; --count)
    stop = chain.is_reload(stop) ? chain[kNext][stop] : take_out(chain, stop, 1);
  return stop;
}

// Inserts a customer, reading only its own rows of the matrices, which its sweep has cached.
inline void insert(const Chain& chain, int customer, int slot) {
  const int route = chain[kRoute][slot], old_arc = chain[kArc][slot];
  const int from = chain.place_of(slot), to = chain[kNext][slot];
  const int in = chain.tables.distance_to(customer)[from];
  const int out = chain.tables.distance_from(customer)[to];
  touch(chain, route);
  chain[kRoute][customer] = route;
  chain[kPrevious][chain.is_customer(to) ? to : customer] = customer;  // saves a branch
  chain[kPrevious][customer] = slot;
  chain[kNext][slot] = customer, chain[kArc][slot] = in;
  chain[kNext][customer] = to, chain[kArc][customer] = out;
  if (chain.tables->times == kOwnTimes) {
    chain.leg[slot] = chain.tables.time_to(customer)[from];
    chain.leg[customer] = chain.tables.time_from(customer)[to];
  }
  if (chain.sums_suffice) {
    const int delivery = chain.tables.amounts(0)[customer].delivery;
    return add_to_sums(chain, route, 1, delivery, in + out - old_arc);
  }
  if (chain.routes[route].size == 0) return refresh(chain, route);
  refresh_around(chain, route, slot, customer, in + out - old_arc);
}

inline int first_empty_route(const Chain& chain, int route = 0) {
  while (chain.routes[route].size > 0) ++route;
  return route;
}

// Gives the first empty route from `route` on to a vehicle of this type, and returns its slot.
inline int open_route(const Chain& chain, int type, int route = 0) {
  route = first_empty_route(chain, route);
  chain.tally->route_end = max(chain.tally->route_end, route + 1);
  set_type(chain, route, type);
  link(chain, chain.start(route), chain.depot(type));
  return chain.start(route);
}

inline bool has_spare(const Chain& chain, int type) {
  return chain.in_use[type] < chain.tables.type(type).count;
}

inline bool can_open(const Chain& chain, int type) {
  return chain.tally->candidate.routes < chain.team->route_limit && has_spare(chain, type);
}

// Calls visit(slot, next) once for each slot whose link this iteration may have changed. The cost
// follows the change, not the plan's size. All lanes call this, and share the visits.
template <class Visit>
inline void each_edited_link(const Chain& chain, Visit visit) {
  const int* next = chain[kNext];
  each(chain.tally->touched, [&](int i) {
    for_slots_of(chain, chain.touched[i], [&](int slot) { visit(slot, next[slot]); });
  });
  each(chain.tally->removed, [&](int i) {
    const int customer = chain.removed[i].customer;
    if (!chain.is_served(customer)) visit(customer, customer);
  });
}

// Ends an iteration. A later one cannot tell the workspace from a freshly loaded one.
inline void forget_edits(const Chain& chain) {
  Tally& tally = *chain.tally;
  for (int i = 0; i < tally.touched; ++i) chain.routes[chain.touched[i]].mark = kUntouched;
  tally.touched = tally.removed = tally.placed = 0;
  tally.work = tally.has_walked = 0;
  while (tally.route_end > 0 && chain.routes[tally.route_end - 1].size == 0) --tally.route_end;
}

}  // namespace ialns
