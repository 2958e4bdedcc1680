// One chain's segment of IALNS-SA. Include a lane header before this one.
#pragma once

#include "adapt.h"
#include "chain.h"
#include "destroy.h"
#include "pool.h"
#include "repair.h"
#include "routes.h"
#include "strings.h"

namespace ialns {

constexpr int kLevelIterations = 100;
constexpr int kLevels = 536;  // 500 x 0.98^536 < 0.01

// What ranks plans. Unlike their value, it does not depend on the chain's prices.
inline i64 rank_of(const Chain& chain, const Totals& totals) {
  return totals.cost + totals.missing * chain.tables->missing_cost +
         totals.routes * chain.tables->route_cost;
}

inline void note_current(const Chain& chain) {
  Record& record = *chain.record;
  record.cost = rank_of(chain, chain.tally->current);
  if (record.cost < record.best_cost) {
    record.best_cost = record.cost;
    chain.tally->best_is_current = true;
  }
}

// Put off until the chain leaves its best plan, so that a run of improvements costs one copy.
inline void save_best(const Chain& chain) {
  if (!chain.tally->best_is_current) return;
  int* best = chain.best();
  const int* current = chain.current();
  each(chain.tables->gaps, [=](int gap) { best[gap] = current[gap]; });
  once([&] { chain.tally->best_is_current = false; });
}

// Builds the workspace from the stored current plan.
inline void load_chain(const Chain& chain) {
  each(column_count(chain.tables) * chain.tables->gaps, [&](int i) { chain.columns[i] = 0; });
  each(chain.tables->gaps, [&](int gap) {
    close(chain, gap);
    chain[kRoute][gap] = chain.is_customer(gap) ? -1 : gap - chain.tables->first_start;
  });
  each(chain.tables->types, [&](int type) { chain.in_use[type] = 0; });
  once([&] {
    Tally& tally = *chain.tally;
    tally = {};
    for (int r = 0; r < chain.tables->routes; ++r) {
      chain.routes[r] = {0, 0, 0, true, kUntouched};
      restore(chain, r);
      if (chain.routes[r].size > 0) tally.slots = r + 1;
    }
    for (int c = 0; c < chain.tables->customers; ++c) {
      if (!in_pool(chain, c)) continue;
      unlink(chain, c);
      count_unserved(chain, tally.candidate, c, +1);
    }
    tally.current = tally.candidate;
    forget_edits(chain);
    note_current(chain);
  });
}

// Returns false if that broke a route: on roads, the way past a customer can be the slower one.
inline bool destroy_plan(const Chain& chain, Operator destroy) {
  if (chain.tables->tuned) once([&] { chain.tally->seed = pick_seed(chain); });
  if (destroy == kRandom) destroy_random(chain);
  if (destroy == kSimilarity) destroy_similarity(chain);
  if (destroy == kMaxSaving) destroy_max_saving(chain);
  if (destroy == kVehicle) destroy_vehicle(chain);
  if (destroy == kMaxWaiting) destroy_max_waiting(chain);
  once([&] {
    if (destroy == kStrings) remove_strings(chain, chain.tally->seed, chain.record->q);
    if (destroy == kTails) destroy_tails(chain, chain.tally->seed);
    if (destroy == kRefit) destroy_refit(chain, chain.tally->seed);
    refresh_touched(chain);
    recall_some(chain);
  });
  return chain.tally->candidate.unsound == 0;
}

// Ends an iteration: the weights' period and, in the paper's method, the cooling schedule.
inline void tick(const Chain& chain) {
  Record& record = *chain.record;
  const bool paper = !chain.tables->tuned;
  ++record.iteration;
  if (paper && record.iteration % kLevelIterations == 0) {
    record.temperature = record.temperature * 49 / 50;
    record.finished = record.iteration >= kLevels * kLevelIterations;
  }
  if (record.iteration % kWeightPeriod == 0) {
    update_wheel(chain, 0, kGlobalBest);
    update_wheel(chain, kGlobalBest, kOperators);
    record.finished |= paper && record.accepted < kWeightPeriod / 20;
    record.accepted = 0;
  }
}

inline void iterate(Chain& chain) {
  Record& record = *chain.record;
  Tally& tally = *chain.tally;
  chain.random = Random::at(record.key, record.iteration);
  if (chain.tables->scope < chain.tables->customers && record.iteration % kScopeTurn == 0) {
    once([&] { move_scope(chain); });
  }
  const Operator destroy = spin(chain, 0, kGlobalBest, kPickDestroy);
  const Operator repair = spin(chain, kGlobalBest, kOperators, kPickRepair);
  const bool sound = destroy_plan(chain, destroy);

  // Drawing the acceptance limit first lets `tuned` abandon a repair that cannot meet it.
  const i64 current = value_of(chain, tally.current);
  const int luck = chain.tables.luck(chain.random.below(kLuckSteps, kPickLuck));
  const i64 limit = current + (record.temperature * luck >> 20);
  const i64 give_up_at = chain.tables->tuned ? limit : ~u64{0} >> 1;
  const bool repaired = sound && repair_plan(chain, repair, give_up_at);

  const i64 candidate = value_of(chain, tally.candidate);
  const bool new_best = repaired && rank_of(chain, tally.candidate) < record.best_cost;
  const bool accepted = new_best || (repaired && candidate <= limit);
  const Outcome outcome = new_best                           ? kNewBest
                          : !repaired || candidate > current ? kWorse
                          : candidate < current              ? kBetter
                                                             : kEqual;
  if (accepted && !new_best) save_best(chain);
  once([&] {
    accepted ? keep(chain) : undo(chain);
    note_current(chain);
    record.accepted += accepted;
    if (destroy == kSimilarity) record.kept_seed = outcome >= kBetter ? tally.seed : -1;
    reward(chain, destroy, outcome);
    reward(chain, repair, outcome);
    adapt_q(chain, outcome >= kBetter);
    forget_edits(chain);
    tick(chain);
  });
}

// The result does not depend on how a run of iterations is cut into segments.
inline void advance_chain(Tables tables, int* record, int* workspace, int iterations) {
  Chain chain(tables, record, workspace);
  load_chain(chain);
  for (int i = 0; i < iterations && !chain.record->finished; ++i) iterate(chain);
  save_best(chain);
}

}  // namespace ialns
