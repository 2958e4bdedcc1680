// The lane vocabulary on a CUDA warp: each of its 32 threads is one lane.
#pragma once

#include "cuda/threads.h"

namespace ialns {

constexpr int kWidth = kWarp;

using Lanes = int;

inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline Lanes lane_index() { return warp_lane(); }
inline Lanes splat(int value) { return value; }
inline Lanes select(bool mask, Lanes yes, Lanes no) { return mask ? yes : no; }
inline Lanes gather(const int* table, Lanes at) { return table[at]; }

inline int reduce_min(Lanes values) {
#if __CUDA_ARCH__ >= 800
  return __reduce_min_sync(kWholeWarp, values);
#else
  for (int step = kWidth / 2; step > 0; step /= 2) {
    values = min(values, __shfl_xor_sync(kWholeWarp, values, step));
  }
  return values;
#endif
}

inline int reduce_sum(Lanes values) {
  for (int step = kWidth / 2; step > 0; step /= 2) {
    values += __shfl_xor_sync(kWholeWarp, values, step);
  }
  return values;
}

// Returns value * factor * unit, cut to an integer. Each step names the rounding that a CPU uses,
// so no compiler option can change it; and no product is small enough for CuPy's -ftz to flush.
inline int scaled(int value, int factor, float unit) {
  const float rate = __fmul_rn(__int2float_rn(factor), unit);
  return __float2int_rz(__fmul_rn(__int2float_rn(value), rate));
}

inline Lanes magnitude(Lanes values) { return max(values, -values); }

// These round as IEEE 754 says, and this product is never fused with a sum.
inline double product(double a, double b) { return __dmul_rn(a, b); }
inline double square_root(double value) { return __dsqrt_rn(value); }
inline double rounded_down(double value) { return floor(value); }

// On a GPU the function is inlined, so that it sees the header's constants.
template <auto kFunction, class... Arguments>
inline auto call_apart(Arguments... arguments) {
  return kFunction(arguments...);
}

// The array position that this lane works on at one step.
struct Span {
  int mine;
};
inline Span span_at(int first) { return {first + lane_index()}; }
// Returns the positions from `offset` on, in a list of blocks that are `block` positions long.
inline Span span_in(const int* blocks, unsigned block, unsigned offset) {
  offset += lane_index();
  return {static_cast<int>(blocks[offset / block] + offset % block)};
}
inline Lanes splat(int value, Span) { return splat(value); }
inline Lanes positions(Span span) { return span.mine; }
inline Lanes load(const int* array, Span span) { return array[span.mine]; }
template <class Value>
inline Lanes lane_by_lane(Span span, Value value_at) {
  return value_at(span.mine);
}
inline void store(int* array, Span span, Lanes value) { array[span.mine] = value; }

// Copies `count` words, rounded up to fours, from each of some rows `stride` words apart. All rows
// are read before any is written, so that the loads overlap.
inline void copy_rows(int* to, const int* from, Index stride, int rows, int count) {
  constexpr int kAtOnce = 12;
#pragma unroll 1
  for (; rows > 0; rows -= kAtOnce, to += kAtOnce * stride, from += kAtOnce * stride) {
#pragma unroll 1
    for (int i = 4 * warp_lane(); i < count; i += 4 * kWarp) {
      int4 words[kAtOnce];
#pragma unroll
      for (int row = 0; row < kAtOnce; ++row) {
        if (row < rows) words[row] = *reinterpret_cast<const int4*>(from + i + row * stride);
      }
#pragma unroll
      for (int row = 0; row < kAtOnce; ++row) {
        if (row < rows) *reinterpret_cast<int4*>(to + i + row * stride) = words[row];
      }
    }
  }
}

}  // namespace ialns
