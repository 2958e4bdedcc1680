// The CPU kernel's C interface. A `width` must be one that ialns_supports_width() accepts.
#pragma once

#define IALNS_EXPORT extern "C" __attribute__((visibility("default")))

IALNS_EXPORT int ialns_supports_width(int width);

// Advances every team, in place, on up to `threads` threads. Returns 0 if memory ran out.
IALNS_EXPORT int ialns_advance(const int* tables, int* batch, int teams, int iterations, int width,
                               int threads);

// Many problems, each with the same number of teams of one. Every problem's tables, and every team,
// have as many words of room as the largest needs.
struct IalnsProblems {
  const int* tables;
  int* batch;
  const int* iterations;  // [problems] to run
  double* seconds;        // [problems, chains] that each took
  int count, chains, tables_room, team_room;
  int taken;  // the teams that some thread has begun; at first 0
};

// Advances every team of many problems, likewise. Calls that overlap share the work.
IALNS_EXPORT int ialns_advance_problems(IalnsProblems* problems, int width, int threads);

// The host keeps no copy of the further rules, and asks instead. `team` is one team's words.

// Writes [customers, types]: the cost of a route to each customer, or shipment, alone; or kNone.
IALNS_EXPORT void ialns_fill_alone(const int* tables, int* team, int* costs);

// Mends the team's current plan, and inserts each of these customers where that is cheapest, if it
// is unserved and fits. Only a plan under further rules may need mending.
IALNS_EXPORT void ialns_insert_in_turn(const int* tables, int* team, const int* customers,
                                       int count);

// Writes [teams, routes]: the cost of each route of the current plans, for teams of one.
IALNS_EXPORT void ialns_route_costs(const int* tables, int* batch, int teams, long long* costs);

// Writes [customers, slots]: the cost of each unserved customer in each slot. It is for tests.
IALNS_EXPORT void ialns_insertion_costs(const int* tables, int* team, int width, int* costs);
