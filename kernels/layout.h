// The packed problem and a team's stored state.
//
// Python reads its dtypes, constants and operators' names from this file, so a struct here has only
// plain members, one a line. A member of VehicleType, TypeRules or StopRules that has the name of a
// row in gpu_ialns/model/fields.py is filled with that field, scaled for its kind, with kNone for
// no limit. A cost needs an i64, and the member `x_rate` holds the cost of time `x_cost`.
//
// A slot is a place to insert a customer. Each stop and each route's start owns the slot after it:
// customers from 0, reloads from `first_reload`, and route starts from `first_start`. Places index
// the matrices. They are the stops, and then vehicle types from `first_start`: a type's row is its
// start depot and its column is its end depot. A plan is the next place after each slot, so a route
// ends by naming its vehicle type. An unserved customer follows itself. Reloads are linked like
// customers who cost nothing to leave out.
#pragma once

// The kernel is built twice, so that a problem with no further rules pays nothing for them.
#ifndef IALNS_RULES
#define IALNS_RULES 0
#endif

namespace ialns {

using i64 = long long;
using u32 = unsigned;
using u64 = unsigned long long;

constexpr bool kRules = IALNS_RULES;

constexpr int kPadding = 32;             // arrays are padded for the widest lanes
constexpr int kBlock = 16;               // customers in a block; neighbours have close numbers
constexpr int kNever = 400'000'001;      // the distance and time where there is no road
constexpr int kHugeCost = 1 << 29;       // above every real insertion cost
constexpr int kNone = 0x7fffffff;        // the cost of a slot that cannot be used
constexpr int kRateBits = 20;            // fraction bits of a cost per unit of distance or time
constexpr int kExponentials = 1024;      // entries in the table of -ln u
constexpr int kMostRemoved = 64;         // customers, in an iteration of `tuned`
constexpr int kNearRoutes = 128;         // the routes whose starts are swept for a customer
constexpr int kWorthOrders = 3;          // rankings by worth, after the insertion orders
constexpr int kWeightOne = 4096;         // an operator's full weight
constexpr int kZoneStepBits = 19;        // of the times that share an entry of `first_zones`
constexpr int kSeedCandidates = 3;       // of similarity
constexpr i64 kBillion = 1'000'000'000;  // the unit of shares that must be exact as typed
constexpr i64 kMostRate = 1LL << 33;     // the highest cost per unit of time

enum Operator {
  kRandom,
  kSimilarity,
  kMaxSaving,
  kVehicle,
  kMaxWaiting,
  kStrings,
  kTails,
  kRefit,
  kGlobalBest,  // the first repair operator
  kMinCost,
  kRandomK,
  kRegret,
  kMinWaiting,
  kBlinks,
  kOperators
};

enum Times { kUntimed, kTimeIsDistance, kOwnTimes };

// How travel times change with the hour. traffic/road.h explains the zones.
enum Traffic { kNoTraffic, kByFactors, kByMatrices };

// Where legs come from: they are stored, or computed from points.
enum Metric { kMatrices, kPlane, kSphere };
enum Rounding { kUnrounded, kNearestInteger, kOneDecimal };

// Where a place is: on the plane, with z = 0, or on the unit sphere.
struct Point {
  double x;
  double y;
  double z;
};

// Whether a vehicle type may serve a stop. The last two allow it only on one side of a reload.
enum Permit { kNotAllowed, kAllowed, kBeforeReload, kAfterReload };

struct Customer {
  i64 penalty;  // for leaving it out: a cost if it is optional, or else its priority
  int optional;
  int ready;
  int due;
  int service;
};

struct alignas(8) Amount {
  int delivery;
  int pickup;
};

struct VehicleType {
  i64 fixed_cost;
  int rate;  // cost per unit of distance
  int count;
  int opens;
  int closes;
  int max_distance;  // kNone for no limit
  int max_duration;
  int max_work;
};

// The next five are only for further rules. `Customer` then holds what is true for any vehicle.
struct Window {
  int opens;
  int closes;
};

// The rules of one place. A vehicle type's place has its start's site and its end's window.
struct StopRules {
  i64 late_rate;
  int first_window;
  int window_count;
  int grace;  // how long after a window closes service may still start
  int release;
  int pickup;       // the stop that its goods come from, or -1
  int drop;         // the stop that its goods go to, or -1
  int ride_to;      // the longest that goods for it may be on board, or kNone
  int ride_from;    // the same of its goods for the depot
  int site_number;  // the same for stops at one address
  int trip_cost;    // the least that a trip of its own can add
};

struct Stay {
  int service;
  int setup;  // not paid after a stop at the same site
};

struct Break {
  int length;
  int first_window;
  int window_count;
  int last_start;
  int max_loads;  // where its limits on the load are, in words, or 0
};

struct TypeRules {
  i64 driving_rate;
  i64 service_rate;
  i64 duration_rate;
  i64 overtime_rate;
  int overtime_after;
  int leaves_by;  // the latest departure
  int max_stops;
  int max_trips;
  int max_driving;
  int distances;  // where its matrices are, in words
  int times;
  int first_break;
  int timed_breaks;
  int break_time;   // the timed breaks' total length
  int rested_by;    // the soonest that the last timed break can end
  int break_after;  // the most work before its first break repeats, or kNone

  // These are for a vehicle that is already under way.
  int has_trip_permits;  // `allowed` has Permits for it
  int since_break;       // the work since its last break
  int work_done;
};

// A part of the day in which speeds are steady. Its ends are rounded inwards, and between two zones
// vehicles stand still. The last closes at kNever.
struct Zone {
  int opens;
  int closes;
  int times;       // where its matrix is, in words; or else
  int factor;      // the whole part of its factor on the fastest times,
  int billionths;  // and the rest
};

// The lists of others that a stop is tied to.
enum Bond {
  kBundle,   // all that share its route if all are served, itself among them
  kNeeded,   // without which it is not served; a group that stays together needs itself in a ring
  kEarlier,  // if they are on its route
  kLater,
  kApart,
  kRivals,  // the first stops of its group's alternatives, itself among them
  kDepots,  // at which its trip may begin, if that needs a check
  kBonds
};

// The relations of one place. rules/relations.h explains them.
struct Relations {
  int is_related;
  int position;  // These two never fall along a route, leaving out the stops that have 0.
  int locked_order;
  int counted_as;      // itself, or its group's leader; -1 for the second stop of an alternative
  int depot;           // where a trip that begins here is loaded
  int firsts[kBonds];  // in `relatives`
  int counts[kBonds];
};

// The problem's sizes, flags and settings, which are the first words of its tables.
struct Header {
  i64 missing_cost;     // a price for a required customer left out that no saving can pay
  i64 route_cost;       // ranks plans: for each route, when the fewest vehicles come first
  i64 balance_rate;     // how fast the rate for work rises beyond `fair_work`
  i64 preference_cost;  // ranks plans: for each preference that is missed
  i64 last_iteration;   // of the paper's schedule

  // These are for legs that are computed.
  double distance_scale;  // packed units in one of the problem's
  double time_scale;
  double speed;
  double radius;      // of the sphere
  double arc_margin;  // added to an arc, so that no other way to work it out gives more
  int metric;         // a Metric
  int rounding;       // a Rounding
  int grid_stride;
  int distance_slack;  // the most by which a leg is shorter than on its grid
  int time_slack;

  int customers;
  int first_reload;  // customers, padded
  int first_start;   // and then reloads, padded
  int routes;        // the most that a plan can have
  int slots;         // first_start + routes, padded
  int types;
  int dimensions;    // of the load
  int stride;        // of a matrix row; 0 where legs are computed
  int time_stride;   // the same, or 0 when all times are 0
  int times;         // a Times
  int symmetric;     // every leg is the same both ways
  int limited;       // some type limits distance, duration or work
  int sums_suffice;  // a route has no limit but on the sum of its deliveries; see plan/sums.h
  int restricted;    // some type may not serve some customer
  int plan_words;    // of a Team with its plans and absences

  int rules;             // it has further rules; the members below say which
  int needs_timetables;  // the slots' columns give only bounds
  int prices_time;       // some cost depends on time
  int several_windows;
  int soft_windows;
  int releases;
  int shipments;
  int setups;
  int rides;
  int preferences;
  int relations;
  int trip_depots;       // some stop may be only on the trips from some of its vehicle's depots
  int traffic;           // a Traffic; the matrices of times then hold each leg's fastest
  int plans_departures;  // under traffic: some cost or limit depends on when a route leaves
  int zone_count;
  int zone_matrix_count;
  int relative_count;
  int reloads_per_depot;
  int fair_work;          // a route's share, where work is balanced
  int distance_per_cost;  // at most, in 1,024ths; 0 if there is no bound
  int window_count;
  int break_count;
  int own_matrix_count;  // matrices that only some vehicle types use

  int tuned;               // 0 for the paper's method
  int max_removed;         // in one iteration
  int q_levels[4];         // customers to remove: lowered, usual, raised, highest
  int priors[kOperators];  // first weights; 0 keeps an operator off its wheel
  int scope;               // consecutive customers that one destroy looks at
  int neighbour_count;     // in each customer's list
  int near_slots;          // swept for each customer; 0 to sweep all
  int order_count;         // the insertion orders that the host has ranked
  int max_string;          // the most customers in a string
  int most_ejections;      // in one repair
  int farthest;            // the longest distance between customers
  int local_heat;          // temperatures vary from place to place
  int tight_windows;
  int distance_per_time;  // in 1,024ths
  int detours;            // some customers may be servable only together

  // gpu_ialns/model/parameters.py has the meanings and ranges of these.
  int cooling_rate;  // in billionths
  int level_iterations;
  int fewest_accepted;  // in a weight period
  int score_best;
  int score_better;
  int score_equal;
  int score_worse;
  int weight_period;
  int weight_alpha;  // in billionths
  int least_weight;  // in 4,096ths
  int successes_to_lower;
  int failures_to_raise;
  int failures_to_highest;  // in all
  int similarity_power;
  int regret_k;
  int regret_shift;  // bits that each term of a regret drops, so that their sum fits
  int random_k;
  int random_k_period;
  int short_wait;

  // Where each table starts, in words.
  int customer_table;  // Customer [first_start]
  int amounts;         // Amount [dimensions, first_start]
  int type_table;      // VehicleType [types]
  int capacities;      // [types, dimensions]
  int alone;           // [customers, types] the cost of a route to it alone, or kNone
  int allowed;         // [first_start, types], if restricted
  int neighbours;      // [customers, neighbour_count] itself, then the nearest first
  int near_blocks;     // [customers, near_slots / kBlock] each block's first customer, rising
  int orders;          // [order_count + kWorthOrders, customers] ranks
  int heats;           // [customers] factors on the temperature, in 256ths, if it is local
  int exponentials;    // [kExponentials] -ln u in 4,096ths
  int stop_rules;      // StopRules [places]
  int type_rules;      // TypeRules [types]
  int stays;           // Stay [types, first_start]
  int windows;         // Window [window_count]
  int breaks;          // Break [break_count]
  int break_loads;     // [break_count, dimensions]
  int misses;          // [first_start, types] the preferences of a stop that a type misses
  int relation_table;  // Relations [places]
  int relatives;       // [relative_count]
  int zones;           // Zone [zone_count]
  int first_zones;     // [(kNever >> kZoneStepBits) + 1] the first that closes after each step
  int zone_matrices;   // [zone_matrix_count, places, stride]
  int points;          // Point [places + types]; the last are the types' ends
  int grids;          // [2, 2, grid_stride] x and y of each place, in units of distance and of time
  int own_matrices;   // [own_matrix_count, places, stride]; the next four then hold minima
  int distance_from;  // [places, stride]
  int distance_to;    // its transpose
  int time_from;
  int time_to;
};

// The state that a team's chains share. Four arrays follow it: the plans current [slots] and best
// [slots], absences [first_start], and a Record for each chain.
struct Team {
  i64 shortfall;  // with the cost, the Rank of the current plan
  i64 cost;
  i64 best_shortfall;
  i64 best_cost;
  i64 temperature;  // in 256ths of a cost unit
  i64 price;        // what acceptance charges for a required customer left out
  i64 price_step;   // and for each of that customer's absences
  i64 point_price;  // and for each point of its priority
  i64 iteration;    // of each chain
  u32 key;          // of the random numbers that its chains share
  int size;         // chains
  int route_limit;
  int forget;        // 256ths of the absences to drop before the next iteration
  int finished;      // the paper's schedule has ended
  int is_selective;  // far from all customers fit, so its chains prefer those of most worth
};

// All that a chain keeps to itself between iterations.
struct Record {
  i64 total_uses[kOperators];
  i64 work[kOperators];  // like scores and uses, since the last weight update
  int scores[kOperators];
  int uses[kOperators];
  int weights[kOperators];  // in 4,096ths
  u32 key;                  // of its own random numbers
  int q;                    // the customers to remove
  int streak;               // improvements in a row if positive, failures if negative
  int accepted;             // since the last weight update
  int kept_seed;            // where similarity last improved the plan, or -1
  int scope_start;
};

// A batch is its teams, one after another. All are of one size.
inline i64 team_words(const Header& header, int size) {
  return header.plan_words + size * i64{sizeof(Record) / 4};
}

}  // namespace ialns
