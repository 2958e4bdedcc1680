// A move for problems in which some customers can be served only together, as where roads are
// missing. There, taking one customer out or putting one in seldom leaves a route feasible.
//
// A plan gives each slot a different next customer, or a depot, and still does after any two slots
// swap theirs. So one slot takes a new next place, the slot that had it takes another, and so on,
// until the place left over suits the last slot. Only then are routes judged. Customers who have
// ended up in a loop of their own go to the repair. All of this runs on one lane.
#pragma once

#include "chain.h"
#include "plan/pool.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kMostChanged = 64;    // slots; neither a column nor the removed list is outgrown
constexpr int kOnwardChoices = 10;  // the nearest that a slot can lead to
constexpr int kClosingWeight = 8;   // of a choice after which the exchange could end
constexpr int kPoolWeight = 64;     // of an unserved customer, in the half of exchanges that gather
constexpr int kEndPercent = 70;     // of the times that it could end
constexpr int kAgainPercent = 25;   // of ends: a second exchange may join the first one's loops

// Whether some feasible plan might have this link.
inline bool can_lead(const Chain& chain, int slot, int place) {
  if (chain.is_unserved(slot, place)) return true;
  if (!chain.is_customer(slot) && !chain.is_customer(place)) return true;
  const int time = chain.tables.time_from(chain.place_of(slot))[place];
  if (!chain.is_customer(slot) || !chain.is_customer(place)) return time < kNever;
  const Customer* customers = chain.tables.customers();
  return customers[slot].ready + customers[slot].service + time <= customers[place].due;
}

class LinkExchange {
 public:
  explicit LinkExchange(const Chain& of) : chain(of), next(of[kNext]), changed(of[kRow]) {}

  void run(int seed) {
    int slot = chance(50) ? seed : leading_to(seed);
    const int pool_weight = chance(50) ? kPoolWeight : 1;
    while (changes + 2 <= kMostChanged && can_move(slot)) {
      const int other = partner_of(slot, pool_weight);
      if (other < 0) break;
      swap(slot, other);
      slot = other;
      if (!can_lead(chain, slot, next[slot]) || !chance(kEndPercent)) continue;
      if (!chance(kAgainPercent)) break;
      slot = chain.tables.neighbours(seed)[below(min(chain.tables->customers, kOnwardChoices))];
    }
    recall_newcomers();
    remove_loops();
    for (int i = 0; i < chain.tally->touched; ++i) relink(chain, chain.touched[i], next);
  }

 private:
  const Chain& chain;
  int* next;
  int* changed;  // slots, some of them twice
  int changes = 0;
  int draws = 0;
  int new_start = -1;

  int below(int bound) { return chain.random.below(bound, kPickExchange, ++draws); }
  bool chance(int percent) { return below(100) < percent; }

  // A shipment leaves the pool only whole, and a related stop only through the repair.
  bool can_move(int slot) const {
    return !kRules || chain.is_served(slot) ||
           !(is_pickup(chain, slot) || is_drop(chain, slot) || is_related(chain, slot));
  }

  int leading_to(int customer) const {
    return next[customer] == customer ? customer : chain[kPrevious][customer];
  }

  // Returns the last slot of a random route, or of the one that an exchange may open, or -1.
  int some_last_slot() {
    const int route = below(chain.tally->route_end + 1);
    const bool in_use = route < chain.tally->route_end && chain.routes[route].size > 0;
    if (!in_use && new_start < 0) {
      const int type = below(chain.tables->types);
      if (!can_open(chain, type)) return -1;
      new_start = open_route(chain, type);
      touch(chain, chain[kRoute][new_start]);
    }
    return last_slot(chain, in_use ? chain.start(route) : new_start);
  }

  // Returns a slot whose next place this one could take, or -1.
  int partner_of(int slot, int pool_weight) {
    int chosen = -1, total = 0, choices = 0;
    auto offer = [&](int other) {
      if (other < 0 || other == slot || !can_lead(chain, slot, next[other])) return;
      if (!can_move(other)) return;
      const int weight = (can_lead(chain, other, next[slot]) ? kClosingWeight : 1) *
                         (chain.is_unserved(other, next[other]) ? pool_weight : 1);
      if (below(total += weight) < weight) chosen = other;
      ++choices;
    };
    offer(some_last_slot());
    if (chain.is_customer(slot) && !chain.is_reload(slot)) {
      // Its first neighbour is itself, which leaves it unserved.
      const int* neighbours = chain.tables.neighbours(slot);
      for (int i = 0; i < chain.tables->neighbour_count && choices < kOnwardChoices; ++i) {
        offer(leading_to(neighbours[i]));
      }
    } else {  // a depot has no list of neighbours
      const int customers = chain.tables->customers, first = below(customers);
      for (int i = 0; i < customers && choices < kOnwardChoices; ++i) {
        offer(leading_to((first + i) % customers));
      }
    }
    chain.tally->work += choices;
    return chosen;
  }

  void swap(int slot, int other) {
    const int place = next[slot];
    lead(slot, next[other]);
    lead(other, place);
  }

  void lead(int slot, int place) {
    if (chain[kRoute][slot] >= 0) touch(chain, chain[kRoute][slot]);
    next[slot] = place;
    if (chain.is_customer(place)) chain[kPrevious][place] = slot;
    if (changes == 0 || changed[changes - 1] != slot) changed[changes++] = slot;
  }

  bool is_in_loop(int slot) const {
    int place = next[slot];
    while (chain.is_customer(place) && place != slot) place = next[place];
    return chain.is_customer(place);
  }

  // Lists the customers who have come from the pool. They need no repair, but an undo needs them.
  void recall_newcomers() const {
    for (int i = 0; i < changes; ++i) {
      const int slot = changed[i];
      if (chain[kRoute][slot] >= 0 || is_in_loop(slot)) continue;
      recall(chain, slot);
      chain[kRoute][slot] = 0;  // until the routes are relinked
    }
    chain.tally->placed = chain.tally->removed;
  }

  // A plan that loses more customers than the repair can take counts as infeasible.
  void remove_loops() const {
    for (int i = 0; i < changes; ++i) {
      if (!is_in_loop(changed[i])) continue;
      int customer = changed[i];
      do {
        const int following = next[customer];
        if (chain.is_served(customer)) {
          if (chain.can_remove()) {
            list_removed(chain, customer, chain[kRoute][customer]);
          } else {
            ++chain.tally->candidate.infeasible;
          }
        }
        unlink(chain, customer);
        customer = following;
      } while (customer != changed[i]);
    }
  }
};

}  // namespace ialns
