// The first half of a team's step: each chain tries one move on the team's plan, and writes down
// what it would change.
#pragma once

#include "anneal.h"

namespace ialns {

constexpr int kMostLinks = 208;  // three for each customer that `tuned` can remove, and some cuts

// One change to a plan: the place that follows a slot.
struct Link {
  int slot;
  int was;  // the next place in the plan that the chain saw
  int next;
};

struct alignas(64) Patch {
  i64 allowance;  // the rise in value that its chain's acceptance let pass
  int frees_vehicle;
  Link links[kMostLinks];
};

// One step's proposals, by member.
struct Proposals {
  int* counts;  // of links; no patch unless positive
  Patch* patches;

  static i64 words(int size) { return padded(size) + size * i64{sizeof(Patch) / 4}; }
  Proposals(int* memory, int size)
      : counts(memory), patches(reinterpret_cast<Patch*>(memory + padded(size))) {}
};

// Counts the links in which the candidate differs, and writes down as many as the patch holds.
inline void write_links(const Chain& chain, Patch& patch, int& count) {
  const int* current = chain.current();
  each_edited_link(chain, [&](int slot, int next) {
    const int was = current[slot];
    if (was == next) return;
    const int i = count_up(count);
    if (i < kMostLinks) patch.links[i] = {slot, was, next};
  });
}

// Makes one chain's proposal. Returns whether its workspace then differs from the team's plan.
inline bool propose(Chain& chain, int member, Proposals proposals) {
  const Attempt tried = attempt(chain, member);
  Patch& patch = proposals.patches[member];
  int& count = proposals.counts[member];
  once([&] {
    count = tried.changes_plan ? 0 : -1;
    learn(chain, tried);
  });
  if (!tried.changes_plan) return true;
  write_links(chain, patch, count);
  if (count == 0) return chain.sums_suffice;
  once([&] {
    if (count > kMostLinks) count = -1;
    patch.allowance = tried.allowance;
    patch.frees_vehicle = chain.tally->candidate.routes < chain.tally->current.routes;
  });
  return true;
}

}  // namespace ialns
