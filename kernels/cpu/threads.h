// On a CPU one thread stands for a GPU's warp and block. cuda/threads.h explains these functions.
#pragma once

namespace ialns {

constexpr int kWarp = 1;

constexpr bool kHasConstants = false;
constexpr bool kMayComputeLegs = true, kMayUseSums = true, kMayHaveTraffic = true;

using Index = long long;  // into an array; a narrower one would be widened at every use

inline int warp_lane() { return 0; }
inline unsigned ballot(bool vote) { return vote; }
inline int first_bit(unsigned) { return 0; }
inline int count_bits(unsigned bits) { return bits; }
inline int shuffle(int value, int) { return value; }
inline void sync() {}

template <class Work>
void once(Work work) {
  work();
}

template <class Work>
void each(int count, Work work) {
  for (int i = 0; i < count; ++i) work(i);
}

template <class Work>
void each_thread(int count, Work work) {
  each(count, work);
}

template <class Work>
void each_warp(int count, Work work) {
  each(count, work);
}

template <class Work>
void first_warp(Work work) {
  work();
}

template <auto kFunction, class... Arguments>
auto out_of_line(Arguments&&... arguments) {
  return kFunction(arguments...);
}

inline int count_up(int& counter) { return counter++; }
inline void add_to(long long& sum, long long part) { sum += part; }

}  // namespace ialns
