"""Two plans of one problem: their figures, and what became of each order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import fsum, isclose
from typing import NamedTuple

from gpu_ialns.judge.check import Routes, check
from gpu_ialns.judge.costs import CostSplit, split_cost
from gpu_ialns.judge.noise import RELATIVE
from gpu_ialns.judge.sharing import day_of
from gpu_ialns.judge.underway import with_fixed_stops
from gpu_ialns.model import Id, Plan, Problem, Result, Underway
from gpu_ialns.model.changes import Change
from gpu_ialns.model.details import details_by_id
from gpu_ialns.model.plan import (
    cancelled_stops,
    changes_of,
    made_stops,
    not_needed,
    not_served,
)
from gpu_ialns.model.preferences import missed
from gpu_ialns.planning.comparison.moves import move_of, routes_of, same_vehicles
from gpu_ialns.planning.comparison.verdict import verdict
from gpu_ialns.report.contacts import contact_of

# The names of a `CostSplit`'s parts among the figures.
COST_PARTS = [part if part == "penalties" else f"{part}_cost" for part in CostSplit._fields]


class Figure(NamedTuple):
    """One measure of both plans."""

    first: float
    second: float
    difference: float  # the second's minus the first's


@dataclass(frozen=True)
class Comparison:
    """Two judged plans side by side. Each `Change` has its own plan's number for a vehicle."""

    first: Plan
    second: Plan
    figures: Mapping[str, Figure] = field(hash=False)
    moved: tuple[Change, ...]  # to another vehicle
    dropped: tuple[Change, ...]  # served by the first plan only, with no alternative in the second
    added: tuple[Change, ...]  # likewise by the second only
    notes: tuple[str, ...]  # which plan is cheaper, and why that may be no gain

    def __repr__(self) -> str:
        return f"<Comparison: {' '.join(self.notes)}>"


def compare(problem: Problem, first: Routes, second: Routes) -> Comparison:
    """Judge two plans of one problem, and return their figures and who moved.

    Vehicles with a name or a driver are known by that. Others that are alike are so paired that
    the fewest orders move, whatever their numbers.

    Args:
        first, second: Each a `Plan`, a `Result`, or routes as `check` takes them.
    """
    plans = [given.plan if isinstance(given, Result) else given for given in (first, second)]
    days = days_of(problem, *(plan.underway if isinstance(plan, Plan) else None for plan in plans))
    return compare_judged(days, *map(_judged, days, plans))


def days_of(problem: Problem, first: Underway | None, second: Underway | None) -> list[Problem]:
    """Return the problem to judge each plan on. It regains finished orders whose rows are gone."""
    return [_with_finished(problem, second, first), _with_finished(problem, first, second)]


def _with_finished(problem: Problem, other: Underway | None, own: Underway | None) -> Problem:
    if other is None:
        return problem
    known = set(map(str, with_fixed_stops(problem, own).ids))
    missing = _finished_orders(other).keys() - known
    gone = (
        replace(left, stops=tuple(stop for stop in left.stops if str(stop.id) in missing))
        for left in other.departed
    )
    return with_fixed_stops(problem, Underway(other.now, tuple(gone)))


def _finished_orders(underway: Underway | None) -> dict[str, Id]:
    """Return the fixed stops, without those that only a breakdown has made."""
    if underway is None:
        return {}
    made = made_stops(underway)
    stops = (stop for left in underway.departed for stop in left.stops)
    return {str(stop.id): stop.id for stop in stops if str(stop.id) not in made}


def compare_judged(days: Sequence[Problem], first: Plan, second: Plan) -> Comparison:
    """Compare plans that were judged on the problems from `days_of`."""
    day = days[0]
    cancelled = cancelled_stops(first) | cancelled_stops(second)
    ids = _finished_orders(first.underway) | {str(name): name for name in day.ids}
    served = ids.keys() - cancelled
    before, after = (
        {name: route for name, route in routes_of(plan).items() if name in served}
        for plan in (first, second)
    )
    details = details_by_id(day)
    for changes in filter(None, map(changes_of, (first, second))):
        details = {**changes.details, **details}

    def group(names: Iterable[str]) -> tuple[Change, ...]:
        return tuple(
            Change(
                ids[name],
                first.routes[before[name][0]].vehicle if name in before else None,
                second.routes[after[name][0]].vehicle if name in after else None,
                contact_of(details.get(name, {})).name,
            )
            for name in names
        )

    same = same_vehicles(day, first, second)
    moves = {n: move_of(before[n], after[n], same) for n in before if n in after}
    for name, move in moves.items():
        if move:
            before[name], after[name] = [move[0]], [move[1]]
    moved = group(name for name, move in moves.items() if move)
    spared = [{str(left.id) for left in not_needed(plan)} for plan in (first, second)]
    dropped = group(name for name in before if name not in after and name not in spared[1])
    added = group(name for name in after if name not in before and name not in spared[0])
    ones, others = map(_figures, days, (first, second), (len(before), len(after)))
    figures = {name: _figure(ones[name], others[name]) for name in ones}
    notes = verdict(days, (first, second), (dropped, added), figures["cost"].difference)
    return Comparison(first, second, figures, moved, dropped, added, tuple(notes))


def _judged(day: Problem, given: Routes) -> Plan:
    plan = check(day, given)
    # A judged plan's routes no longer hold the ids that its problem lacked.
    faults = given.violations if isinstance(given, Plan) else ()
    unknown = [fault for fault in faults if fault.kind == "unknown"]
    return replace(plan, violations=(*unknown, *plan.violations))


def _figures(day: Problem, plan: Plan, served: int) -> dict[str, float]:
    routes, split = plan.routes, split_cost(day_of(day, plan), plan)
    return {
        "served": served,
        "unserved": len(not_served(plan)),
        "missed_preferences": len(list(missed(day, routes))),
        "violations": len(plan.violations),
        "vehicles": plan.vehicles,
        "trips": sum(route.trips for route in routes),
        "distance": plan.distance,
        "duration": fsum(route.finish - route.departure for route in routes),
        "waiting": fsum(route.waiting for route in routes),
        "lateness": plan.lateness,
        "co2": fsum(route.co2 for route in routes),
        "cost": plan.cost,
        **dict(zip(COST_PARTS, split, strict=True)),
    }


def _figure(first: float, second: float) -> Figure:
    """Return the figure. The same legs, summed in another order, make no difference."""
    return Figure(first, second, 0 if isclose(first, second, rel_tol=RELATIVE) else second - first)
