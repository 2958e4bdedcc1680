// Unserved customers wait in a pool, at a price, and some are tried again in every iteration.
// All of this but price_of() runs on one lane.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kMostRecalled = 12;  // in one iteration of `tuned`
constexpr int kMostWorthy = 8;     // the same in a selective team
constexpr int kNearPercent = 60;   // of its iterations, which recall those nearest the seed
constexpr int kScopeTurn = 768;    // iterations spent on one stretch, while its rows are in cache,
constexpr int kScopeChains = 16;   // by this many chains of a team together

// Calls visit(stop) for a customer, and for the other stop if it begins a shipment.
template <class Visit>
void for_stops_of(const Chain& chain, int customer, Visit visit) {
  visit(customer);
  if (is_pickup(chain, customer)) visit(chain.tables.stop(customer).drop);
}

// Returns what acceptance charges for leaving a customer out.
inline i64 price_of(const Chain& chain, int customer) {
  i64 price = 0;
  for_stops_of(chain, customer, [&](int stop) {
    if ((stop = counted_as(chain, stop)) < 0) return;
    const Customer& who = chain.tables.customers()[stop];
    if (who.optional) return void(price += who.penalty);
    price += chain.team->price + (kRules ? who.penalty * chain.team->point_price : 0);
    if (chain.team->price_step != 0) price += chain.team->price_step * chain.absences()[stop];
  });
  return price;
}

// Of a group of alternatives only the leader is ever in the pool, and only if none is served.
inline bool in_pool(const Chain& chain, int customer) {
  bool is_out = chain.current()[customer] == customer;
  if (!is_out || !is_related(chain, customer)) return is_out;
  for (const int rival : relatives(chain, customer, kRivals)) {
    is_out &= chain.current()[rival] == rival;
  }
  return is_out && counted_as(chain, customer) == customer;
}

inline bool is_missing(const Chain& chain, int customer) {
  return in_pool(chain, customer) && !chain.tables.customers()[customer].optional;
}

// Returns the first missing customer among `count` from `first` on, or -1. Where most are missing
// it looks for one who is not, since those show better where the plan can change.
template <class At>
int find_focus(const Chain& chain, int first, int count, At customer_at) {
  const bool are_most_missing =
      chain.team->is_selective && 2 * chain.tally->current.missing > chain.tables->customers;
  for (int i = 0; i < count; ++i) {
    const int customer = customer_at(wrapped(first + i, count));
    if (is_missing(chain, customer) != are_most_missing) return customer;
  }
  return -1;
}

inline bool leaves_scope(const Chain& chain) {
  if (chain.tables->scope == chain.tables->customers) return false;
  const u32 turn = kScopeTurn / min(chain.team->size, kScopeChains);
  return static_cast<u32>(chain.team->iteration) % turn == 0;
}

// Moves on to another stretch of a large problem; half the time to one that misses a customer.
// A team's stretches are evenly spaced, so that few of its moves clash.
inline void move_scope(const Chain& chain, int member) {
  const Random shared = chain.shared;
  const int customers = chain.tables->customers, scope = chain.tables->scope;
  const int first = member / kScopeChains * kScopeChains;
  const int offset = static_cast<int>(i64{customers} * first / chain.team->size);
  int middle = (shared.below(customers, kPickScope) + offset) % customers;
  if (chain.tally->current.missing > 0 && shared.percent(50, kPickScope, 1 + first)) {
    middle = find_focus(chain, middle, customers, [](int i) { return i; });
  }
  chain.record->scope_start = (middle + customers - scope / 2) % customers;
}

// Returns the customer in scope at whom a destroy begins. Half the time it is a missing one, to
// make room for it.
inline int pick_seed(const Chain& chain) {
  const int scope = chain.tables->scope, first = chain.random.below(scope, kPickSeed);
  if (chain.tally->current.missing > 0 && chain.random.percent(50, kPickSeed, 1)) {
    const int seed = find_focus(chain, first, scope, [&](int i) { return chain.in_scope(i); });
    if (seed >= 0) return seed;
  }
  return chain.in_scope(first);
}

// Takes a customer out of the pool, and lists it for the repair.
inline void recall(const Chain& chain, int customer) {
  if (is_drop(chain, customer)) return;
  if (is_pickup(chain, customer) && chain.tally->removed + 2 > chain.tables->max_removed) return;
  for_stops_of(chain, customer, [&](int stop) {
    count_unserved(chain, chain.tally->candidate, stop, -1);
    list_removed(chain, stop, -1);
    // The longer a customer has been missing, the more its place is worth (the absence counters
    // of Christiaens & Vanden Berghe 2020). In a team, the commit counts.
    if (chain.is_alone() && chain.team->price_step > 0 && is_missing(chain, stop)) {
      ++chain.absences()[stop];
      ++chain.tally->current.absences;
    }
  });
}

// Returns this iteration's ranks of the customers by worth: priority, or priority per unit of load
// or of time.
inline const int* worth_ranks(const Chain& chain) {
  return chain.tables.order(chain.tables->order_count +
                            chain.random.below(kWorthOrders, kPickOrder, 3));
}

// Recalls a few of many missing customers: those near the seed, or of high worth.
inline void recall_worthy(const Chain& chain) {
  const Random random = chain.random;
  const int *neighbours = chain.tables.neighbours(chain.tally->seed), *ranks = worth_ranks(chain);
  const int scope = chain.tables->scope, first = random.below(scope, kPickRecall);
  const bool is_near = random.percent(kNearPercent, kPickRecall, 2);
  int left = 1 + random.below(kMostWorthy, kPickRecall, 3);
  const int count = is_near ? chain.tables->neighbour_count : scope;
  for (int i = 0; i < count && left > 0 && chain.can_remove(); ++i) {
    const int customer = is_near ? neighbours[i] : chain.in_scope(wrapped(first + i, scope));
    // A link exchange may have placed it already.
    if (!is_missing(chain, customer) || chain.is_served(customer)) continue;
    if (is_drop(chain, customer)) continue;
    // Even the last in rank has one chance in nine.
    const int lot = random.below(chain.tables->customers * 9 / 8, kPickRecall, 4 + i);
    if (ranks[customer] <= lot) recall(chain, customer), --left;
  }
}

// Recalls the whole pool under the paper's method. Under `tuned` it recalls a few missing
// customers, and the optional ones nearest to what was removed.
inline void recall_some(const Chain& chain) {
  const Totals& totals = chain.tally->current;
  if (totals.missing + totals.skipped == 0) return;
  const int scope = chain.tables->scope;
  if (!chain.tables->tuned) {
    for (int c = 0; c < scope; ++c) {
      if (in_pool(chain, c)) recall(chain, c);
    }
    return;
  }
  const int first = chain.random.below(scope, kPickRecall);
  if (chain.team->is_selective) recall_worthy(chain);
  int left = chain.team->is_selective ? 0 : min(totals.missing, kMostRecalled);
  for (int i = 0; i < scope && left > 0 && chain.can_remove(); ++i) {
    const int customer = chain.in_scope(wrapped(first + i, scope));
    if (is_missing(chain, customer) && !chain.is_served(customer)) recall(chain, customer), --left;
  }
  if (totals.skipped == 0) return;
  const int* neighbours = chain.tables.neighbours(chain.tally->seed);
  left = 1 + chain.random.below(2 * kMostRecalled, kPickRecall, 1);
  for (int i = 0; i < chain.tables->neighbour_count && left > 0 && chain.can_remove(); ++i) {
    const int customer = neighbours[i];
    const bool skipped = in_pool(chain, customer) && !is_missing(chain, customer);
    if (skipped && !chain.is_served(customer)) recall(chain, customer), --left;
  }
}

}  // namespace ialns
