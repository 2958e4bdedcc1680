"""The least that it takes a vehicle to visit a customer, whatever else is on its route."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import Shift, shift_of


class Visits(NamedTuple):
    """One type's trips to each of some customers. A way that does not exist counts as 0."""

    problem: Problem
    rows: Rows
    vehicle_type: int
    kind: VehicleType
    shift: Shift
    no_way_out: NDArray[np.bool_]
    no_way_back: NDArray[np.bool_]
    out: Floats  # travel time
    back: Floats
    distance: Floats  # out and back

    @property
    def work(self) -> Floats:
        return self.out + self.problem.service[self.rows] + self.back

    @property
    def finish(self) -> Floats:
        start = np.maximum(self.shift.opens + self.out, self.problem.ready[self.rows])
        return start + self.problem.service[self.rows] + self.back


class Ways:
    """Ways between depots and some customers: direct, or the best through other customers.

    A matrix may break the triangle inequality, so a detour can beat the direct road.
    """

    def __init__(self, problem: Problem, rows: Rows, detours: bool) -> None:
        self.problem, self.rows, self.detours = problem, rows, detours
        self._known: dict[tuple[int | None, bool, bool], Floats] = {}

    def visits(self, vehicle_type: int) -> Visits:
        kind = self.problem.fleet[vehicle_type]
        shift = shift_of(self.problem, kind)
        out, back = self._way(shift.start, False, True), self._way(shift.end, True, True)
        distance = self._way(shift.start, False, False) + self._way(shift.end, True, False)
        finite = (np.where(way == inf, 0.0, way) for way in (out, back, distance))
        return Visits(
            self.problem, self.rows, vehicle_type, kind, shift, out == inf, back == inf, *finite
        )

    def _way(self, depot: int | None, homeward: bool, timed: bool) -> Floats:
        key = (depot, homeward, timed)
        if key not in self._known:
            if depot is None:
                self._known[key] = np.zeros(len(self.rows))
            elif self.detours:
                self._known[key] = self._shortest(depot, homeward, timed)[self.rows]
            else:
                self._known[key] = self._arcs(depot, self.rows, homeward, timed)
        return self._known[key]

    def _arcs(self, row: int, others: Rows, homeward: bool, timed: bool) -> Floats:
        measure = self.problem.duration if timed else self.problem.distance
        return measure(others, row) if homeward else measure(row, others)

    def _shortest(self, depot: int, homeward: bool, timed: bool) -> Floats:
        """Dijkstra's algorithm. Passing through a customer takes its service time."""
        problem = self.problem
        settled = np.full(len(problem.ids), inf)
        pending = problem.customers
        best = self._arcs(depot, pending, homeward, timed)
        while len(pending) and best[nearest := best.argmin()] < inf:
            row = pending[nearest]
            settled[row] = best[nearest]
            onward = best[nearest] + (problem.service[row] if timed else 0.0)
            pending, best = np.delete(pending, nearest), np.delete(best, nearest)
            best = np.minimum(best, onward + self._arcs(row, pending, homeward, timed))
        return settled
