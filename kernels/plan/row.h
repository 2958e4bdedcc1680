// One row of the insertion-cost matrix: which slots it has, and how to find its cheapest.
#pragma once

#include "chain.h"

namespace ialns {

constexpr int kNewTrip = kNone;  // in place of a slot: the one that Tally::trip describes

// Where a customer can go: a slot, or a new route for vehicle type ~slot if that is negative.
struct Insertion {
  int cost;  // kNone for nowhere
  int slot;

  static Insertion nowhere() { return {kNone, 0}; }
  bool exists() const { return cost != kNone; }
};

// Each lane's lowest value so far. Positions are offered in rising order, so ties go to the first.
struct Lowest {
  Lanes value = splat(kNone);
  Lanes position = splat(0);

  void offer(Lanes values, Span span) {
    position = select(values < value, positions(span), position);
    value = min(value, values);
  }
  Insertion cheapest() const {
    const int lowest = reduce_min(value);
    return {lowest, reduce_min(select(value == lowest, position, splat(kNone)))};
  }
};

// Positions from `first` up to `end`.
struct Range {
  int first, end;

  int size() const { return end - first; }
  // Returns about `size` of the positions below `count`, around `middle`, aligned for the lanes.
  static Range around(int middle, int size, int count) {
    const int first = max(0, min(middle - size / 2, padded(count) - size)) / kPadding * kPadding;
    return {first, min(first + size, count)};
  }
};

// A customer's row, held in the kRow column, and its cheapest slot.
struct Row {
  int customer;
  int most;         // slots that cost more may be left out
  int slack;        // the same under further rules, where `most` is a distance
  bool near;        // the slots of its near blocks were swept,
  Range customers;  // or else those of these customers;
  Range routes;     // and the starts of these routes
  Insertion cheapest;
};

// A span of one slot, so that a test for many slots can be made for one.
struct OneSlot {
  Index slot;
};
inline int load(const int* array, OneSlot one) { return array[one.slot]; }
inline int splat(int value, OneSlot) { return value; }

// These two give the span at an offset into a list of slots, which mostly has up to kUsual of them.
struct InBlocks {
  static constexpr int kUsual = 192;
  const int* blocks;

  Span operator()(Index offset) const { return span_in(blocks, kBlock, offset); }
};

template <int kUsualCount>
struct InOrder {
  static constexpr int kUsual = kUsualCount;
  Index first;

  Span operator()(Index offset) const { return span_at(first + offset); }
};

// Calls visit(count, span_of, place_of, places) for a row's customers, and again for its routes'
// starts. `places(array, span)` reads an array at the place that each slot follows.
template <class Visit>
inline void for_parts(const Chain& chain, const Row& row, bool many_types, Visit visit) {
  auto visit_customers = [&](int count, auto span_of) {
    visit(
        count, span_of, [](Index slot) { return slot; },
        [](const int* array, auto span) { return load(array, span); });
  };
  if (row.near) {
    visit_customers(chain.tables->near_slots, InBlocks{chain.tables.near_blocks(row.customer)});
  } else {
    visit_customers(row.customers.size(), InOrder<128>{row.customers.first});
  }
  const Index first_start = chain.first_start;
  if constexpr (kRules) {
    const int first_reload = chain.tables->first_reload;
    visit_customers(first_start - first_reload, InOrder<64>{first_reload});
  }
  visit(
      row.routes.size(), InOrder<64>{first_start + row.routes.first},
      [&](Index slot) { return first_start + (many_types ? chain[kType][slot] : 0); },
      [&](const int* array, auto span) {
        if (many_types) return gather(array + first_start, load(chain[kType], span));
        return splat(array[first_start], span);
      });
}

// Calls visit(span, places) for all of a row's slots. `places(legs, span)` gives the leg from the
// place that each slot follows, at least where the customer fits.
template <bool kManyTypes = false, class Visit>
inline void for_slots(const Chain& chain, const Row& row, Visit visit) {
  for_parts(chain, row, kManyTypes, [&](int count, auto span_of, auto place_of, auto places) {
    auto read = [&](const Legs& legs, Span span) {
      if (!kMayComputeLegs || !legs.are_computed) return places(legs.stored, span);
      return lane_by_lane(
          span, [&](Index slot) { return chain[kRow][slot] == kNone ? 0 : legs[place_of(slot)]; });
    };
    for (int i = 0; i < count; i += kWidth) visit(span_of(i), read);
  });
}

inline Insertion lowest_of(const Chain& chain, const Row& row) {
  Lowest lowest;
  for_slots(chain, row, [&](Span span, auto) { lowest.offer(load(chain[kRow], span), span); });
  return lowest.cheapest();
}

}  // namespace ialns
