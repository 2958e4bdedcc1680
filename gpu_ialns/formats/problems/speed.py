"""The speed of vehicles whose travel times do not come from a matrix."""

from contextlib import suppress
from dataclasses import replace
from math import inf
from numbers import Real
from typing import Any, cast

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.sheets.units import split_length
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import VEHICLE_FIELDS, InputError, Kind, Problem, VehicleType
from gpu_ialns.model.rules import TIMELESS
from gpu_ialns.model.usage import rules_of, uses

ASSUMED_SPEED = 40.0  # It is by the hour, and used only where no time limit depends on it.
NEEDS_HOURS = "is by the hour, but the times have no known unit; give a plain number"
HOURLY = [name for name, field in VEHICLE_FIELDS.items() if field.is_hourly]


def in_minutes(problem: Problem) -> bool:
    """Return whether time has a known unit, so that a speed is given by the hour."""
    return problem.clock or problem.geographic


def is_hourly(problem: Problem, options: Options) -> bool:
    """Return whether a sheet's time has a known unit, which an option may show."""
    return in_minutes(problem) or options.matrix is not None or options.times is not None


def by_the_minute(kind: VehicleType) -> VehicleType:
    changes: dict[str, Any] = {key: getattr(kind, key) / 60 for key in HOURLY if getattr(kind, key)}
    return replace(kind, **changes)


def by_the_hour(rate: float) -> float:
    typed = round(rate * 60, 9)  # 35, where the product is 35.00000000000001
    return typed if typed / 60 == rate else rate * 60


def split_speed(given: object) -> tuple[float | None, str]:
    """Return the number in a speed such as 35 or "30 mph", and its unit of length if it has one."""
    speed, unit = given, ""
    if isinstance(given, str):
        number, unit = split_length(given.strip(), Kind.SPEED)
        with suppress(ValueError):
            speed = float(number)
    if speed is not None and not (isinstance(speed, Real) and 0 < float(speed) < inf):
        raise InputError(f"--speed must be a number above 0, as in 35 or 30mph, not {given!r}")
    return cast(float | None, speed), unit


def given_speed(options: Options, hourly: bool) -> float | None:
    """Return --speed in the problem's unit of distance."""
    if options.speed is None:
        return None
    if options.speed_unit and not hourly:
        raise InputError(f"--speed {NEEDS_HOURS}")
    return options.speed * options.units.scale(options.speed_unit, "--speed")


def with_speed(problem: Problem, speed: float | None, hourly: bool, notes: Notes) -> Problem:
    """Return the problem at this speed. None is assumed where a plan could be late by it."""
    if not lacks_speed(problem):
        if speed is not None:
            source = "the matrix" if problem.durations is not None else "the fleet's own speeds"
            notes(f"The speed is not used, since travel times come from {source}.")
        return problem
    if speed is None and not hourly:
        if _has_time_limits(problem):
            notes("No speed was given, so travel time equals distance; --speed changes that.")
        return problem
    if speed is None:
        unit = "km/h" if problem.geographic else "units of distance an hour"
        if _has_time_limits(problem):
            raise InputError(
                f"there are time limits but no travel times; give --speed in {unit}, "
                "or road times with --roads, --durations or --matrix"
            )
        speed = ASSUMED_SPEED
        notes(
            f"No speed was given, so times assume {speed:g} {unit}; the routes do not depend on it."
        )
    return problem.replace(speed=speed / 60 if hourly else speed)


def lacks_speed(problem: Problem) -> bool:
    """Return whether some vehicle's travel times would come from the problem's own speed."""
    return not all(_has_own_times(problem, kind) for kind in problem.fleet)


def _has_own_times(problem: Problem, kind: VehicleType) -> bool:
    own = problem.profiles.get(kind.profile, {})
    return bool(kind.speed or "durations" in own or (problem.durations is not None and not own))


def _has_time_limits(problem: Problem) -> bool:
    timed = (f for f in VEHICLE_FIELDS.values() if f.kind in (Kind.TIME, Kind.DURATION))
    has_limit = any(uses(problem, field) for field in timed if field.default == inf)
    return has_limit or problem.due.min() < inf or bool({*rules_of(problem)} - TIMELESS)
