// What the entry points on a GPU share. NVRTC compiles them with the device as the default
// execution space, which is why no function here or in the headers is marked __device__.
#pragma once

// No one build uses all of the kernel.
#pragma nv_diag_suppress loop_not_reachable, declared_but_not_referenced

// A call would put the chain into slow memory, and hide the constants from the function.
#define inline __forceinline__
#pragma nv_diag_suppress 1835  // It also reaches inline variables, where it means nothing.

#include "cuda/lanes.h"
#include "cuda/sift.h"
#include "tables.h"

namespace ialns {

// gpu_ialns/engines/cuda/shape.py plans launches within these bounds. Sixteen warps on a
// multiprocessor leave 128 registers for each thread. The further rules need more, or they spill.
constexpr int kResidentWarps = kRules ? 8 : 16;
constexpr int kMostBlockWarps = 4;  // of chains
constexpr int kMostBlockThreads = kMostBlockWarps * kWarp;
constexpr int kResidentBlocks = kResidentWarps / kMostBlockWarps;
constexpr int kMostCommitThreads = 2 * kResidentWarps * kWarp;  // It needs half the registers.

// The first argument of every launch. It lies in constant memory, where a field costs no load.
struct Scalars : Header {
  int column_words;
  int in_shared;  // the workspaces of teams of one

  // The macro sets again the fields that a whole class of problems shares, so that the compiler
  // knows them. gpu_ialns/engines/cuda/constants.py chooses them. Call this on a copy: a
  // launch's argument, once written to, is moved to slow memory.
  Tables tables(const int* words) {
    IALNS_CONSTANTS;
    return {words, this, column_words};
  }
};

// Tells the compiler which memory a workspace is in, and hides how its address was worked out, or
// every access would work it out again.
inline int* workspace_at(int* pointer, bool in_shared = false) {
  auto address = in_shared ? __cvta_generic_to_shared(pointer) : __cvta_generic_to_global(pointer);
#ifdef __CUDACC__
  asm("" : "+l"(address));
#endif
  return static_cast<int*>(in_shared ? __cvta_shared_to_generic(address)
                                     : __cvta_global_to_generic(address));
}

template <auto kFunction, class AnyChain, class... Arguments>
__noinline__ auto call_on_rebuilt(const int* words, int column_words, int* team, int* workspace,
                                  u32 random_key, Arguments... arguments) {
  Scalars scalars{*reinterpret_cast<const Header*>(words), column_words, false};
  const Tables tables = scalars.tables(words);
  AnyChain chain(tables, team, nullptr, workspace_at(workspace, scalars.in_shared));
  chain.random = {random_key};
  return kFunction(chain, arguments...);
}

// Calls a function that is too large to copy to all its callers. It gets a chain of its own, so
// that the caller's can stay in registers. Its other arguments are passed by value.
template <auto kFunction, class AnyChain, class... Arguments>
inline auto out_of_line(const AnyChain& chain, Arguments... arguments) {
  return call_on_rebuilt<kFunction, AnyChain>(chain.tables.words, chain.column_words,
                                              reinterpret_cast<int*>(chain.team), chain.columns,
                                              chain.random.key, arguments...);
}

inline int warp_number() { return blockIdx.x * (blockDim.x / kWarp) + threadIdx.x / kWarp; }

}  // namespace ialns
