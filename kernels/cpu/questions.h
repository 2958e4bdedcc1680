// The answers to the host's questions, which cpu/batch.h explains. They take a single thread.
#pragma once

#include "anneal.h"

namespace ialns {

// The team's plan must be empty.
inline void fill_alone(const Chain& chain, int* costs) {
  load_plan(chain);
  if constexpr (kRules) chain.tally->is_mid_move = true;
  const int types = chain.tables->types;
  for (int customer = 0; kRules && customer < chain.tables->customers; ++customer) {
    for (int type = 0; type < types && !is_drop(chain, customer); ++type) {
      const Fit fit{0, customer, open_route(chain, type), customer, -1};
      link_in(chain, fit);
      refresh(chain, 0);
      const Route& route = chain.routes[0];
      const int cost = route.feasible ? as_insertion_cost(cost_of(chain, route)) : kNone;
      for_stops_of(chain, customer, [&](int stop) { costs[stop * types + type] = cost; });
      link_out(chain, fit);
      refresh(chain, 0);
    }
  }
}

constexpr int kAnywhere = -1;  // in place of the type of a new route
constexpr int kTriedTypes = 8;

// Inserts a customer, and returns whether that went well.
inline bool try_insertion(const Chain& chain, int c, int type = kAnywhere) {
  const Insertion option = type == kAnywhere
                               ? or_new_route(chain, c, sweep(chain, c, kNone).cheapest)
                               : new_route(chain, c, type);
  if (option.exists()) make_insertion(chain, c, option);
  return option.exists() && chain.tally->candidate.infeasible == 0;
}

// Stores the edits if they have left a sound plan, and otherwise takes them back.
inline bool settle(const Chain& chain, bool is_sound) {
  if (!is_sound && chain.tally->touched + chain.tally->candidate.infeasible > 0) load_plan(chain);
  if (!is_sound) return false;
  finish_sums(chain);
  store_edits(chain);
  forget_edits(chain);
  return true;
}

// Inserts a related customer, with those of its bundle who are in the pool or else alone.
inline bool try_related(const Chain& chain, int c, int type, bool with_bundle) {
  chain.tally->is_mid_move = true;
  bool is_sound = try_insertion(chain, c, type);
  for (const int other : relatives(chain, c, kBundle)) {
    const bool waits = in_pool(chain, other) && !chain.is_served(other) && !is_drop(chain, other);
    if (is_sound && with_bundle && waits && !has_served_rival(chain, other)) {
      is_sound = try_insertion(chain, other);
    }
  }
  chain.tally->is_mid_move = false;
  auto is_stray = [&](int stop) { return is_misplaced(chain, stop); };
  return settle(chain, is_sound && !any_stop_of(chain, chain[kRoute][c], is_stray));
}

inline bool insert_related(const Chain& chain, int c) {
  if (try_related(chain, c, kAnywhere, true)) return true;
  if (!is_bundled(chain, c)) return false;
  const int types = chain.tables->types, step = (types + kTriedTypes - 1) / kTriedTypes;
  for (int type = 0; type < types; type += step) {
    if (try_related(chain, c, type, true)) return true;
  }
  return try_related(chain, c, kAnywhere, false);
}

inline void insert_in_turn(const Chain& chain, const int* customers, int count) {
  load_plan(chain);
  for (int i = 0; i < count; ++i) {
    const int c = customers[i];
    if (!in_pool(chain, c) || is_drop(chain, c)) continue;
    if (!is_related(chain, c)) {
      settle(chain, try_insertion(chain, c));
    } else if (!insert_related(chain, c)) {
      for (const int rival : relatives(chain, c, kRivals)) {
        if (rival != c && insert_related(chain, rival)) break;
      }
    }
  }
}

inline void route_costs(const Chain& chain, i64* costs) {
  load_plan(chain);
  for (int r = 0; r < chain.tables->routes; ++r) costs[r] = cost_of(chain, chain.routes[r]);
}

inline void insertion_costs(const Chain& chain, int* costs) {
  load_plan(chain);
  for (int c = 0; c < chain.tables->customers; ++c) {
    each(chain.tables->slots, [&](int slot) { chain[kRow][slot] = kNone; });
    if (!chain.is_served(c) && !is_drop(chain, c)) {
      const Range customers{0, chain.tables->customers}, routes{0, chain.tally->route_end};
      sweep_slots(chain, {c, kNone, kNone, false, customers, routes, {}});
    }
    each(chain.tables->slots, [&](int slot) { *costs++ = chain[kRow][slot]; });
  }
}

}  // namespace ialns
