"""The vehicles of a plan that could still take an order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import inf
from typing import NamedTuple

from gpu_ialns.judge.choices import StartState
from gpu_ialns.judge.underway import breaks_due, breaks_left, since_break, with_fixed_stops
from gpu_ialns.judge.walk import Assignment, Day, Walk
from gpu_ialns.model import Plan, Problem, Route, Underway
from gpu_ialns.model.plan import reported_vehicles
from gpu_ialns.model.problem import rows_by_name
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

    def __init__(self, problem: Problem, plan: Plan, only: int | None = None) -> None:
        """With `only`, that vehicle is the one host."""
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
        breakdowns = self.plan.underway.breakdowns if self.plan.underway else ()
        self.done = [each.vehicle for each in breakdowns]  # the vehicles whose day is over
        barred = {*self.done, *matching.gone}
        # In this, every vehicle that is home has reloaded, if it may.
        self.going_on = self.plan.underway
        going = self._going({k: r for k, r in routes.items() if r.vehicle not in barred})
        self.all = [
            host for host in (*going, *self._idle(only)) if only in (None, host.route.vehicle)
        ]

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
            if left := reloaded(problem, home, self.day.now):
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

    def _idle(self, wanted: int | None) -> Iterator[Host]:
        """Yield the idle vehicles with a driver or a delay, and one of any that are alike."""
        problem, underway = self.day.problem, self.plan.underway
        busy = {*self.done, *(walk.vehicle for walk in self.day.walks)}
        busy.update(left.vehicle for left in (underway.departed if underway else ()))
        reported = [*reported_vehicles(underway), wanted or 0]
        for index, numbers in self.day.lookups.bindings.alike:
            kind = problem.fleet[index]
            distinct = {n for n in (*self._roster.crews[index], *reported) if n in numbers}
            alike = (number for number in numbers if number not in busy and number not in distinct)
            for number in sorted({*distinct, *islice(alike, 1)} - busy):
                yield self._host(Assignment(number, index, shift_of(problem, kind), []))

    def _host(self, route: Assignment, walk: Walk | None = None, index: int | None = None) -> Host:
        kind, underway = self.day.problem.fleet[route.vehicle_type], self.plan.underway
        if walk and (left := walk.departed):
            leaves = left.stops[-1].departure
            start = StartState(leaves, leaves, breaks_left(kind, left), since_break(kind, left))
            return Host(route, start, leaves - left.departure, walk, index)
        shift, free = route.shift, underway.earliest_departure(route.vehicle) if underway else -inf
        start = StartState(max(shift.opens, free), shift.leaves_by, breaks_due(kind, free))
        return Host(route, start, 0.0, walk, index)
