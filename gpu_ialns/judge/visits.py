"""The least that it takes a vehicle to visit a customer, whatever else is on its route."""

from collections.abc import Callable
from functools import cached_property, reduce
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model import Floats, Problem, Rows
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.problem import traffic_of
from gpu_ialns.model.split import Steps, goods_of, splittable
from gpu_ialns.model.stops import earliest_departures, stays
from gpu_ialns.model.vehicles import reloading_of, shift_of

Measure = Callable[[ArrayLike, ArrayLike], Floats]


class Paths:
    """Paths between depots and some customers: direct, or the shortest through other stops.

    A matrix may break the triangle inequality, so a detour can beat the direct road.
    """

    def __init__(self, problem: Problem, rows: Rows, detours: bool) -> None:
        self.problem, self.rows, self.detours = problem, rows, detours
        self._known: dict[tuple[Measure, int, bool, bool], Floats] = {}
        services = (stays(problem, index)[0] for index in range(len(problem.fleet)))
        self.bindings = Bindings(problem)
        may_split = splittable(problem)  # A small part takes next to no time.
        self._least_service = np.where(may_split, 0, reduce(np.minimum, services))
        self.may_split = may_split[rows]
        self.least_goods = goods_of(problem)[rows]  # of one visit
        if self.may_split.any():
            smallest_part = Steps(problem).smallest_part
            self.least_goods[self.may_split] = list(map(smallest_part, rows[self.may_split]))
        traffics = [traffic_of(problem, index) for index in range(len(problem.fleet))]
        shared = {traffic.travel: traffic for traffic in traffics}  # and so their paths are too
        self.traffics = [shared[traffic.travel] for traffic in traffics]

    @cached_property
    def is_unbound(self) -> NDArray[np.bool_]:
        """Whether the customers' bindings let some vehicle of a type serve them: [rows, types]."""
        return self.bindings.by_type(self.bindings.permits)[self.rows]

    def lengths(self, measure: Measure, depot: int | None, homeward: bool, serving: bool) -> Floats:
        """Return each customer's path's length; if `serving`, with the service on the way."""
        if depot is None:
            return np.zeros(len(self.rows))

        def arcs(row: int, others: Rows) -> Floats:
            return measure(others, row) if homeward else measure(row, others)

        if (key := (measure, depot, homeward, serving)) not in self._known:
            self._known[key] = (
                self._shortest(arcs, depot, serving) if self.detours else arcs(depot, self.rows)
            )
        return self._known[key]

    def _shortest(self, arcs: Callable[[int, Rows], Floats], depot: int, serving: bool) -> Floats:
        """Return the lengths of the shortest paths, by Dijkstra's algorithm."""
        problem = self.problem
        settled = np.full(len(problem.ids), inf)
        reloads = [row for kind in problem.fleet for row in reloading_of(problem, kind).depots]
        pending = np.union1d(problem.customers, reloads).astype(np.intp)
        best = arcs(depot, pending)
        while len(pending) and best[nearest := best.argmin()] < inf:
            row = pending[nearest]
            settled[row] = best[nearest]
            onward = best[nearest] + (self._least_service[row] if serving else 0.0)
            pending, best = np.delete(pending, nearest), np.delete(best, nearest)
            best = np.minimum(best, onward + arcs(row, pending))
        return settled[self.rows]


class Visits:
    """One vehicle type's visit to each of some customers. Arrays are [customers]."""

    def __init__(self, paths: Paths, vehicle_type: int) -> None:
        problem, rows = paths.problem, paths.rows
        self.problem, self.rows, self.vehicle_type, self._paths = problem, rows, vehicle_type, paths
        self.kind, self._traffic = problem.fleet[vehicle_type], paths.traffics[vehicle_type]
        self.shift = shift_of(problem, self.kind)
        out, back = self._out_and_back(self._traffic.fastest, serving=True)
        self.no_way_out, self.no_way_back = out == inf, back == inf
        self.out, back = _or_zero(out), _or_zero(back)
        self.may_split, self.least_goods = paths.may_split, paths.least_goods
        self.service = np.where(self.may_split, 0, stays(problem, vehicle_type)[0][rows])
        self.work = self.out + self.service + back
        # A vehicle that can load elsewhere may set out before the goods are released.
        is_bound = {*reloading_of(problem, self.kind).depots} <= {self.shift.start}
        opens = self.shift.opens
        self.leaves = np.where(is_bound, earliest_departures(problem, opens)[rows], opens)
        self.finish = np.maximum(self.leaves + self.out, problem.ready[rows]) + self.service + back

    @property
    def is_bound_elsewhere(self) -> NDArray[np.bool_]:
        if not self._paths.bindings.hard:
            return np.zeros(len(self.rows), bool)
        return ~self._paths.is_unbound[:, self.vehicle_type]

    @property
    def distance(self) -> Floats:
        return _or_zero(np.add(*self._out_and_back(self._traffic.travel.distance)))

    @property
    def driving(self) -> Floats:
        return np.add(*map(_or_zero, self._out_and_back(self._traffic.fastest)))

    def _out_and_back(self, measure: Measure, serving: bool = False) -> list[Floats]:
        ends = (self.shift.start, False), (self.shift.end, True)
        return [self._paths.lengths(measure, *end, serving) for end in ends]


def _or_zero(lengths: Floats) -> Floats:
    """Count a missing path as 0, since it is an obstacle of its own."""
    return np.where(lengths == inf, 0.0, lengths)
