"""The judge's entry. Every plan that a user sees has passed through `check`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from math import fsum
from numbers import Integral

import numpy as np

from gpu_ialns.judge.excuses import with_excuse
from gpu_ialns.judge.reasons import why_unserved
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.sharing import Given, Sharing, may_have_parts
from gpu_ialns.judge.underway import begun_by, with_fixed_stops
from gpu_ialns.judge.walk import Assignment, Day, Walk
from gpu_ialns.model import Id, InputError, Plan, Problem, Result, Route, Underway, Violation
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.details import details_by_id
from gpu_ialns.model.left_out import forgone, is_optional, losses
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.parts import Visit, id_of, visits_of
from gpu_ialns.model.plan import Vehicle, labelled, reported_vehicles, transfer_stops
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Matching, Roster, title
from gpu_ialns.model.vehicles import Shift, backdrop, first_vehicles, reloading_of, shift_of
from gpu_ialns.model.wording import counted

Routes = Plan | Result | Iterable[Route | Iterable[Id | tuple]]


def check(
    problem: Problem,
    routes: Routes,
    vehicles: Sequence[int] | None = None,
    *,
    underway: Underway | None = None,
) -> Plan:
    """Walk some routes, and return their times, loads and costs and all that is wrong with them.

    Args:
        routes: Each route's stops by id, in which a depot is a reload; or
            the routes of an earlier plan, or that plan, or a `Result` with it.
            A part of a split order is (id, delivery) or (id, delivery, pickup). With only its id,
            it gets amounts that fit the vehicles, if there are any.
        vehicles: Each route's vehicle, counted from 1 through the whole fleet. By default a
            `Plan`'s vehicles are found by their names, a `Route` keeps its number, and otherwise
            route k is vehicle k.
        underway: What had happened when the day was re-planned. By default a `Plan` keeps its own.
    """
    routes = routes.plan if isinstance(routes, Result) else routes
    numbered = _numbered(routes, vehicles)
    if not isinstance(routes, Plan):
        return judge(problem, numbered, underway)
    if vehicles is not None:
        return with_locks(judge(problem, numbered, underway or routes.underway), routes.locked)
    labels = {route.vehicle: route.label for route in routes.routes}
    plan = judge(problem, numbered, underway or routes.underway, routes.roster, labels)
    return with_locks(plan, routes.locked)


@collector_paused()
def judge(
    problem: Problem,
    routes: Given,
    underway: Underway | None,
    roster: Sequence[Vehicle] = (),
    labels: Mapping[int, str] | None = None,
) -> Plan:
    """Judge routes that are given as (vehicle, stops), in the numbers of this roster."""
    if not may_have_parts(problem, underway):
        whole = [(vehicle, list(map(id_of, visits))) for vehicle, visits in routes]
        return _judge_whole(problem, whole, underway, roster, labels)
    sharing = Sharing(problem, routes, underway)
    plan = _judge_whole(sharing.parts.problem, sharing.routes, sharing.underway, roster, labels)
    if starts := sharing.starts(plan):  # Messages name the parts, so their numbers come first.
        sharing = Sharing(problem, routes, underway, starts)
        plan = _judge_whole(sharing.parts.problem, sharing.routes, sharing.underway, roster, labels)
    violations = (*sharing.violations(), *plan.violations)
    notes = (*plan.notes, *sharing.notes(is_faulty=bool(violations)))
    return sharing.parts.joined(replace(plan, violations=violations, notes=notes))


def _judge_whole(
    problem: Problem,
    routes: Sequence[tuple[int, list[Id]]],
    underway: Underway | None,
    roster: Sequence[Vehicle],
    labels: Mapping[int, str] | None,
) -> Plan:
    problem = with_fixed_stops(problem, underway)
    departed = [left.vehicle for left in underway.departed] if underway else []
    used = [*departed, *(vehicle for vehicle, _ in routes), *reported_vehicles(underway)]
    matching = Matching(problem, roster, used)
    matching.require(departed)
    routes = [(matching.number(vehicle), names) for vehicle, names in routes]
    plan = _judged(problem, routes, matching.underway(underway))
    gone = [
        Violation("fleet", now, None, 1, f"the plan's {title(then)} is no longer in the fleet")
        for now, _ in routes
        if (then := matching.gone.get(now))
    ]
    others = (v for v in plan.violations if v.kind != "fleet" or v.vehicle not in matching.gone)
    plan = replace(
        plan,
        violations=(*gone, *others),
        notes=(*plan.notes, *matching.remarks()),
        details=details_by_id(problem),
        roster=matching.roster(),
    )
    return labelled(plan, {matching.number(then): text for then, text in (labels or {}).items()})


def _judged(
    problem: Problem, routes: Sequence[tuple[int, list[Id]]], underway: Underway | None
) -> Plan:
    assignments, violations = _assign(problem, routes, underway)
    day = Day(problem, assignments, underway)
    violations += [found for rule in RULES for found in rule.of_plan(day)]
    violations += [found for walk in day.walks for found in faults_of(walk)]

    walked = tuple(walk.route for walk in day.walks)
    is_served = np.zeros(len(problem.ids), bool)
    is_served[[row for walk in day.walks for row in walk.rows]] = True
    if transfers := transfer_stops(underway):  # Only the order that one is for can be unserved.
        is_served |= [str(name) in transfers for name in problem.ids]
    left_out = problem.customers[~is_served[problem.customers]]
    lost = forgone(problem, left_out)
    complete = bool(is_optional(problem)[lost].all())
    notes = [] if complete and not violations else [r.notes(day, complete) for r in RULES]
    notes += [rule.remarks(day) for rule in RULES]
    unserved = why_unserved(day, left_out)
    not_needed = [index for index, left in enumerate(unserved) if left.instead is not None]
    return Plan(
        routes=walked,
        unserved=unserved,
        violations=tuple(violations),
        cost=fsum([*(route.cost for route in walked), *losses(problem)[1][lost]]),
        notes=tuple(chain(*notes)),
        underway=underway,
        _backdrop=backdrop(problem, walked, np.delete(left_out, not_needed)),
    )


def faults_of(walk: Walk) -> Iterator[Violation]:
    """Yield what is wrong with one route, rule by rule."""
    used = walk.lookups.rules
    asked = (rule for rule in RULES if not rule.only_under or rule.only_under in used)
    return (with_excuse(walk, found) for rule in asked for found in rule.of_route(walk))


def check_route(
    problem: Problem, vehicle: int, names: list[Id], underway: Underway | None
) -> tuple[Route, list[Violation]]:
    """Judge one route of a day whose problem has its fixed stops, by the rules on single routes."""
    assignments, unknown = _assign(problem, [(vehicle, names)], underway)
    (walk,) = Day(problem, assignments, underway).walks
    return walk.route, [*unknown, *faults_of(walk)]


def walked_routes(problem: Problem, routes: Sequence[tuple[int, list[Id]]]) -> tuple[Route, ...]:
    """Return (vehicle, stops) as routes, with no verdict, and no costly reasons for the rest."""
    return tuple(walk.route for walk in Day(problem, _assign(problem, routes, None)[0], None).walks)


def check_by_type(problem: Problem, routes: Given) -> Plan:
    """Judge routes that are given as (type, customers). Each takes its type's next vehicle."""
    free = [count(first) for first in first_vehicles(problem).tolist()]
    return check(problem, [names for _, names in routes], [next(free[kind]) for kind, _ in routes])


def _numbered(
    routes: Plan | Iterable[Route | Iterable[Id | tuple]], vehicles: Sequence[int] | None
) -> Given:
    given = routes.routes if isinstance(routes, Plan) else routes
    if not np.iterable(given):
        raise InputError(f"routes must be a list of routes or a Plan, not {type(given).__name__}")
    numbers, stops = [], []
    for number, route in enumerate(given, 1):
        if isinstance(route, Route):
            numbers.append(route.vehicle)
            stops.append(visits_of(route))
        elif np.iterable(route) and not isinstance(route, str):
            numbers.append(number)
            listed = route.tolist() if isinstance(route, np.ndarray) else route
            stops.append([_visit(each) if isinstance(each, tuple) else each for each in listed])
        else:
            raise InputError(f"route {number} must be a list of ids, not {route!r}")
    if vehicles is not None:
        if len(vehicles) != len(stops):
            raise InputError(f"{counted(len(stops), 'route')}, but {len(vehicles)} vehicle numbers")
        if not all(isinstance(vehicle, Integral) and vehicle >= 1 for vehicle in vehicles):
            raise InputError("vehicle numbers are whole numbers, counted from 1")
        numbers = [int(vehicle) for vehicle in vehicles]
    return list(zip(numbers, stops, strict=True))


def _visit(stated: tuple) -> Visit:
    if not 2 <= len(stated) <= len(Visit._fields):
        raise InputError(f"a part is (id, delivery) or (id, delivery, pickup), not {stated!r}")
    return Visit(*stated)


def _assign(
    problem: Problem, routes: Sequence[tuple[int, list[Id]]], underway: Underway | None
) -> tuple[list[Assignment], list[Violation]]:
    """Return the routes that have stops, and a violation for each name that is no stop's."""
    row_of, roster = rows_by_name(problem), Roster(problem)
    depots, assignments, unknown = set(problem.depots), [], []
    for vehicle, names in routes:
        # A vehicle that the fleet lacks is a violation; its route is walked with the last type.
        vehicle_type = roster[vehicle].type or 0
        kind = problem.fleet[vehicle_type]
        shift, rows = shift_of(problem, kind), []
        left = begun_by(underway, vehicle, list(map(str, names)))
        is_driven = left and len(left.stops) == len(names)
        for name in names if is_driven else _without_ends(problem, shift, names):
            row = row_of.get(str(name))
            if row is None or (row in depots and not reloading_of(problem, kind).depots):
                what = "is not in the problem" if row is None else "is a depot"
                message = f"route {vehicle}, customer {name}: {what}"
                unknown.append(Violation("unknown", vehicle, name, 1, message))
            else:
                rows.append(row)
        if rows:
            assignments.append(Assignment(vehicle, vehicle_type, shift, rows))
    return assignments, unknown


def _without_ends(problem: Problem, shift: Shift, names: list[Id]) -> list[Id]:
    """Return a route's stops without its own depots, which may be written at its ends."""
    if names and str(names[0]) == str(problem.ids[shift.start]):
        names = names[1:]
    if names and shift.end is not None and str(names[-1]) == str(problem.ids[shift.end]):
        names = names[:-1]
    return names
