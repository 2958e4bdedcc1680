// After a commit, a thread's workspace must follow its team's. A GPU copies the whole plan instead.
#pragma once

#include "commit.h"

namespace ialns {

inline void copy_slot(const Chain& plan, const Chain& chain, int slot) {
  for (Index column = chain.first_column; column < chain.column_count; ++column) {
    chain.column(column)[slot] = plan.column(column)[slot];
  }
}

// Copies only the routes that the last step changed, and the customers whom it left out.
inline void catch_up(const Chain& chain, const Chain& plan, CommitState state) {
  const u32 now = static_cast<u32>(plan.team->iteration);
  auto for_changed = [&](auto visit) {
    each(state.counts->tried, [&](int i) {
      if (state.history[state.tried[i]].since == now) visit(state.tried[i]);
    });
  };
  if (kRules || plan.tally->current.missing + plan.tally->current.skipped > 0) {
    for_changed([&](int route) {
      for (int next = chain[kNext][chain.start(route)]; chain.is_customer(next);) {
        const int customer = next;
        next = chain[kNext][customer];
        if (!plan.is_served(customer)) copy_slot(plan, chain, customer);
      }
    });
  }
  for_changed([&](int route) {
    chain.routes[route] = plan.routes[route];
    for_slots_of(plan, route, [&](int slot) { copy_slot(plan, chain, slot); });
  });
  each(chain.tables->types, [&](int type) { chain.in_use[type] = plan.in_use[type]; });
  once([&] { *chain.tally = *plan.tally; });
}

}  // namespace ialns
