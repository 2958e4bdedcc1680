// The answers to the host's questions, which cpu/batch.h explains. They take a single thread.
#pragma once

#include "anneal.h"

namespace ialns {

// The team's plan must be empty.
inline void fill_alone(const Chain& chain, int* costs) {
  load_plan(chain);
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

inline void insert_in_turn(const Chain& chain, const int* customers, int count) {
  load_plan(chain);
  for (int i = 0; i < count; ++i) {
    const int c = customers[i];
    if (!in_pool(chain, c) || is_drop(chain, c)) continue;
    const Insertion option = or_new_route(chain, c, sweep(chain, c, kNone).cheapest);
    if (!option.exists()) continue;
    make_insertion(chain, c, option);
    if (chain.tally->candidate.infeasible > 0) {
      load_plan(chain);
      continue;
    }
    finish_sums(chain);
    store_edits(chain);
    forget_edits(chain);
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
