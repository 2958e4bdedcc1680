// Recomputing what a route's gaps know. What a gap knows of the way before it does not depend on
// the way after it, nor the reverse. So after an edit, one walk goes on from there to the route's
// end and another goes back to its start. Each constraint has a small walker for each direction,
// which starts from what its first gap holds. All of this runs on one lane.
#pragma once

#include "chain.h"

namespace ialns {

// Returns the route's last gap.
template <class... Walkers>
int walk_on(const Chain& chain, i64 gap, Walkers&&... walkers) {
  const int* next = chain[kNext];
  for (i64 customer; (customer = next[gap]) < chain.first_start; gap = customer) {
    (walkers.step(gap, customer), ...);
  }
  return static_cast<int>(gap);
}

template <class... Walkers>
void walk_back(const Chain& chain, i64 customer, Walkers&&... walkers) {
  const int* previous = chain[kPrevious];
  while (customer < chain.first_start) {
    const i64 gap = previous[customer];
    (walkers.step(gap, customer), ...);
    customer = gap;
  }
}

inline int last_gap(const Chain& chain, int gap) { return walk_on(chain, gap); }

// Calls visit(gap) for a route's start and each of its customers.
template <class Visit>
void for_gaps_of(const Chain& chain, int route, Visit visit) {
  const int* next = chain[kNext];
  i64 gap = chain.start(route);
  do visit(static_cast<int>(gap));
  while ((gap = next[gap]) < chain.first_start);
}

// The load in a gap is the pickups before it plus the deliveries after it. Forward walkers count
// wide and cut what they store, since a route that is being changed may be far from sound.
struct LoadOn {
  const Amount* amounts;
  int *frees, *rooms;
  i64 free, room;

  LoadOn(const Chain& chain, int gap, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        frees(chain.load(kFreeBefore, dimension)),
        rooms(chain.load(kRoomBefore, dimension)),
        free(frees[gap]),
        room(rooms[gap]) {}
  void step(i64, i64 customer) {
    free -= amounts[customer].pickup;
    room -= amounts[customer].delivery;
    room = room < free ? room : free;
    frees[customer] = static_cast<int>(free);
    rooms[customer] = static_cast<int>(room);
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
  void step(i64 gap, i64 customer) {
    to_deliver += amounts[customer].delivery;
    peak = max(peak + amounts[customer].pickup, to_deliver);
    deliveries[gap] = to_deliver;
    peaks[gap] = peak;
  }
};

struct TimeOn {
  const Customer* customers;
  const int* leg;
  int* departure;
  i64 now;
  i64 spare = 0;  // negative once some stop is late

  TimeOn(const Chain& chain, int gap)
      : customers(chain.tables.customers()),
        leg(chain.leg),
        departure(chain[kDeparture]),
        now(departure[gap]) {}
  void step(i64 gap, i64 customer) {
    const Customer& stop = customers[customer];
    now += leg[gap];
    spare |= stop.due - now;
    now = (now > stop.ready ? now : stop.ready) + stop.service;
    departure[customer] = static_cast<int>(now);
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
  void step(i64 gap, i64 customer) {
    deadline = min(deadline - leg[customer] - customers[customer].service, customers[customer].due);
    latest[gap] = deadline;
  }
};

// A route's shortest duration is its work, or the time from its latest departure to its earliest
// finish, whichever is longer.
struct WorkOn {
  const Chain& chain;
  const Customer* customers = chain.tables.customers();
  int *work = chain[kWorkBefore], *leave_by = chain[kLeaveBy];

  void step(i64 gap, i64 customer) {
    const int arrival = work[gap] + chain.leg[gap];
    leave_by[customer] = min(leave_by[gap], customers[customer].due - arrival);
    work[customer] = arrival + customers[customer].service;
  }
};

struct WorkBack {
  const Chain& chain;
  const Customer* customers = chain.tables.customers();
  int *work = chain[kWorkAfter], *finish = chain[kFinishAfter];

  void step(i64 gap, i64 customer) {
    work[gap] = customers[customer].service + chain.leg[customer] + work[customer];
    finish[gap] = max(finish[customer], customers[customer].ready + work[gap]);
  }
};

// Adds up a route.
struct Measure {
  const int* arc;
  i64 length = 0;
  int size = 0;

  void step(i64 gap, i64) { length += arc[gap], ++size; }
};

// Finds a customer whom the route's type may not serve.
struct Permission {
  const Chain& chain;
  int type;
  bool granted = true;

  void step(i64, i64 customer) { granted &= chain.tables.allowed(customer)[type] != 0; }
};

}  // namespace ialns
