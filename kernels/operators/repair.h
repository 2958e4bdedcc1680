// The repair operators. They differ only in which customer goes next and which slot it takes.
#pragma once

#include "chain.h"
#include "operators/ejection.h"
#include "plan/pool.h"
#include "plan/routes.h"
#include "plan/slots.h"

namespace ialns {

constexpr int kSweepWork = 28;  // in the units of Tally::work
constexpr int kBlinkPercent = 1;
constexpr int kOpeningPercent = 8;
constexpr int kWorthPercent = 60;                     // of a selective team's orders
constexpr int kOutwardOrders = 4, kRandomOrders = 2;  // against one for each that the host ranks

// Returns the value that acceptance compares: the cost, plus the prices of the missing customers.
inline i64 value_of(const Chain& chain, const Totals& totals) {
  const Team& team = *chain.team;
  return totals.cost + totals.missing * team.price + totals.absences * team.price_step +
         priority_of(totals) * team.point_price;
}

// Which customer goes next.

inline bool looks_ahead(Operator repair) {
  return repair == kGlobalBest || repair == kMinCost || repair == kRegret;
}

// Works out a removed customer's priority under a repair that looks ahead.
inline void update_priority(const Chain& chain, Operator repair, Removed& entry, i64 slack) {
  Row row = sweep(chain, entry.customer, slack);
  const Insertion first = or_new_route(chain, entry.customer, row.cheapest);
  Removed updated{entry.customer, entry.route, kNone, 0, row.cheapest.cost, ~0u};
  if (row.cheapest.exists()) updated.watched = route_bit(chain[kRoute][row.cheapest.slot]);
  if (first.exists() && repair == kGlobalBest) {
    updated.priority = first.cost;
  } else if (first.exists() && repair == kMinCost) {
    updated.priority = -first.cost;
    updated.waiting = waiting_at(chain, entry.customer, first);
  } else if (first.exists()) {
    updated.priority = 0;
    for (int k = 2; k <= chain.tables->regret_k; ++k) {
      const bool found = pass_over(chain, row);
      if (found) updated.watched |= route_bit(chain[kRoute][row.cheapest.slot]);
      updated.bound = found ? row.cheapest.cost : kHugeCost;
      updated.priority -= (updated.bound - first.cost) >> chain.tables->regret_shift;
    }
  }
  once([&] {
    entry = updated;
    chain.tally->work += repair == kRegret ? 2 * kSweepWork : kSweepWork;
  });
}

// After an insertion, marks the priorities that it can have changed. It adds two slots, and only
// takes slots from the rest of its route, unless the way through the customer is a shortcut.
inline void mark_outdated(const Chain& chain, int turn, bool everything) {
  const int inserted = chain.removed[turn].customer;
  const int before = chain[kPrevious][inserted], after = chain[kNext][inserted];
  const int from = chain.place_of(before);
  everything |= chain.is_extended;
  if (chain.is_timed) {
    const int through = chain.leg[before] + chain.tables.customers()[inserted].service;
    everything |= through + chain.leg[inserted] < chain.tables.time_from(from)[after];
  }
  each(chain.tally->removed - turn - 1, [&](int i) {
    Removed& entry = chain.removed[turn + 1 + i];
    const auto in = chain.tables.distance_to(entry.customer);
    const auto out = chain.tables.distance_from(entry.customer);
    const int cheaper = min(in[from] + out[inserted] - chain[kArc][before],
                            in[inserted] + out[after] - chain[kArc][inserted]);
    const bool watched = entry.watched & route_bit(chain[kRoute][inserted]);
    if (everything || watched || cheaper <= entry.bound) entry.watched = 0;
  });
}

// Moves the waiting customer with the lowest priority to the front of those who wait. Ties go to
// less waiting, and then to the lower number.
inline void bring_next_to_front(const Chain& chain, int turn) {
  Removed *front = chain.removed + turn, *chosen = front;
  for (Removed* other = front + 1; other < chain.removed + chain.tally->removed; ++other) {
    const bool is_first = other->priority != chosen->priority ? other->priority < chosen->priority
                          : other->waiting != chosen->waiting ? other->waiting < chosen->waiting
                                                              : other->customer < chosen->customer;
    if (is_first) chosen = other;
  }
  const Removed next = *chosen;
  *chosen = *front;
  *front = next;
}

// Orders the customers for `blinks`: as the host has ranked them, or from the seed outwards, or at
// random. A selective team mostly goes by worth, with some noise.
inline void fill_queue(const Chain& chain) {
  constexpr int kTieBits = 6;  // for a place on the removed list
  static_assert(1 << kTieBits == kMostRemoved);
  const int orders = chain.tables->order_count;
  const int k = chain.random.below(orders + kOutwardOrders + kRandomOrders, kPickOrder);
  const bool by_worth =
      chain.team->is_selective && chain.random.percent(kWorthPercent, kPickOrder, 1);
  const auto from_seed = chain.tables.distance_from(chain.tally->seed);
  auto key_of = [&](int customer) {
    if (by_worth) {
      const int noise = chain.random.below(chain.tables->customers / 2, kPickOrder, 2);
      return worth_ranks(chain)[customer] + chain.random.below(noise, kPickScore, customer);
    }
    if (k < orders) return chain.tables.order(k)[customer];
    if (k < orders + kOutwardOrders) return from_seed[customer] / (kHugeCost >> (31 - kTieBits));
    return int(chain.random.bits(kPickScore, customer) >> (kTieBits + 1));
  };
  const int count = chain.tally->removed - chain.tally->placed;
  const Removed* removed = chain.removed + chain.tally->placed;
  int *keys = chain.queue, *ranks = chain[kRow];
  each(count, [&](int i) { keys[i] = key_of(removed[i].customer) << kTieBits | i; });
  for (int first = 0; first < count; first += kWidth) {
    const Lanes key = load(keys, span_at(first));
    Lanes rank = splat(0);
    for (int i = 0; i < count; ++i) rank += select(key > keys[i], splat(1), splat(0));
    store(ranks, span_at(first), rank);
  }
  each(count, [&](int i) { chain.queue[ranks[i]] = removed[i].customer; });
}

inline int next_customer(const Chain& chain, Operator repair, int turn, i64 slack) {
  if (repair == kBlinks) return chain.queue[turn - chain.tally->placed];
  if (looks_ahead(repair)) {
    for (int i = turn; i < chain.tally->removed; ++i) {
      if (chain.removed[i].watched == 0) update_priority(chain, repair, chain.removed[i], slack);
    }
    once([&] { bring_next_to_front(chain, turn); });
  }
  return chain.removed[turn].customer;
}

// Which slot it takes.

inline Insertion one_of_cheapest(const Chain& chain, Row row, int turn) {
  const i64 grown = chain.tables->tuned ? 0 : chain.team->iteration / chain.tables->random_k_period;
  const int k = chain.tables->random_k + (grown < kHugeCost ? int(grown) : kHugeCost);
  Lanes counts = splat(0);
  for_slots(chain, row, [&](Span span, auto) {
    counts += select(load(chain[kRow], span) != kNone, splat(1), splat(0));
  });
  const int choices = min(k, reduce_sum(counts));
  for (int rank = chain.random.below(choices, kPickSlot, turn); rank > 0; --rank) {
    pass_over(chain, row);
  }
  return row.cheapest;
}

inline Insertion cheapest_with_short_wait(const Chain& chain, const Row& row) {
  if (!chain.is_timed) return lowest_of(chain, row);
  const int ready = chain.tables.customers()[row.customer].ready;
  auto for_waits = [&](auto visit) {
    auto waits = [&](Span span, auto places) {
      const Lanes cost = load(chain[kRow], span);
      const Lanes arrival =
          load(chain[kDeparture], span) + places(chain.tables.time_to(row.customer), span);
      visit(span, cost, select(cost != kNone, ready - arrival, splat(kNone)));
    };
    chain.tables->types > 1 ? for_slots<true>(chain, row, waits) : for_slots(chain, row, waits);
  };
  Lanes shortest = splat(kNone);
  for_waits([&](Span, Lanes, Lanes wait) { shortest = min(shortest, wait); });
  const int limit = max(chain.tables->short_wait, reduce_min(shortest));
  Lowest lowest;
  for_waits([&](Span span, Lanes cost, Lanes wait) {
    lowest.offer(select(wait <= limit, cost, splat(kNone)), span);
  });
  return lowest.cheapest();
}

inline bool blinks(const Chain& chain, int turn, int blink = 0) {
  return chain.random.percent(kBlinkPercent, kPickSlot, turn << 8 | blink);
}

// Overlooks each slot now and then. That matters only for the cheapest, so only that is drawn.
inline Insertion cheapest_with_blinks(const Chain& chain, Row row, int turn) {
  for (int blink = 0; blinks(chain, turn, blink); ++blink) {
    if (!pass_over(chain, row)) return Insertion::nowhere();
  }
  return row.cheapest;
}

// No customer pays for a new route alone, nor for the way to a group of optional customers. So now
// and then `blinks` gives its first customer one or the other regardless.
enum Favour { kNoFavour = 0, kOwnRoute = 1, kAnyPrice = 2 };

inline int draw_favours(const Chain& chain, Operator repair) {
  if (repair != kBlinks || chain.tally->placed > 0) return kNoFavour;
  return chain.random.percent(kOpeningPercent, kPickOpening) * kOwnRoute |
         chain.random.percent(50, kPickOpening, 2) * kAnyPrice;
}

// Nor does one stop of a bundle pay for what the others need.
inline int bundle_favours(const Chain& chain, int customer) {
  if (!is_bundled(chain, customer)) return kNoFavour;
  return chain.random.percent(kOpeningPercent, kPickOpening, 4 + customer) * kOwnRoute |
         chain.random.percent(50, kPickOpening, 3) * kAnyPrice;
}

inline Insertion choose_insertion(const Chain& chain, Operator repair, int customer, int turn,
                                  i64 slack, int favours) {
  if (favours & kOwnRoute) {
    const Insertion opened =
        new_route(chain, customer, chain.random.below(chain.tables->types, kPickOpening, 1));
    if (opened.exists()) return opened;
  }
  const bool takes_cheapest = chain.sums_suffice && repair == kBlinks && !blinks(chain, turn);
  const Row row = sweep(chain, customer, slack,
                        takes_cheapest ? after_neighbour(chain, customer) : Insertion::nowhere());
  Insertion option = repair == kBlinks       ? cheapest_with_blinks(chain, row, turn)
                     : repair == kRandomK    ? one_of_cheapest(chain, row, turn)
                     : repair == kMinWaiting ? cheapest_with_short_wait(chain, row)
                                             : row.cheapest;
  option = or_new_route(chain, customer, option);
  return favours & kAnyPrice || option.cost <= price_of(chain, customer) ? option
                                                                         : Insertion::nowhere();
}

// Inserts the removed customers. Under `tuned` it gives up, and returns false, once the candidate's
// value is sure to pass `limit`.
inline bool repair_plan(const Chain& chain, Operator repair, i64 limit) {
  Tally& tally = *chain.tally;
  if (repair == kBlinks) fill_queue(chain);
  const int first = tally.placed, end = tally.removed;
  int favours = draw_favours(chain, repair), turn = first;
  const bool may_eject = kMayUseSums && chain.sums_suffice && repair == kBlinks;
  int ejections = 0;
  bool is_viable = true;
  for (; is_viable && turn < end; favours = kNoFavour) {
    const i64 slack = chain.tables->tuned ? limit - value_of(chain, tally.candidate) : ~u64{0} >> 1;
    const int customer = next_customer(chain, repair, turn, slack);
    favours |= bundle_favours(chain, customer);
    const Insertion option = choose_insertion(chain, repair, customer, turn, slack, favours);
    const i64 cost = option.exists() ? option.cost : price_of(chain, customer);
    if (may_eject && ejections < chain.tables->most_ejections && !(favours & kOwnRoute)) {
      if (const int ejected = eject_for(chain, customer, option, cost, slack); ejected >= 0) {
        once([&] { chain.queue[turn - first] = ejected; });
        ++ejections;
        continue;
      }
    }
    if (cost > slack) {
      is_viable = false;
    } else if (option.exists()) {
      make_insertion(chain, customer, option);
    } else {
      once([&] {
        for_stops_of(chain, customer,
                     [&](int stop) { count_unserved(chain, tally.candidate, stop, +1); });
      });
    }
    if (looks_ahead(repair) && chain.is_served(customer)) {
      mark_outdated(chain, turn, option.slot < 0);
    }
    is_viable &= !kRules || tally.candidate.infeasible == 0;
    ++turn;
  }
  once([&] { tally.work += kSweepWork * (turn - first + 2 * ejections); });
  return is_viable;
}

}  // namespace ialns
