// Recomputing what a route's gaps know. What a gap knows of the way before it does not depend on
// the way after it, nor the reverse. So after an edit, one walk goes on from there to the route's
// end and another goes back to its start. Each constraint has a small walker for each direction,
// which starts from what its first gap holds. All of this runs on one lane.
#pragma once

#include "chain.h"

namespace ialns {

// A walker reads what it needs of a stop, and then steps over it. All read before any steps, so
// that a GPU's loads overlap.
template <class... Walkers>
inline void step_all([[maybe_unused]] Index gap, [[maybe_unused]] Index stop, Walkers&... walkers) {
  [&](auto... facts) { (walkers.step(gap, stop, facts), ...); }(walkers.read(gap, stop)...);
}

// Returns the route's last gap.
template <class... Walkers>
inline int walk_on(const Chain& chain, Index gap, Walkers&&... walkers) {
  const int* next = chain[kNext];
  for (Index customer = next[gap]; customer < chain.first_start;) {
    const Index following = next[customer];
    step_all(gap, customer, walkers...);
    gap = customer, customer = following;
  }
  return static_cast<int>(gap);
}

template <class... Walkers>
inline void walk_back(const Chain& chain, Index customer, Walkers&&... walkers) {
  const int* previous = chain[kPrevious];
  while (customer < chain.first_start) {
    const Index gap = previous[customer];
    step_all(gap, customer, walkers...);
    customer = gap;
  }
}

// A stop, and the leg that a walk takes to it.
struct Call {
  int leg, ready, due, service;

  Call(int travel, const Customer& who)
      : leg(travel), ready(who.ready), due(who.due), service(who.service) {}
};

inline int last_gap(const Chain& chain, int gap) { return walk_on(chain, gap); }

// Calls visit(gap) for a route's start and each of its customers.
template <class Visit>
void for_gaps_of(const Chain& chain, int route, Visit visit) {
  const int* next = chain[kNext];
  Index gap = chain.start(route);
  do visit(static_cast<int>(gap));
  while ((gap = next[gap]) < chain.first_start);
}

// A route that is being changed may be so far from sound that its sums overflow. They are exact up
// to the first stop that breaks a constraint, and a forward walker's `spare` stays negative from
// there on.
inline int plus(int a, int b) {
  return static_cast<int>(static_cast<u32>(a) + static_cast<u32>(b));
}
inline int minus(int a, int b) {
  return static_cast<int>(static_cast<u32>(a) - static_cast<u32>(b));
}

// The load in a gap is the pickups before it plus the deliveries after it.
struct LoadOn {
  const Amount* amounts;
  int *frees, *rooms;
  int free, room, spare;

  LoadOn(const Chain& chain, int gap, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        frees(chain.load(kFreeBefore, dimension)),
        rooms(chain.load(kRoomBefore, dimension)),
        free(frees[gap]),
        room(rooms[gap]),
        spare(room) {}
  Amount read(Index, Index customer) const { return amounts[customer]; }
  void step(Index, Index customer, Amount amount) {
    frees[customer] = free = minus(free, amount.pickup);
    rooms[customer] = room = min(minus(room, amount.delivery), free);
    spare |= room;
  }
};

struct LoadBack {
  const Amount* amounts;
  int *deliveries, *peaks;
  int to_deliver, peak;

  LoadBack(const Chain& chain, int gap, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        deliveries(chain.load(kDeliveriesAfter, dimension)),
        peaks(chain.load(kPeakAfter, dimension)),
        to_deliver(deliveries[gap]),
        peak(peaks[gap]) {}
  Amount read(Index, Index customer) const { return amounts[customer]; }
  void step(Index gap, Index, Amount amount) {
    to_deliver += amount.delivery;
    peak = max(peak + amount.pickup, to_deliver);
    deliveries[gap] = to_deliver;
    peaks[gap] = peak;
  }
};

struct TimeOn {
  const Customer* customers;
  const int* leg;
  int* departure;
  int now, spare = 0;

  TimeOn(const Chain& chain, int gap)
      : customers(chain.tables.customers()),
        leg(chain.leg),
        departure(chain[kDeparture]),
        now(departure[gap]) {}
  Call read(Index gap, Index customer) const { return {leg[gap], customers[customer]}; }
  void step(Index, Index customer, Call stop) {
    const int arrival = plus(now, stop.leg);
    spare |= minus(stop.due, arrival);
    departure[customer] = now = plus(max(arrival, stop.ready), stop.service);
  }
};

struct TimeBack {
  const Customer* customers;
  const int* leg;
  int* latest;
  int deadline;

  TimeBack(const Chain& chain, int gap)
      : customers(chain.tables.customers()),
        leg(chain.leg),
        latest(chain[kLatest]),
        deadline(latest[gap]) {}
  Call read(Index, Index customer) const { return {leg[customer], customers[customer]}; }
  void step(Index gap, Index, Call stop) {
    deadline = min(deadline - stop.leg - stop.service, stop.due);
    latest[gap] = deadline;
  }
};

// A route's shortest duration is its work, or the time from its latest departure to its earliest
// finish, whichever is longer.
struct WorkOn {
  const Chain& chain;
  const Customer* customers = chain.tables.customers();
  int *work = chain[kWorkBefore], *leave_by = chain[kLeaveBy];

  Call read(Index gap, Index customer) const { return {chain.leg[gap], customers[customer]}; }
  void step(Index gap, Index customer, Call stop) {
    const int arrival = work[gap] + stop.leg;
    leave_by[customer] = min(leave_by[gap], stop.due - arrival);
    work[customer] = arrival + stop.service;
  }
};

struct WorkBack {
  const Chain& chain;
  const Customer* customers = chain.tables.customers();
  int *work = chain[kWorkAfter], *finish = chain[kFinishAfter];

  Call read(Index, Index customer) const { return {chain.leg[customer], customers[customer]}; }
  void step(Index gap, Index customer, Call stop) {
    work[gap] = stop.service + stop.leg + work[customer];
    finish[gap] = max(finish[customer], stop.ready + work[gap]);
  }
};

// Adds up a route.
struct Measure {
  const int* arc;
  i64 length = 0;
  int size = 0;

  int read(Index gap, Index) const { return arc[gap]; }
  void step(Index, Index, int distance) { length += distance, ++size; }
};

// Notes that the stops are on this route.
struct Adoption {
  int* routes;
  int route;

  int read(Index, Index) const { return route; }
  void step(Index, Index customer, int) { routes[customer] = route; }
};

// Finds a customer whom the route's type may not serve.
struct Permission {
  const Chain& chain;
  int type;
  bool granted = true;

  int read(Index, Index customer) const { return chain.tables.allowed(customer)[type]; }
  void step(Index, Index, int permit) { granted &= permit != kNotAllowed; }
};

}  // namespace ialns
