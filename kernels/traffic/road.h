// One leg at any time of day. The day is cut into zones, in each of which the leg has its own
// duration. A vehicle's speed changes in mid-leg, so leaving later never arrives earlier.
//
// All is rounded so that the vehicle is slower than in truth. Nothing here writes.
#pragma once

#include "chain.h"
#include "rules/stops.h"

namespace ialns {

// A vehicle that has `left` of a leg still to drive, where all of it would take `whole`.
struct Progress {
  int now;
  int left = 1, whole = 1;

  bool has_arrived() const { return left == 0; }
  void change_pace(int duration) {
    left = static_cast<int>((i64{left} * duration + whole - 1) / whole), whole = duration;
  }
};

class Road {
 public:
  // `least` is the leg's entry in its vehicle type's matrix of times, which holds the fastest.
  Road(const Chain& chain, int from, int to, int least)
      : tables(chain.tables),
        zones(tables.zones()),
        cell(from * tables->stride + to),
        fastest(least) {}

  // Returns the leg's duration at the speed of one zone.
  int time_in(const Zone& zone) const {
    if (tables->traffic == kByMatrices) return tables.words[zone.times + cell];
    const u64 part = (u64{static_cast<u32>(fastest)} * zone.billionths + kBillion - 1) / kBillion;
    const i64 time = i64{fastest} * zone.factor + static_cast<i64>(part);
    return time < kNever ? static_cast<int>(time) : kNever;
  }

  // Returns the first zone that closes after a time, which is from 0 to below kNever.
  const Zone* zone_at(int time) const {
    const Zone* zone = zones + tables.first_zones()[time >> kZoneStepBits];
    while (zone->closes <= time) ++zone;
    return zone;
  }

  // Returns when the vehicle arrives, or kNever.
  int arrival(int departure) const {
    if (departure >= kNever) return kNever;
    const Zone* zone = zone_at(departure);
    const int end = departure + time_in(*zone);
    if (departure >= zone->opens && end <= zone->closes) return end;
    return driven({departure}, kNever).now;
  }

  // Drives on until the vehicle arrives, or until a later time, which is at most kNever.
  Progress driven(Progress drive, int until) const {
    if (fastest == 0) return {drive.now, 0};
    if (drive.now >= until || drive.has_arrived()) return drive;
    for (const Zone* zone = zone_at(drive.now);; ++zone) {
      const int duration = max(time_in(*zone), 1), end = min(zone->closes, until);
      if (duration < kNever) {  // Otherwise it may be far longer still, so the vehicle stands.
        drive.change_pace(duration);
        const int begin = max(drive.now, zone->opens);
        if (begin + drive.left <= end) return {begin + drive.left, 0, duration};
        drive.left -= max(end - begin, 0);
      }
      drive.now = end;
      if (end == until) return drive;
    }
  }

  // Returns the latest departure that arrives by a time below kNever, or less than 0. Its steps
  // undo those of driven() exactly, so a route that leaves at its latest is never late by a unit.
  int departure(int arrival) const {
    if (arrival < 0 || fastest == 0) return arrival;
    const Zone* zone = zone_at(max(arrival - 1, 0));
    const int begin = arrival - time_in(*zone);
    if (begin >= zone->opens) return begin;
    for (Progress drive{arrival};; drive.now = (--zone)->closes) {
      if (const int duration = max(time_in(*zone), 1); duration < kNever) {
        drive.change_pace(duration);
        if (drive.now - drive.left >= zone->opens) return drive.now - drive.left;
        drive.left -= max(drive.now - zone->opens, 0);
      }
      if (zone == zones) return -1;
    }
  }

 private:
  const Tables& tables;
  const Zone* zones;
  int cell, fastest;
};

// Returns the leg after a slot.
inline Road road_after(const Chain& chain, int type, int slot) {
  const int from = chain.is_customer(slot) ? slot : chain.depot(type);
  return {chain, from, chain[kNext][slot], chain.leg[slot]};
}

}  // namespace ialns
