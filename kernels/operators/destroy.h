// The paper's five destroy operators. Three score customers, and two score routes.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/slots.h"

namespace ialns {

constexpr int kVicinity = 32;  // customers

// The paper's operators choose among all customers; under `tuned`, among the seed's nearest.
inline int choices(const Chain& chain) {
  return chain.tables->tuned ? min(kVicinity, chain.tables->customers) : chain.tables->customers;
}

inline int choice(const Chain& chain, int i) {
  return chain.tables->tuned ? chain.tables.neighbours(chain.tally->seed)[i] : i;
}

// Writes a score for each served choice into the kRow column.
template <class Score>
void score_customers(const Chain& chain, Score score) {
  const int count = choices(chain);
  each(padded(count), [&](int i) {
    const bool counts = i < count && chain.is_served(choice(chain, i));
    chain[kRow][i] = counts ? score(choice(chain, i)) : kNone;
  });
  once([&] { chain.tally->work += count / 2; });
}

// Strikes out the lowest score and returns its customer, or -1 if none is left.
inline int take_lowest(const Chain& chain) {
  Lowest lowest;
  for (int i = 0, end = choices(chain); i < end; i += kWidth) {
    lowest.offer(load(chain[kRow], span_at(i)), span_at(i));
  }
  const Insertion option = lowest.cheapest();
  if (!option.exists()) return -1;
  once([&] {
    chain[kRow][option.slot] = kNone;
    chain.tally->work += 6;
  });
  return choice(chain, option.slot);
}

template <class Score>
inline void remove_lowest(const Chain& chain, Score score) {
  score_customers(chain, score);
  for (int i = 0; i < chain.record->q; ++i) {
    const int customer = take_lowest(chain);
    if (customer < 0) break;
    once([&] { remove(chain, customer); });
  }
}

inline void destroy_random(const Chain& chain) {
  remove_lowest(chain, [&](int c) { return int(chain.random.bits(kPickScore, c) >> 2); });
}

inline void destroy_max_saving(const Chain& chain) {
  remove_lowest(chain, [&](int c) {
    const int before = chain[kPrevious][c];
    const int shortcut = chain.tables.distance_from(chain.place_of(before))[chain[kNext][c]];
    return shortcut - chain[kArc][before] - chain[kArc][c];
  });
}

// Scores customers by the inverse of the paper's relatedness to customer i, c' + V, in 65,536ths.
inline void score_unrelatedness(const Chain& chain, int i, int route) {
  constexpr i64 kOne = 1 << 16;
  const Customer* customers = chain.tables.customers();
  const auto distance = chain.tables.distance_from(i);
  const int farthest = chain.tables->farthest;
  const i64 per_distance = (kOne << 30) / farthest;
  const i64 per_time = (kOne << 30) / (customers[i].due - customers[i].ready + 1);
  score_customers(chain, [&](int j) {
    i64 apart = min(distance[j], farthest) * per_distance >> 30;
    if (chain.tables->tight_windows) {
      const int overlap =
          min(customers[i].due, customers[j].due) - max(customers[i].ready, customers[j].ready) + 1;
      apart = (3 * apart + 7 * (kOne - (max(overlap, 0) * per_time >> 30))) / 10;
    }
    return int(apart + (chain[kRoute][j] == route ? 0 : kOne));
  });
}

inline int similarity_seed(const Chain& chain) {
  if (chain.tables->tuned) return chain.is_served(chain.tally->seed) ? chain.tally->seed : -1;
  const int kept = chain.record->kept_seed;
  if (kept >= 0 && chain.is_served(kept)) return kept;
  for (int attempt = 0; attempt < kSeedCandidates; ++attempt) {
    const int seed = chain.random.below(chain.tables->customers, kPickSeed, attempt);
    if (chain.is_served(seed)) return seed;
  }
  return -1;
}

// Returns floor(u^D x count) for a uniform u, which favours the first ranks.
inline int low_rank(const Chain& chain, int count, int index) {
  const u32 u = chain.random.bits(kPickRank, index) >> 16, squared = u * u >> 16;
  u32 power = chain.tables->similarity_power % 2 ? u : 1 << 16;
  for (int i = 1; i < chain.tables->similarity_power; i += 2) power = power * squared >> 16;
  return int(u64{power} * count >> 16);
}

inline void destroy_similarity(const Chain& chain) {
  const Totals& totals = chain.tally->current;
  const int served = chain.tables->customers - totals.missing - totals.skipped;
  int customer = similarity_seed(chain);
  if (!chain.tables->tuned) once([&] { chain.tally->seed = customer; });
  for (int count = 1; customer >= 0; ++count) {
    once([&] { remove(chain, customer); });
    if (count == chain.record->q) break;
    const Removed from = chain.removed[chain.random.below(count, kPickRemoved, count)];
    score_unrelatedness(chain, from.customer, from.route);
    int rank = low_rank(chain, min(served, choices(chain)) - count, count);
    do customer = take_lowest(chain);
    while (customer >= 0 && rank-- > 0);
  }
}

// Removes the route with the highest score(length, waiting, size): of all, or under `tuned` of
// those that serve the seed's few nearest.
template <class Score>
inline void remove_route(const Chain& chain, Score score) {
  constexpr int kNearest = 4;
  const bool tuned = chain.tables->tuned;
  once([&] {
    i64 highest = -1;
    int chosen = -1;
    for (int i = 0; i < (tuned ? min(kNearest, choices(chain)) : chain.tally->route_end); ++i) {
      const int r = tuned ? chain[kRoute][choice(chain, i)] : i;
      if (r < 0 || r == chosen || chain.routes[r].size == 0) continue;
      i64 waiting = 0;
      for (int slot = chain.start(r), c; chain.is_customer(c = chain[kNext][slot]); slot = c) {
        waiting += waiting_at(chain, c, {0, slot});
      }
      chain.tally->work += chain.routes[r].size;
      const i64 value = score(chain.routes[r].length, waiting, chain.routes[r].size);
      if (value > highest) highest = value, chosen = r;
    }
    if (chosen < 0) return;
    int stop = chain[kNext][chain.start(chosen)];
    while (chain.is_customer(stop) && chain.can_remove()) stop = remove(chain, stop);
  });
}

inline void destroy_vehicle(const Chain& chain) {
  remove_route(chain, [&](i64 length, i64 waiting, int size) {
    return 7 * 1024 * length + 3 * (waiting / size) * chain.tables->distance_per_time;
  });
}

// The paper adds 10 x lateness, which is 0: no plan that a chain keeps is late.
inline void destroy_max_waiting(const Chain& chain) {
  remove_route(chain, [](i64, i64 waiting, int) { return waiting; });
}

}  // namespace ialns
