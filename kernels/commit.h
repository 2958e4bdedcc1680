// The second half of a team's step: the patches that do not clash join the team's plan.
//
// A patch applies if the links that it replaces still stand, and is taken back if the plan is then
// infeasible or costlier than its chain allowed. Patches go in waves, each on different routes, so
// that every warp of a block can try one.
#pragma once

#include "waves.h"

namespace ialns {

// Lists the routes that a patch changes, and remembers them as they were.
inline void remember_routes(const Chain& plan, CommitState state, Trial& trial) {
  int count = 0;
  for (int first = 0; first < trial.links; first += kWarp) {
    const int i = first + warp_lane();
    const int route = i < trial.links ? plan[kRoute][trial.patch->links[i].slot] : -1;
    const bool is_new = route >= 0 && plan.routes[route].mark == kUntouched;
    bool is_first = false;  // of the lanes that have this route
    for (u32 left = ballot(is_new); left;) {
      is_first |= first_bit(left) == warp_lane();
      left &= ~ballot(route == shuffle(route, first_bit(left)));
    }
    const int place = append(count, is_first);
    sync();
    if (is_first) {
      trial.routes[place] = route;
      RouteHistory& history = state.history[route];
      history.was = plan.routes[route];
      if (!history.is_listed) state.tried[count_up(state.counts->tried)] = route;
      history.is_listed = true;
      plan.routes[route].mark = kTouched;
    }
    sync();
  }
  once([&] { trial.route_count = count; });
}

// Returns 1 if the link takes a customer off the plan, -1 if it puts one on, and otherwise 0.
inline int change_in_unserved(const Chain& plan, const Link& link) {
  return plan.is_unserved(link.slot, link.next) - plan.is_unserved(link.slot, link.was);
}

// Gives the plan the patch's new links, or its old ones again.
inline void set_links(const Chain& plan, const Trial& trial, int Link::* next) {
  each(trial.links, [&](int i) {
    const Link& link = trial.patch->links[i];
    plan.is_unserved(link.slot, link.*next) ? unlink(plan, link.slot)
                                            : join(plan, link.slot, link.*next);
  });
}

inline void begin_evaluation(const Chain& plan, int route) {
  plan.routes[route].type = type_in(plan, route, plan[kNext]);
  plan.routes[route].mark = kUntouched;
  if (kRules || plan.tables->types > 1) adopt(plan, route);
}

inline void apply(const Chain& plan, CommitState state, Trial& trial) {
  remember_routes(plan, state, trial);
  set_links(plan, trial, &Link::next);
  // As in load_plan(), further rules need every stop's route first.
  if (kRules) each(trial.route_count, [&](int i) { begin_evaluation(plan, trial.routes[i]); });
}

// A verdict needs only the forward walks; the others wait for the last wave.
inline void evaluate_trial(const Chain& plan, CommitState state, const Trial& trial) {
  each(trial.route_count, [&](int i) {
    const int route = trial.routes[i];
    if (!kRules) begin_evaluation(plan, route);
    state.history[route].rest = evaluate_forward(plan, route, Adoption{plan[kRoute], route});
  });
}

inline void take_back(const Chain& plan, CommitState state, const Trial& trial) {
  set_links(plan, trial, &Link::was);
  each(trial.route_count, [&](int i) {
    const int route = trial.routes[i];
    plan.routes[route] = state.history[route].was;
    adopt(plan, route);
    state.history[route].rest = kUnevaluated;
  });
}

inline void finish_evaluation(const Chain& plan, CommitState state, int route) {
  int& rest = state.history[route].rest;
  state.history[route].is_listed = false;
  if (rest == kEvaluated) return;
  evaluate_backward(plan, route, rest == kUnevaluated ? evaluate_forward(plan, route) : rest);
  rest = kEvaluated;
}

// Decides on a patch that only moves customers among routes that keep their vehicles, as most do.
// No other trial bears on such a patch. For any other it returns kUndecided.
//
// Every customer still has one link leading to it, so each route ends. But two exchanges of tails
// can close a loop that no route leads to, which shows as lost customers.
inline Verdict decide_alone(const Chain& plan, CommitState state, const Trial& trial, i64& added) {
  bool is_shared = plan.tally->current.infeasible > 0, is_infeasible = false;
  i64 rise = 0;
  int lost = 0;
  for (int i = 0; i < trial.route_count; ++i) {
    const Route &was = state.history[trial.routes[i]].was, &route = plan.routes[trial.routes[i]];
    is_shared |= (was.size == 0) | (route.size == 0) | (was.type != route.type);
    is_infeasible |= !route.feasible;
    rise += cost_of(plan, route) - cost_of(plan, was);
    lost += was.size - route.size;
  }
  auto changes_pool = [&](int i) { return change_in_unserved(plan, trial.patch->links[i]) != 0; };
  if (is_shared || find_first(0, trial.links, changes_pool) < trial.links) return kUndecided;
  if (is_infeasible || lost != 0 || rise > trial.patch->allowance) return kTakenBack;
  added += rise;
  return kKept;
}

// Adds a trial to the totals and to the vehicles in use, or with sign -1 takes it out. Returns the
// customers that it has lost.
inline int count_trial(const Chain& plan, CommitState state, const Trial& trial, int sign) {
  int lost = 0;
  for (int i = 0; i < trial.route_count; ++i) {
    const Route &was = state.history[trial.routes[i]].was, &route = plan.routes[trial.routes[i]];
    count_route(plan, was, -sign);
    count_route(plan, route, sign);
    lost += was.size - route.size;
  }
  for (int i = 0; i < trial.links; ++i) {
    const Link& link = trial.patch->links[i];
    const int leaves = change_in_unserved(plan, link);
    if (leaves) count_unserved(plan, plan.tally->candidate, link.slot, sign * leaves);
    lost -= leaves;
  }
  return lost;
}

// Decides on a patch that changes the fleet in use or the pool. These must go one after another.
inline Verdict decide_in_turn(const Chain& plan, CommitState state, const Trial& trial) {
  Tally& tally = *plan.tally;
  const int lost = count_trial(plan, state, trial, +1);
  const i64 rise = value_of(plan, tally.candidate) - value_of(plan, tally.current);
  bool kept = lost == 0 && tally.candidate.infeasible == 0 && rise <= trial.patch->allowance &&
              tally.candidate.routes <= max(plan.team->route_limit, tally.current.routes);
  for (int i = 0; i < trial.route_count; ++i) {
    const int type = plan.routes[trial.routes[i]].type;
    kept &= plan.in_use[type] <= plan.tables.type(type).count;
    tally.route_end = max(tally.route_end, trial.routes[i] + 1);
  }
  for (int i = 0; has_relations(plan) && i < trial.links; ++i) {
    const Link& link = trial.patch->links[i];
    kept &= change_in_unserved(plan, link) >= 0 || !has_served_rival(plan, link.slot);
  }
  if (!kept) count_trial(plan, state, trial, -1);
  tally.current = tally.candidate;
  return kept ? kKept : kTakenBack;
}

inline void apply_verdict(const Chain& plan, CommitState state, const Trial& trial,
                          Verdict verdict) {
  if (verdict == kTakenBack) return take_back(plan, state, trial);
  each(trial.links, [&](int i) {
    const Link& link = trial.patch->links[i];
    plan.current()[link.slot] = link.next;
    if constexpr (kWarp > 1) return;
    const int place = state.counts->unsaved++;
    if (place < CommitState::unsaved_room(plan.tables)) state.unsaved[place] = link.slot;
  });
  const u32 next_step = static_cast<u32>(plan.team->iteration + 1);
  each(trial.route_count, [&](int i) { state.history[trial.routes[i]].since = next_step; });
}

// Tries a wave's patches. Each warp sums in `added` the costs of those that it has kept alone.
inline void try_wave(const Chain& plan, CommitState state, i64& added) {
  const int count = state.counts->trials;
  // Relations look at other trials' stops, so no warp may move any while another evaluates.
  const bool is_in_step = has_relations(plan);
  if (is_in_step) each_warp(count, [&](int i) { apply(plan, state, state.trials[i]); });
  each_warp(count, [&](int i) {
    Trial& trial = state.trials[i];
    if (!is_in_step) apply(plan, state, trial);
    evaluate_trial(plan, state, trial);
    const Verdict verdict = is_in_step ? kUndecided : decide_alone(plan, state, trial, added);
    once([&] { trial.is_in_turn = verdict == kUndecided; });
    if (verdict != kUndecided) apply_verdict(plan, state, trial, verdict);
  });
  auto is_in_turn = [&](int i) { return state.trials[i].is_in_turn; };
  if (find_first(0, count, is_in_turn) == count) return;
  first_warp([&] {
    once_where(count, is_in_turn, [&](int i) {
      state.trials[i].verdict = decide_in_turn(plan, state, state.trials[i]);
    });
  });
  each_warp(count, [&](int i) {
    if (is_in_turn(i)) apply_verdict(plan, state, state.trials[i], state.trials[i].verdict);
  });
}

// Counts one more absence for each customer who is still missing. That takes a look at every
// customer, so a large plan counts several steps' at once.
inline void count_absences(const Chain& plan) {
  if (plan.tally->current.missing == 0 || plan.team->price_step == 0) return;
  constexpr int kCustomersPerStep = 8192;
  const int steps = plan.tables->customers / kCustomersPerStep + 1;
  if (static_cast<u32>(plan.team->iteration) % steps != 0) return;
  each(plan.tables->customers, [&](int c) { plan.absences()[c] += steps * is_missing(plan, c); });
  once([&] {
    plan.tally->current.absences += steps * plan.tally->current.missing;
    plan.tally->candidate = plan.tally->current;
  });
}

// Does what save_best() does, but copies only the links that have changed, if they are few.
inline void save_best_links(const Chain& plan, CommitState state) {
  const int room = CommitState::unsaved_room(plan.tables);
  int& count = state.counts->unsaved;
  if (!plan.tally->best_is_current) return once([&] { count = min(count, room); });
  if (count >= room) save_best(plan);
  once([&] {
    for (int i = 0; count < room && i < count; ++i) {
      plan.best()[state.unsaved[i]] = plan.current()[state.unsaved[i]];
    }
    plan.tally->best_is_current = false, count = 0;
  });
}

// Builds `plan`, the workspace for a team's current plan. It needs no record.
inline void load_team(const Chain& plan, CommitState state) {
  load_plan(plan);
  once([&] { state.counts->unsaved = kNone; });
  save_best_links(plan, state);
  const u32 now = static_cast<u32>(plan.team->iteration);
  each(plan.tables->routes, [=](int route) {
    state.history[route].rest = kEvaluated, state.history[route].since = now;
    state.history[route].is_listed = false;
  });
}

// Commits one step's proposals. On a GPU a whole block calls this.
inline void commit(const Chain& plan, Proposals proposals, CommitState state) {
  list_offers(plan.team->size, proposals, state);
  i64 added = 0;
  for (int wave = 0; wave < kMostWaves && state.counts->offers > 0; ++wave) {
    form_wave(plan, proposals, state);
    try_wave(plan, state, added);
  }
  if (added != 0) once([&] { add_to(plan.tally->candidate.cost, added); });
  each_thread(state.counts->tried, [&](int i) { finish_evaluation(plan, state, state.tried[i]); });
  first_warp([&] {
    once([&] { plan.tally->current.cost = plan.tally->candidate.cost; });
    count_absences(plan);
    once([&] {
      forget_edits(plan);
      note_current(plan);
      count_iteration(plan);
    });
    save_best_links(plan, state);
  });
}

}  // namespace ialns
