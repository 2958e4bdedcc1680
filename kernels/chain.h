// A running chain: its team, its own record, and a workspace that holds the candidate plan.
#pragma once

#include "layout.h"
#include "random.h"
#include "tables.h"
#include "warp.h"

namespace ialns {

// The columns of a workspace. Each is an array with an entry for every slot.
enum Column {
  kRow,  // scratch: one row of the insertion-cost matrix, a destroy's scores, or a list

  // Times come first, so that the copies of an untimed problem can leave them out.
  kDeparture,  // earliest
  kLatest,     // arrival at the next place that keeps the rest of the route on time

  kNext,      // place
  kPrevious,  // slot
  kRoute,     // -1 for an unserved customer
  kArc,       // distance to the next place
  kColumns
};

// These follow for each load dimension. Each counts only the customers on one side of the slot.
enum LoadColumn {
  kFreeBefore,  // the capacity less the pickups
  kRoomBefore,  // the capacity less the peak load
  kDeliveriesAfter,
  kPeakAfter,
  kLoadColumns
};

// These follow if the problem is extended (see Tables::extended).
enum FleetColumn {
  kType,         // kept only for the starts of routes
  kWorkBefore,   // travel and service up to the departure
  kWorkAfter,    // the same from the arrival at the next place on
  kLeaveBy,      // latest departure from the depot that is on time up to here
  kFinishAfter,  // earliest finish that later windows allow, however soon the next arrival is
  kFleetColumns,

  // These follow under further rules.
  kPosition = kFleetColumns,  // rises along its route; kept up only for the stops of bundles
  kTripWork,                  // like kWorkBefore and kLeaveBy, but from the start of its trip
  kTripLeaveBy,
  kRuleColumns,

  // These follow where departures are planned (see traffic/planning.h).
  kPlanned = kRuleColumns,  // departure
  kPlannedLeg,              // the time to the next place from then
  kTrafficColumns
};

// The part of a route's measures that depends on its timetable.
struct Timing {
  i64 lateness;  // as a cost
  int duration;
  int driving = 0;  // only under traffic

  bool exists() const { return duration != kNone; }
};

// A route's totals under further rules, which rules/limits_and_costs.h limits and prices.
struct Measures {
  i64 cost;
  i64 length;
  Timing timing;
  int driving;
  int work;  // driving and service
  int customers;
  int trips;
  int last;    // its last stop, or one at which it breaks a rule
  int misses;  // of its stops' preferences

  int service() const { return work - driving; }  // with set-ups and reloading
};

// An insertion under further rules, with what it would make of its route.
struct Fit {
  int cost;
  int customer;
  int slot;
  int drop_slot;     // for a shipment's second stop
  int reload;        // a new reload and its side (rules/linking.h), or -1
  Measures route{};  // after the insertion
};

constexpr int kMostLabels = 10;  // that a timetable keeps at one stop

// What a label leaves behind at each stop where rides are limited. See rules/timetable.h.
struct Trail {
  int max_delay;           // the most delay that the stop and the breaks before it allow
  int max_boarding_delay;  // the most with which goods can board here
  int work;                // up to the departure
  int parent;              // the label at the stop before
};

inline int as_insertion_cost(i64 cost) {
  return cost >= kHugeCost   ? kHugeCost - 1
         : cost < -kHugeCost ? -kHugeCost
                             : static_cast<int>(cost);
}

enum Mark { kUntouched, kTouched, kRuined };

struct Route {
  i64 length;
  int type;
  int size;
  int feasible;  // it breaks no constraint
  int mark;      // in this iteration
#if IALNS_RULES
  Measures measures{};
#else
  static inline Measures measures{};  // takes no room, and is never used
#endif
};

// A customer taken off its route, or out of the pool, in this iteration.
struct Removed {
  int customer;
  int route;     // that it has left; -1 for the pool
  int priority;  // the lowest is inserted next
  int waiting;   // breaks ties of priority
  int bound;     // a new slot that costs no more than this changes the priority
  u32 watched;   // so does a change in these routes (one bit each, modulo 32); 0 when out of date
};

constexpr int kPassedOver = kNone;  // the priority of an alternative that has given way to another

// The parts of a plan's cost. Customers still waiting to be inserted count for nothing.
struct Totals {
  i64 cost;      // of routes and of optional customers left out
  i64 absences;  // of the missing customers, summed
  int missing;   // required customers left out
  int skipped;   // optional ones
  int routes;
  int infeasible;  // routes that break a constraint
#if IALNS_RULES
  i64 priority = 0;  // the missing customers' points
#else
  static inline i64 priority;
#endif
};

inline i64 priority_of([[maybe_unused]] const Totals& totals) {
  if constexpr (kRules) return totals.priority;
  return 0;
}

// A chain's totals, and the counters of its present iteration.
struct Tally {
  Totals current;
  Totals candidate;
  i64 work;              // in this iteration; counted, not timed, so that runs repeat
  int removed;           // entries of the removed list
  int placed;            // the first of them, which need no repair
  int touched;           // entries of the touched list
  int route_end;         // one past the last route in use
  int seed;              // the customer that the destroy began at
  bool best_is_current;  // the best plan has not been copied yet
  bool has_walked;       // a route has been refreshed in this iteration
#if IALNS_RULES
  Fit fit;                // the best that has been confirmed for the customer in hand
  Fit trip;               // the best new trip for that customer alone
  int defers_timetables;  // timetables wait until the repair is over, and bounds stand in for them
  int is_mid_move;        // so a stop may still lack those that it needs
#else
  static inline Fit fit{}, trip{};
  static inline int defers_timetables, is_mid_move;
#endif
};

// Returns i % count for an i below 2 * count, without a division.
inline int wrapped(int i, int count) { return i < count ? i : i - count; }
// Stands for a route in a set of 32 bits, which many routes may share.
inline u32 route_bit(u32 route) { return 1u << route % 32; }
inline int padded(int count) { return (count + kPadding - 1) / kPadding * kPadding; }

// The further tests of an extended problem read times, even if all are 0.
inline bool reads_times(Tables tables) { return tables->times != kUntimed || tables.extended(); }
inline bool has_legs(Tables tables) {
  return reads_times(tables) && tables->times != kTimeIsDistance;
}

inline int column_count(Tables tables) {
  const int ruled = tables->plans_departures ? kTrafficColumns : kRuleColumns;
  const int further = kRules ? ruled : tables.extended() ? kFleetColumns : 0;
  return kColumns + kLoadColumns * tables->dimensions + further + has_legs(tables);
}

inline int queue_words(Tables tables) { return tables->tuned ? kMostRemoved : 0; }
inline int removed_room(Tables tables) {
  return tables->tuned ? kMostRemoved : tables->max_removed;
}

inline int workspace_words(Tables tables) {
  const int trails = kRules && tables->rides ? tables->slots * kMostLabels : 0;
  const int bytes = trails * sizeof(Trail) + sizeof(Tally) +
                    tables->routes * (sizeof(Route) + sizeof(int)) +
                    removed_room(tables) * sizeof(Removed);
  return padded(column_count(tables) * tables.column_words + bytes / 4 + tables->types +
                queue_words(tables));
}

inline Record* records_of(Tables tables, int* team) {
  return reinterpret_cast<Record*>(team + tables->plan_words);
}

struct Chain {
  Tables tables;
  Team* team;
  Record* record;
  // These are wide, so that the compiler need not fear that a store to a column changes them.
  Index column_words = tables.column_words, first_start = tables->first_start;
  Index first_column = reads_times(tables) ? kDeparture : kNext;
  Index column_count = ialns::column_count(tables);
  bool is_timed = tables->times != kUntimed, is_extended = tables.extended();
  bool sums_suffice = !kRules && tables->sums_suffice;

  // The workspace has the parts of fixed size first, so that a GPU knows where they are.
  int* columns;
  int* leg = column(has_legs(tables) ? column_count - 1 : Index{kArc});  // time to the next place
  Tally* tally = reinterpret_cast<Tally*>(column(column_count));
  int* queue = reinterpret_cast<int*>(tally + 1);  // the order in which `blinks` inserts
  Removed* removed = reinterpret_cast<Removed*>(queue + queue_words(tables));
  Route* routes = reinterpret_cast<Route*>(removed + removed_room(tables));
  int* in_use = reinterpret_cast<int*>(routes + tables->routes);  // vehicles of each type
  int* touched = in_use + tables->types;  // routes changed in this iteration
  Trail* trails = kRules ? reinterpret_cast<Trail*>(touched + tables->routes) : nullptr;

  Random random{};
  // A team waits for its slowest chain. So its chains draw alike whatever decides how long an
  // attempt takes, which puts the slow attempts into the same steps.
  Random shared{};

  Chain(Tables problem, int* stored, Record* own, int* workspace)
      : tables(problem), team(reinterpret_cast<Team*>(stored)), record(own), columns(workspace) {}

  int* column(Index number) const { return columns + number * column_words; }
  int* operator[](Column name) const { return column(name); }
  int* load(LoadColumn name, int dimension) const {
    return column(kColumns + kLoadColumns * dimension + name);
  }
  int* operator[](FleetColumn name) const {
    return column(kColumns + kLoadColumns * tables->dimensions + name);
  }

  int* current() const { return reinterpret_cast<int*>(team + 1); }
  int* best() const { return current() + tables->slots; }
  int* absences() const { return best() + tables->slots; }

  int start(int route) const { return static_cast<int>(first_start) + route; }
  int depot(int type) const { return static_cast<int>(first_start) + tables.known(type); }
  bool is_customer(int slot_or_place) const { return slot_or_place < first_start; }
  bool is_reload(int stop) const {
    return kRules && stop >= tables->first_reload && is_customer(stop);
  }
  bool is_served(int customer) const { return (*this)[kRoute][customer] >= 0; }
  // Whether this link marks an unserved customer. A route's start may have the number of the depot
  // that it ends at, so equality is not enough.
  bool is_unserved(int slot, int next) const { return next == slot && is_customer(slot); }
  int place_of(int slot) const {
    return is_customer(slot) ? slot : depot(routes[slot - first_start].type);
  }
  bool is_alone() const { return team->size == 1; }
  bool can_remove() const { return tally->removed < tables->max_removed; }

  // Returns the i-th customer in scope: the stretch of customers that the chain is working on.
  int in_scope(int i) const { return wrapped(record->scope_start + i, tables->customers); }
};

// Whether an amount overloads the vehicle. `column(name)` reads a load column at one slot or many.
template <class Read>
inline auto overloads(Amount amount, Read column) {
  const auto deliveries = column(kDeliveriesAfter), room = column(kRoomBefore);
  const auto peak = column(kPeakAfter), free = column(kFreeBefore);
  return (deliveries + amount.delivery > room) | (peak + amount.pickup > free);
}

// The same for a customer in a slot, in the load dimensions after the first.
inline bool overloads_other_dimensions(const Chain& chain, int customer, int slot) {
  bool is_overloaded = false;
  for (int dimension = 1; dimension < chain.tables->dimensions; ++dimension) {
    is_overloaded |= overloads(chain.tables.amounts(dimension)[customer],
                               [&](LoadColumn name) { return chain.load(name, dimension)[slot]; });
  }
  return is_overloaded;
}

}  // namespace ialns
