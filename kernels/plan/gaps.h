// One row of the insertion-cost matrix: a customer tested in many gaps at once.
#pragma once

#include "chain.h"
#include "plan/routes.h"

namespace ialns {

constexpr int kAllRoutesPercent = 10;  // of iterations: a far route's first arc passes many by
constexpr int kWiderGaps = 1024;
constexpr int kFewGaps = 128;  // too few spans of them are closed for skipping those to pay

// Where a customer can go: a gap, or a new route for vehicle type ~gap if that is negative.
struct Spot {
  int cost;  // kNone for nowhere
  int gap;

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
  Spot spot() const {
    const int lowest = reduce_min(value);
    return {lowest, reduce_min(select(value == lowest, position, splat(kNone)))};
  }
};

// Positions from `first` up to `end`.
struct Range {
  int first, end;

  // About `size` of the positions below `count`, around `middle`. It begins where lanes can.
  static Range around(int middle, int size, int count) {
    const int first = max(0, min(middle - size / 2, padded(count) - size)) / kPadding * kPadding;
    return {first, min(first + size, count)};
  }
};

// A customer's row, held in the kRow column, and its cheapest gap.
struct Row {
  int customer;
  bool near;        // the gaps of its near blocks were swept,
  Range customers;  // or else those of these customers;
  Range routes;     // and the starts of these routes
  Spot cheapest;
};

// Calls visit(span, places) for a row's gaps, where `places(matrix_row)` reads a matrix row at
// the place that each gap follows.
template <bool kManyTypes, class Visit>
void for_gaps(const Chain& chain, const Row& row, Visit visit) {
  const int first_start = chain.tables->first_start;
  auto visit_customers = [&](Span span) {
    visit(span, [=](const int* matrix_row) { return load(matrix_row, span); });
  };
  if (row.near) {
    const int* blocks = chain.tables.near_blocks(row.customer);
    for (int i = 0, end = chain.tables->near_gaps; i < end; i += kWidth) {
      visit_customers(span_in(blocks, kBlock, i));
    }
  } else {
    for (int i = row.customers.first, end = row.customers.end; i < end; i += kWidth) {
      visit_customers(span_at(i));
    }
  }
  for (int i = first_start + row.routes.first, end = first_start + row.routes.end; i < end;
       i += kWidth) {
    visit(span_at(i), [&](const int* matrix_row) {
      if (kManyTypes) return gather(matrix_row + first_start, load(chain[kType], span_at(i)));
      return splat(matrix_row[first_start]);
    });
  }
}

// A customer's way through a span of gaps.
struct Detour {
  Lanes distance;  // added
  Lanes time_in;
  Lanes time_out;
  Lanes next_arrival;
};

inline auto overloads(const Chain& chain, int dimension, Amount amount, Span span) {
  auto column = [&](LoadColumn name) { return load(chain.load(name, dimension), span); };
  return (column(kDeliveriesAfter) + amount.delivery > column(kRoomBefore)) |
         (column(kPeakAfter) + amount.pickup > column(kFreeBefore));
}

// The tests and the cost that only an extended problem has.
inline Lanes fleet_cost(const Chain& chain, int customer, Span span, const Detour& detour) {
  const Tables tables = chain.tables;
  Lanes cost = scaled(detour.distance, load(chain[kRate], span), 1.0f / (1 << kRateBits));
  auto refuse = [&](auto broken) { cost = select(broken, splat(kNone), cost); };
  for (int dimension = 1; dimension < tables->dimensions; ++dimension) {
    refuse(overloads(chain, dimension, tables.amounts(dimension)[customer], span));
  }
  if (tables->restricted) refuse(gather(tables.allowed(customer), load(chain[kType], span)) == 0);
  if (tables->limited) {
    const Customer& who = tables.customers()[customer];
    const Lanes work_after = load(chain[kWorkAfter], span);
    const Lanes work_in = load(chain[kWorkBefore], span) + detour.time_in;
    const Lanes work_out = min(work_in + who.service + detour.time_out, splat(kNever));
    const Lanes leave_by = min(min(load(chain[kLeaveBy], span), who.due - work_in),
                               load(chain[kLatest], span) - work_out);
    const Lanes finish =
        max(min(detour.next_arrival, splat(kNever)) + work_after, load(chain[kFinishAfter], span));
    const Lanes work = work_out + work_after;
    refuse(max(work, finish - leave_by) > load(chain[kMaxDuration], span));
    refuse(work > load(chain[kMaxWork], span));
    refuse(detour.distance > load(chain[kDistanceRoom], span));
  }
  return cost;
}

template <Times kTimes, bool kExtended, bool kSkipClosed>
Spot sweep_as(const Chain& chain, const Row& row) {
  const int customer = row.customer;
  const Customer who = chain.tables.customers()[customer];
  const Amount amount = chain.tables.amounts(0)[customer];
  const int *distance_in = chain.tables.distance_to(customer),
            *distance_out = chain.tables.distance_from(customer),
            *time_in = chain.tables.time_to(customer), *time_out = chain.tables.time_from(customer);
  Lowest lowest;
  for_gaps<kExtended>(chain, row, [&](Span span, auto places) {
    auto broken = overloads(chain, 0, amount, span);
    const Lanes in = places(distance_in);
    Detour detour{{}, kTimes == kOwnTimes ? places(time_in) : in, {}, {}};
    const Lanes arrival = load(chain[kDeparture], span) + detour.time_in;
    const Lanes departure = max(arrival, splat(who.ready)) + who.service;
    const Lanes latest = load(chain[kLatest], span);
    if (kTimes != kUntimed) broken |= arrival > who.due;
    if (kSkipClosed) {  // gathers are most of a sweep's time
      if (kTimes != kUntimed) broken |= departure > latest;
      if (!any(broken == 0)) return store(chain[kRow], span, splat(kNone));
    }
    const Lanes next = load(chain[kNext], span), out = gather(distance_out, next);
    detour.distance = in + out - load(chain[kArc], span);
    detour.time_out = kTimes == kOwnTimes ? gather(time_out, next) : out;
    if (kTimes != kUntimed) {
      detour.next_arrival = departure + detour.time_out;
      broken |= detour.next_arrival > latest;
    }
    Lanes cost = kExtended ? fleet_cost(chain, customer, span, detour) : detour.distance;
    cost = select(broken, splat(kNone), cost);
    store(chain[kRow], span, cost);
    lowest.offer(cost, span);
  });
  return lowest.spot();
}

template <bool kSkipClosed>
Spot sweep_gaps(const Chain& chain, const Row& row) {
  sync();
  if (chain.is_extended) {
    return chain.tables->times == kTimeIsDistance
               ? sweep_as<kTimeIsDistance, true, kSkipClosed>(chain, row)
               : sweep_as<kOwnTimes, true, kSkipClosed>(chain, row);
  }
  switch (chain.tables->times) {
    case kUntimed:
      return sweep_as<kUntimed, false, kSkipClosed>(chain, row);
    case kTimeIsDistance:
      return sweep_as<kTimeIsDistance, false, kSkipClosed>(chain, row);
    default:
      return sweep_as<kOwnTimes, false, kSkipClosed>(chain, row);
  }
}

// A new route for this customer alone: the cheapest, or the first possible type from `first` on.
inline Spot opening(const Chain& chain, int customer, int first = -1) {
  Spot best{kNone, 0};
  if (chain.tally->candidate.routes >= chain.team->route_limit) return best;
  const int* alone = chain.tables.alone(customer);
  for (int i = 0, types = chain.tables->types; i < types; ++i) {
    const int type = first < 0 ? i : (first + i) % types;
    if (alone[type] < best.cost && has_spare(chain, type)) best = {alone[type], ~type};
    if (first >= 0 && best.exists()) break;
  }
  return best;
}

// The host keeps a large plan's routes in the order of their first customers, so the routes that
// begin near a customer are mostly those around a neighbour's route.
inline Range near_routes(const Chain& chain, int customer) {
  const int slots = chain.tally->slots;
  if (slots <= kNearRoutes || chain.random.percent(kAllRoutesPercent, kPickScope, 2))
    return {0, slots};
  const int* neighbours = chain.tables.neighbours(customer);
  int i = 1;
  while (i + 1 < chain.tables->neighbour_count && !chain.is_served(neighbours[i])) ++i;
  return Range::around(chain[kRoute][neighbours[i]], kNearRoutes, slots);
}

// On a large problem a sweep widens only for a customer who fits in no near gap, and covers the
// whole plan only if no vehicle is spare either. So its cost does not grow with the problem.
inline Row sweep(const Chain& chain, int customer) {
  const int customers = chain.tables->customers;
  const Range all_routes{0, chain.tally->slots};
  Row row{customer, chain.tables->near_gaps > 0, {0, customers}, all_routes, {}};
  if (!row.near && customers <= kFewGaps) {
    row.cheapest = sweep_gaps<false>(chain, row);
    return row;
  }
  if (row.near) row.routes = near_routes(chain, customer);
  for (;;) {
    row.cheapest = sweep_gaps<true>(chain, row);
    if (row.cheapest.exists() || !row.near) return row;
    row.near = false;
    if (opening(chain, customer).exists()) {
      row.customers = Range::around(customer, kWiderGaps, customers);
    } else {
      row.routes = all_routes;
    }
  }
}

// Strikes out the row's cheapest gap and finds the next. Returns false, and leaves the cheapest
// as it was, if there is no other.
inline bool pass_over(const Chain& chain, Row& row) {
  if (!row.cheapest.exists()) return false;
  once([&] { chain[kRow][row.cheapest.gap] = kNone; });
  Lowest lowest;
  for_gaps<false>(chain, row,
                  [&](Span span, auto) { lowest.offer(load(chain[kRow], span), span); });
  const Spot next = lowest.spot();
  if (next.exists()) row.cheapest = next;
  return next.exists();
}

inline int waiting_at(const Chain& chain, int customer, Spot spot) {
  const int from = spot.gap < 0 ? chain.depot(~spot.gap) : chain.place_of(spot.gap);
  const int leaves =
      spot.gap < 0 ? chain.tables.type(~spot.gap).opens : chain[kDeparture][spot.gap];
  const int arrival = leaves + chain.tables.time_to(customer)[from];
  return max(0, chain.tables.customers()[customer].ready - arrival);
}

// The paper opens a route only for a customer who fits nowhere; `tuned` whenever that is cheaper.
inline Spot or_opening(const Chain& chain, int customer, Spot spot) {
  if (spot.exists() && !chain.tables->tuned) return spot;
  const Spot opened = opening(chain, customer);
  return opened.cost < spot.cost ? opened : spot;
}

}  // namespace ialns
