"""When a route leaves, reaches each stop and finishes, if each stop has one hard window."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from gpu_ialns.judge.noise import time_noise
from gpu_ialns.model import Rest
from gpu_ialns.model.vehicles import Shift


class Timetable(NamedTuple):
    """A route's times. The lists have an entry for each stop, and a last one for its end."""

    departure: float
    arrivals: list[float]
    starts: list[float]
    departures: list[float]
    work: float  # travel and service
    duration: float  # the shortest that a later departure gives without adding lateness
    noise: float  # the rounding error that its times may have
    rests: Sequence[Rest] = ()
    legs: Sequence[float] = ()  # the time on the road of each, where that depends on the timetable


def timetable(
    shift: Shift,
    legs: Sequence[float],
    ready: Sequence[float],
    due: Sequence[float],
    service: Sequence[float],
    preferred: Sequence[float],
    longest: float,
) -> Timetable:
    """Leave at the earliest time that gives the shortest duration, or at once if late anyway.

    Leave sooner to start each service by its `preferred` time, as far as `longest` allows.
    `legs` has one more entry than the other lists: the leg to the route's end.
    """
    ready, due = [*ready, shift.opens], [*due, shift.closes]
    # Each time is an offset from the departure. Summing offsets, which are small, and never
    # moments, which may be Unix seconds, keeps rounding errors from piling up along the route.
    offsets, work = [], 0.0
    for leg, stay in zip(legs, [*service, 0.0], strict=True):
        offsets.append(work + leg)
        work += leg + stay

    no_waiting = shift.opens  # the earliest departure with no waiting so far
    latest = max(shift.leaves_by, shift.opens)  # the latest that adds no lateness
    in_good_time = inf  # and that misses no preferred time
    overrun = 0.0
    for offset, opens, closes, aim in zip(offsets, ready, due, [*preferred, inf], strict=True):
        no_waiting = max(no_waiting, opens - offset)
        if closes < inf:
            overrun = max(overrun, no_waiting + offset - closes)
            latest = min(latest, max(closes - offset, no_waiting))
        if aim < closes:
            in_good_time = min(in_good_time, max(aim - offset, no_waiting))
    noise = time_noise(work, abs(no_waiting) + work)
    best_departure = min(no_waiting, latest)
    departure = min(best_departure, max(in_good_time, no_waiting + work - longest))
    if overrun > noise:
        departure = shift.opens

    arrivals, starts, origin = [], [], departure
    for offset, opens, closes in zip(offsets, ready, due, strict=True):
        arrival = origin + offset
        if abs(arrival - opens) <= noise:
            arrival = opens
        elif abs(arrival - closes) <= noise:
            arrival = closes
        arrivals.append(arrival)
        starts.append(max(arrival, opens))
        origin = max(origin, opens - offset)
    leaves = [start + stay for start, stay in zip(starts, [*service, 0.0], strict=True)]
    duration = work + (no_waiting - best_departure)
    return Timetable(departure, arrivals, starts, leaves, work, duration, noise)
