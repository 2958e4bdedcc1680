"""The visits of a plan that was made for other orders, and perhaps for another fleet."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import InputError, Plan, Problem, Result, VehicleType
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.details import details_by_id
from gpu_ialns.model.roster import Matching, Roster

Earlier = Plan | Result | StoredPlan | str | PathLike[str]


class Visit(NamedTuple):
    id: str
    vehicle: int  # today's number, or 0 if neither its driver nor the vehicle is in the fleet
    location: Sequence[float] | None
    details: Mapping[str, str]


def earlier_visits(earlier: Earlier, problem: Problem, notes: Notes) -> list[Visit]:
    """Return the visits of a plan, or of a plan's file, route by route."""
    given = earlier.plan if isinstance(earlier, Result) else earlier
    if isinstance(given, Plan):
        routes, numbers = [r.visits for r in given.routes], [r.vehicle for r in given.routes]
        stored = StoredPlan(routes, numbers, as_planned=given, roster=given.roster)
        vehicles = _todays_vehicles(stored, problem, {})
    elif isinstance(given, StoredPlan):
        stored, vehicles = given, _todays_vehicles(given, problem, {})
        for warning in stored.warnings:
            notes(warning)
    elif isinstance(given, str | PathLike):
        stored, by_label = _read(Path(given), problem, notes)
        vehicles = _todays_vehicles(stored, problem, by_label)
    else:
        raise InputError(f"like must be a plan or the path of one, not {type(given).__name__}")
    plan = stored.as_planned
    stops = [stop for route in plan.routes for stop in route.stops] if plan else []
    locations = {str(stop.id): stop.location for stop in stops}
    depots = {str(stop.id) for stop in stops if stop.reload}
    depots |= {str(problem.ids[row]) for row in problem.depots}
    # A JSON plan with no details has borrowed today's, which say nothing about it.
    details = plan.details if plan and plan.details != details_by_id(problem) else stored.rows
    return [
        Visit(name, vehicles.get(number, 0), locations.get(name), details.get(name, {}))
        for number, route in zip(stored.vehicles, stored.routes, strict=True)
        for name in map(str, route)
        if name not in depots
    ]


def _read(path: Path, problem: Problem, notes: Notes) -> tuple[StoredPlan, dict[int, int]]:
    """Return the plan, and today's vehicle, or 0, for any number that only stands for a label."""
    try:
        stored = read_plan(path, problem)
    except InputError:  # It may name a driver who is off today. A fleet with no limits takes any.
        anyone = Problem(
            coordinates=np.zeros((len(problem.ids), 2)),
            ids=problem.ids,
            depot=problem.depots,
            details=problem.details,
            fleet=[VehicleType(max_trips=None)],
        )
        stored, roster = read_plan(path, anyone), Roster(problem)
        return stored, {n: roster.own_number(label) or 0 for n, label in stored.labels.items()}
    for warning in stored.warnings:
        notes(warning)
    return stored, {}


def _todays_vehicles(
    stored: StoredPlan, problem: Problem, by_label: Mapping[int, int]
) -> dict[int, int]:
    """Return the vehicle that each route's driver has today, or else the route's own vehicle."""
    drivers = {**stored.driver_names, **{each.number: each.driver for each in stored.roster}}
    bindings, today = Bindings(problem), {}
    for number in stored.vehicles:
        if len(own := bindings.named("driver", drivers.get(number, ""))) == 1 and own[0]:
            today[number] = own[0].start
    matching, taken = Matching(problem, stored.roster, stored.vehicles), set(today.values())
    for number in stored.vehicles:
        now = by_label.get(number, matching.number(number))
        if number not in today and now not in taken and now <= matching.today.size:
            today[number] = now
    return today
