// What a chain learns as it runs: its operators' weights, and how many customers to remove.
#pragma once

#include "chain.h"

namespace ialns {

enum Outcome { kWorse, kEqual, kBetter, kNewBest };

// Draws one of the operators from `first` up to `end`, in proportion to their weights.
inline Operator spin_wheel(const Chain& chain, int first, int end, Random random, Purpose purpose) {
  const int* weights = chain.record->weights;
  int total = 0;
  for (int op = first; op < end; ++op) total += weights[op];
  int left = random.below(total, purpose), chosen = first;
  for (int op = first; op < end; ++op) {
    left -= weights[op];
    chosen += left >= 0;
  }
  return static_cast<Operator>(chosen);
}

inline void reward(const Chain& chain, Operator op, Outcome outcome) {
  chain.record->scores[op] += outcome == kNewBest  ? chain.tables->score_best
                              : outcome == kBetter ? chain.tables->score_better
                              : outcome == kEqual  ? chain.tables->score_equal
                                                   : chain.tables->score_worse;
  chain.record->uses[op] += 1;
  chain.record->total_uses[op] += 1;
  chain.record->work[op] += chain.tally->work + 1;
}

// A weight grows for as long as its operator scores more for its work than the whole wheel does.
inline int earned_weight(const Chain& chain, int op, i64 wheel_score, i64 wheel_work) {
  const Record& record = *chain.record;
  // One free point on both sides keeps an operator with few uses near the weight that it has.
  const i64 expected = 256 + 256 * wheel_score * record.work[op] / wheel_work;
  const i64 weight =
      record.weights[op] * (256 * i64{1 + record.scores[op]} + expected) / expected / 2;
  // Greedy operators score by undoing what the heat has just done. Where only sums limit the routes
  // that is all they do, and yet they would take a quarter of the turns.
  const int prior = chain.tables.priors()[op];
  const int most = chain.sums_suffice ? min(4 * prior, kWeightOne) : kWeightOne;
  return max(weight < most ? int(weight) : most, (prior + 3) / 4);
}

inline int paper_weight(const Chain& chain, int op) {
  const Record& record = *chain.record;
  const i64 alpha = chain.tables->weight_alpha;
  const i64 earned = i64{kWeightOne} * record.scores[op] / record.uses[op];
  const int weight = int((alpha * record.weights[op] + (kBillion - alpha) * earned) / kBillion);
  return max(weight, chain.tables->least_weight);
}

inline void update_wheel(const Chain& chain, int first, int end) {
  Record& record = *chain.record;
  i64 wheel_score = 0, wheel_work = 0;
  for (int op = first; op < end; ++op) {
    wheel_score += record.scores[op];
    wheel_work += record.work[op];
  }
  for (int op = first; op < end; ++op) {
    if (record.uses[op] == 0) continue;
    record.weights[op] = chain.tables->tuned ? earned_weight(chain, op, wheel_score, wheel_work)
                                             : paper_weight(chain, op);
    record.scores[op] = record.uses[op] = 0;
    record.work[op] = 0;
  }
}

// Changes q, the number of customers to remove: down after successes, and up after failures.
inline void adapt_q(const Chain& chain, bool improved) {
  enum { kLowered, kUsual, kRaised, kHighest };
  Record& record = *chain.record;
  const int* levels = chain.tables.q_levels();
  if (improved) {
    const int most = chain.tables->successes_to_lower;
    record.streak = min(max(record.streak, 0) + 1, most);
    record.q = record.streak == most ? levels[kLowered] : min(record.q, levels[kUsual]);
  } else {
    const int most = chain.tables->failures_to_highest;
    const int failures = min(max(-record.streak, 0) + 1, most);
    record.streak = -failures;
    if (failures < chain.tables->failures_to_raise) return;
    record.q = levels[failures == most ? kHighest : kRaised];
  }
}

}  // namespace ialns
