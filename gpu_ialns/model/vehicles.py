"""Where and when a problem's vehicles run, and how they are numbered."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.numbering import first_numbers
from gpu_ialns.model.plan import Route
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.sketch import Backdrop


class Shift(NamedTuple):
    """A vehicle type's day, with defaults filled in and the depots' hours applied."""

    start: int  # row of the depot it leaves from
    end: int | None  # row of the depot it returns to; None on an open route
    opens: float  # earliest departure
    closes: float  # latest finish
    leaves_by: float  # when the depot that it leaves from closes
    is_cut_short: bool  # whether its depot closes before its own hours end


def shift_of(problem: Problem, kind: VehicleType) -> Shift:
    start = problem.depots[0] if kind.start is None else kind.start
    end = None if kind.open_route else start if kind.end is None else kind.end
    closes = inf if end is None else float(problem.due[end])
    opens = max(kind.shift_start, float(problem.ready[start]))
    leaves_by = inf if end == start else float(problem.due[start])
    return Shift(start, end, opens, min(kind.shift_end, closes), leaves_by, closes < kind.shift_end)


def ends_of(problem: Problem, route: Route) -> tuple[int, int | None]:
    """Return the rows of the depot that a route leaves, and of the one that it reaches, if any."""
    shift = shift_of(problem, problem.fleet[route.vehicle_type])
    return shift.start, None if route.broken_down else shift.end


def useful_stops(problem: Problem, kind: VehicleType, rows: Sequence[int]) -> list[int]:
    """Return the indices of a route's stops, but for the reloads that serve no purpose."""
    is_reload = [*(row in problem.depots for row in rows), True]  # The route's end counts as one.
    kept = [k for k in range(len(rows)) if not (is_reload[k] and is_reload[k + 1])]
    return kept[1:] if kept and rows[kept[0]] == shift_of(problem, kind).start else kept


def backdrop(problem: Problem, routes: Iterable[Route], left_out: Rows) -> Backdrop | None:
    """Return what a plan needs to draw itself, if the problem has coordinates."""
    if problem.coordinates is None:
        return None
    kinds = {route.vehicle_type for route in routes} or {0}
    ends = {kind: shift_of(problem, problem.fleet[kind])[:2] for kind in kinds}
    if any(problem.unlocated):
        left_out = left_out[[not problem.unlocated[row] for row in left_out]]
    return Backdrop(problem.coordinates, problem.geographic, ends, left_out)


class Reloading(NamedTuple):
    """Where and how often a vehicle type may reload, with defaults filled in."""

    depots: tuple[int, ...]  # rows; empty for a type that makes one trip
    most_trips: float  # inf for any number
    time: float


def reloading_of(problem: Problem, kind: VehicleType) -> Reloading:
    depots = tuple(kind.reload_depots) or (shift_of(problem, kind).start,)
    return Reloading(() if kind.max_trips == 1 else depots, kind.max_trips or inf, kind.reload_time)


def not_before(kind: VehicleType, now: float) -> VehicleType:
    """Return the type with its shift cut so that it does not leave in the past."""
    return replace(kind, shift_start=min(max(kind.shift_start, now), kind.shift_end))


def working_day(problem: Problem) -> tuple[float, float]:
    """Return the first shift's start and the last one's end."""
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    return min(shift.opens for shift in shifts), max(shift.closes for shift in shifts)


def first_vehicles(problem: Problem) -> Rows:
    return np.array(first_numbers(problem))


def crews(problem: Problem) -> list[dict[int, str]]:
    """Return each type's drivers, by the numbers of their vehicles."""
    types = zip(problem.fleet, first_vehicles(problem).tolist(), strict=False)
    return [dict(enumerate(kind.drivers, first)) for kind, first in types]


def unstaffed(kind: VehicleType) -> VehicleType:
    """Return the type with no drivers, so that it can have any count."""
    return replace(kind, drivers=())


def some_of(kind: VehicleType, skipped: int, count: int) -> VehicleType:
    """Return the type of `count` of a type's vehicles, after the first `skipped`."""
    return replace(kind, count=count, drivers=tuple(kind.drivers[skipped : skipped + count]))


def driver_of(problem: Problem, route: Route) -> str:
    return _driver(problem, route.vehicle_type, route.vehicle)


def _driver(problem: Problem, vehicle_type: int, vehicle: int) -> str:
    drivers = problem.fleet[vehicle_type].drivers
    place = vehicle - int(first_vehicles(problem)[vehicle_type])
    return drivers[place] if 0 <= place < len(drivers) else ""


def vehicle_title(problem: Problem, route: Route) -> str:
    return title_by_number(problem, route.vehicle_type, route.vehicle, route.label)


def title_by_number(problem: Problem, vehicle_type: int, vehicle: int, label: str = "") -> str:
    """Return "Vehicle 2 · diesel van · Dave", or "Van 7 · Dave" for the only one of its type."""
    kind = problem.fleet[vehicle_type]
    is_named = kind.count == 1 and kind.name and kind.drivers
    number = "" if is_named else f"Vehicle {vehicle}"
    return joined_name(label or number, kind.name, _driver(problem, vehicle_type, vehicle))


def joined_name(*parts: str) -> str:
    return " · ".join(dict.fromkeys(filter(None, parts)))
