"""The float64 judge. Every plan that a user sees has passed through `check`."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import fsum, inf
from numbers import Integral

import numpy as np

from gpu_ialns.judge.diagnosis.late import why_unserved_now
from gpu_ialns.judge.diagnosis.reasons import fleet_notes, why_unserved
from gpu_ialns.judge.underway import broken_commitments, rows_by_name, trip_of, with_fixed_stops
from gpu_ialns.judge.walk import Trip
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan, Route, Underway, Violation
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.vehicles import first_vehicles, shift_of
from gpu_ialns.model.wording import counted

Routes = Plan | Iterable[Route | Iterable[Id]]


def check(
    problem: Problem,
    routes: Routes,
    vehicles: Sequence[int] | None = None,
    *,
    underway: Underway | None = None,
) -> Plan:
    """Walk some routes, and return their times, loads and costs and all that is wrong with them.

    Args:
        routes: Each route's customers by id, or the routes of an earlier plan, or that plan.
        vehicles: Each route's vehicle, counted from 1 through the whole fleet. By default a
            `Route` keeps its vehicle, and otherwise route k is vehicle k.
        underway: What had happened when the day was re-planned. By default a `Plan` keeps its own.
    """
    if underway is None and isinstance(routes, Plan):
        underway = routes.underway
    problem = with_fixed_stops(problem, underway)
    row_of = rows_by_name(problem)
    depots, firsts = set(problem.depots), first_vehicles(problem).tolist()
    trips, violations = [], []
    for vehicle, names in _numbered(routes, vehicles):
        # A vehicle that the fleet lacks is a violation; its route is walked with the last type.
        vehicle_type = min(bisect_right(firsts, vehicle), len(problem.fleet)) - 1
        rows = []
        for name in _without_ends(problem, vehicle_type, names):
            row = row_of.get(str(name))
            if row is None or row in depots:
                what = "is not in the problem" if row is None else "is a depot"
                message = f"route {vehicle}, customer {name}: {what}"
                violations.append(Violation("unknown", vehicle, name, 1, message))
            else:
                rows.append(row)
        if rows:
            trips.append(trip_of(problem, underway, vehicle, vehicle_type, rows))

    _drive(problem, trips)
    violations += _repeats(problem, trips)
    violations += _fleet_violations(problem, trips, firsts[-1] - 1)
    violations += [violation for trip in trips for violation in trip.violations()]
    if underway:
        violations += broken_commitments(problem, underway, trips)

    walked = tuple(trip.route() for trip in trips)
    served = np.zeros(len(problem.ids), bool)
    served[[row for trip in trips for row in trip.rows]] = True
    left_out = problem.customers[~served[problem.customers]]
    penalties = problem.penalty[left_out]
    if underway:
        unserved = why_unserved_now(problem, left_out, walked, underway)
    else:
        unserved = why_unserved(problem, left_out, walked)
    complete = bool((penalties < inf).all())
    return Plan(
        routes=walked,
        unserved=unserved,
        violations=tuple(violations),
        cost=fsum([*(route.cost for route in walked), *penalties[penalties < inf]]),
        notes=() if complete and not violations else fleet_notes(problem, walked, complete),
        underway=underway,
    )


def _numbered(routes: Routes, vehicles: Sequence[int] | None) -> list[tuple[int, list[Id]]]:
    given = routes.routes if isinstance(routes, Plan) else routes
    if not np.iterable(given):
        raise InputError(f"routes must be a list of routes or a Plan, not {type(given).__name__}")
    numbers, stops = [], []
    for number, route in enumerate(given, 1):
        if isinstance(route, Route):
            numbers.append(route.vehicle)
            stops.append(route.customers)
        elif np.iterable(route) and not isinstance(route, str):
            numbers.append(number)
            stops.append(route.tolist() if isinstance(route, np.ndarray) else list(route))
        else:
            raise InputError(f"route {number} must be a list of ids, not {route!r}")
    if vehicles is not None:
        if len(vehicles) != len(stops):
            raise InputError(f"{counted(len(stops), 'route')}, but {len(vehicles)} vehicle numbers")
        if not all(isinstance(vehicle, Integral) and vehicle >= 1 for vehicle in vehicles):
            raise InputError("vehicle numbers are whole numbers, counted from 1")
        numbers = [int(vehicle) for vehicle in vehicles]
    return list(zip(numbers, stops, strict=True))


def _without_ends(problem: Problem, vehicle_type: int, names: list[Id]) -> list[Id]:
    """A route may be written with its own depots at its ends."""
    shift = shift_of(problem, problem.fleet[vehicle_type])
    if names and str(names[0]) == str(problem.ids[shift.start]):
        names = names[1:]
    if names and shift.end is not None and str(names[-1]) == str(problem.ids[shift.end]):
        names = names[:-1]
    return names


def _drive(problem: Problem, trips: list[Trip]) -> None:
    """Look up the legs of all trips at once, which is far quicker than a trip at a time."""
    origins = np.array([row for trip in trips for row in trip.path[:-1]], np.intp)
    destinations = np.array([row for trip in trips for row in trip.path[1:]], np.intp)
    distances = problem.distance(origins, destinations).tolist()
    durations = problem.duration(origins, destinations).tolist()
    first = 0
    for trip in trips:
        last = first + len(trip.path) - 1
        trip.drive(distances[first:last], durations[first:last])
        first = last


def _repeats(problem: Problem, trips: list[Trip]) -> Iterator[Violation]:
    served_by: dict[int, int] = {}
    for trip in trips:
        for row in trip.rows:
            if row in served_by:
                name = problem.ids[row]
                message = (
                    f"route {trip.vehicle}, customer {name}: already on route {served_by[row]}"
                )
                yield Violation("repeated", trip.vehicle, name, 1, message)
            else:
                served_by[row] = trip.vehicle


def _fleet_violations(problem: Problem, trips: list[Trip], size: int) -> Iterator[Violation]:
    has = f"the fleet has {counted(size, 'vehicle')}"
    if len(problem.fleet) == 1:  # the vehicles are alike, so their numbers do not matter
        if problem.fleet[0].count is not None and (extra := len(trips) - size) > 0:
            message = f"{len(trips)} routes are {extra} too many: {has}"
            yield Violation("fleet", None, None, extra, message)
        return
    for vehicle, uses in Counter(trip.vehicle for trip in trips).items():
        if vehicle > size:
            yield Violation(
                "fleet", vehicle, None, uses, f"route {vehicle}: no such vehicle; {has}"
            )
        elif uses > 1:
            message = f"route {vehicle}: one vehicle is given {uses} routes"
            yield Violation("fleet", vehicle, None, uses - 1, message)
