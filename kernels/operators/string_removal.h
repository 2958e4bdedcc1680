// The destroy operators that `tuned` adds. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kTailPartners = 5;  // the nearest that could be, of whom one is drawn

// Removes `length` customers from a stretch of the route that holds `customer`. Half the time the
// stretch is longer, and a run in its middle stays.
inline void remove_string(const Chain& chain, int customer, int length, int draw) {
  const Random random = chain.random;
  const int route = chain[kRoute][customer], size = chain.routes[route].size;
  int stays = 0, stays_from = length;
  if (length > 1 && length < size && random.percent(50, kPickString, draw)) {
    stays = 1 + random.below(size - length, kPickString, draw + 1);
    stays_from = 1 + random.below(length - 1, kPickString, draw + 2);
  }
  // The stretch reaches back by a random number of stops, and further if the route ends too soon.
  const int stretch = length + stays;
  int last = customer, held = 1;
  auto reach_back = [&](int most) {
    for (; held < most && chain.is_customer(chain[kPrevious][customer]); ++held) {
      customer = chain[kPrevious][customer];
    }
  };
  reach_back(1 + random.below(stretch, kPickString, draw + 3));
  for (; held < stretch && chain.is_customer(chain[kNext][last]); ++held) last = chain[kNext][last];
  reach_back(stretch);
  touch(chain, route, kRuined);
  customer = remove(chain, customer, stays_from);
  if (stays == 0) return;
  for (int i = 0; i < stays; ++i) customer = chain[kNext][customer];
  remove(chain, customer, length - stays_from);
}

// Strings from the routes nearest the seed, about `average` customers in all
// (Christiaens & Vanden Berghe 2020).
inline void remove_strings(const Chain& chain, int seed, int average, int draw = 0) {
  const Totals& totals = chain.tally->current;
  if (totals.routes == 0) return;
  const int served = chain.tables->customers - totals.missing - totals.skipped;
  // Shorter than the mean route, so that short routes trade parts rather than being rebuilt whole.
  const int longest = min(chain.tables->max_string, 2 * served / (3 * totals.routes) + 1);
  const int most_in_256ths = max(1, 4 * 256 * average / (1 + longest) - 256);
  int strings = 1 + chain.random.below(most_in_256ths, kPickString, draw) / 256;
  const int* neighbours = chain.tables.neighbours(seed);
  for (int i = 0, end = chain.tables->neighbour_count; i < end && strings > 0; ++i) {
    const int route = chain[kRoute][neighbours[i]];
    if (route < 0 || chain.routes[route].mark == kRuined) continue;
    draw += 5;
    const int room = chain.tables->max_removed - chain.tally->removed;
    const int limit = min(min(longest, chain.routes[route].size), room);
    if (limit == 0) return;
    remove_string(chain, neighbours[i], 1 + chain.random.below(limit, kPickString, draw), draw + 1);
    --strings;
  }
}

// Removes customers on both sides of a gap until its route is sound again, if the list has room.
inline void mend(const Chain& chain, int route, int gap) {
  refresh(chain, route);
  for (int i = 0; !chain.routes[route].sound && chain.can_remove(); ++i) {
    const int next = chain[kNext][gap];
    const bool forward = !chain.is_customer(gap) || chain.random.percent(50, kPickPartner, 2 + i);
    if (forward && chain.is_customer(next)) {
      remove(chain, next);
    } else {
      const int customer = gap;
      gap = chain[kPrevious][gap];
      remove(chain, customer);
    }
    refresh(chain, route);
  }
}

// A near customer on another route, with whose tail the seed's route could go on; or -1.
inline int tail_partner(const Chain& chain, int seed) {
  const int* neighbours = chain.tables.neighbours(seed);
  int partner = -1, passes = chain.random.below(kTailPartners, kPickPartner);
  for (int i = 1; i < chain.tables->neighbour_count && passes >= 0; ++i) {
    const int other = neighbours[i];
    if (!chain.is_served(other) || chain[kRoute][other] == chain[kRoute][seed]) continue;
    const int arrival = chain[kDeparture][seed] + chain.tables.time_from(seed)[other];
    if (arrival > chain[kLatest][chain[kPrevious][other]]) continue;
    partner = other;
    --passes;
  }
  return partner;
}

// Two routes exchange their tails, which strings alone could do only a few customers at a time.
inline void destroy_tails(const Chain& chain, int seed) {
  const int partner = chain.is_served(seed) ? tail_partner(chain, seed) : -1;
  if (partner >= 0) {
    const int cuts[] = {seed, chain[kPrevious][partner]};
    const int tail = chain[kNext][seed];
    chain[kNext][cuts[0]] = partner;
    chain[kNext][cuts[1]] = tail;
    for (const int cut : cuts) {
      touch(chain, chain[kRoute][cut]);
      relink(chain, chain[kRoute][cut], chain[kNext]);
    }
    for (const int cut : cuts) mend(chain, chain[kRoute][cut], cut);
  }
  remove_strings(chain, seed, chain.record->q);
}

// The seed's route moves to another type of vehicle: a spare one, or another route's.
inline void destroy_refit(const Chain& chain, int seed) {
  auto change = [&](int route, int type, int gap) {
    touch(chain, route);
    set_type(chain, route, type);
    relink(chain, route, chain[kNext]);
    mend(chain, route, gap);
  };
  if (chain.is_served(seed)) {
    const int route = chain[kRoute][seed], old_type = chain.routes[route].type;
    const int type = chain.random.below(chain.tables->types, kPickPartner);
    int other = -1;
    if (!has_spare(chain, type) || chain.random.percent(50, kPickPartner, 1)) {
      for (int i = 1; i < chain.tables->neighbour_count && other < 0; ++i) {
        const int c = chain.tables.neighbours(seed)[i];
        if (chain.is_served(c) && chain.routes[chain[kRoute][c]].type == type) other = c;
      }
    }
    if (type != old_type && (other >= 0 || has_spare(chain, type))) {
      if (other >= 0) change(chain[kRoute][other], old_type, other);
      change(route, type, seed);
    }
  }
  remove_strings(chain, seed, chain.record->q);
}

}  // namespace ialns
