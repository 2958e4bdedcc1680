// The kernel for one lane width. The build renames the namespace for each width, so that the
// linker never swaps an inline function for its twin from a wider instruction set.
#include "cpu/variant.h"

#include "cpu/lanes.h"
#include "layout.h"

// Left alone, GCC runs out of its budget for inlining, and makes calls from inner loops.
namespace ialns {
struct Chain;
struct Row;
struct Spot;
template <Times, bool>
__attribute__((flatten, noinline)) Spot sweep_as(const Chain&, const Row&);
__attribute__((flatten)) inline void refresh(const Chain&, int);
__attribute__((flatten)) inline void remove_strings(const Chain&, int);
__attribute__((flatten)) inline bool repair_plan(const Chain&, Operator, i64);
}  // namespace ialns

#include "catch_up.h"

namespace ialns {

static Chain chain_at(const CpuPlace& place, Record* record = nullptr) {
  return Chain(Tables{place.tables}, place.team, record, place.workspace);
}

static Chain plan_at(const CpuPlace& place) {
  return Chain(Tables{place.tables}, place.team, nullptr, place.plan);
}

static void insertion_costs(const CpuPlace& place, int* costs) {
  const Chain chain = chain_at(place);
  load_plan(chain);
  for (int c = 0; c < chain.tables->customers; ++c) {
    each(chain.tables->gaps, [&](int gap) { chain[kRow][gap] = kNone; });
    if (!chain.is_served(c)) sweep(chain, c, kNone);
    each(chain.tables->gaps, [&](int gap) { *costs++ = chain[kRow][gap]; });
  }
}

extern const CpuVariant variant = {
    [](const int* tables) { return workspace_words(Tables{tables}); },
    [](const int* tables, int size) { return Desk::words(Tables{tables}, size); },
    Proposals::words,
    [](const CpuPlace& place, int iterations) {
      advance_alone(chain_at(place, records_of({place.tables}, place.team)), plan_at(place),
                    iterations);
    },
    [](const CpuPlace& place) {
      const Chain plan = plan_at(place);
      load_team(plan, Desk(plan.tables, place.desk, plan.team->size));
      copy_plan(plan, chain_at(place));
    },
    [](const CpuPlace& place, int* records, int member, int* proposals) {
      Chain chain = chain_at(place, reinterpret_cast<Record*>(records) + member);
      propose(chain, plan_at(place), member, Proposals(proposals, chain.team->size));
    },
    [](const CpuPlace& place, int* proposals) {
      const Chain plan = plan_at(place);
      const Desk desk(plan.tables, place.desk, plan.team->size);
      commit(plan, Proposals(proposals, plan.team->size), desk);
      catch_up(chain_at(place), plan, desk);
    },
    insertion_costs,
};

}  // namespace ialns
