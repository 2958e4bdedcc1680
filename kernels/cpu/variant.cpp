// The kernel for one lane width. The build renames the namespace for each width, so that the
// linker never swaps an inline function for its twin from a wider instruction set.
#include "cpu/variant.h"

#include "cpu/lanes.h"

// Left alone, GCC runs out of its budget for inlining, and makes calls from the sweep's inner loop.
namespace ialns {
struct Chain;
struct Row;
__attribute__((flatten)) inline Row sweep(const Chain&, int);
}  // namespace ialns

#include "commit.h"

namespace ialns {

static Chain chain_at(const CpuPlace& place, Record* record = nullptr) {
  return Chain(Tables{place.tables}, place.team, record, place.workspace);
}

static void insertion_costs(const CpuPlace& place, int* costs) {
  const Chain chain = chain_at(place);
  load_plan(chain);
  for (int c = 0; c < chain.tables->customers; ++c) {
    each(chain.tables->gaps, [&](int gap) { chain[kRow][gap] = kNone; });
    if (!chain.is_served(c)) sweep(chain, c);
    each(chain.tables->gaps, [&](int gap) { *costs++ = chain[kRow][gap]; });
  }
}

extern const CpuVariant variant = {
    [](const int* tables) { return workspace_words(Tables{tables}); },
    [](const int* tables, int size) { return Desk::words(Tables{tables}, size); },
    Proposals::words,
    [](const CpuPlace& place, int iterations) {
      advance_alone(Tables{place.tables}, place.team, place.workspace, iterations);
    },
    [](const CpuPlace& place) {
      const Chain plan = chain_at(place);
      load_team(plan, Desk(plan.tables, place.desk, plan.team->size));
    },
    [](const CpuPlace& place, int* records, int member, int* proposals) {
      Chain chain = chain_at(place, reinterpret_cast<Record*>(records) + member);
      propose(chain, member, Proposals(proposals, chain.team->size));
    },
    [](const CpuPlace& place, int* proposals) {
      const Chain plan = chain_at(place);
      const int size = plan.team->size;
      commit(plan, Proposals(proposals, size), Desk(plan.tables, place.desk, size));
    },
    insertion_costs,
};

}  // namespace ialns
