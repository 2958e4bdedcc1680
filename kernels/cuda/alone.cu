// A whole segment of teams of one, with a warp for each.
#include "cuda/launch.h"
// The rest needs the lanes.
#include "anneal.h"

using namespace ialns;

extern __shared__ int4 shared_workspaces[];  // wide, to align the copies

extern "C" __global__ void __launch_bounds__(kMostBlockThreads, kResidentBlocks)
    advance_chains(const Scalars given, const int* __restrict__ words, int* __restrict__ batch,
                   int* __restrict__ workspaces, int* __restrict__ plans, int chains,
                   int iterations) {
  Scalars scalars = given;
  const i64 chain = warp_number();
  if (chain >= chains) return;
  const Tables tables = scalars.tables(words);
  const int size = workspace_words(tables), in_block = threadIdx.x / kWarp;
  int* workspace = scalars.in_shared ? reinterpret_cast<int*>(shared_workspaces) + in_block * size
                                     : workspaces + chain * size;
  int* team = batch + chain * team_words(tables.header(), 1);
  advance_alone(
      {tables, team, records_of(tables, team), workspace_at(workspace, scalars.in_shared)},
      {tables, team, nullptr, plans + chain * size}, iterations);
}
