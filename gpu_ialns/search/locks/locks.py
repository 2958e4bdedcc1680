"""What is locked in a plan.

A route is *held* if it stays exactly as it is. A stop is *pinned* if it keeps its vehicle, and its
order among the other pinned stops there, while others may come between them.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from gpu_ialns.judge.check import Routes, check, judge
from gpu_ialns.model import Id, InputError, Plan, Problem, Result, Route
from gpu_ialns.model.locks import locked_order, misordered, with_locks
from gpu_ialns.model.parts import Visit, visit_of
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.roster import Matching, Roster, find_vehicle, title
from gpu_ialns.model.vehicles import useful_stops

Names = str | int | Sequence[str | int]
RowsByVehicle = Mapping[int, list[int]]  # routes, in which a depot's row is a reload


@dataclass(frozen=True)
class Locks:
    problem: Problem
    plan: Plan  # as it was given, judged on the problem
    routes: RowsByVehicle
    named: frozenset[int]  # the vehicles whose routes are to be held, which may be none
    stops: frozenset[int]  # the rows that are to be pinned
    keeps_all: bool
    cancelled: tuple[Id, ...]  # the locked orders that the problem lacks
    stuck: frozenset[int] = frozenset()  # vehicles that are held, as their pinned stops do not fit

    @classmethod
    def of(cls, problem: Problem, initial: Routes | None, lock: Names, keep: bool) -> Self | None:
        """Return the locks that `solve`'s arguments give, or None if there are none."""
        names = _listed(lock)
        if not isinstance(keep, bool):
            raise InputError(f"keep: {keep!r} is not True or False")
        given = initial.plan if isinstance(initial, Result) else initial
        if given is None and (names or keep):
            raise InputError(f"{'lock' if names else 'keep'} needs an initial plan")
        if given is None or not (names or keep or (isinstance(given, Plan) and given.locked)):
            return None
        given = given if isinstance(given, Plan) else check(problem, given)
        matching = Matching.of(problem, given)
        try:
            named = frozenset(find_vehicle(name, given, matching) for name in names)
        except InputError as cause:
            raise InputError(f"lock: {cause}") from None

        plan = check(problem, replace(given, underway=None))  # The day begins anew.
        gone = [(matching.number(v.vehicle or 0), v) for v in given.violations]
        gone += [(v.vehicle or 0, v) for v in plan.violations]
        missing = [(vehicle, v.customer) for vehicle, v in gone if v.kind == "unknown"]
        routes = {route.vehicle: [stop.row for stop in route.stops] for route in plan.routes}
        for vehicle in routes.keys() & {vehicle for vehicle, _ in missing}:
            routes[vehicle] = without_empty_trips(problem, vehicle, routes[vehicle])
        row_of = rows_by_name(problem)
        served = (str(name) for route in plan.routes for name in route.customers)
        stops = frozenset(row_of[name] for name in (served if keep else plan.locked))
        cancelled = {
            name: None
            for vehicle, name in missing
            if name is not None and str(name) not in row_of
            if keep or vehicle in named or str(name) in map(str, given.locked)
        }
        locks = cls(problem, plan, routes, named, stops, keep, tuple(cancelled))
        locks._require_one_place_each()
        return locks

    @property
    def held(self) -> frozenset[int]:
        return self.named | self.stuck

    @cached_property
    def held_rows(self) -> dict[int, int]:
        """The vehicle of each order on a held route."""
        routes = ((vehicle, self.routes.get(vehicle, ())) for vehicle in self.held)
        return {row: v for v, rows in routes for row in rows if row not in self.problem.depots}

    @cached_property
    def pins(self) -> dict[int, list[int]]:
        """The pinned rows of each vehicle that has any, and is not held."""
        free = {v: rows for v, rows in self.routes.items() if v not in self.held}
        pins = {vehicle: self._pinned(rows) for vehicle, rows in free.items()}
        return {vehicle: rows for vehicle, rows in pins.items() if rows}

    @cached_property
    def order(self) -> Sequence[int]:
        """The problem's `locked_order`, with the pinned stops in it."""
        routes = (self.routes[vehicle] for vehicle in self.pins)
        return locked_order(self.problem, routes, self.stops).tolist()

    def holding(self, vehicles: Collection[int]) -> Self:
        return replace(self, stuck=self.stuck.union(vehicles))

    def unpinned_by(self, routes: RowsByVehicle) -> set[int]:
        """Return the vehicles whose pinned stops these routes lack, or have in another order."""
        return {v for v, rows in self.pins.items() if self._pinned(routes.get(v, ())) != rows}

    def contradicted(self) -> set[int]:
        """Return the vehicles whose pins put a stop before one that it must come after."""
        vehicle_of = {row: vehicle for vehicle in self.pins for row in self.routes[vehicle]}
        order = [0 if row in self.held_rows else own for row, own in enumerate(self.order)]
        return {
            next(vehicle_of[row] for row in rows if row in vehicle_of)
            for rows in (misordered(self.problem, order) if self.pins else ())
        }

    def cut_down(self, vehicles: Iterable[int]) -> Self:
        """Return the locks with only the pinned stops, and those that they need, on some routes."""
        problem, relations, routes = self.problem, Relations(self.problem), dict(self.routes)
        for vehicle in vehicles:
            needed = set(problem.depots).union(*map(relations.needs, self.pins[vehicle]))
            if (rows := [row for row in routes[vehicle] if row in needed]) != routes[vehicle]:
                routes[vehicle] = without_empty_trips(problem, vehicle, rows)
        return replace(self, routes=routes)

    def judged(
        self, problem: Problem, routes: RowsByVehicle, found: Mapping[int, Route] | None = None
    ) -> Plan:
        """Return these routes as a plan with the given one's names and locked stops.

        Where a vehicle's route was `found` by a search, that has the amounts of split orders.
        """
        visits: dict[int, Sequence[Id | Visit]] = dict(self.visits(routes))
        for vehicle, route in (found or {}).items():
            orders = (visit_of(stop) for stop in route.stops if not stop.reload)
            rows = routes[vehicle]
            visits[vehicle] = [
                problem.ids[r] if r in problem.depots else next(orders) for r in rows
            ]
        labels = {route.vehicle: route.label for route in self.plan.routes}
        plan = judge(problem, list(visits.items()), None, self.plan.roster, labels)
        return with_locks(plan, self.plan.locked)

    def visits(self, routes: RowsByVehicle) -> list[tuple[int, list[Id]]]:
        """Return the routes as the judge takes them."""
        ids = self.problem.ids
        return [(v, [ids[row] for row in routes[v]]) for v in sorted(routes) if routes[v]]

    def _pinned(self, rows: Iterable[int]) -> list[int]:
        return [row for row in rows if row in self.stops]

    def _require_one_place_each(self) -> None:
        routes = self.plan.routes
        uses = Counter(route.vehicle for route in routes)
        visits = Counter((stop.row, stop.part) for route in routes for stop in route.stops)
        for route in routes:
            pinned = self._pinned(stop.row for stop in route.stops)
            if uses[route.vehicle] > 1 and (pinned or route.vehicle in self.named):
                vehicle = title(Roster(self.problem)[route.vehicle])
                raise InputError(f"the plan has two routes for {vehicle}, so neither can be locked")
            for row in pinned if route.vehicle not in self.named else ():
                if visits[row, 1] > 1:
                    name = self.problem.ids[row]
                    raise InputError(f"the plan visits {name} twice, so it cannot be kept in place")


def _listed(names: Names | None) -> list[str | int]:
    if isinstance(names, Iterable) and not isinstance(names, str):
        return list(names)
    return [] if names is None else [names]


def without_empty_trips(problem: Problem, vehicle: int, rows: Sequence[int]) -> list[int]:
    """Return a route that has lost some stops, without the reloads that then serve no purpose."""
    kind = problem.fleet[Roster(problem)[vehicle].type or 0]
    return [rows[index] for index in useful_stops(problem, kind, rows)]
