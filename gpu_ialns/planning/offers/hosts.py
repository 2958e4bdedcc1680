"""The vehicles of a plan that could still take an order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from gpu_ialns.judge.choices import StartState
from gpu_ialns.judge.underway import (
    breaks_due,
    breaks_left,
    rows_by_name,
    set_aside,
    since_break,
    with_fixed_stops,
)
from gpu_ialns.judge.walk import Assignment, Day, Walk
from gpu_ialns.model import Plan, Problem, Route, Underway
from gpu_ialns.model.roster import Matching
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.planning.replanning.next_trip import reloaded


class Host(NamedTuple):
    """A vehicle, and the route that an order would join."""

    route: Assignment  # For one that is home, it ends with the reload before another trip.
    start: StartState  # of the part that can still change
    on_duty: float = 0.0  # the time for which it has been out by then
    walk: Walk | None = None  # of that route, unless it is idle
    planned: int | None = None  # the index of its route in the plan

    @property
    def fixed(self) -> int:
        return self.walk.fixed if self.walk else 0


class Hosts:
    """A plan as the judge would see it, with no timetable worked out, and its hosts."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        problem = with_fixed_stops(problem, plan.underway)
        departed = [left.vehicle for left in plan.underway.departed] if plan.underway else []
        matching = Matching.of(problem, plan, departed)
        matching.require(departed)
        self.plan, self._roster = matching.renumbered(plan), matching.today
        self._row_of = rows_by_name(problem)
        routes = {k: self._assigned(problem, route) for k, route in enumerate(self.plan.routes)}
        routes = {k: route for k, route in routes.items() if route.rows}
        self.day = Day(problem, list(routes.values()), self.plan.underway)
        self.walks = dict(zip(routes, self.day.walks, strict=True))  # by index in the plan
        self.done: list[int] = []  # the vehicles whose day is over
        # In this, every vehicle that is home has reloaded, if it may.
        self.going_on = self.plan.underway
        going = self._going({k: r for k, r in routes.items() if r.vehicle not in matching.gone})
        self.all = [*going, *self._idle()]

    def underway_with(self, host: Host) -> Underway | None:
        """Return what has happened, if this is the one vehicle that takes another order."""
        underway, left = self.plan.underway, host.walk and host.walk.departed
        if not (underway and left):
            return underway
        departed = (left if each.vehicle == left.vehicle else each for each in underway.departed)
        return replace(underway, departed=tuple(departed))

    def _assigned(self, problem: Problem, route: Route) -> Assignment:
        names = map(str, route.visits)
        rows = [self._row_of[name] for name in names if name in self._row_of]
        shift = shift_of(problem, problem.fleet[route.vehicle_type])
        return Assignment(route.vehicle, route.vehicle_type, shift, rows)

    def _going(self, routes: dict[int, Assignment]) -> list[Host]:
        problem, walks, again = self.day.problem, dict(self.walks), {}
        for index, route in list(routes.items()):
            if (home := walks[index].departed) is None or home.finish is None:
                continue
            is_broken = self.going_on and self.going_on.breakdown_of(route.vehicle)
            if not is_broken and (left := reloaded(problem, home, self.day.now)):
                again[index] = left
                routes[index] = route._replace(rows=[*route.rows, left.stops[-1].row])
            else:
                self.done.append(routes.pop(index).vehicle)
        if self.going_on and again:
            lefts = {left.vehicle: left for left in (*self.going_on.departed, *again.values())}
            self.going_on = replace(self.going_on, departed=tuple(lefts.values()))
            day = Day(problem, [routes[index] for index in again], self.going_on)
            walks.update(zip(again, day.walks, strict=True))
        return [self._host(route, walks[index], index) for index, route in routes.items()]

    def _idle(self) -> Iterator[Host]:
        """Yield the idle vehicles that differ: each with a driver, and one more of each type."""
        problem, underway = self.day.problem, self.plan.underway
        busy = {walk.vehicle for walk in self.day.walks}
        busy.update(left.vehicle for left in (underway.departed if underway else ()))
        aside = set_aside(problem, underway) if underway else {}
        for number, index in aside.items():
            if underway and not (number in busy or underway.breakdown_of(number)):
                yield self._host(
                    Assignment(number, index, shift_of(problem, problem.fleet[index]), [])
                )
        busy.update(aside)
        for index, kind in enumerate(problem.fleet):
            numbers, named = self._roster.numbers[index], len(kind.drivers)
            nameless = (number for number in numbers[named:] if number not in busy)
            for number in (*(n for n in numbers[:named] if n not in busy), *islice(nameless, 1)):
                yield self._host(Assignment(number, index, shift_of(problem, kind), []))

    def _host(self, route: Assignment, walk: Walk | None = None, index: int | None = None) -> Host:
        kind, now = self.day.problem.fleet[route.vehicle_type], self.day.now
        if walk and (left := walk.departed):
            leaves = left.stops[-1].departure
            start = StartState(leaves, leaves, breaks_left(kind, left), since_break(kind, left))
            return Host(route, start, leaves - left.departure, walk, index)
        shift, underway = route.shift, self.plan.underway
        now = underway.earliest_departure(route.vehicle) if underway else now
        start = StartState(max(shift.opens, now), shift.leaves_by, breaks_due(kind, now))
        return Host(route, start, 0.0, walk, index)
