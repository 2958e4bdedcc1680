"""A problem in PyVRP's integers.

Cost, time and load are multiplied by one factor, as `pyvrp.read` does. PyVRP adds waiting to cost
when it ranks neighbours, and starts its penalties from a fixed level, so unequal factors weaken it.
Times and loads are rounded to the safe side, so what PyVRP calls feasible is feasible.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import count
from math import ceil, isfinite, log10

import numpy as np
import pyvrp
from numpy.typing import NDArray
from pyvrp.constants import MAX_VALUE

from gpu_ialns.bench.peers.known_fields import PLAIN_FIELDS
from gpu_ialns.model import ROUTE_LIMITS, Floats, Id, Problem, Rows, VehicleType
from gpu_ialns.model.vehicles import first_vehicles, shift_of
from gpu_ialns.search.ranking import Tariff

Integers = NDArray[np.int64]

LEAST_UNITS = 1e4  # A typical arc, travel time or load is scaled to at least about this.
ARCS_PER_VEHICLE = 100  # what a vehicle costs, in typical arcs, when vehicles rank first
UNLIMITED = np.iinfo(np.int64).max
BLOCK_ROWS = 256  # Matrices are filled in blocks, so that no whole one is copied as floats.
# The totals of a route that it can limit. PyVRP's duration counts waiting, so it stands for a limit
# on work exactly only where nobody waits.
TIME_TOTALS = ("duration", "work")
KNOWN_FIELDS = {
    *PLAIN_FIELDS,
    *("pickup", "ready", "due", "penalty", "allowed", "fixed_cost", "open_route"),
    *("shifts", "max_distance", "max_duration", "max_work"),
}


class ScaledProblem:
    """The factor for a problem, and the `ProblemData` that results."""

    def __init__(self, problem: Problem, objective: str) -> None:
        self.problem = problem
        self.objective = objective
        fleet = problem.fleet
        self.shifts = [shift_of(problem, kind) for kind in fleet]
        self.types = np.flatnonzero(np.diff(first_vehicles(problem))).tolist()  # the non-empty ones
        self.origin = min(filter(isfinite, problem.ready), default=0.0)  # PyVRP's time zero

        rates = distance_rates(problem, objective)
        rate_scale = _whole_number_scale(rates)
        self.rates = np.rint(rates * rate_scale)

        sample = np.unique(np.linspace(0, len(problem.ids) - 1, 200).astype(np.intp))
        arc = _typical(problem.distance(sample[:, None], sample)) / rate_scale
        travel = _typical(problem.duration(sample[:, None], sample))
        loads = map(_typical, np.maximum(problem.delivery, problem.pickup)[problem.customers].T)
        # It is a power of ten, and never under 1, so that whole numbers stay exact.
        self.scale = max(1.0, 10.0 ** round(log10(LEAST_UNITS / min(arc, travel, *loads))))
        self.distance_scale = self.scale / rate_scale  # A rate times a distance is a cost.
        self.fixed_costs = [Tariff(kind, objective).per_route * self.scale for kind in fleet]
        if objective == "vehicles":
            price = ARCS_PER_VEHICLE * arc * self.scale * _typical(self.rates)
            self.fixed_costs = [price] * len(fleet)

    @cached_property
    def data(self) -> pyvrp.ProblemData:
        problem = self.problem
        # One more place than the problem has: where open routes end, free to reach from anywhere.
        nowhere = len(problem.ids)
        has_open_routes = any(shift.end is None for shift in self.shifts)
        depots = [*problem.depots, nowhere] if has_open_routes else list(problem.depots)
        size = nowhere + has_open_routes

        distances = self._matrix(size, problem.distance, self.distance_scale)
        durations = (
            self._matrix(size, problem.duration, self.scale)
            if self._time_matters()
            else np.zeros((size, size), np.int64)
        )
        by_profile, profile_of = [distances], np.zeros(len(problem.fleet), np.intp)
        if problem.allowed is not None:
            allowed, profile_of = np.unique(
                problem.allowed[problem.customers].T, axis=0, return_inverse=True
            )
            by_profile = [_closed(distances, problem.customers[~served]) for served in allowed]
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0)] * size,  # Its search reads only the matrices.
            clients=[self._client(row) for row in problem.customers.tolist()],
            depots=[pyvrp.Depot(row) for row in depots],
            vehicle_types=[self._vehicle_type(t, depots, profile_of.item(t)) for t in self.types],
            distance_matrices=by_profile,
            duration_matrices=[durations] * len(by_profile),
        )

    def value(self, solution: pyvrp.Solution) -> float:
        """Return a solution's cost or distance in the problem's units, for a plot."""
        if self.objective != "cost":
            return solution.distance() / self.distance_scale
        return cost_of(solution) / self.scale

    def routes(self, solution: pyvrp.Solution) -> tuple[list[list[Id]], list[int]]:
        """Return a solution's routes as ids, and the number of each one's vehicle."""
        free = [count(first) for first in first_vehicles(self.problem)[self.types].tolist()]
        vehicles = [next(free[route.vehicle_type()]) for route in solution.routes()]
        return customers_of(self.problem, solution), vehicles

    def _client(self, row: int) -> pyvrp.Client:
        problem = self.problem
        optional = isfinite(problem.penalty[row])
        early, late = self._window(problem.ready[row], problem.due[row])
        return pyvrp.Client(
            row,
            delivery=[_up(amount) for amount in problem.delivery[row] * self.scale],
            pickup=[_up(amount) for amount in problem.pickup[row] * self.scale],
            service_duration=_up(problem.service[row] * self.scale),
            tw_early=early,
            tw_late=late,
            prize=_up(problem.penalty[row] * self.scale) if optional else 0,
            required=not optional,
        )

    def _vehicle_type(self, index: int, depots: list[int], profile: int) -> pyvrp.VehicleType:
        problem, kind, shift = self.problem, self.problem.fleet[index], self.shifts[index]
        early, late = self._window(shift.opens, shift.closes)
        return pyvrp.VehicleType(
            num_available=int(np.diff(first_vehicles(problem))[index]),
            capacity=[_down(room) for room in problem.capacities[index] * self.scale],
            start_depot=depots.index(shift.start),
            end_depot=len(depots) - 1 if shift.end is None else depots.index(shift.end),
            fixed_cost=round(self.fixed_costs[index]),
            unit_distance_cost=int(self.rates[index]),
            tw_early=early,
            tw_late=late,
            shift_duration=_down(_limit(kind, *TIME_TOTALS) * self.scale),
            max_distance=_down(_limit(kind, "distance") * self.distance_scale),
            profile=profile,
        )

    def _window(self, opens: float, closes: float) -> tuple[int, int]:
        early = _up(max(opens - self.origin, 0) * self.scale)
        return early, max(early, _down((closes - self.origin) * self.scale))

    def _matrix(self, size: int, measure: Callable[[Rows, Rows], Floats], scale: float) -> Integers:
        rows = np.arange(len(self.problem.ids))
        matrix = np.zeros((size, size), np.int64)
        for block in np.split(rows, rows[BLOCK_ROWS::BLOCK_ROWS]):
            scaled = np.minimum(measure(block[:, None], rows) * scale, MAX_VALUE)
            matrix[block, : len(rows)] = np.ceil(scaled.round(6))
        return matrix

    def _time_matters(self) -> bool:
        limits = [_limit(kind, *TIME_TOTALS) for kind in self.problem.fleet]
        closings = [shift.closes for shift in self.shifts]
        return any(map(isfinite, [*self.problem.due, *closings, *limits]))


def distance_rates(problem: Problem, objective: str) -> Floats:
    return np.array([Tariff(kind, objective).per_distance for kind in problem.fleet])


def cost_of(solution: pyvrp.Solution) -> int:
    return solution.distance_cost() + solution.fixed_vehicle_cost() + solution.uncollected_prizes()


def customers_of(problem: Problem, solution: pyvrp.Solution) -> list[list[Id]]:
    """Return each route's customers by id, with the depots at which it reloads."""

    def name(stop: pyvrp.ScheduledActivity) -> Id:
        return problem.ids[(problem.customers if stop.is_client() else problem.depots)[stop.idx]]

    return [list(map(name, list(route)[1:-1])) for route in solution.routes()]


def _limit(kind: VehicleType, *totals: str) -> float:
    return min(getattr(kind, ROUTE_LIMITS[total].name) for total in totals)


def _closed(distances: Integers, rows: Rows) -> Integers:
    """Return the matrix with no road to these places."""
    closed = distances.copy()
    closed[:, rows] = MAX_VALUE
    np.fill_diagonal(closed, 0)
    return closed


def _typical(values: Floats) -> float:
    usable = values[np.isfinite(values) & (values > 0)]
    return float(usable.mean()) if usable.size else 1.0


def _whole_number_scale(rates: Floats) -> float:
    """Return the least power of ten that makes the rates whole, keeping at most four digits."""
    finest = 4 - ceil(log10(_typical(rates)))
    scales = 10.0 ** np.arange(finest - 4, finest + 1)
    whole = (s for s in scales if np.allclose(rates * s, np.rint(rates * s), rtol=1e-9, atol=0))
    return float(next(whole, scales[-1]))


# Both first drop float noise, so that 0.3 × 10 is 3 whichever way it rounds.
def _up(scaled: float) -> int:
    return ceil(round(scaled, 6))


def _down(scaled: float) -> int:
    return -_up(-scaled) if isfinite(scaled) else UNLIMITED
