"""The scales that turn a problem's floats into the kernel's int32 values.

Scales are powers of ten where that fits, so typed decimals stay exact. All else is rounded to
the safe side: what the kernel calls feasible is feasible in float64.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf, isclose, lcm, log10

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model import Floats, Kind, Problem
from gpu_ialns.model.problem import travels
from gpu_ialns.model.travel import Travel
from gpu_ialns.packing.horizon import relevant_day, route_limits
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, TIME_IS_DISTANCE, UNTIMED, Ints

# The largest values that leave the kernel's int32 sums room.
MAX_ARC = 100_000_000
MAX_LENGTH = 15 * MAX_ARC  # of a limit on a route's distance
MAX_TIME = NEVER - 1
MAX_LOAD = 1_050_000_000
USUAL_LOAD = 250_000_000  # The rest is used only to keep amounts exact.
NOISE = 1e-6  # of a unit: what float64 arithmetic may have added to a whole number
STANDSTILL = 30  # working days; where a leg would take longer, vehicles may count as standing
COARSEST_SHARED_ARC = 100_000  # units in the longest arc, below which time gets its own matrix


@dataclass(frozen=True)
class Scales:
    """The packed units in one of the problem's, and the span of time that they cover."""

    distance: float
    time: float
    origin: float  # the time that becomes 0
    horizon: int  # no route ends later
    times: int  # UNTIMED, TIME_IS_DISTANCE or OWN_TIMES
    longest_arc: float

    def deadline(self, times: ArrayLike) -> Ints:
        """Return packed deadlines. A soft one may lie long before the origin."""
        before = round_up(np.maximum(self.origin - np.asarray(times), 0), self.time, MAX_TIME)
        return np.where(before, -before, self.moment(times, up=False).clip(max=self.horizon))

    def moment(self, times: ArrayLike, *, up: bool) -> Ints:
        """Return packed clock times. Those outside the horizon are moved to just outside it."""
        times = np.clip(times, -1e300, 1e300)
        # Large readings, such as Unix seconds, carry float noise of their own.
        noise = NOISE + 2 * np.spacing(abs(self.origin)) * self.time * bool(self.origin)
        units = np.clip(times - self.origin, -1 / self.time, (self.horizon + 1) / self.time)
        units = units * self.time
        return (np.ceil(units - noise) if up else np.floor(units + noise)).astype(np.int32)


def round_up(values: ArrayLike, scale: float, most: int) -> Ints:
    units = np.multiply(values, scale)
    return np.minimum(np.ceil(units - NOISE), most).astype(np.int32)


def round_down(values: ArrayLike, scale: float, most: int) -> Ints:
    return np.minimum(np.floor(np.multiply(values, scale) + NOISE), most).astype(np.int32)


def decimal_scale(largest: float, limit: float, factor: float = 1) -> float:
    """Return the greatest factor x 10^k that keeps `largest` within `limit`."""
    if not 0 < largest < inf:
        return factor
    return factor * 10.0 ** min(floor(log10(limit / (largest * factor))), 200)


def load_scale(amounts: Floats, largest: float) -> float:
    """Return a scale, if possible one that makes all amounts whole: three thirds then fit."""
    amounts = amounts[amounts <= largest]
    for limit, factor in product((USUAL_LOAD, MAX_LOAD), (1, 3, 9, 7, 21, _per_measure(amounts))):
        units = amounts * (scale := decimal_scale(largest, limit, factor))
        if np.all(abs(units - np.rint(units)) <= NOISE):
            return scale
    return decimal_scale(largest, USUAL_LOAD)


def coarse_load_unit(amounts: Floats, capacity: float) -> int:
    """Return 1 if these whole amounts are packed exactly, or else a unit whose multiples are."""
    largest = min(capacity, amounts.sum()) * 1.002
    return 1 if largest * _per_measure(amounts) <= MAX_LOAD else ceil(largest / MAX_LOAD)


def _per_measure(amounts: Floats) -> float:
    """Return 1 / m, where m is the greatest measure of which all amounts seem to be multiples."""
    parts = np.unique(amounts % 1)[:50].tolist()
    denominator = lcm(*(Fraction(part).limit_denominator(10_000).denominator for part in parts))
    if denominator > MAX_LOAD or denominator * amounts.max(initial=0) > 2**53:
        return 1.0
    numerators = np.rint(amounts * denominator).astype(np.int64).ravel()
    return denominator / max(int(np.gcd.reduce(numerators)), 1)


def choose_scales(problem: Problem) -> Scales:
    all_travel = list(dict.fromkeys(travels(problem)))
    arcs = [_longest_arc(problem, travel) for travel in all_travel]
    longest, usable = np.max(arcs, axis=0).tolist()
    distance = decimal_scale(usable, MAX_ARC)
    longest_leg = max(
        arc / travel.speed if travel.durations is None else _largest_finite(travel.durations)
        for travel, (arc, _) in zip(all_travel, arcs, strict=True)
    )
    slowest_leg = _slowest_leg(problem, longest_leg)
    held_up = longest_leg + sum(period.end - period.start for period in problem.periods)
    origin, end, timed = relevant_day(problem, min(slowest_leg, held_up))
    if not timed:
        return Scales(distance, 1.0, origin, 0, UNTIMED, usable)

    # At a speed of p/q, times at scale p x 10^k are the distances at scale q x 10^k.
    speed = all_travel[0].speed
    ratio = Fraction(speed).limit_denominator(10_000)
    has_one_speed = len(all_travel) == 1 and all_travel[0].durations is None
    typed = has_one_speed and isclose(ratio, speed, rel_tol=1e-12)
    factor = ratio.numerator if typed else 1
    span = (end - origin) * 1.001  # room for what rounding up adds along a route
    # Part of a leg may be driven in a period at whose speeds all of it would outlast the day.
    longest_time = (
        np.clip(slowest_leg * 1.001, span, STANDSTILL * span) if problem.periods else span
    )
    time = decimal_scale(float(longest_time), MAX_TIME, factor)
    times = OWN_TIMES
    if typed and usable == longest and not problem.periods:
        shared = min(time, decimal_scale(longest / speed, MAX_ARC, factor))
        if longest * shared / speed >= COARSEST_SHARED_ARC:
            distance, time, times = shared / speed, shared, TIME_IS_DISTANCE
    return Scales(distance, time, origin, min(int(span * time) + 1, MAX_TIME), times, usable)


def _slowest_leg(problem: Problem, longest_leg: float) -> float:
    """Return a bound on all legs at any period's speeds, from one on their usual times."""
    slowest = longest_leg
    for period in problem.periods:
        own = longest_leg if period.durations is None else _largest_finite(period.durations)
        slowest = max(slowest, period.factor * own)
    return slowest


def _largest_finite(values: Floats) -> float:
    return float(np.max(values, initial=0, where=values < inf))


def _longest_arc(problem: Problem, travel: Travel) -> tuple[float, float]:
    """Return a bound on all arcs, and the length up to which they must be told apart."""
    if travel.distances is None:
        outward = travel.distance(problem.depots[0], np.arange(len(problem.ids)))
        longest = 2 * _largest_finite(outward) + (problem.rounding != "none") * 2
        return longest, longest
    longest = _largest_finite(travel.distances)
    # A made-up huge entry that forbids an arc must not cost the real ones their precision.
    sample = travel.distances[:: max(1, len(problem.ids) // 100)]
    real = sample[(sample > 0) & (sample < inf)]
    usable = 1e4 * float(np.quantile(real, 0.25)) if real.size else longest
    limit = _largest_finite(route_limits(problem, Kind.DISTANCE))
    return longest, min(longest, max(usable, 2 * limit))
