// The legs between places: read from a matrix, or worked out from the places' points.
//
// gpu_ialns/packing/points.py takes the very same steps in float64, and each of them rounds alike
// on every device. So the host and all engines agree on a leg to its last unit.
#pragma once

#include "layout.h"

namespace ialns {

enum Measure { kDistance, kTime };

// Returns the angle at the centre of a unit sphere, from the square of its chord.
inline double angle_of(double squared_chord) {
  constexpr double kSmall = 0x1p-10;  // below which the arcsine's series is exact to the last bit
  double haversine = product(squared_chord < 4 ? squared_chord : 4, 0.25), factor = 2;
  for (; haversine > kSmall; factor += factor) {
    haversine /= 2 + product(2, square_root(1 - haversine));  // that of half the angle
  }
  double series = 35.0 / 1152;
  series = product(series, haversine) + 5.0 / 112;
  series = product(series, haversine) + 3.0 / 40;
  series = product(series, haversine) + 1.0 / 6;
  series = product(series, haversine) + 1;
  return product(product(factor, square_root(haversine)), series);
}

// Returns a leg's length in the problem's own units.
inline double length_between(const Header& header, const Point& from, const Point& to) {
  const double x = from.x - to.x, y = from.y - to.y;
  double squared = product(x, x) + product(y, y);
  if (header.metric == kSphere) squared += product(from.z - to.z, from.z - to.z);
  if (!(squared > 0)) return 0;  // The end of an open route is at NaN.
  const double length = header.metric == kSphere
                            ? product(angle_of(squared), header.radius) + header.arc_margin
                            : square_root(squared);
  if (header.rounding == kNearestInteger) return rounded_down(length + 0.5);
  return header.rounding == kOneDecimal ? rounded_down(product(length, 10) + 1e-9) / 10 : length;
}

inline int leg_between(const Header* header, const int* words, Measure measure, int from, int to) {
  if (measure == kTime && header->times == kUntimed) return 0;
  const Point* points = reinterpret_cast<const Point*>(words + header->points);
  const int end = to < header->first_start ? to : to + header->types;
  const double length = length_between(*header, points[from], points[end]);
  const double units = measure == kTime && header->times == kOwnTimes
                           ? product(length / header->speed, header->time_scale)
                           : product(length, header->distance_scale);
  constexpr double kNoise = 1e-6;  // what float64 arithmetic may have added to a whole number
  return units < kNever ? static_cast<int>(-rounded_down(kNoise - units)) : kNever;
}

// The distances or times from one place to all others, or from all others to it.
struct Legs {
  const Header* header;
  const int* words;
  const int* stored;  // their row of a matrix, unless they are computed
  int place;
  Measure measure;
  bool are_inward;
  bool are_computed = header->metric != kMatrices;

  int operator[](Index other) const {
    if (!kMayComputeLegs || __builtin_expect(!are_computed, true)) return stored[other];
    const int from = are_inward ? other : place, to = are_inward ? place : other;
    return call_apart<leg_between>(header, words, measure, from, to);
  }

  // Returns lower bounds on the inward legs from many places, which `read(array)` picks. Where legs
  // are computed, an octagon on a grid of integers stands for the circle, and needs no root.
  template <class Read>
  auto at_least(Read read) const {
    if (!kMayComputeLegs || !are_computed) return read(stored);
    const int* xs = words + header->grids + 2 * measure * header->grid_stride;
    const int* ys = xs + header->grid_stride;
    const auto x = magnitude(read(xs) - xs[place]), y = magnitude(read(ys) - ys[place]);
    const int slack = measure == kTime ? header->time_slack : header->distance_slack;
    return max(max(x, y), ((x + y) >> 4) * 11) - slack;
  }
};

}  // namespace ialns
