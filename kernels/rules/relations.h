// What ties a stop to others: its position, a locked order, `after`, `together`, `apart`, `one of`,
// and the depots that its trip may begin at. Nothing here writes, so all lanes can use it.
//
// A bundle is the stops that `together`, `after` and shipments join. A repair inserts them one at a
// time, all on the route of the first, and only then asks whether each has those that it needs.
#pragma once

#include "chain.h"
#include "rules/stops.h"

namespace ialns {

inline bool has_relations(const Chain& chain) { return kRules && chain.tables->relations; }

inline bool is_related(const Chain& chain, int stop) {
  return has_relations(chain) && chain.tables.relations(stop).is_related;
}

struct Relatives {
  const int *first, *last;

  const int* begin() const { return first; }
  const int* end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
};

inline Relatives relatives(const Chain& chain, int stop, Bond bond) {
  const Relations& own = chain.tables.relations(stop);
  const int* first = chain.tables.relatives() + own.firsts[bond];
  return {first, first + own.counts[bond]};
}

inline bool is_bundled(const Chain& chain, int stop) {
  return is_related(chain, stop) && relatives(chain, stop, kBundle).size() > 0;
}

// Returns the customer whose loss this one's absence is counted as, or -1 for nobody's.
inline int counted_as(const Chain& chain, int customer) {
  return has_relations(chain) ? chain.tables.relations(customer).counted_as : customer;
}

// Returns the route that a stop must join, since some of its bundle are there, or -1.
inline int route_of_bundle(const Chain& chain, int stop) {
  if (!has_relations(chain)) return -1;
  for (const int other : relatives(chain, stop, kBundle)) {
    if (chain.is_served(other)) return chain[kRoute][other];
  }
  return -1;
}

inline bool has_served_rival(const Chain& chain, int stop) {
  for (const int rival : relatives(chain, stop, kRivals)) {
    if (rival != stop && chain.is_served(rival)) return true;
  }
  return false;
}

// Whether a stop's number lies between those of the nearest stops on either side that have one.
inline bool keeps_rising(const Chain& chain, int stop, int before, int after,
                         int Relations::* number) {
  auto number_of = [&](int other) { return chain.tables.relations(other).*number; };
  const int own = number_of(stop);
  if (own == 0) return true;
  while (chain.is_customer(before) && number_of(before) == 0) before = chain[kPrevious][before];
  while (chain.is_customer(after) && number_of(after) == 0) after = chain[kNext][after];
  return (!chain.is_customer(before) || number_of(before) <= own) &&
         (!chain.is_customer(after) || own <= number_of(after));
}

// Whether a stop may stand between these two, as far as the others on their route go.
inline bool fits_between(const Chain& chain, int stop, int before, int after) {
  bool fits = keeps_rising(chain, stop, before, after, &Relations::position);
  if (!fits || !is_related(chain, stop)) return fits;
  const int route = chain[kRoute][before], *positions = chain[kPosition];
  auto is_here = [&](int other) { return other != stop && chain[kRoute][other] == route; };
  auto is_behind = [&](int other) {
    int last = before;  // Only the stops of bundles are sure to be numbered.
    while (chain.is_customer(last) && !is_bundled(chain, last)) last = chain[kPrevious][last];
    return chain.is_customer(last) && positions[other] <= positions[last];
  };
  for (const int other : relatives(chain, stop, kApart)) fits &= !is_here(other);
  for (const int other : relatives(chain, stop, kEarlier))
    fits &= !is_here(other) || is_behind(other);
  for (const int other : relatives(chain, stop, kLater))
    fits &= !is_here(other) || !is_behind(other);
  return fits && keeps_rising(chain, stop, before, after, &Relations::locked_order);
}

// Whether a stop that is on no route may go into a slot. Its depot is checked once it is there.
inline bool may_follow(const Chain& chain, int stop, int slot) {
  const int route = is_related(chain, stop) ? route_of_bundle(chain, stop) : -1;
  return (route < 0 || route == chain[kRoute][slot]) &&
         fits_between(chain, stop, slot, chain[kNext][slot]);
}

inline bool is_from_own_depot(const Chain& chain, int stop) {
  const Relatives depots = relatives(chain, stop, kDepots);
  if (depots.size() == 0) return true;
  while (!ends_trip(chain, stop)) stop = chain[kPrevious][stop];
  bool is_own = false;
  for (const int depot : depots) {
    is_own |= depot == chain.tables.relations(chain.place_of(stop)).depot;
  }
  return is_own;
}

// Whether a stop breaks a relation where it is. During a move, those it needs may still be to come.
inline bool is_misplaced(const Chain& chain, int stop) {
  if (!is_related(chain, stop)) return false;
  for (const int other : relatives(chain, stop, kNeeded)) {
    const bool is_awaited = chain.tally->is_mid_move && !chain.is_served(other);
    if (!is_awaited && chain[kRoute][other] != chain[kRoute][stop]) return true;
  }
  return !fits_between(chain, stop, chain[kPrevious][stop], chain[kNext][stop]) ||
         !is_from_own_depot(chain, stop);
}

template <class Test>
inline bool any_stop_of(const Chain& chain, int route, Test test) {
  for (int stop = chain.start(route); chain.is_customer(stop = chain[kNext][stop]);) {
    if (test(stop)) return true;
  }
  return false;
}

// Returns how many of a stop's preferences a vehicle type misses.
inline int misses_of(const Chain& chain, int stop, int type) {
  return chain.tables->preferences ? chain.tables.misses(stop)[type] : 0;
}

}  // namespace ialns
