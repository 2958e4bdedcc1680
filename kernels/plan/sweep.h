// Filling in a row: a customer is tested in many slots at once.
#pragma once

#include "chain.h"
#include "plan/row.h"
#include "plan/sums.h"
#include "rules/detour.h"

namespace ialns {

// Returns kNone or the cost, by arithmetic, since a branch would be mispredicted.
inline int none_if(bool broken, int cost) { return max(cost, -int{broken} ^ ~kNone); }

// Returns the cost of a detour through a slot in an extended problem, or kNone if it is ruled out.
inline int fleet_cost(const Chain& chain, int customer, int slot, int added, int time_in,
                      int time_out, int next_arrival) {
  const Tables tables = chain.tables;
  const Route& route = chain.routes[chain[kRoute][slot]];
  const VehicleType& type = tables.type(route.type);
  bool broken = tables->restricted && !tables.allowed(customer)[route.type];
  broken |= overloads_other_dimensions(chain, customer, slot);
  if (tables->limited) {
    const Customer& who = tables.customers()[customer];
    const int work_in = chain[kWorkBefore][slot] + time_in, work_after = chain[kWorkAfter][slot];
    const int work_out = min(work_in + who.service + time_out, kNever);
    const int leave_by =
        min(min(chain[kLeaveBy][slot], who.due - work_in), chain[kLatest][slot] - work_out);
    const int finish = max(min(next_arrival, kNever) + work_after, chain[kFinishAfter][slot]);
    const int work = work_out + work_after;
    broken |= (max(work, finish - leave_by) > type.max_duration) | (work > type.max_work);
    broken |= added > (type.max_distance == kNone ? kHugeCost : type.max_distance - route.length);
  }
  return broken ? kNone : scaled(added, type.rate, 1.0f / (1 << kRateBits));
}

// Fills in a row and returns its cheapest entry. All lanes rule out the slots that they can without
// looking up the leg on to the next place, by rules_out(span, read), where read(array) picks the
// places that the slots follow. That leaves few, which are costed one by one, by cost_in(slot,
// place).
template <class Test, class Cost>
inline Insertion fill_row(const Chain& chain, const Row& row, bool many_types, Test rules_out,
                          Cost cost_in) {
  int* costs = chain[kRow];
  i64 cheapest = i64{kNone} << 32;  // the cost, and then the slot
  for_parts(chain, row, many_types, [&](int count, auto span_of, auto place_of, auto places) {
    auto test = [&](auto span) {
      const auto broken = rules_out(span, [&](const int* array) { return places(array, span); });
      store(costs, span, splat(kNone));
      return broken;
    };
    sift<decltype(span_of)::kUsual>(count, span_of, test, [&](Index slot) {
      const int cost = costs[slot] = cost_in(slot, place_of(slot));
      const i64 key = cost * (i64{1} << 32) + slot;
      cheapest = key < cheapest ? key : cheapest;
    });
  });
  sync();  // other lanes will read the row
  const int cost = static_cast<int>(cheapest >> 32), lowest = reduce_min(cost);
  return {lowest, reduce_min(cost == lowest ? static_cast<int>(cheapest) : kNone)};
}

// Returns by how much the leg into a slot of this row may be longer than the old leg. Where it is
// longer, the leg out is too, unless roads are very uneven.
inline int most_added_in(const Row& row) {
  return min(row.near ? row.most / 2 : row.most, kHugeCost);
}

// Fills in a row where sums suffice. The load columns still rule out the routes that are unedited.
template <bool kComputesLegs>
Insertion sweep_by_sums(const Chain* of, const Row* row) {
  const Chain& chain = *of;
  Legs distance_in = chain.tables.distance_to(row->customer),
       distance_out = chain.tables.distance_from(row->customer);
  distance_in.are_computed = distance_out.are_computed = kComputesLegs;
  const int *next = chain[kNext], *arc = chain[kArc], *route = chain[kRoute],
            *deliveries = chain.load(kDeliveriesAfter, 0), *room = chain.load(kRoomBefore, 0);
  const int delivery = chain.tables.amounts(0)[row->customer].delivery,
            most_in = most_added_in(*row);
  const u32 roomy = edited_with_room(chain, delivery);
  auto rules_out = [&](auto span, auto read) {
    const auto routes = load(route, span);
    const auto was_full = load(deliveries, span) + delivery > load(room, span);
    return (load(arc, span) + most_in < distance_in.at_least(read)) | (routes < 0) |
           (was_full & lacks_bit(roomy, routes));
  };
  return fill_row(chain, *row, false, rules_out, [&](Index slot, Index from) {
    const int in = distance_in[from];
    const bool is_far = kComputesLegs && arc[slot] + most_in < in;  // The lanes had only a bound.
    return none_if(is_far | !has_room(chain, route[slot], delivery),
                   in + distance_out[next[slot]] - arc[slot]);
  });
}

// Fills in a row of any other problem.
inline Insertion sweep_with(const Chain& chain, const Row& row, Times times, bool is_extended,
                            bool computes_legs) {
  const int customer = row.customer;
  const Customer who = chain.tables.customers()[customer];
  const Amount amount = chain.tables.amounts(0)[customer];
  Legs distance_in = chain.tables.distance_to(customer),
       distance_out = chain.tables.distance_from(customer),
       time_in = chain.tables.time_to(customer), time_out = chain.tables.time_from(customer);
  distance_in.are_computed = distance_out.are_computed = computes_legs;  // which is a constant
  time_in.are_computed = time_out.are_computed = computes_legs;
  const int *next = chain[kNext], *arc = chain[kArc], *departure = chain[kDeparture],
            *latest = chain[kLatest], *loads = chain.load(kFreeBefore, 0);
  const Index column_words = chain.column_words;
  const int most_in = most_added_in(row);
  [[maybe_unused]] const bool needs_detour =
      kRules && (chain.tables->own_matrix_count || chain.tables->setups ||
                 (chain.tables->detours && is_pickup(chain, customer)));
  const int release = kRules ? chain.tables.stop(customer).release : 0;
  const bool has_relatives = is_related(chain, customer);
  const int only_route = has_relatives ? route_of_bundle(chain, customer) : -1;
  [[maybe_unused]] const int rate = kRules ? only_rate(chain) : 0;
  [[maybe_unused]] const int* old_legs = planned_legs(chain);
  // A shipment may come off again before the load peaks.
  const LoadColumn peak = is_pickup(chain, customer) ? kDeliveriesAfter : kPeakAfter;

  // Here and below all is read before any of it is used, so that a GPU's loads overlap.
  auto rules_out = [&](auto span, auto in, auto there) {
    const auto arcs = load(arc, span);
    const auto leaves = times == kUntimed ? arcs : load(departure, span);
    const auto deadline = times == kUntimed ? arcs : load(latest, span);
    const auto is_overloaded = overloads(amount, [&](LoadColumn name) {
      return load(loads + (name == kPeakAfter ? peak : name) * column_words, span);
    });
    auto broken = is_overloaded | (arcs + most_in < in);
    if (only_route >= 0) {
      const auto routes = load(chain[kRoute], span);
      broken = broken | (routes < only_route) | (routes > only_route);
    }
    if (times == kUntimed) return broken;
    auto arrival = leaves + there;
    if (release > 0) {
      broken = broken | (load(chain[kTripLeaveBy], span) < release);
      arrival = max(arrival, load(chain[kTripWork], span) + release + there);
    }
    const auto begins = max(arrival, splat(who.ready, span));
    return broken | (arrival > who.due) | (begins + who.service > deadline);
  };
  auto rules_out_many = [&](auto span, auto read) {
    const auto in = distance_in.at_least(read);
    return rules_out(span, in, times == kOwnTimes ? time_in.at_least(read) : in);
  };
  auto cost_in = [&](Index slot, Index from) {
    const int to = next[slot], in = distance_in[from], old_arc = arc[slot];
    const int there = times == kOwnTimes ? time_in[from] : in;
    // The lanes had only bounds of these legs.
    if (kMayComputeLegs && computes_legs && rules_out(OneSlot{slot}, in, there)) return kNone;
    const int leaves = times == kUntimed ? 0 : departure[slot];
    const int deadline = times == kUntimed ? 0 : latest[slot], out = distance_out[to];
    const int on = times == kOwnTimes ? time_out[to] : out;
    const int next_arrival = max(leaves + there, who.ready) + who.service + on;
    int cost = in + out - old_arc;
    if constexpr (kRules) {
      const int driving = times == kUntimed ? 0 : there + on - old_legs[slot];
      if (has_relatives && !keeps_rising(chain, customer, slot, to, &Relations::position)) {
        return kNone;
      }
      if (needs_detour || driving + who.service < 0) {
        return out_of_line<least_cost_in>(chain, customer, slot);
      }
      cost = rate >= 0 ? as_insertion_cost(i64{cost} * rate >> kRateBits)
                       : quick_bound(chain, customer, slot, cost, driving, who.service);
    } else if (is_extended) {
      cost = fleet_cost(chain, customer, slot, cost, there, on, next_arrival);
    }
    return times == kUntimed ? cost : none_if(next_arrival > deadline, cost);
  };
  return fill_row(chain, row, is_extended, rules_out_many, cost_in);
}

// A CPU has a copy for each kind of problem. A GPU's whole kernel is compiled for one kind.
template <Times kTimes, bool kExtended, bool kComputesLegs>
Insertion sweep_for(const Chain* chain, const Row* row) {
  return sweep_with(*chain, *row, kTimes, kExtended, kComputesLegs);
}

template <Times kTimes, bool kExtended>
inline Insertion sweep_either(const Chain& chain, const Row& row) {
  return chain.tables->metric == kMatrices
             ? call_apart<sweep_for<kTimes, kExtended, false>>(&chain, &row)
             : call_apart<sweep_for<kTimes, kExtended, true>>(&chain, &row);
}

inline Insertion sweep_slots(const Chain& chain, const Row& row) {
  const bool is_extended = chain.is_extended;
  const Times stated = static_cast<Times>(chain.tables->times);
  const Times times =
      (kRules ? stated != kUntimed : is_extended && stated == kUntimed) ? kOwnTimes : stated;
  sync();
  if (kMayUseSums && chain.sums_suffice) {
    return !kMayComputeLegs || chain.tables->metric == kMatrices
               ? call_apart<sweep_by_sums<false>>(&chain, &row)
               : call_apart<sweep_by_sums<true>>(&chain, &row);
  }
  if constexpr (kHasConstants) {
    return sweep_with(chain, row, times, is_extended, chain.tables->metric != kMatrices);
  } else if constexpr (kRules) {
    return times == kUntimed ? sweep_either<kUntimed, true>(chain, row)
                             : sweep_either<kOwnTimes, true>(chain, row);
  } else if (is_extended) {
    return times == kTimeIsDistance ? sweep_either<kTimeIsDistance, true>(chain, row)
                                    : sweep_either<kOwnTimes, true>(chain, row);
  } else {
    return times == kUntimed          ? sweep_either<kUntimed, false>(chain, row)
           : times == kTimeIsDistance ? sweep_either<kTimeIsDistance, false>(chain, row)
                                      : sweep_either<kOwnTimes, false>(chain, row);
  }
}

}  // namespace ialns
