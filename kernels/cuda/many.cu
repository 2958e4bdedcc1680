// A whole segment of teams of one, with a warp for each, on many problems of one class.
#include "cuda/launch.h"
// The rest needs the lanes.
#include "anneal.h"

using namespace ialns;

extern __shared__ int4 shared_workspaces[];  // wide, to align the copies

// A problem's tables, a team and a workspace each have as much room as the largest needs.
extern "C" __global__ void __launch_bounds__(kMostBlockThreads, kResidentBlocks)
    advance_problems(const Scalars given, const int* __restrict__ all_words,
                     const int* __restrict__ iterations, int* __restrict__ batch,
                     int* __restrict__ workspaces, int* __restrict__ plans, int chains,
                     int chains_per_problem, int tables_room, int team_room, int workspace_room) {
  const i64 chain = warp_number();
  if (chain >= chains) return;
  const i64 problem = static_cast<int>(chain) / chains_per_problem;
  const int* words = all_words + problem * tables_room;
  Scalars scalars{*reinterpret_cast<const Header*>(words), given.column_words, given.in_shared};
  const Tables tables = scalars.tables(words);
  const int in_block = threadIdx.x / kWarp;
  int* workspace = scalars.in_shared
                       ? reinterpret_cast<int*>(shared_workspaces) + in_block * workspace_room
                       : workspaces + chain * workspace_room;
  int* team = batch + chain * team_room;
  advance_alone(
      {tables, team, records_of(tables, team), workspace_at(workspace, scalars.in_shared)},
      {tables, team, nullptr, plans + chain * workspace_room}, iterations[problem]);
}
