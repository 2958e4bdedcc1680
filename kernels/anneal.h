// One iteration of IALNS-SA, and a segment of a team of one. Include a lane header first.
#pragma once

#include "adapt.h"
#include "chain.h"
#include "operators/destroy.h"
#include "operators/link_exchange.h"
#include "operators/rearranging.h"
#include "operators/relatives.h"
#include "operators/repair.h"
#include "operators/string_removal.h"
#include "plan/copies.h"
#include "plan/pool.h"
#include "plan/routes.h"
#include "rules/tidying.h"

namespace ialns {

constexpr int kExchangePercent = 85;  // of the uses of `tails`, on a problem with detours
// The share of iterations that trust the bounds, and work out timetables only after the repair.
// Most repairs are given up before that; but where bounds mislead, only the others get anywhere.
constexpr int kDeferringPercent = 80;

// The key by which plans are ranked. Unlike their value, it does not depend on the team's prices.
struct Rank {
  i64 shortfall;  // 1 for each missing customer, and more than for all of them for each point
  i64 cost;       // decides between equal shortfalls

  bool beats_best_of(const Team& team) const {
    return shortfall != team.best_shortfall ? shortfall < team.best_shortfall
                                            : cost < team.best_cost;
  }
};

inline Rank rank_of(const Chain& chain, const Totals& totals) {
  return {priority_of(totals) * (chain.tables->customers + 1) + totals.missing,
          totals.cost + totals.routes * chain.tables->route_cost};
}

// Stores the current plan's rank, and notes whether it is the team's best.
inline void note_current(const Chain& chain) {
  Team& team = *chain.team;
  const Rank rank = rank_of(chain, chain.tally->current);
  team.shortfall = rank.shortfall, team.cost = rank.cost;
  if (rank.beats_best_of(team)) {
    team.best_shortfall = rank.shortfall, team.best_cost = rank.cost;
    chain.tally->best_is_current = true;
  }
}

// Copies the best plan, only once the chain leaves it, so a run of improvements costs one copy.
inline void save_best(const Chain& chain) {
  if (!chain.tally->best_is_current) return;
  int* best = chain.best();
  const int* current = chain.current();
  each(chain.tables->slots, [=](int slot) { best[slot] = current[slot]; });
  once([&] { chain.tally->best_is_current = false; });
}

// Builds the workspace from the stored current plan.
inline void load_plan(const Chain& chain) {
  if (const int forget = chain.team->forget) {
    int* absences = chain.absences();
    each(chain.tables->customers,
         [=](int c) { absences[c] = i64{256 - forget} * absences[c] >> 8; });
  }
  each(workspace_words(chain.tables), [&](int i) { chain.columns[i] = 0; });
  each(chain.tables->slots, [&](int slot) {
    close(chain, slot);
    chain[kNext][slot] = slot;
    chain[kRoute][slot] = chain.is_customer(slot) ? -1 : slot - chain.tables->first_start;
  });
  each(chain.tables->routes, [&](int r) {
    chain.routes[r].type = type_in(chain, r, chain.current());
    relink(chain, r, chain.current());
    if constexpr (!kRules) evaluate(chain, r);
  });
  // Further rules ask which route another stop is on, so all the routes must have theirs first.
  if constexpr (kRules) each(chain.tables->routes, [&](int r) { evaluate(chain, r); });
  Tally& tally = *chain.tally;
  once_where(
      chain.tables->routes, [&](int r) { return chain.routes[r].size > 0; },
      [&](int r) {
        count_route(chain, chain.routes[r], +1);
        tally.route_end = r + 1;
      });
  if (has_relations(chain)) keep_one_of_each(chain);
  for (int r = 0; kRules && r < tally.route_end; ++r) make_feasible(chain, r);
  once_where(
      chain.tables->customers, [&](int c) { return in_pool(chain, c); },
      [&](int c) { count_unserved(chain, tally.candidate, c, +1); });
  once([&] {
    chain.team->forget = 0;
    tally.current = tally.candidate;
    forget_edits(chain);
    note_current(chain);
  });
}

// Adds what must go along with the removed customers under further rules, and those to recall.
inline void complete_removal(const Chain& chain, Operator destroy) {
  // Relations are broken only by joining stops, and not by removing any.
  const bool has_followers = chain.tables->shipments || chain.tables->reloads_per_depot;
  if (has_followers || destroy == kTails) remove_all_strays(chain);
  recall_some(chain);
  if (has_relations(chain)) out_of_line<gather_relatives>(chain);
  if (has_relations(chain) && has_followers) remove_all_strays(chain);
  set_aside_followers(chain);
}

// Removes customers. Returns false if that made a route infeasible, as it can where the road past a
// customer is slower than the road through it.
inline bool destroy_plan(const Chain& chain, Operator destroy) {
  if (chain.tables->tuned) once([&] { chain.tally->seed = pick_seed(chain); });
  if (destroy == kRandom) destroy_random(chain);
  if (destroy == kSimilarity) destroy_similarity(chain);
  if (destroy == kMaxSaving) destroy_max_saving(chain);
  if (destroy == kVehicle) destroy_vehicle(chain);
  if (destroy == kMaxWaiting) destroy_max_waiting(chain);
  bool removes_strings = destroy == kStrings || destroy == kRefit;
  if (destroy == kRefit) once([&] { refit(chain, chain.tally->seed); });
  if (destroy == kTails) {
    if (chain.tables->detours && chain.shared.percent(kExchangePercent, kPickExchange)) {
      once([&] { LinkExchange(chain).run(chain.tally->seed); });
    } else {
      removes_strings = cross_tails(chain, chain.tally->seed);
    }
  }
  if (removes_strings) remove_strings(chain, chain.tally->seed);
  if constexpr (kRules) once([&] { complete_removal(chain, destroy); });
  if (!chain.sums_suffice || chain.tally->candidate.infeasible > 0) refresh_touched(chain);
  if constexpr (!kRules) once([&] { recall_some(chain); });
  return chain.tally->candidate.infeasible == 0;
}

// Draws the rise in value that acceptance lets pass, at the temperature around the seed.
inline i64 draw_allowance(const Chain& chain) {
  const int draw = chain.tables.exponential(chain.random.below(kExponentials, kPickThreshold));
  const i64 rise = chain.team->temperature * draw >> 20;
  return chain.tables->local_heat ? rise * chain.tables.heat(chain.tally->seed) >> 8 : rise;
}

// The result of one destroy and repair. The workspace holds its candidate plan.
struct Attempt {
  Operator destroy, repair;
  Outcome outcome;
  bool accepted;
  bool changes_plan;  // it is accepted, and not known to be the same plan again
  i64 allowance;      // the rise in value that acceptance lets pass
};

// Destroys, repairs and decides on acceptance. `member` is the chain's number in its team.
inline Attempt attempt(Chain& chain, int member) {
  const Team& team = *chain.team;
  const Tally& tally = *chain.tally;
  chain.random = Random::at(chain.record->key, team.iteration);
  const Random shared = chain.shared = Random::at(team.key, team.iteration);
  const Operator destroy = spin_wheel(chain, 0, kGlobalBest, shared, kPickDestroy);
  const Operator repair = spin_wheel(chain, kGlobalBest, kOperators, shared, kPickRepair);
  if (leaves_scope(chain)) once([&] { move_scope(chain, member); });
  const bool defers_timetables = kRules && chain.tables->needs_timetables && chain.tables->tuned &&
                                 shared.percent(kDeferringPercent, kPickDeferral);
  if constexpr (kRules) {
    once([&] {
      chain.tally->defers_timetables = defers_timetables, chain.tally->is_mid_move = true;
    });
  }
  const bool feasible = destroy_plan(chain, destroy);

  // Drawing the acceptance limit first lets `tuned` abandon a repair that cannot meet it.
  const i64 current = value_of(chain, tally.current);
  const i64 limit = current + draw_allowance(chain);
  bool repaired = feasible && repair_plan(chain, repair, limit);
  if constexpr (kRules) {
    if (repaired && has_relations(chain)) once([&] { out_of_line<leave_out_strays>(chain); });
    if (repaired && defers_timetables) once([&] { finish_timetables(chain); });
    repaired &= tally.candidate.infeasible == 0;
  }

  const i64 candidate = value_of(chain, tally.candidate);
  const bool new_best = repaired && rank_of(chain, tally.candidate).beats_best_of(team);
  const Outcome outcome = new_best                           ? kNewBest
                          : !repaired || candidate > current ? kWorse
                          : candidate < current              ? kBetter
                                                             : kEqual;
  const bool accepted = new_best || (repaired && candidate <= limit);
  const bool is_same = outcome == kEqual && are_edits_local(chain) && is_as_before(chain);
  return {destroy,
          repair,
          outcome,
          accepted,
          accepted && !is_same,
          (candidate > limit ? candidate : limit) - current};
}

// Updates the chain's operator weights and its q after an attempt.
inline void learn(const Chain& chain, const Attempt& tried) {
  Record& record = *chain.record;
  const bool improved = tried.outcome >= kBetter;
  record.accepted += tried.accepted;
  if (tried.destroy == kSimilarity) record.kept_seed = improved ? chain.tally->seed : -1;
  reward(chain, tried.destroy, tried.outcome);
  reward(chain, tried.repair, tried.outcome);
  adapt_q(chain, improved);
  if ((chain.team->iteration + 1) % chain.tables->weight_period != 0) return;
  update_wheel(chain, 0, kGlobalBest);
  update_wheel(chain, kGlobalBest, kOperators);
  const bool is_stuck = !chain.tables->tuned && record.accepted < chain.tables->fewest_accepted;
  if (is_stuck) chain.team->finished = true;
  record.accepted = 0;
}

// Counts the iteration, and cools by the paper's schedule. Under `tuned` the host does the cooling.
inline void count_iteration(const Chain& chain) {
  Team& team = *chain.team;
  ++team.iteration;
  if (chain.tables->tuned || team.iteration % chain.tables->level_iterations != 0) return;
  const i64 rate = chain.tables->cooling_rate;  // The product fits only in two parts.
  team.temperature =
      team.temperature / kBillion * rate + team.temperature % kBillion * rate / kBillion;
  team.finished |= team.iteration >= chain.tables->last_iteration;
}

inline void iterate(Chain& chain, const Chain& plan) {
  const Attempt tried = attempt(chain, 0);
  if (tried.changes_plan && tried.outcome != kNewBest) save_best(chain);
  tried.changes_plan ? keep(chain, plan) : undo(chain, plan);
  once([&] {
    note_current(chain);
    learn(chain, tried);
    forget_edits(chain);
    count_iteration(chain);
  });
}

// Runs a team of one. The result does not depend on how its iterations are cut into segments.
inline void advance_alone(Chain chain, const Chain& plan, int iterations) {
  load_plan(chain);
  copy_plan(chain, plan, chain.tables->routes);
  for (int i = 0; i < iterations && !chain.team->finished; ++i) iterate(chain, plan);
  save_best(chain);
}

}  // namespace ialns
