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
  for (const i64 first_start = chain.tables->first_start; next[gap] < first_start;) {
    const i64 customer = next[gap];
    (walkers.step(gap, customer), ...);
    gap = customer;
  }
  return static_cast<int>(gap);
}

template <class... Walkers>
void walk_back(const Chain& chain, i64 customer, Walkers&&... walkers) {
  const int* previous = chain[kPrevious];
  for (const i64 first_start = chain.tables->first_start; customer < first_start;) {
    const i64 gap = previous[customer];
    (walkers.step(gap, customer), ...);
    customer = gap;
  }
}

// The load in a gap is the pickups before it plus the deliveries after it.
struct LoadOn {
  const Amount* amounts;
  int *pickups, *rooms;
  int picked_up, room, capacity;

  LoadOn(const Chain& chain, int gap, int type, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        pickups(chain.load(kPickupsBefore, dimension)),
        rooms(chain.load(kRoomBefore, dimension)),
        picked_up(pickups[gap]),
        room(rooms[gap]),
        capacity(chain.tables.capacity(type, dimension)) {}
  void step(i64, i64 customer) {
    picked_up += amounts[customer].pickup;
    room = min(room - amounts[customer].delivery, capacity - picked_up);
    pickups[customer] = picked_up;
    rooms[customer] = room;
  }
};

struct LoadBack {
  const Amount* amounts;
  int *deliveries, *rooms;
  int to_deliver, room, capacity;

  LoadBack(const Chain& chain, int gap, int type, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        deliveries(chain.load(kDeliveriesAfter, dimension)),
        rooms(chain.load(kRoomAfter, dimension)),
        to_deliver(deliveries[gap]),
        room(rooms[gap]),
        capacity(chain.tables.capacity(type, dimension)) {}
  void step(i64 gap, i64 customer) {
    to_deliver += amounts[customer].delivery;
    room = min(room - amounts[customer].pickup, capacity - to_deliver);
    deliveries[gap] = to_deliver;
    rooms[gap] = room;
  }
};

// Times are wide here and cut when stored: a route that is being changed may be very late.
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
