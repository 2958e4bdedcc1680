// What a timetable must check besides times. Nothing here writes.
#pragma once

#include "chain.h"
#include "rules/stops.h"

namespace ialns {

// Whether the stops of a vehicle that is under way are on the right side of its next reload.
inline bool obeys_trip_permits(const Chain& chain, int start, int type) {
  if (!chain.tables.type_rules(type).has_trip_permits) return true;
  int wrong = kAfterReload;
  for (int at = start; chain.is_customer(at = chain[kNext][at]);) {
    if (chain.tables.allowed(at)[type] == wrong) return false;
    if (chain.is_reload(at)) wrong = kBeforeReload;
  }
  return true;
}

inline i64 load_after(const Chain& chain, int slot, int dimension) {
  const Amount* amounts = chain.tables.amounts(dimension);
  i64 total = 0;
  bool is_this_trip = true;
  for (int before = slot; chain.is_customer(before); before = chain[kPrevious][before]) {
    is_this_trip &= !chain.is_reload(before);
    if (is_this_trip || is_pickup(chain, before) || is_drop(chain, before)) {
      total += amounts[before].pickup;
    }
  }
  for (int after = slot; !ends_trip(chain, after = chain[kNext][after]);) {
    total += amounts[after].delivery;
  }
  return total;
}

// Whether too much is on board for a break on the leg after a slot.
inline bool is_too_heavy_for(const Chain& chain, int slot, const Break& pause) {
  if (pause.max_loads == 0) return false;
  const int* most = chain.tables.table(pause.max_loads);
  for (int dimension = 0; dimension < chain.tables->dimensions; ++dimension) {
    if (load_after(chain, slot, dimension) > most[dimension]) return true;
  }
  return false;
}

}  // namespace ialns
