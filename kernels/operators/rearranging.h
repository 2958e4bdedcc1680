// Destroy operators that first change whole routes: `tails` and `refit`. All lanes search for a
// crossing, and one makes the edits.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "rules/tidying.h"

namespace ialns {

constexpr int kTailNeighbours = 24;   // of the seed, among whom a crossing is sought
constexpr int kShortestReversal = 5;  // stops; strings see to shorter ones
constexpr int kSplitPercent = 5;  // of searches; more would open routes faster than they can close
constexpr int kJoinWork = 4;      // in the units of Tally::work
constexpr int kNoStringsPercent = 60;  // of crossings, which remove no strings

// Whether a route is surely infeasible at a slot. The forward columns must be up to date before the
// slot, and the backward columns after it.
inline bool is_infeasible_at(const Chain& chain, int slot) {
  const int next = chain[kNext][slot];
  if (!chain.is_customer(next)) return false;
  LoadBack loads{chain, next, 0};
  step_all(slot, next, loads);
  if (overloads({}, [&](LoadColumn name) { return chain.load(name, 0)[slot]; })) return true;
  if (!chain.is_timed) return false;
  TimeBack times{chain, next};
  step_all(slot, next, times);
  return chain[kDeparture][slot] + chain.leg[slot] > times.deadline;
}

// Removes customers on both sides of a slot until its route is feasible again, if the list has
// room. If the columns on both sides are `known`, the route is not walked after each removal.
inline void mend(const Chain& chain, int route, int slot, bool known = false) {
  for (int i = 0;; ++i) {
    if constexpr (kRules) {
      out_of_line<remove_strays>(chain, route);
      while (chain[kRoute][slot] < 0) slot = chain[kPrevious][slot];
    }
    if (known && chain.can_remove() && is_infeasible_at(chain, slot)) {
      chain.tally->work += kJoinWork;
    } else {
      refresh(chain, route);
      if (chain.routes[route].feasible || !chain.can_remove()) return;
    }
    const int next = chain[kNext][slot];
    const bool forward = !chain.is_customer(slot) || chain.random.percent(50, kPickMend, i);
    if (forward && chain.is_customer(next)) {
      take_out(chain, next, 1);
    } else {
      const int customer = slot;
      slot = chain[kPrevious][slot];
      take_out(chain, customer, 1);
    }
  }
}

// Whether `later` follows a slot on its route, by fewer than so many stops.
inline bool follows(const Chain& chain, int slot, int later, int stops) {
  while (--stops > 0 && chain.is_customer(slot = chain[kNext][slot])) {
    if (slot == later) return true;
  }
  return false;
}

// Reverses the customers after a slot, up to and including `last`.
inline void reverse(const Chain& chain, int slot, int last) {
  int* next = chain[kNext];
  for (int customer = next[slot], onward = next[last]; onward != last;) {
    const int following = next[customer];
    next[customer] = onward;
    onward = customer;
    customer = following;
  }
  next[slot] = last;
  touch(chain, chain[kRoute][slot]);
  relink(chain, chain[kRoute][slot], next);
}

inline void exchange_tails(const Chain& chain, int slot, int other) {
  const int cuts[] = {slot, other}, tail = chain[kNext][slot];
  join(chain, slot, chain[kNext][other]);
  join(chain, other, tail);
  for (const int cut : cuts) {
    touch(chain, chain[kRoute][cut]);
    adopt(chain, chain[kRoute][cut]);
  }
}

constexpr int kNewRoute = -1;  // in place of its slot

// Two slots are cut, and each goes on with the other's tail. Or, head to head, they are joined to
// each other, and so are their tails.
struct Crossing {
  int slot = -1, other = -1;
  bool head_to_head = false;
};

inline void cross(const Chain& chain, Crossing crossing) {
  auto [slot, other, head_to_head] = crossing;
  const int type = type_at(chain, slot);
  bool known = !kRules && other != kNewRoute && type_at(chain, other) == type;
  if (other == kNewRoute) other = open_route(chain, type);
  const int route = chain[kRoute][other];
  const bool is_one_route = route == chain[kRoute][slot];
  if (is_one_route) {
    const bool is_in_order = follows(chain, slot, other, kNone);
    reverse(chain, is_in_order ? slot : other, is_in_order ? other : slot);
    known = false;
  } else {
    if (head_to_head) {
      const int start = chain.start(route), after = chain[kNext][other];
      reverse(chain, start, last_slot(chain, other));
      other = chain.is_customer(after) ? after : start;
      if (known) refresh(chain, route), known = chain.routes[route].feasible;
    }
    exchange_tails(chain, slot, other);
  }
  for (int cuts = is_one_route ? 1 : 2; cuts > 0; --cuts, slot = other) {
    mend(chain, chain[kRoute][slot], slot, known);
  }
}

// Finds the crossing around a seed that promises most: the least added distance, plus a guess at
// what mending the overload and the lateness will cost.
class CrossingSearch {
 public:
  CrossingSearch(const Chain& of, int around) : chain(of), seed(around) {}

  Crossing run() {
    static_assert(kWarp == 1 || kWarp >= kTailNeighbours);
    const int* previous = chain[kPrevious];
    // A quarter are overlooked, or a seed would always give the same.
    const u32 overlooked = chain.random.bits(kPickPartner) & chain.random.bits(kPickPartner, 1);
    const bool before = chain.random.percent(50, kPickPartner, 2);
    const int count = min(kTailNeighbours, chain.tables->neighbour_count);
    for (int i = 1 + warp_lane(); i < count; i += kWarp) {
      const int near = neighbours[i];
      if (overlooked >> i & 1 || !chain.is_served(near)) continue;
      if (chain[kRoute][near] != chain[kRoute][seed]) try_tails(seed, previous[near]);
      // Windows seldom let a route be driven the other way.
      if (chain.is_timed) continue;
      try_heads(before ? previous[seed] : seed, before ? previous[near] : near);
    }
    agree();
    if (chain.random.percent(kSplitPercent, kPickPartner, 4)) try_split();
    return best;
  }

 private:
  const Chain& chain;
  const int seed;
  const int *next = chain[kNext], *neighbours = chain.tables.neighbours(seed);
  const int capacity = max(chain.tables.capacity(type_at(chain, seed), 0), 1);
  // The least added cost so far is at first a short leg's length, since more is seldom won back.
  i64 lowest = distance(seed, neighbours[min(4, chain.tables->neighbour_count - 1)]);
  // Overload is priced, in 65,536ths, at one and a half such legs for each customer who must go.
  const i64 load_price = (3 * lowest * chain.routes[chain[kRoute][seed]].size << 15) / capacity;
  Crossing best;

  int distance(int from, int to) const { return chain.tables.distance_from(from)[to]; }
  int load(LoadColumn column, int slot) const { return chain.load(column, 0)[slot]; }

  void offer(Crossing crossing, i64 added, int overload) {
    added += (load_price * min(max(overload, 0), capacity) >> 16) - chain[kArc][crossing.slot] -
             chain[kArc][crossing.other];
    if (added < lowest) lowest = added, best = crossing;
  }

  // Each lane has tried one neighbour, and all take the best crossing. Ties go to the nearest.
  void agree() {
    const int own = static_cast<int>(lowest);
    lowest = reduce_min(own);
    const int lane = first_bit(ballot(own == lowest));
    best = {shuffle(best.slot, lane), shuffle(best.other, lane),
            shuffle(int{best.head_to_head}, lane) != 0};
  }

  void try_tails(int slot, int other) {
    i64 added = 0;
    int overload = 0;
    auto try_join = [&](int head, int tail) {
      const int from = chain.place_of(head);
      added += distance(from, next[tail]);
      overload = max(overload, max(load(kDeliveriesAfter, tail) - load(kRoomBefore, head),
                                   load(kPeakAfter, tail) - load(kFreeBefore, head)));
      if (!chain.is_timed) return;
      const int arrival = chain[kDeparture][head] + chain.tables.time_from(from)[next[tail]];
      added += i64{max(arrival - chain[kLatest][tail], 0)} * chain.tables->distance_per_time >> 10;
    };
    try_join(slot, other), try_join(other, slot);
    offer({slot, other, false}, added, overload);
  }

  void try_split() {
    const int type = type_at(chain, seed), depot = chain.depot(type);
    if (!chain.is_customer(next[seed]) || !can_open(chain, type)) return;
    const i64 added = chain.tables.type(type).fixed_cost + distance(seed, depot) +
                      distance(depot, next[seed]) - chain[kArc][seed];
    if (added < lowest) best = {seed, kNewRoute, false};
  }

  void try_heads(int slot, int other) {
    const i64 added =
        distance(chain.place_of(slot), chain.place_of(other)) + distance(next[slot], next[other]);
    if (chain[kRoute][slot] != chain[kRoute][other]) {
      const int heads = capacity - load(kRoomBefore, slot) - load(kRoomBefore, other);
      const int tails = load(kPeakAfter, slot) - capacity + load(kPeakAfter, other);
      offer({slot, other, true}, added, max(heads, tails));
    } else if (!follows(chain, slot, other, kShortestReversal) &&
               !follows(chain, other, slot, kShortestReversal)) {
      offer({slot, other, true}, added, 0);
    }
  }
};

// Two routes exchange their tails, or part of one is reversed, which strings alone could do only a
// few customers at a time. Returns whether strings are to be removed too.
inline bool cross_tails(const Chain& chain, int seed) {
  const Crossing crossing = chain.is_served(seed) ? CrossingSearch(chain, seed).run() : Crossing{};
  if (crossing.slot < 0) return true;
  once([&] { cross(chain, crossing); });
  return !chain.shared.percent(kNoStringsPercent, kPickPartner, 3);
}

// Moves the seed's route to another type of vehicle: a spare one, or another route's.
inline void refit(const Chain& chain, int seed) {
  if (chain.tables->types == 1 || !chain.is_served(seed)) return;
  const int old_type = type_at(chain, seed);
  const int type = chain.random.below(chain.tables->types, kPickPartner);
  int other = -1;
  if (!has_spare(chain, type) || chain.random.percent(50, kPickPartner, 1)) {
    for (int i = 1; i < chain.tables->neighbour_count && other < 0; ++i) {
      const int c = chain.tables.neighbours(seed)[i];
      if (chain.is_served(c) && type_at(chain, c) == type) other = c;
    }
  }
  if (type == old_type || (other < 0 && !has_spare(chain, type))) return;
  // Two calls of one function might not be inlined, and a GPU's chain would leave its registers.
  for (int slot = other >= 0 ? other : seed; slot >= 0; slot = slot == seed ? -1 : seed) {
    const int route = chain[kRoute][slot];
    touch(chain, route);
    set_type(chain, route, slot == seed ? type : old_type);
    relink(chain, route, chain[kNext]);
    mend(chain, route, slot);
  }
}

}  // namespace ialns
