// The order in which a commit tries its patches: in waves, each on different routes.
#pragma once

#include "propose.h"

namespace ialns {

constexpr int kMostMembers = 1 << 20;
constexpr int kWaveSize = 64;   // the bits of a footprint
constexpr int kMostWaves = 16;  // all chains wait for the commit, and the last waves add little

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

constexpr int kUnsurveyed = kSurveyed - 1;

struct Held {
  Route was;  // before the trial
  int rest;   // of its survey: a gap for survey_backward(), kSurveyed or kUnsurveyed
  u32 since;  // the iteration that first saw it as it is
};

// The commit's own memory.
struct Desk {
  struct Counts {
    int offers, trials;
  };
  Counts* counts;
  Trial* trials;
  Offer* offers;
  Held* held;  // [routes]
  int* keys;   // that order the offers

  static int words(Tables tables, int size) {
    const int bytes = sizeof(Counts) + kWaveSize * sizeof(Trial) + size * sizeof(Offer) +
                      tables->routes * sizeof(Held);
    return padded(bytes / 4 + size);
  }
  Desk(Tables tables, int* memory, int size)
      : counts(reinterpret_cast<Counts*>(memory)),
        trials(reinterpret_cast<Trial*>(counts + 1)),
        offers(reinterpret_cast<Offer*>(trials + kWaveSize)),
        held(reinterpret_cast<Held*>(offers + size)),
        keys(reinterpret_cast<int*>(held + tables->routes)) {}
};

// Patches that free a vehicle go first, then those with most links. Both are rare, and the many
// small ones that come and go would nearly always be in their way. Cost has no say, since that
// would quench the plan.
inline int precedence(Proposals proposals, int member) {
  return proposals.patches[member].frees_vehicle * kMostLinks + proposals.counts[member];
}

inline void list_offers(int size, Proposals proposals, Desk desk) {
  first_warp([&] { once([&] { desk.counts->offers = 0; }); });
  each_thread(size, [&](int member) {
    if (proposals.counts[member] <= 0) return;
    desk.keys[count_up(desk.counts->offers)] =
        member - precedence(proposals, member) * kMostMembers;
  });
  const int count = desk.counts->offers;
  each_thread(count, [&](int i) {
    const int key = desk.keys[i], member = key & (kMostMembers - 1);
    int rank = 0;
    for (int other = 0; other < count; ++other) rank += desk.keys[other] < key;
    desk.offers[rank] = {0, member, proposals.counts[member]};
  });
}

// All lanes call this.
inline u64 footprint(const Chain& plan, const Patch& patch, int links) {
  u64 bits = 0;
  for (int first = 0; first < links; first += kWarp) {
    const Link& link = patch.links[min(first + warp_lane(), links - 1)];
    const int route = plan[kRoute][link.gap];
    if (ballot(plan[kNext][link.gap] != link.was)) return 0;
    bits |= u64{1} << static_cast<u32>(route < 0 ? link.gap : route) % kWaveSize;
  }
  return united(bits);
}

// Offers that share no route with an earlier one become trials. The stale go, and the rest wait.
inline void form_wave(const Chain& plan, Proposals proposals, Desk desk) {
  const int count = desk.counts->offers;
  each_warp(count, [&](int i) {
    Offer& offer = desk.offers[i];
    const u64 bits = footprint(plan, proposals.patches[offer.member], offer.links);
    once([&] { offer.footprint = bits; });
  });
  first_warp([&] {
    u64 taken = 0;
    int waiting = 0, trials = 0;
    for (int first = 0; first < count; first += kWarp) {
      const Offer offer = first + warp_lane() < count ? desk.offers[first + warp_lane()] : Offer{};
      bool goes = false;
      while (const u32 free = ballot(offer.footprint && !(offer.footprint & taken))) {
        taken |= shuffle(offer.footprint, first_bit(free));
        goes |= first_bit(free) == warp_lane();
      }
      const bool waits = offer.footprint && !goes;
      Offer& later = desk.offers[append(waiting, waits)];
      Trial& trial = desk.trials[append(trials, goes)];
      sync();
      if (waits) later = offer;
      if (goes) trial.patch = proposals.patches + offer.member, trial.links = offer.links;
    }
    once([&] { *desk.counts = {waiting, trials}; });
  });
}

}  // namespace ialns
