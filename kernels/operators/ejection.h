// Ejection, for where sums suffice. A repair mostly fails because the routes near a customer have
// just been filled. So that customer may take the place of a smaller one, who is easier to fit in.
#pragma once

#include "chain.h"
#include "plan/routes.h"
#include "plan/row.h"
#include "plan/sums.h"

namespace ialns {

// Sums never suffice for a problem with fewer customers than these.
constexpr int kEjectable = 12;    // of a customer's nearest, among whom one is ejected,
constexpr int kNextTo = 8;        // and beside whom it may go instead of that one's place
constexpr int kUsualLegRank = 4;  // the neighbour whose distance stands for a usual leg

struct Ejection {
  int cost = kNone;  // of both edits
  int ejected = -1;
  int slot = -1;  // for the customer
};

// Whether an insertion costs so much that an ejection is worth looking for.
inline bool is_dear(const Chain& chain, int customer, i64 cost) {
  const int usual = chain.tables.neighbours(customer)[kUsualLegRank];
  return cost > 2 * i64{chain.tables.distance_from(customer)[usual]};
}

// Returns the cheapest way to eject this neighbour, and put the customer on its route.
inline Ejection ejection_of(const Chain& chain, int customer, int ejected) {
  const int *next = chain[kNext], *previous = chain[kPrevious], *arc = chain[kArc];
  const auto in = chain.tables.distance_to(customer), out = chain.tables.distance_from(customer);
  const int before = previous[ejected], from = chain.place_of(before);
  const int freed = arc[before] + arc[ejected];
  const int saving = freed - chain.tables.distance_from(from)[next[ejected]];
  Ejection best{in[from] + out[next[ejected]] - freed, ejected, before};
  auto try_slot = [&](int slot) {
    if (slot == ejected || slot == before) return;
    const int cost = in[chain.place_of(slot)] + out[next[slot]] - arc[slot] - saving;
    if (cost < best.cost) best.cost = cost, best.slot = slot;
  };
  for (int i = 1; i < kNextTo; ++i) {
    const int near = chain.tables.neighbours(customer)[i];
    if (chain[kRoute][near] == chain[kRoute][ejected]) try_slot(near), try_slot(previous[near]);
  }
  return best;
}

// Each lane tries one neighbour, and all take the cheapest ejection. Ties go to the nearest.
inline Ejection cheapest_ejection(const Chain& chain, int customer) {
  static_assert(kWarp == 1 || kWarp >= kEjectable);
  const Amount* amounts = chain.tables.amounts(0);
  Ejection best;
  for (int i = 1 + warp_lane(); i < kEjectable; i += kWarp) {
    const int near = chain.tables.neighbours(customer)[i], route = chain[kRoute][near];
    const int more = amounts[customer].delivery - amounts[near].delivery;
    if (route < 0 || more <= 0 || !has_room(chain, route, more)) continue;
    if (chain.routes[route].size == 1) continue;
    const Ejection found = ejection_of(chain, customer, near);
    if (found.cost < best.cost) best = found;
  }
  const int lane = first_bit(ballot(best.cost == reduce_min(best.cost)));
  return {shuffle(best.cost, lane), shuffle(best.ejected, lane), shuffle(best.slot, lane)};
}

// Puts the customer on a route in another's stead, if that promises to be better than its `option`,
// which has this `cost`. Returns the one who has left, or -1.
inline int eject_for(const Chain& chain, int customer, Insertion option, i64 cost, i64 slack) {
  const bool is_affordable = cost <= slack;
  if (!chain.can_remove() || (is_affordable && !is_dear(chain, customer, cost))) return -1;
  // If the other is left out instead, the plan must still pass, or no chain would move any more.
  const i64 most = !is_affordable ? slack : option.exists() ? cost / 2 : slack - cost;
  const Ejection found = cheapest_ejection(chain, customer);
  if (found.ejected < 0 || found.cost > most) return -1;
  const int listed = chain.tally->removed;
  auto is_it = [&](int i) { return chain.removed[i].customer == found.ejected; };
  const bool is_listed = find_first(0, listed, is_it) < listed;
  once([&] {
    take_out(chain, found.ejected, 1);
    if (is_listed) chain.tally->removed = listed;
    insert(chain, customer, found.slot);
  });
  return found.ejected;
}

}  // namespace ialns
