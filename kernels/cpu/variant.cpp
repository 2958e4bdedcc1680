// The kernel for one lane width, with or without further rules. Each has its own namespace, so that
// the linker never swaps an inline function for its twin from a wider instruction set.
#include "cpu/variant.h"

#include "cpu/lanes.h"
#include "layout.h"

// Left alone, GCC runs out of its budget for inlining, and makes calls from inner loops.
namespace ialns {
struct Chain;
struct Range;
struct Row;
struct Timing;
struct Insertion;
struct DetourLeg;
struct Pass;
enum Care : int;
__attribute__((flatten)) inline void refresh(const Chain&, int);
__attribute__((flatten)) inline void remove_strings(const Chain&, int);
__attribute__((flatten)) inline bool repair_plan(const Chain&, Operator, i64);
#if IALNS_RULES                                // too large to copy to every caller
#pragma GCC diagnostic ignored "-Wattributes"  // here, inline means only that a header defines it
#define IALNS_WHOLE __attribute__((flatten, noinline))
IALNS_WHOLE Timing cheapest_timing(const Chain&, int);
IALNS_WHOLE void evaluate_by_rules(const Chain&, int);
IALNS_WHOLE int least_cost_in(const Chain&, int, int);
IALNS_WHOLE void offer_slot(const Chain&, int, int);
IALNS_WHOLE void offer_trips(const Chain&, int, Range);
IALNS_WHOLE void put_in(const Chain&, bool);
IALNS_WHOLE Insertion confirmed(const Chain&, const Row&, Insertion);
IALNS_WHOLE bool evaluate_on_in_traffic(const Chain&, int, int);
IALNS_WHOLE void evaluate_back_in_traffic(const Chain&, int, int);
IALNS_WHOLE Timing cheapest_in_traffic(const Chain&, int);
IALNS_WHOLE Pass pass_from(const Chain&, int, int);
IALNS_WHOLE Timing timing_with_choices(const Chain&, int, int);
IALNS_WHOLE void plan_departure(const Chain&, int, Care);
IALNS_WHOLE DetourLeg detour_leg(const Chain&, int, int, int, int, int);
#endif
}  // namespace ialns

#include "catch_up.h"
#include "cpu/questions.h"

namespace ialns {

static Chain chain_at(const TeamView& view, Record* record = nullptr) {
  return Chain(Tables{view.tables}, view.team, record, view.workspace);
}

static Chain plan_at(const TeamView& view) {
  return Chain(Tables{view.tables}, view.team, nullptr, view.plan);
}

extern const CpuVariant variant = {
    [](const int* tables) { return workspace_words(Tables{tables}); },
    [](const int* tables, int size) { return CommitState::words(Tables{tables}, size); },
    Proposals::words,
    [](const TeamView& view, int iterations) {
      advance_alone(chain_at(view, records_of({view.tables}, view.team)), plan_at(view),
                    iterations);
    },
    [](const TeamView& view) {
      const Chain plan = plan_at(view);
      load_team(plan, CommitState(plan.tables, view.state, plan.team->size));
      copy_plan(plan, chain_at(view), plan.tables->routes);
    },
    [](const TeamView& view, int* records, int member, int* proposals) {
      Chain chain = chain_at(view, reinterpret_cast<Record*>(records) + member);
      if (propose(chain, member, Proposals(proposals, chain.team->size))) {
        undo(chain, plan_at(view));
      }
      forget_edits(chain);
    },
    [](const TeamView& view, int* proposals) {
      const Chain plan = plan_at(view);
      const CommitState state(plan.tables, view.state, plan.team->size);
      commit(plan, Proposals(proposals, plan.team->size), state);
      catch_up(chain_at(view), plan, state);
    },
    [](const TeamView& view, int* costs) { fill_alone(chain_at(view), costs); },
    [](const TeamView& view, const int* customers, int count) {
      insert_in_turn(chain_at(view), customers, count);
    },
    [](const TeamView& view, i64* costs) { route_costs(chain_at(view), costs); },
    [](const TeamView& view, int* costs) { insertion_costs(chain_at(view), costs); },
};

}  // namespace ialns
