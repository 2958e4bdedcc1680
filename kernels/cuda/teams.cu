// A segment of wider teams is load_teams, then propose_moves and commit_moves for each step. The
// end of a launch is the one barrier across a GPU that cannot deadlock.
#include "cuda/launch.h"
// The rest needs the lanes.
#include "commit.h"

namespace ialns {

// A team of more than one, and its part of each array. All of it is in global memory.
struct Place {
  int* team;
  Chain plan;
  Desk desk;
  Proposals proposals;

  Place(Tables tables, i64 number, int size, int* batch, int* plans, int* desks, int* all_proposals)
      : team(batch + number * team_words(tables.header(), size)),
        plan(tables, team, nullptr, workspace_at(plans + number * workspace_words(tables))),
        desk(tables, desks + number * Desk::words(tables, size), size),
        proposals(all_proposals + number * Proposals::words(size), size) {}
};

}  // namespace ialns

using namespace ialns;

// With a warp for each team.
extern "C" __global__ void load_teams(const Scalars given, const int* __restrict__ words,
                                      int* __restrict__ batch, int*, int* __restrict__ plans,
                                      int* __restrict__ desks, int* proposals, int, int size) {
  Scalars scalars = given;
  const Place place(scalars.tables(words), blockIdx.x, size, batch, plans, desks, proposals);
  load_team(place.plan, place.desk);
}

// With a warp for each chain. A wide team's step changes most routes, so the warp copies them all,
// and has nothing to undo afterwards.
extern "C" __global__ void __launch_bounds__(kMostBlockThreads, kResidentBlocks)
    propose_moves(const Scalars given, const int* __restrict__ words, int* __restrict__ batch,
                  int* __restrict__ workspaces, int* __restrict__ plans, int* desks,
                  int* __restrict__ proposals, int chains, int size) {
  Scalars scalars = given;
  const int number = warp_number(), member = number % size;
  if (number >= chains) return;
  const Tables tables = scalars.tables(words);
  const Place place(tables, number / size, size, batch, plans, desks, proposals);
  Chain chain(tables, place.team, records_of(tables, place.team) + member,
              workspace_at(workspaces + i64{number} * workspace_words(tables)));
  copy_plan(place.plan, chain, slots_in_reach(place.plan));
  propose(chain, member, place.proposals);
}

// With a block for each team.
extern "C" __global__ void __launch_bounds__(kMostCommitThreads, 1)
    commit_moves(const Scalars given, const int* __restrict__ words, int* batch, int*, int* plans,
                 int* desks, int* __restrict__ proposals, int, int size) {
  Scalars scalars = given;
  const Place place(scalars.tables(words), blockIdx.x, size, batch, plans, desks, proposals);
  commit(place.plan, place.proposals, place.desk);
}
