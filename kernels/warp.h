// Searching, listing and adding up with all of a warp's lanes. On a CPU these are plain loops.
#pragma once

#include "layout.h"

namespace ialns {

inline u64 shuffle(u64 value, int lane) {
  const u64 high = static_cast<u32>(shuffle(static_cast<int>(value >> 32), lane));
  return high << 32 | static_cast<u32>(shuffle(static_cast<int>(value), lane));
}

// The bits that any lane has set.
inline u64 united(u64 bits) {
  for (int step = kWarp / 2; step > 0; step /= 2) bits |= shuffle(bits, warp_lane() ^ step);
  return bits;
}

// The first number from `first` on that passes the test, or else `end`.
template <class Test>
int find_first(int first, int end, Test test) {
  for (; first < end; first += kWarp) {
    const int i = first + warp_lane();
    if (const u32 found = ballot(i < end && test(i))) return first + first_bit(found);
  }
  return end;
}

// One lane calls work(i), in order, for each i below `count` that passes the test by then.
template <class Test, class Work>
void once_where(int count, Test test, Work work) {
  for (int i = 0; (i = find_first(i, count, test)) < count; ++i) once([&] { work(i); });
}

// Lengthens a list by one place for each lane that `adds`, and returns this lane's place.
inline int append(int& length, bool adds) {
  const u32 adding = ballot(adds);
  const int place = length + count_bits(adding & ((1u << warp_lane()) - 1));
  length += count_bits(adding);
  return place;
}

}  // namespace ialns
