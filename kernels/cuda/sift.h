// Sifting slots on a warp. A lane tests several at once, so that it waits for memory only once.
#pragma once

#include "cuda/lanes.h"

namespace ialns {

// What one lane holds of so many positions, with the arithmetic of a CPU's vector.
template <int kCount, class T = int>
struct Values {
  T at[kCount];
};

template <int kCount, class Make>
inline auto make_values(Make make) {
  Values<kCount, decltype(make(0))> values;
#pragma unroll
  for (int i = 0; i < kCount; ++i) values.at[i] = make(i);
  return values;
}

inline int element(int value, int) { return value; }
template <int kCount, class T>
inline T element(const Values<kCount, T>& values, int i) {
  return values.at[i];
}

#define IALNS_ELEMENTWISE(name, result)                         \
  template <int kCount, class T, class Other>                   \
  inline auto name(const Values<kCount, T>& one, Other other) { \
    return make_values<kCount>([&](int i) {                     \
      const auto a = one.at[i];                                 \
      const auto b = element(other, i);                         \
      return result;                                            \
    });                                                         \
  }
IALNS_ELEMENTWISE(operator+, a + b)
IALNS_ELEMENTWISE(operator-, a - b)
IALNS_ELEMENTWISE(operator*, a* b)
IALNS_ELEMENTWISE(operator>>, a >> b)
IALNS_ELEMENTWISE(operator>, a > b)
IALNS_ELEMENTWISE(operator<, a < b)
IALNS_ELEMENTWISE(operator|, static_cast<bool>(a | b))
IALNS_ELEMENTWISE(operator&, static_cast<bool>(a& b))
IALNS_ELEMENTWISE(max, max(a, b))
#undef IALNS_ELEMENTWISE

template <int kCount>
inline Values<kCount> magnitude(const Values<kCount>& values) {
  return make_values<kCount>([&](int i) { return magnitude(values.at[i]); });
}

template <int kCount>
inline auto lacks_bit(unsigned set, const Values<kCount>& numbers) {
  return make_values<kCount>([&](int i) { return (set >> (numbers.at[i] & 31) & 1) == 0; });
}

// Two positions side by side take one load.
template <int kPairs>
struct Pairs {
  Values<kPairs> first;
  Values<kPairs, bool> is_wanted;  // or else it only repeats the last pair
};

template <int kPairs>
inline Values<2 * kPairs> load(const int* array, const Pairs<kPairs>& span) {
  const auto pairs = make_values<kPairs>(
      [&](int i) { return *reinterpret_cast<const int2*>(array + span.first.at[i]); });
  return make_values<2 * kPairs>(
      [&](int i) { return i % 2 ? pairs.at[i / 2].y : pairs.at[i / 2].x; });
}

template <int kPairs>
inline Values<2 * kPairs> splat(int value, const Pairs<kPairs>&) {
  return make_values<2 * kPairs>([=](int) { return value; });
}

template <int kPairs>
inline void store(int* array, const Pairs<kPairs>& span, int value) {
#pragma unroll
  for (int i = 0; i < kPairs; ++i) {
    if (span.is_wanted.at[i]) *reinterpret_cast<int2*>(array + span.first.at[i]) = {value, value};
  }
}

template <int kCount>
inline Values<kCount> gather(const int* table, const Values<kCount>& at) {
  return make_values<kCount>([&](int i) { return table[at.at[i]]; });
}

// Calls work(position) for those of `count` positions that test(span) does not rule out.
// span_of(offset) says where they are, and there are mostly no more than kUsual.
template <int kUsual, class SpanOf, class Test, class Work>
inline void sift(int count, SpanOf span_of, Test test, Work work) {
  constexpr int kPairs = kUsual / (2 * kWarp);
  const int end = (count + kWarp - 1) & -kWarp;
#pragma unroll 1
  for (int first = 2 * warp_lane(); first - 2 * warp_lane() < end; first += kUsual) {
    auto offset = [=](int pair) { return first + pair * 2 * kWarp; };
    auto position = [&](int pair) {
      return span_of(min(offset(pair), end - 2) - warp_lane()).mine;
    };
    const Pairs<kPairs> span{make_values<kPairs>(position),
                             make_values<kPairs>([&](int pair) { return offset(pair) < end; })};
    const auto is_out = test(span);
    unsigned left = 0;
#pragma unroll
    for (int i = 0; i < 2 * kPairs; ++i) {
      left |= span.is_wanted.at[i / 2] && !is_out.at[i] ? 1 << i : 0;
    }
    for (; left; left &= left - 1) {
      const unsigned i = first_bit(left);
      work(span_of(offset(i / 2) + i % 2 - warp_lane()).mine);
    }
  }
}

}  // namespace ialns
