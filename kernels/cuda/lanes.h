// The lane vocabulary on a CUDA warp: each of its 32 threads is one lane.
//
// All lanes run the kernel's scalar code alike, with equal values in their registers. They may
// read shared state at any time, but write it only inside once(), each() or store().
#pragma once

namespace ialns {

constexpr int kWidth = 32;
constexpr unsigned kWholeWarp = 0xffffffffu;

using Lanes = int;

inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline Lanes lane_index() { return threadIdx.x % kWidth; }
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

// value * factor * unit, cut to an integer. Each step names the rounding that a CPU uses, so no
// compiler option can change it; and no product is small enough for CuPy's -ftz to flush.
inline int scaled(int value, int factor, float unit) {
  const float rate = __fmul_rn(__int2float_rn(factor), unit);
  return __float2int_rz(__fmul_rn(__int2float_rn(value), rate));
}

// The array position that this lane works on at one step.
struct Span {
  int mine;
};
inline Span span_at(int first) { return {first + lane_index()}; }
// The positions from `offset` on, in a list of blocks that are `block` positions long.
inline Span span_in(const int* blocks, unsigned block, unsigned offset) {
  offset += lane_index();
  return {static_cast<int>(blocks[offset / block] + offset % block)};
}
inline Lanes positions(Span span) { return span.mine; }
inline Lanes load(const int* array, Span span) { return array[span.mine]; }
inline void store(int* array, Span span, Lanes value) { array[span.mine] = value; }

// Calls work(position) for those of `count` positions that test(span) does not rule out.
// span_of(offset) says where they are.
template <class SpanOf, class Test, class Work>
void sift(int count, SpanOf span_of, Test test, Work work) {
  for (int offset = 0; offset < count; offset += kWidth) {
    const Span span = span_of(offset);
    if (!test(span)) work(span.mine);
  }
}

// Votes and shuffles do not order memory accesses; only this does.
inline void sync() { __syncwarp(kWholeWarp); }

// One lane does the work, after all have read the old state and before any reads the new.
template <class Work>
void once(Work work) {
  sync();
  if (lane_index() == 0) work();
  sync();
}

// The lanes share work(0) ... work(count - 1), which must not depend on each other.
template <class Work>
void each(int count, Work work) {
  sync();
  for (int i = lane_index(); i < count; i += kWidth) work(i);
  sync();
}

}  // namespace ialns
