"""Reading options, applied over what a file says. One that could have no effect is refused."""

from collections.abc import Sequence
from typing import get_args

from gpu_ialns.formats.problems.orders.fleet import read_fleet
from gpu_ialns.formats.problems.roads.travel import RoadFiles, in_minutes, with_speed
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Rounding


def with_vehicle_options(
    problem: Problem, capacity: float | Sequence[float] | None, vehicles: int | None
) -> Problem:
    options = {"capacity": capacity, "vehicles": vehicles}
    changes = {name: value for name, value in options.items() if value is not None}
    if changes and len(problem.fleet) > 1:
        raise InputError(
            f"the file has {len(problem.fleet)} vehicle types, so one --capacity or --vehicles "
            "cannot describe them; use --fleet"
        )
    return problem.replace(**changes) if changes else problem


def with_fleet_sheet(
    problem: Problem, fleet: FilePath, encoding: str | None, notes: Notes
) -> Problem:
    if problem.allowed is not None:
        raise InputError("the file ties customers to its own vehicles; leave out --fleet")
    return problem.replace(fleet=read_fleet(fleet, problem, encoding=encoding, notes=notes))


def with_roads(problem: Problem, roads: RoadFiles, encoding: str | None, notes: Notes) -> Problem:
    lon_lat = problem.coordinates if problem.geographic else None
    distances, durations = roads.read(list(map(str, problem.ids)), lon_lat, encoding, notes)
    matrices = {"distances": distances, "durations": durations}
    changes: dict[str, object] = {k: v for k, v in matrices.items() if v is not None}
    if distances is not None:
        changes["rounding"] = "none"
    return problem.replace(**changes)


def with_speed_option(problem: Problem, speed: float, notes: Notes) -> Problem:
    if problem.durations is not None:
        raise InputError("travel times come from a matrix, so --speed has no effect")
    return with_speed(problem, speed, in_minutes(problem), notes)


def with_rounding(problem: Problem, rounding: Rounding) -> Problem:
    if rounding == problem.rounding:
        return problem
    if rounding not in get_args(Rounding):
        raise InputError(f"rounding must be one of {', '.join(get_args(Rounding))}: {rounding!r}")
    if problem.distances is not None or problem.geographic:
        raise InputError("--round applies only to distances that come from x and y")
    return problem.replace(rounding=rounding)
