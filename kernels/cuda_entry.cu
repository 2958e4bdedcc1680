// The kernel's entry points on a GPU. NVRTC compiles this with the device as the default execution
// space, which is why no function here or in the headers is marked __device__.
#include "lanes_cuda.h"
#include "layout.h"

// Left alone, NVRTC unrolls every walk along a route and copies it to every caller, which makes
// the code far larger and slower to compile, and leaves it short of registers.
namespace ialns {
struct Chain;
struct Row;
__noinline__ inline void refresh(const Chain&, int);
__noinline__ inline void mend(const Chain&, int, int);
__noinline__ inline void remove_strings(const Chain&, int, int, int);
__noinline__ inline Row sweep(const Chain&, int);
__noinline__ inline bool destroy_plan(const Chain&, Operator);
__noinline__ inline bool repair_plan(const Chain&, Operator, i64);
}  // namespace ialns

#define for _Pragma("unroll 1") for
#include "anneal.h"
#undef for

// gpu_ialns/engines/cuda/shape.py plans launches within these bounds. Four such blocks on a
// multiprocessor leave 128 registers for each thread.
constexpr int kMostBlockThreads = 4 * ialns::kWidth;
constexpr int kResidentBlocks = 4;

extern __shared__ long long shared_workspaces[];  // wide, to align the 64-bit fields

// The host asks, so that the workspace's layout is written down only once.
extern "C" __global__ void measure_workspace(const int* tables, int* words) {
  *words = ialns::workspace_words(ialns::Tables{tables});
}

// Each warp advances one record, in place. `global_workspaces` is unused if `in_shared`.
extern "C" __global__ void __launch_bounds__(kMostBlockThreads, kResidentBlocks)
    advance_chains(const int* words, int* records, int* global_workspaces, int in_shared,
                   int chains, int iterations) {
  const int warp = threadIdx.x / ialns::kWidth;
  const ialns::i64 chain = blockIdx.x * (blockDim.x / ialns::kWidth) + warp;
  if (chain >= chains) return;
  const ialns::Tables tables{words};
  const int size = ialns::workspace_words(tables);
  int* workspace = in_shared ? reinterpret_cast<int*>(shared_workspaces) + warp * size
                             : global_workspaces + chain * size;
  ialns::advance_chain(tables, records + chain * tables->record_words, workspace, iterations);
}
