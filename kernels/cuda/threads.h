// How a GPU's threads work together: the 32 of a warp on one chain, and a block's on one commit.
//
// A warp's threads run the kernel's scalar code alike, with equal values in their registers. They
// may read shared state at any time, but write it only inside once(), each() or store().
#pragma once

#include "layout.h"
namespace ialns {

constexpr int kWarp = 32;
constexpr unsigned kWholeWarp = 0xffffffffu;

constexpr bool kHasConstants = true;  // some fields of the header are known at compile time

// The optimiser learns the constants only after all is inlined. These three keep the largest parts
// that a class does not need from being inlined at all, which took most of the time to compile.
struct Known : Header {
  int column_words = 0, in_shared = 0;
  constexpr Known() : Header{} {
    metric = kPlane, sums_suffice = true, traffic = kByFactors;
#ifdef __CUDACC__
    IALNS_CONSTANTS;
#endif
  }
};
constexpr bool kMayComputeLegs = Known().metric != kMatrices, kMayUseSums = Known().sums_suffice;
constexpr bool kMayHaveTraffic = Known().traffic != kNoTraffic;

using Index = int;  // into an array; a wider one would take two registers

inline int warp_lane() { return threadIdx.x % kWarp; }

// Returns the votes, one bit for each lane.
inline unsigned ballot(bool vote) { return __ballot_sync(kWholeWarp, vote); }
inline int first_bit(unsigned bits) { return __ffs(bits) - 1; }
inline int count_bits(unsigned bits) { return __popc(bits); }

// Returns the value that another lane holds.
inline int shuffle(int value, int lane) { return __shfl_sync(kWholeWarp, value, lane); }

// Votes and shuffles do not order memory accesses; only this does.
inline void sync() { __syncwarp(kWholeWarp); }

// One lane does the work, after all have read the old state and before any reads the new.
template <class Work>
void once(Work work) {
  sync();
  if (warp_lane() == 0) work();
  sync();
}

// The lanes share work(0) ... work(count - 1), which must not depend on each other.
template <class Work>
void each(int count, Work work) {
  sync();
#pragma unroll 1
  for (int i = warp_lane(); i < count; i += kWarp) work(i);
  sync();
}

// The rest is for a whole block. Each call ends when all of its work is done.

// The block's threads share the work.
template <class Work>
void each_thread(int count, Work work) {
#pragma unroll 1
  for (int i = threadIdx.x; i < count; i += blockDim.x) work(i);
  __syncthreads();
}

// The block's warps share the work, and each does its part with all its lanes.
template <class Work>
void each_warp(int count, Work work) {
#pragma unroll 1
  for (int i = threadIdx.x / kWarp; i < count; i += blockDim.x / kWarp) work(i);
  __syncthreads();
}

// One warp does the work, after all have read the old state.
template <class Work>
void first_warp(Work work) {
  __syncthreads();
  if (threadIdx.x < kWarp) work();
  __syncthreads();
}

// These two are for numbers that threads share. This one returns what the counter was.
inline int count_up(int& counter) { return atomicAdd(&counter, 1); }
inline void add_to(long long& sum, long long part) {
  atomicAdd(reinterpret_cast<unsigned long long*>(&sum), static_cast<unsigned long long>(part));
}

}  // namespace ialns
