// On a GPU each chain has a workspace of its own, which must follow its team's after a commit.
#pragma once

#include "commit.h"

namespace ialns {

inline void copy_gap(const Chain& chain, const Chain& plan, int gap) {
  for (i64 at = gap, left = column_count(chain.tables); left > 0; at += chain.gaps, --left) {
    chain.columns[at] = plan.columns[at];
  }
}

inline void copy_totals(const Chain& chain, const Chain& plan, int slots) {
  each(slots, [&](int route) { chain.routes[route] = plan.routes[route]; });
  each(chain.tables->types, [&](int type) { chain.in_use[type] = plan.in_use[type]; });
  once([&] { *chain.tally = *plan.tally; });
}

inline void copy_plan(const Chain& chain, const Chain& plan) {
  each(chain.tables->gaps, [&](int gap) { copy_gap(chain, plan, gap); });
  copy_totals(chain, plan, chain.tables->routes);
}

// Copies only the routes that the last step changed, and the customers whom it left out.
inline void catch_up(const Chain& chain, const Chain& plan, Desk desk) {
  const int slots = max(chain.tally->slots, plan.tally->slots);
  const u32 now = static_cast<u32>(plan.team->iteration);
  each(chain.start(slots), [&](int gap) {
    const int route = plan[kRoute][gap];
    if (route < 0 ? chain.is_served(gap) : desk.held[route].since == now)
      copy_gap(chain, plan, gap);
  });
  copy_totals(chain, plan, slots);
}

}  // namespace ialns
