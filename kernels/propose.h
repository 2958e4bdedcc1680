// The first half of a team's step: each chain tries one move on the team's plan, and writes down
// what it would change.
#pragma once

#include "anneal.h"

namespace ialns {

constexpr int kMostLinks = 208;  // three for each customer that `tuned` can remove, and some cuts

struct Link {
  int gap;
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

// Returns the number of links in which the candidate differs, or -1 if the patch cannot hold them.
inline int write_patch(const Chain& chain, i64 allowance, Patch& patch) {
  const int* current = chain.current();
  int count = 0;
  for_edited_links(chain, [&](int gap, int next) {
    if (current[gap] == next) return;
    if (count < kMostLinks) patch.links[count] = {gap, current[gap], next};
    ++count;
  });
  if (count == 0 || count > kMostLinks) return count ? -1 : 0;
  patch.allowance = allowance;
  patch.frees_vehicle = chain.tally->candidate.routes < chain.tally->current.routes;
  return count;
}

// Leaves the workspace as it was, so any number of chains may take turns on one.
inline void propose(Chain& chain, const Chain& plan, int member, Proposals proposals) {
  const Attempt tried = attempt(chain, member);
  int& count = proposals.counts[member];
  once([&] {
    count = tried.accepted ? write_patch(chain, tried.allowance, proposals.patches[member]) : -1;
  });
  if (count != 0) undo(chain, plan);  // else it has rebuilt the same plan
  once([&] { learn(chain, tried); });
}

}  // namespace ialns
