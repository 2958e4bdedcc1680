// The order in which a commit tries its patches: in waves, each on different routes.
#pragma once

#include "propose.h"

namespace ialns {

constexpr int kMostMembers = 1 << 20;
constexpr int kFootprintBits = 64;
constexpr int kWaveSize = 32;   // trials at most, which a GPU's block makes all at once
constexpr int kMostWaves = 16;  // all chains wait for the commit, and the last waves add little

// A patch that waits for a wave.
struct Offer {
  u64 footprint;  // its routes and unserved customers, one bit each, modulo 64; 0 if it is stale
  int member;
  int links;
};

enum Verdict { kUndecided, kKept, kTakenBack };

// An offer in the present wave.
struct Trial {
  const Patch* patch;
  int links;
  int is_in_turn;   // its verdict depends on other trials,
  Verdict verdict;  // and is then passed on here
  int route_count;
  int routes[kMostLinks];
};

constexpr int kUnevaluated = kEvaluated - 1;

// What the commit remembers of a route.
struct RouteHistory {
  Route was;      // before the trial
  int rest;       // what is left to do: a slot for evaluate_backward(), kEvaluated or kUnevaluated
  u32 since;      // the iteration that first saw it as it is
  int is_listed;  // among the routes that this step has tried
};

// The commit's own memory.
struct CommitState {
  struct Counts {
    int offers, trials, tried, unsaved;
  };
  Counts* counts;
  Trial* trials;
  Offer* offers;
  RouteHistory* history;  // [routes]
  int* keys;              // that order the offers
  // These lists keep a step's cost from growing with the plan.
  int* tried;    // [routes] those that this step has tried a patch on
  int* unsaved;  // the slots in which the best plan may differ, unless they fill their room

  // A GPU copies a whole plan for each chain anyway, so it keeps no list of slots.
  static int unsaved_room(Tables tables) { return kWarp > 1 ? 0 : tables->slots / 8; }

  static int words(Tables tables, int size) {
    const int bytes = sizeof(Counts) + kWaveSize * sizeof(Trial) + size * sizeof(Offer) +
                      tables->routes * sizeof(RouteHistory);
    return padded(bytes / 4 + size + tables->routes + unsaved_room(tables));
  }
  CommitState(Tables tables, int* memory, int size)
      : counts(reinterpret_cast<Counts*>(memory)),
        trials(reinterpret_cast<Trial*>(counts + 1)),
        offers(reinterpret_cast<Offer*>(trials + kWaveSize)),
        history(reinterpret_cast<RouteHistory*>(offers + size)),
        keys(reinterpret_cast<int*>(history + tables->routes)),
        tried(keys + size),
        unsaved(tried + tables->routes) {}
};

// Patches that free a vehicle go first, then those with most links. Both are rare, and the many
// small ones that come and go would nearly always be in their way. Cost has no say, since that
// would quench the plan.
inline int precedence(Proposals proposals, int member) {
  return proposals.patches[member].frees_vehicle * kMostLinks + proposals.counts[member];
}

inline void list_offers(int size, Proposals proposals, CommitState state) {
  first_warp([&] { once([&] { state.counts->offers = state.counts->tried = 0; }); });
  each_thread(size, [&](int member) {
    if (proposals.counts[member] <= 0) return;
    state.keys[count_up(state.counts->offers)] =
        member - precedence(proposals, member) * kMostMembers;
  });
  const int count = state.counts->offers;
  auto count_earlier = [&](int i, int first) {
    int earlier = 0;
    for (int j = first; j < count; j += kParts) earlier += state.keys[j] < state.keys[i];
    return earlier;
  };
  auto put = [&](int i, int rank) {
    const int member = state.keys[i] & (kMostMembers - 1);
    state.offers[rank] = {0, member, proposals.counts[member]};
  };
  each_in_parts(count, count_earlier, [](int a, int b) { return a + b; }, put);
}

inline void find_footprints(const Chain& plan, Proposals proposals, CommitState state) {
  constexpr u64 kStale = ~u64{0};  // which no other part can hide
  auto of_links = [&](int i, int first) {
    const Offer& offer = state.offers[i];
    u64 bits = 0;
    for (int j = first; j < offer.links; j += kParts) {
      const Link& link = proposals.patches[offer.member].links[j];
      const int route = plan[kRoute][link.slot];
      if (plan[kNext][link.slot] != link.was) return kStale;
      bits |= u64{1} << static_cast<u32>(route < 0 ? link.slot : route) % kFootprintBits;
    }
    return bits;
  };
  auto put = [&](int i, u64 bits) { state.offers[i].footprint = bits == kStale ? 0 : bits; };
  each_in_parts(state.counts->offers, of_links, [](u64 a, u64 b) { return a | b; }, put);
}

// Makes trials of the offers that share no route with an earlier one. Stale offers are dropped, and
// the rest wait.
inline void form_wave(const Chain& plan, Proposals proposals, CommitState state) {
  const int count = state.counts->offers;
  find_footprints(plan, proposals, state);
  first_warp([&] {
    u64 taken = 0;
    int waiting = 0, trials = 0, room = kWaveSize;
    for (int first = 0; first < count; first += kWarp) {
      const Offer offer = first + warp_lane() < count ? state.offers[first + warp_lane()] : Offer{};
      bool goes = false;
      while (const u32 free = ballot(offer.footprint && !(offer.footprint & taken))) {
        taken |= shuffle(offer.footprint, first_bit(free));
        if (--room == 0) taken = ~u64{0};
        goes |= first_bit(free) == warp_lane();
      }
      const bool waits = offer.footprint && !goes;
      Offer& later = state.offers[append(waiting, waits)];
      Trial& trial = state.trials[append(trials, goes)];
      sync();
      if (waits) later = offer;
      if (goes) trial.patch = proposals.patches + offer.member, trial.links = offer.links;
    }
    once([&] { state.counts->offers = waiting, state.counts->trials = trials; });
  });
}

}  // namespace ialns
