// The second half of a team's step: the patches that do not clash join the team's plan.
//
// A patch applies if the links that it replaces still stand, and is taken back if the plan is then
// unsound or dearer than its chain allowed. Patches go in waves, each on different routes, so that
// every warp of a block can try one.
#pragma once

#include "waves.h"

namespace ialns {

// Lists the routes that a patch changes, and remembers them as they were.
inline void hold_routes(const Chain& plan, Desk desk, Trial& trial) {
  int count = 0;
  for (int first = 0; first < trial.links; first += kWarp) {
    const int i = first + warp_lane();
    const int route = i < trial.links ? plan[kRoute][trial.patch->links[i].gap] : -1;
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
      desk.held[route].was = plan.routes[route];
      plan.routes[route].mark = kTouched;
    }
    sync();
  }
  once([&] { trial.route_count = count; });
}

// 1 if the link takes a customer off the plan, -1 if it puts one on, and otherwise 0.
inline int leaving(const Chain& plan, const Link& link) {
  return plan.is_unserved(link.gap, link.next) - plan.is_unserved(link.gap, link.was);
}

// Gives the plan the patch's new links, or its old ones again.
inline void lay(const Chain& plan, const Trial& trial, int Link::* next) {
  each(trial.links, [&](int i) {
    const Link& link = trial.patch->links[i];
    plan.is_unserved(link.gap, link.*next) ? unlink(plan, link.gap)
                                           : join(plan, link.gap, link.*next);
  });
}

// A verdict needs only the walks forward. The others wait until the last wave is over.
inline void apply(const Chain& plan, Desk desk, const Trial& trial) {
  lay(plan, trial, &Link::next);
  each(trial.route_count, [&](int i) {
    const int route = trial.routes[i];
    plan.routes[route].type = type_in(plan, route, plan[kNext]);
    plan.routes[route].mark = kUntouched;
    if (kRules || plan.tables->types > 1) adopt(plan, route);
    desk.held[route].rest = survey_forward(plan, route, Adoption{plan[kRoute], route});
  });
}

inline void take_back(const Chain& plan, Desk desk, const Trial& trial) {
  lay(plan, trial, &Link::was);
  each(trial.route_count, [&](int i) {
    const int route = trial.routes[i];
    plan.routes[route] = desk.held[route].was;
    adopt(plan, route);
    desk.held[route].rest = kUnsurveyed;
  });
}

inline void finish_survey(const Chain& plan, Desk desk, int route) {
  int& rest = desk.held[route].rest;
  if (rest == kSurveyed) return;
  survey_backward(plan, route, rest == kUnsurveyed ? survey_forward(plan, route) : rest);
  rest = kSurveyed;
}

// Most patches only move customers among routes that keep their vehicles. No other trial bears on
// those, so they are judged at once.
//
// Every customer still has one link leading to it, so each route ends. But two exchanges of tails
// can close a loop that no route leads to, which shows as lost customers.
inline Verdict judge_alone(const Chain& plan, Desk desk, const Trial& trial, i64& added) {
  bool is_shared = plan.tally->current.unsound > 0, is_unsound = false;
  i64 rise = 0;
  int lost = 0;
  for (int i = 0; i < trial.route_count; ++i) {
    const Route &was = desk.held[trial.routes[i]].was, &route = plan.routes[trial.routes[i]];
    is_shared |= (was.size == 0) | (route.size == 0) | (was.type != route.type);
    is_unsound |= !route.sound;
    rise += cost_of(plan, route) - cost_of(plan, was);
    lost += was.size - route.size;
  }
  auto changes_pool = [&](int i) { return leaving(plan, trial.patch->links[i]) != 0; };
  if (is_shared || find_first(0, trial.links, changes_pool) < trial.links) return kUndecided;
  if (is_unsound || lost != 0 || rise > trial.patch->allowance) return kTakenBack;
  added += rise;
  return kKept;
}

// Adds a trial to the totals and to the vehicles in use, or with sign -1 takes it out. Returns the
// customers that it has lost.
inline int count_trial(const Chain& plan, Desk desk, const Trial& trial, int sign) {
  int lost = 0;
  for (int i = 0; i < trial.route_count; ++i) {
    const Route &was = desk.held[trial.routes[i]].was, &route = plan.routes[trial.routes[i]];
    count_route(plan, was, -sign);
    count_route(plan, route, sign);
    lost += was.size - route.size;
  }
  for (int i = 0; i < trial.links; ++i) {
    const Link& link = trial.patch->links[i];
    const int leaves = leaving(plan, link);
    if (leaves) count_unserved(plan, plan.tally->candidate, link.gap, sign * leaves);
    lost -= leaves;
  }
  return lost;
}

// The other patches change the fleet in use or the pool, so they are judged one after another.
inline Verdict judge_in_turn(const Chain& plan, Desk desk, const Trial& trial) {
  Tally& tally = *plan.tally;
  const int lost = count_trial(plan, desk, trial, +1);
  const i64 rise = value_of(plan, tally.candidate) - value_of(plan, tally.current);
  bool kept = lost == 0 && tally.candidate.unsound == 0 && rise <= trial.patch->allowance &&
              tally.candidate.routes <= max(plan.team->route_limit, tally.current.routes);
  for (int i = 0; i < trial.route_count; ++i) {
    const int type = plan.routes[trial.routes[i]].type;
    kept &= plan.in_use[type] <= plan.tables.type(type).count;
    tally.slots = max(tally.slots, trial.routes[i] + 1);
  }
  if (!kept) count_trial(plan, desk, trial, -1);
  tally.current = tally.candidate;
  return kept ? kKept : kTakenBack;
}

inline void settle(const Chain& plan, Desk desk, const Trial& trial, Verdict verdict) {
  if (verdict == kTakenBack) return take_back(plan, desk, trial);
  each(trial.links,
       [&](int i) { plan.current()[trial.patch->links[i].gap] = trial.patch->links[i].next; });
  const u32 next_step = static_cast<u32>(plan.team->iteration + 1);
  each(trial.route_count, [&](int i) { desk.held[trial.routes[i]].since = next_step; });
}

// Each warp adds up in `added` what the patches that it has judged alone add to the cost.
inline void try_wave(const Chain& plan, Desk desk, i64& added) {
  const int count = desk.counts->trials;
  each_warp(count, [&](int i) {
    Trial& trial = desk.trials[i];
    hold_routes(plan, desk, trial);
    apply(plan, desk, trial);
    const Verdict verdict = judge_alone(plan, desk, trial, added);
    once([&] { trial.is_in_turn = verdict == kUndecided; });
    if (verdict != kUndecided) settle(plan, desk, trial, verdict);
  });
  auto is_in_turn = [&](int i) { return desk.trials[i].is_in_turn; };
  if (find_first(0, count, is_in_turn) == count) return;
  first_warp([&] {
    once_where(count, is_in_turn,
               [&](int i) { desk.trials[i].verdict = judge_in_turn(plan, desk, desk.trials[i]); });
  });
  each_warp(count, [&](int i) {
    if (is_in_turn(i)) settle(plan, desk, desk.trials[i], desk.trials[i].verdict);
  });
}

// All who are still missing were absent from this step.
inline void count_absences(const Chain& plan) {
  if (plan.tally->current.missing == 0 || plan.team->price_step == 0) return;
  each(plan.tables->customers, [&](int c) { plan.absences()[c] += is_missing(plan, c); });
  once([&] {
    plan.tally->current.absences += plan.tally->current.missing;
    plan.tally->candidate = plan.tally->current;
  });
}

// `plan` is a workspace for the team's current plan. It needs no record.
inline void load_team(const Chain& plan, Desk desk) {
  load_plan(plan);
  save_best(plan);
  const u32 now = static_cast<u32>(plan.team->iteration);
  each(plan.tables->routes,
       [=](int route) { desk.held[route].rest = kSurveyed, desk.held[route].since = now; });
}

// A whole block calls this.
inline void commit(const Chain& plan, Proposals proposals, Desk desk) {
  list_offers(plan.team->size, proposals, desk);
  i64 added = 0;
  for (int wave = 0; wave < kMostWaves && desk.counts->offers > 0; ++wave) {
    form_wave(plan, proposals, desk);
    try_wave(plan, desk, added);
  }
  if (added != 0) once([&] { add_to(plan.tally->candidate.cost, added); });
  each_thread(plan.tally->slots, [&](int route) { finish_survey(plan, desk, route); });
  first_warp([&] {
    once([&] { plan.tally->current.cost = plan.tally->candidate.cost; });
    count_absences(plan);
    once([&] {
      forget_edits(plan);
      note_current(plan);
      tick(plan);
    });
    save_best(plan);
  });
}

}  // namespace ialns
