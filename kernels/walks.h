// Recomputing what a route's gaps know. Each constraint is a small walker that goes out along
// the route and then back. All of this runs on one lane.
#pragma once

#include "chain.h"

namespace ialns {

// Out, `leave` sees every gap and `visit` every customer; back, `leave_back` and `visit_back`.
template <class... Walkers>
void walk(const Chain& chain, int route, Walkers&... walkers) {
  const int* next = chain[kNext];
  const int* previous = chain[kPrevious];
  const i64 first_start = chain.tables->first_start;
  i64 gap = first_start + route;
  for (;;) {
    (walkers.leave(gap), ...);
    if (next[gap] >= first_start) break;
    gap = next[gap];
    (walkers.visit(gap), ...);
  }
  for (;;) {
    (walkers.leave_back(gap), ...);
    if (gap >= first_start) break;
    (walkers.visit_back(gap), ...);
    gap = previous[gap];
  }
}

struct LengthWalker {
  const int* arc;
  int* position;
  i64 length = 0;
  int size = 0;

  explicit LengthWalker(const Chain& chain) : arc(chain[kArc]), position(chain[kPosition]) {}
  void leave(i64 gap) {
    length += arc[gap];
    position[gap] = size;
  }
  void visit(i64) { ++size; }
  void leave_back(i64) {}
  void visit_back(i64) {}
};

// Loads are counted from the load at the depot, which is known only at the route's end.
struct LoadWalker {
  const Amount* amounts;
  int* delivery_room;
  int* pickup_room;
  int room;  // at the depot
  int load = 0;
  int peak = 0;
  int later_peak = -kNone;

  LoadWalker(const Chain& chain, int type, int dimension)
      : amounts(chain.tables.amounts(dimension)),
        delivery_room(chain.delivery_room(dimension)),
        pickup_room(chain.pickup_room(dimension)),
        room(chain.tables.capacity(type, dimension)) {}
  void leave(i64 gap) {
    delivery_room[gap] = peak;
    pickup_room[gap] = load;
  }
  void visit(i64 customer) {
    room -= amounts[customer].delivery;
    load += amounts[customer].pickup - amounts[customer].delivery;
    peak = max(peak, load);
  }
  void leave_back(i64 gap) {
    later_peak = max(later_peak, pickup_room[gap]);
    pickup_room[gap] = room - later_peak;
    delivery_room[gap] = room - delivery_room[gap];
  }
  void visit_back(i64) {}
  bool sound() const { return peak <= room; }
};

// Times are wide here and cut when stored: a route that is being changed may be very late.
struct TimeWalker {
  const Customer* customers;
  const int* leg;
  int* departure;
  int* latest;
  i64 now;
  i64 deadline;
  i64 spare = 0;  // negative once some stop is late

  TimeWalker(const Chain& chain, const VehicleType& type)
      : customers(chain.tables.customers()),
        leg(chain[kLeg]),
        departure(chain[kDeparture]),
        latest(chain[kLatest]),
        now(type.opens),
        deadline(type.closes) {}
  void leave(i64 gap) {
    departure[gap] = static_cast<int>(now);
    now += leg[gap];
  }
  void visit(i64 customer) {
    const Customer& stop = customers[customer];
    spare |= stop.due - now;
    now = (now > stop.ready ? now : stop.ready) + stop.service;
  }
  void leave_back(i64 gap) {
    latest[gap] = static_cast<int>(deadline);
    deadline -= leg[gap];
  }
  void visit_back(i64 customer) {
    const Customer& stop = customers[customer];
    deadline -= stop.service;
    deadline = deadline < stop.due ? deadline : stop.due;
  }
  bool sound(const VehicleType& type) const { return spare >= 0 && now <= type.closes; }
};

// For routes that are on time. A route's shortest duration is its work, or the time from its
// latest departure to its earliest finish, whichever is longer.
struct LimitWalker {
  const Chain& chain;
  const VehicleType& type;
  int distance_room;
  int leave_by = kNever;
  int work = 0;
  int work_after = 0;
  int finish = 0;

  void leave(i64 gap) {
    chain[kWorkBefore][gap] = work;
    chain[kLeaveBy][gap] = leave_by;
    chain[kDistanceRoom][gap] = distance_room;
    chain[kMaxDuration][gap] = type.max_duration;
    chain[kMaxWork][gap] = type.max_work;
    work += chain[kLeg][gap];
  }
  void visit(i64 customer) {
    leave_by = min(leave_by, chain.tables.customers()[customer].due - work);
    work += chain.tables.customers()[customer].service;
  }
  void leave_back(i64 gap) {
    chain[kWorkAfter][gap] = work_after;
    chain[kFinishAfter][gap] = finish;
    work_after += chain[kLeg][gap];
  }
  void visit_back(i64 customer) {
    work_after += chain.tables.customers()[customer].service;
    finish = max(finish, chain.tables.customers()[customer].ready + work_after);
  }
  bool sound() const {
    const int duration = max(work, finish - min(leave_by, type.closes - work));
    return distance_room >= 0 && work <= type.max_work && duration <= type.max_duration;
  }
};

struct TypeWalker {
  const Chain& chain;
  int type;
  bool sound = true;

  void leave(i64 gap) {
    chain[kType][gap] = type;
    chain[kRate][gap] = chain.tables.type(type).rate;
  }
  void visit(i64 customer) {
    if (chain.tables->restricted) sound &= chain.tables.allowed(customer)[type] != 0;
  }
  void leave_back(i64) {}
  void visit_back(i64) {}
};

// The walks that only an extended problem needs. Returns whether the route passes them.
inline bool walk_fleet(const Chain& chain, int route, i64 length, bool on_time) {
  const int kind = chain.routes[route].type;
  TypeWalker types{chain, kind};
  walk(chain, route, types);
  bool sound = types.sound;
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    LoadWalker loads(chain, kind, dimension);
    walk(chain, route, loads);
    sound &= loads.sound();
  }
  if (chain.tables->limited && on_time) {
    const VehicleType& type = chain.tables.type(kind);
    const i64 room = type.max_distance == kNone ? kDear : type.max_distance - length;
    LimitWalker limits{chain, type, room < 0 ? -1 : static_cast<int>(room)};
    walk(chain, route, limits);
    sound &= limits.sound();
  }
  return sound;
}

}  // namespace ialns
