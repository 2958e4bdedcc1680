"""The speed of vehicles whose travel times do not come from a matrix."""

from math import inf
from numbers import Real

from gpu_ialns.formats.text import Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem

ASSUMED_SPEED = 40.0  # an hour; only ever used where no time limit depends on it


def in_minutes(problem: Problem) -> bool:
    """Whether time has a known unit, so that a speed is given by the hour."""
    return problem.clock or problem.geographic


def with_speed(problem: Problem, speed: float | None, by_the_hour: bool, notes: Notes) -> Problem:
    """The problem at this speed, which is never assumed where a plan could be late by it."""
    if speed is not None and not (isinstance(speed, Real) and 0 < speed < inf):
        raise InputError(f"--speed must be a number above 0, not {speed!r}")
    if problem.durations is not None:
        if speed is not None:
            notes("The speed is not used, since travel times come from the matrix.")
        return problem
    if speed is None and not by_the_hour:
        if _has_time_limits(problem):
            notes("No speed was given, so travel time equals distance; --speed changes that.")
        return problem
    if speed is None:
        unit = "km/h" if problem.geographic else "units of distance an hour"
        if _has_time_limits(problem):
            raise InputError(
                f"there are time limits but no travel times; give --speed in {unit}, "
                "or road times with --durations or --matrix"
            )
        speed = ASSUMED_SPEED
        notes(
            f"No speed was given, so times assume {speed:g} {unit}; the routes do not depend on it."
        )
    return problem.replace(speed=speed / 60 if by_the_hour else speed)


def _has_time_limits(problem: Problem) -> bool:
    limits = (min(kind.shift_end, kind.max_duration, kind.max_work) for kind in problem.fleet)
    return min(problem.due.min(), *limits) < inf
