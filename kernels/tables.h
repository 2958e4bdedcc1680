// Read-only access to the packed problem.
#pragma once

#include "layout.h"
#include "legs.h"

namespace ialns {

struct Tables {
  const int* words;
  // A GPU has its own copy of the header, partly known at compile time, and wider columns.
  const Header* scalars = reinterpret_cast<const Header*>(words);
  int column_words = scalars->slots;  // in a workspace

  template <class T = int>
  const T* table(int offset) const {
    return reinterpret_cast<const T*>(words + offset);
  }
  const Header* operator->() const { return scalars; }
  const Header& header() const { return *scalars; }

  // An index that is not constant would force a GPU's copy of the header into slow memory.
  const int* priors() const { return table<Header>(0)->priors; }
  const int* q_levels() const { return table<Header>(0)->q_levels; }

  const Customer* customers() const { return table<Customer>(header().customer_table); }
  // Returns t, or 0 where the compiler knows that there is one type, which saves waiting for t.
  int known(int t) const { return kHasConstants && header().types == 1 ? 0 : t; }
  const VehicleType& type(int t) const { return table<VehicleType>(header().type_table)[known(t)]; }
  const Amount* amounts(int dimension) const {
    return table<Amount>(header().amounts) + dimension * header().first_start;
  }
  int capacity(int t, int dimension) const {
    return table(header().capacities)[known(t) * header().dimensions + dimension];
  }
  const int* alone(int c) const { return table(header().alone + c * header().types); }
  const int* allowed(int c) const { return table(header().allowed + c * header().types); }
  const int* neighbours(int c) const {
    return table(header().neighbours + c * header().neighbour_count);
  }
  const int* near_blocks(int c) const {
    return table(header().near_blocks + c * (header().near_slots / kBlock));
  }
  const int* order(int k) const { return table(header().orders + k * header().customers); }
  int heat(int c) const { return table(header().heats)[c]; }
  int exponential(int step) const { return table(header().exponentials)[step]; }

  Legs legs(Measure measure, int matrix, int place, bool are_inward) const {
    const int stride = measure == kTime ? header().time_stride : header().stride;
    return {scalars, words, table(matrix + place * stride), place, measure, are_inward};
  }
  Legs distance_from(int place) const {
    return legs(kDistance, header().distance_from, place, false);
  }
  Legs distance_to(int place) const { return legs(kDistance, header().distance_to, place, true); }
  Legs time_from(int place) const { return legs(kTime, header().time_from, place, false); }
  Legs time_to(int place) const { return legs(kTime, header().time_to, place, true); }

  const StopRules& stop(int place) const { return table<StopRules>(header().stop_rules)[place]; }
  const TypeRules& type_rules(int t) const {
    return table<TypeRules>(header().type_rules)[known(t)];
  }
  const Stay* stays(int t) const {
    return table<Stay>(header().stays) + known(t) * header().first_start;
  }
  const int* misses(int stop) const { return table(header().misses + stop * header().types); }
  const Relations& relations(int place) const {
    return table<Relations>(header().relation_table)[place];
  }
  const int* relatives() const { return table(header().relatives); }
  const Window* windows() const { return table<Window>(header().windows); }
  const Break* breaks() const { return table<Break>(header().breaks); }
  const Zone* zones() const { return table<Zone>(header().zones); }
  const int* first_zones() const { return table(header().first_zones); }
  int distance(int t, int from, int to) const {
    return legs(kDistance, type_rules(t).distances, from, false)[to];
  }
  int time(int t, int from, int to) const {
    return legs(kTime, type_rules(t).times, from, false)[to];
  }

  // Whether slots need more than one load and a time window to be tested.
  bool extended() const {
    return kRules || header().types > 1 || header().dimensions > 1 || header().limited ||
           header().restricted;
  }
};

}  // namespace ialns
