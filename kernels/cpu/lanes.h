// The lane vocabulary on CPU vectors. The build compiles the kernel once for each IALNS_WIDTH,
// in a namespace of its own, and cpu/batch.cpp picks one at run time.
#pragma once

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "cpu/threads.h"

namespace ialns {

constexpr int kWidth = IALNS_WIDTH;

#if IALNS_WIDTH == 1
using Lanes = int;
inline Lanes lane_index() { return 0; }
inline Lanes gather(const int* table, Lanes at) { return table[at]; }
inline unsigned bits_of(bool mask) { return mask; }
#else
using Lanes = int __attribute__((vector_size(4 * kWidth)));
inline Lanes min(Lanes a, Lanes b) { return a < b ? a : b; }
inline Lanes max(Lanes a, Lanes b) { return a > b ? a : b; }
#endif

#if IALNS_WIDTH == 4  // NEON, and SSE2 on old x86 processors
inline Lanes lane_index() { return Lanes{0, 1, 2, 3}; }
inline Lanes gather(const int* table, Lanes at) {
  return Lanes{table[at[0]], table[at[1]], table[at[2]], table[at[3]]};
}
inline int reduce_min(Lanes v) {
  v = min(v, Lanes{v[2], v[3], v[0], v[1]});
  return v[0] < v[1] ? v[0] : v[1];
}
inline unsigned bits_of(Lanes mask) {
  mask &= Lanes{1, 2, 4, 8};
  return mask[0] | mask[1] | mask[2] | mask[3];
}
#elif IALNS_WIDTH == 8  // AVX2
inline Lanes lane_index() { return Lanes{0, 1, 2, 3, 4, 5, 6, 7}; }
inline Lanes gather(const int* table, Lanes at) {
  return Lanes(_mm256_i32gather_epi32(table, __m256i(at), 4));
}
inline int reduce_min(Lanes v) {
  v = min(v, Lanes(_mm256_permute2x128_si256(__m256i(v), __m256i(v), 1)));
  v = min(v, Lanes(_mm256_shuffle_epi32(__m256i(v), 0b01001110)));
  return min(v, Lanes(_mm256_shuffle_epi32(__m256i(v), 0b10110001)))[0];
}
inline unsigned bits_of(Lanes mask) { return _mm256_movemask_ps(__m256(mask)); }
#elif IALNS_WIDTH == 16
inline Lanes lane_index() { return Lanes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}; }
inline int reduce_min(Lanes v) {
  v = min(v, Lanes{v[8], v[9], v[10], v[11], v[12], v[13], v[14], v[15], v[0], v[1], v[2], v[3],
                   v[4], v[5], v[6], v[7]});
  v = min(v, Lanes{v[4], v[5], v[6], v[7], v[0], v[1], v[2], v[3], v[12], v[13], v[14], v[15], v[8],
                   v[9], v[10], v[11]});
  v = min(v, Lanes{v[2], v[3], v[0], v[1], v[6], v[7], v[4], v[5], v[10], v[11], v[8], v[9], v[14],
                   v[15], v[12], v[13]});
  return v[0] < v[1] ? v[0] : v[1];
}
#ifdef __AVX512F__
inline Lanes gather(const int* table, Lanes at) {
  return Lanes(_mm512_mask_i32gather_epi32(_mm512_setzero_si512(), 0xffff, __m512i(at), table, 4));
}
inline unsigned bits_of(Lanes mask) { return _mm512_test_epi32_mask(__m512i(mask), __m512i(mask)); }
#else  // so that tests can run this width on any processor
inline Lanes gather(const int* table, Lanes at) {
  for (int lane = 0; lane < kWidth; ++lane) at[lane] = table[at[lane]];
  return at;
}
inline unsigned bits_of(Lanes mask) {
  unsigned bits = 0;
  for (int lane = 0; lane < kWidth; ++lane) bits |= mask[lane] & 1 << lane;
  return bits;
}
#endif
#endif

inline int min(int a, int b) { return a < b ? a : b; }
inline int max(int a, int b) { return a > b ? a : b; }
inline int reduce_min(int value) { return value; }
inline Lanes splat(int value) { return Lanes{} + value; }

inline int reduce_sum(Lanes values) {
  int lanes[kWidth], sum = 0;
  __builtin_memcpy(lanes, &values, sizeof values);
  for (const int value : lanes) sum += value;
  return sum;
}

template <class Mask>
Lanes select(Mask mask, Lanes yes, Lanes no) {
  return mask ? yes : no;
}

// Whether a set lacks the bits with these numbers, modulo 32.
inline auto lacks_bit(int set, Lanes numbers) { return (set >> (numbers & 31) & 1) == 0; }

// Returns value * factor * unit, cut to an integer. Products alone round alike on every device.
inline int scaled(int value, int factor, float unit) {
  return static_cast<int>(static_cast<float>(value) * (static_cast<float>(factor) * unit));
}

inline Lanes magnitude(Lanes values) { return values < 0 ? -values : values; }

// These round as IEEE 754 says. The build's flags keep a product from being fused with a sum.
inline double product(double a, double b) { return a * b; }
inline double square_root(double value) { return __builtin_sqrt(value); }
inline double rounded_down(double value) { return __builtin_floor(value); }

// Calls a function that is compiled as a whole, and apart from its callers, whose loops it would
// crowd.
template <auto kFunction, class... Arguments>
__attribute__((noinline, flatten)) static auto call_apart(Arguments... arguments) {
  return kFunction(arguments...);
}

// The kWidth array positions that the lanes work on at one step.
struct Span {
  long first;
};
inline Span span_at(long first) { return {first}; }
// Returns the positions from `offset` on, in a list of blocks that are `block` positions long.
inline Span span_in(const int* blocks, unsigned block, unsigned offset) {
  return {blocks[offset / block] + offset % block};
}
inline Lanes splat(int value, Span) { return splat(value); }
inline Lanes positions(Span span) { return lane_index() + static_cast<int>(span.first); }
inline Lanes load(const int* array, Span span) {
  Lanes values;
  __builtin_memcpy(&values, array + span.first, sizeof values);
  return values;
}
template <class Value>
Lanes lane_by_lane(Span span, Value value_at) {
  int values[kWidth];
  for (int lane = 0; lane < kWidth; ++lane) values[lane] = value_at(span.first + lane);
  return load(values, span_at(0));
}
inline void store(int* array, Span span, Lanes values) {
  using Unaligned __attribute__((aligned(4))) = Lanes;
  *reinterpret_cast<Unaligned*>(array + span.first) = values;
}

// Calls work(position) for those of `count` positions that test(span) does not rule out.
// span_of(offset) says where they are. Tests come in runs, since a branch after each would often
// be mispredicted.
template <int, class SpanOf, class Test, class Work>
void sift(unsigned long count, SpanOf span_of, Test test, Work work) {
  constexpr unsigned long kBits = 64;
  for (unsigned long first = 0; first < count; first += kBits) {
    const unsigned long end = count - first < kBits ? count : first + kBits;
    unsigned long long bits = ~0ull;
    for (unsigned long offset = (end + kWidth - 1) / kWidth * kWidth; offset > first;) {
      offset -= kWidth;
      bits = bits << kWidth | bits_of(test(span_of(offset)));
    }
    for (bits = ~bits; bits; bits &= bits - 1) work(span_of(first + __builtin_ctzll(bits)).first);
  }
}

// Copies `count` words, rounded up to whole vectors, from each of some rows `stride` words apart.
inline void copy_rows(int* to, const int* from, Index stride, int rows, int count) {
  for (int first = 0; first < count; first += kWidth) {
    const Span span = span_at(first);
    for (int row = 0; row < rows; ++row) {
      store(to + row * stride, span, load(from + row * stride, span));
    }
  }
}

}  // namespace ialns
