"""The scales that turn a problem's floats into the kernel's int32 values.

Scales are powers of ten where that fits, so typed decimals stay exact. All else is rounded to
the safe side: what the kernel calls feasible is feasible in float64.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf, isclose, log10

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, TIME_IS_DISTANCE, UNTIMED, Ints

# The largest values that leave the kernel's int32 sums room.
MAX_ARC = 100_000_000
MAX_TIME = NEVER - 1
MAX_LOAD = 250_000_000
NOISE = 1e-6  # of a unit: what float64 arithmetic may have added to a whole number
COARSEST_SHARED_ARC = 100_000  # units in the longest arc, below which time gets its own matrix


@dataclass(frozen=True)
class Scales:
    distance: float
    time: float
    origin: float  # the time that becomes 0
    horizon: int  # no route ends later
    times: int  # UNTIMED, TIME_IS_DISTANCE or OWN_TIMES

    def moment(self, times: ArrayLike, *, up: bool) -> Ints:
        """Clock readings. Those outside the horizon are moved to just outside it."""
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
    """The greatest factor x 10^k that keeps `largest` within `limit`."""
    if not 0 < largest < inf:
        return factor
    return factor * 10.0 ** min(floor(log10(limit / (largest * factor))), 200)


def load_scale(amounts: Floats, largest: float) -> float:
    """Prefers a scale on which all amounts are whole, so that three thirds fill a vehicle."""
    amounts = amounts[amounts <= largest]
    for factor in (1, 3, 9, 7, 21):
        units = amounts * (scale := decimal_scale(largest, MAX_LOAD, factor))
        if np.all(abs(units - np.rint(units)) <= NOISE):
            return scale
    return decimal_scale(largest, MAX_LOAD)


def choose_scales(problem: Problem) -> Scales:
    longest, usable = _longest_arc(problem)
    distance = decimal_scale(usable, MAX_ARC)
    origin, end, timed = _day(problem, longest)
    if not timed:
        return Scales(distance, 1.0, origin, 0, UNTIMED)

    # At a speed of p/q, times at scale p x 10^k are the distances at scale q x 10^k.
    speed = Fraction(problem.speed).limit_denominator(10_000)
    typed = problem.durations is None and isclose(speed, problem.speed, rel_tol=1e-12)
    factor = speed.numerator if typed else 1
    span = (end - origin) * 1.001  # room for what rounding up adds along a route
    time = decimal_scale(span, MAX_TIME, factor)
    times = OWN_TIMES
    if typed and usable == longest:
        shared = min(time, decimal_scale(longest / problem.speed, MAX_ARC, factor))
        if longest * shared / problem.speed >= COARSEST_SHARED_ARC:
            distance, time, times = shared / problem.speed, shared, TIME_IS_DISTANCE
    return Scales(distance, time, origin, min(int(span * time) + 1, MAX_TIME), times)


def _largest_finite(values: Floats) -> float:
    return float(np.max(values, initial=0, where=values < inf))


def _longest_arc(problem: Problem) -> tuple[float, float]:
    """A bound on all arcs, and the length up to which they must be told apart."""
    if problem.distances is None:
        from_depot = problem.distance(problem.depots[0], np.arange(len(problem.ids)))
        longest = 2 * float(from_depot.max()) + (problem.rounding != "none") * 2
        return longest, longest
    longest = _largest_finite(problem.distances)
    # A made-up huge entry that forbids an arc must not cost the real ones their precision.
    sample = problem.distances[:: max(1, len(problem.ids) // 100)]
    real = sample[(sample > 0) & (sample < inf)]
    usable = 1e4 * float(np.quantile(real, 0.25)) if real.size else longest
    limit = _largest_finite(np.array([kind.max_distance for kind in problem.fleet]))
    return longest, min(longest, max(usable, 2 * limit))


def _day(problem: Problem, longest_arc: float) -> tuple[float, float, bool]:
    """The span of time that matters, and whether time matters at all."""
    rows = problem.customers
    ready, due, service = problem.ready[rows], problem.due[rows], problem.service[rows]
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    opens, closes = np.array([(shift.opens, shift.closes) for shift in shifts]).T
    durations = problem.durations
    longest_leg = longest_arc / problem.speed if durations is None else _largest_finite(durations)
    most_work = float(service.sum()) + (len(rows) + 1) * longest_leg

    first = float(opens.min())
    events = np.concatenate([ready[ready > first], opens[opens > first], due, closes])
    events = events[events < inf]
    # Leaving sooner than a whole route's work before the first event gains nothing.
    origin = max(first, floor(events.min() - most_work)) if events.size else first
    end = min(
        closes.max(),
        max(ready.max(), opens.max(), origin) + most_work,
        (due + service).max() + longest_leg,
    )
    matrices = [matrix for matrix in (problem.distances, durations) if matrix is not None]
    timed = (
        max(ready.max(), opens.max()) > first
        or min(due.min(), closes.min()) < first + most_work
        or any(min(t.max_distance, t.max_duration, t.max_work) < inf for t in problem.fleet)
        or any(matrix.max() == inf for matrix in matrices)
    )
    return origin, max(float(end), origin), bool(timed)
