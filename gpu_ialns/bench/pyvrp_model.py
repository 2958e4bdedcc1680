"""A problem in PyVRP's integers.

Times and loads are rounded to the safe side, so what PyVRP calls feasible is feasible.
"""

from collections.abc import Callable
from math import ceil, isfinite, log10
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray

from gpu_ialns.model.problem import Problem, Rows
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import first_vehicles, shift_of

Integers = NDArray[np.int64]

ARC_UNITS = 1e7  # the length of a typical arc, in integers
# PyVRP's penalty for a unit of lateness or overload starts at 50,000 and adapts slowly, within
# 0.1 to 100,000. Scales are chosen so that an arc's time, or a customer's load, weighed at this
# penalty equals an arc's cost. At 1 it starts more slowly on the JD days; at 100 its greatest
# penalty is too small to make a tight mixed fleet feasible.
NATURAL_PENALTY = 10
ARCS_A_VEHICLE = 100  # what a vehicle costs, in typical arcs, when vehicles rank first
NO_ROAD = int(1e4 * ARC_UNITS)
UNLIMITED = np.iinfo(np.int64).max
BLOCK_ROWS = 256  # matrices are filled in blocks, so no float copy of a whole one is ever made


class ScaledProblem:
    """Scales for distance, time, load and cost, and the `ProblemData` that results."""

    def __init__(self, problem: Problem, objective: str) -> None:
        self.problem = problem
        self.objective = objective
        fleet = problem.fleet
        self.shifts = [shift_of(problem, kind) for kind in fleet]
        self.types = np.flatnonzero(np.diff(first_vehicles(problem))).tolist()  # with a vehicle
        self.origin = min(filter(isfinite, problem.ready), default=0.0)  # PyVRP's time zero

        sample = np.unique(np.linspace(0, len(problem.ids) - 1, 200).astype(np.intp))
        arc_length = _typical(problem.distance(sample[:, None], sample))
        self.distance_scale = _power_of_ten(ARC_UNITS / arc_length)
        rates = np.array([kind.unit_cost if objective == "cost" else 1.0 for kind in fleet])
        rate_scale = _whole_number_scale(rates)
        self.rates = np.rint(rates * rate_scale)
        self.cost_scale = self.distance_scale * rate_scale

        arc_cost = arc_length * self.distance_scale * _typical(self.rates)
        self.fixed_costs = {
            "cost": [kind.fixed_cost * self.cost_scale for kind in fleet],
            "distance": [0.0] * len(fleet),
            "vehicles": [ARCS_A_VEHICLE * arc_cost] * len(fleet),
        }[objective]
        # A route has some ten arcs, and each bears a share of its vehicle's cost.
        units = (arc_cost + float(np.mean(self.fixed_costs)) / 10) / NATURAL_PENALTY
        arc_time = _typical(problem.duration(sample[:, None], sample))
        loads = np.maximum(problem.delivery, problem.pickup)[problem.customers]
        # Never under 1, so that whole numbers stay exact.
        self.time_scale = max(1.0, _power_of_ten(units / arc_time))
        self.load_scales = np.array([max(1.0, _power_of_ten(units / _typical(x))) for x in loads.T])

    def data(self) -> pyvrp.ProblemData:
        problem = self.problem
        # One more place than the problem has: where open routes end, free to reach from anywhere.
        nowhere = len(problem.ids)
        depots = [*problem.depots, nowhere] if self._has_open_routes() else list(problem.depots)
        size = nowhere + self._has_open_routes()

        distances = self._matrix(size, problem.distance, self.distance_scale)
        durations = (
            self._matrix(size, problem.duration, self.time_scale)
            if self._time_matters()
            else np.zeros((size, size), np.int64)
        )
        profiles, profile_of = [distances], np.zeros(len(problem.fleet), np.intp)
        if problem.allowed is not None:
            allowed, profile_of = np.unique(
                problem.allowed[problem.customers].T, axis=0, return_inverse=True
            )
            profiles = [_closed(distances, problem.customers[~served]) for served in allowed]
        return pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0)] * size,  # its search reads only the matrices
            clients=[self._client(row) for row in problem.customers.tolist()],
            depots=[pyvrp.Depot(row) for row in depots],
            vehicle_types=[self._vehicle_type(t, depots, profile_of.item(t)) for t in self.types],
            distance_matrices=profiles,
            duration_matrices=[durations] * len(profiles),
        )

    def value(self, solution: pyvrp.Solution) -> float:
        """A solution's cost or distance in the problem's units, good for a convergence plot."""
        if self.objective != "cost":
            return solution.distance() / self.distance_scale
        cost = solution.distance_cost() + solution.fixed_vehicle_cost()
        return (cost + solution.uncollected_prizes()) / self.cost_scale

    def routes(self, solution: pyvrp.Solution) -> tuple[list[list[Any]], list[int]]:
        """A solution's routes as ids, and the number of each one's vehicle."""
        ids, customers = self.problem.ids, self.problem.customers
        next_vehicle = first_vehicles(self.problem).tolist()
        routes, vehicles = [], []
        for route in solution.routes():
            routes.append([ids[customers[stop.idx]] for stop in route if stop.is_client()])
            kind = self.types[route.vehicle_type()]
            vehicles.append(next_vehicle[kind])
            next_vehicle[kind] += 1
        return routes, vehicles

    def _client(self, row: int) -> pyvrp.Client:
        problem = self.problem
        optional = isfinite(problem.penalty[row])
        early, late = self._window(problem.ready[row], problem.due[row])
        return pyvrp.Client(
            row,
            delivery=[_up(amount) for amount in problem.delivery[row] * self.load_scales],
            pickup=[_up(amount) for amount in problem.pickup[row] * self.load_scales],
            service_duration=_up(problem.service[row] * self.time_scale),
            tw_early=early,
            tw_late=late,
            prize=_up(problem.penalty[row] * self.cost_scale) if optional else 0,
            required=not optional,
        )

    def _vehicle_type(self, index: int, depots: list[int], profile: int) -> pyvrp.VehicleType:
        problem, kind, shift = self.problem, self.problem.fleet[index], self.shifts[index]
        early, late = self._window(shift.opens, shift.closes)
        return pyvrp.VehicleType(
            num_available=int(np.diff(first_vehicles(problem))[index]),
            capacity=[_down(room) for room in problem.capacities[index] * self.load_scales],
            start_depot=depots.index(shift.start),
            end_depot=len(depots) - 1 if shift.end is None else depots.index(shift.end),
            fixed_cost=round(self.fixed_costs[index]),
            unit_distance_cost=int(self.rates[index]),
            tw_early=early,
            tw_late=late,
            # PyVRP always counts waiting, so a limit on work is exact only where nobody waits.
            shift_duration=_down(min(kind.max_duration, kind.max_work) * self.time_scale),
            max_distance=_down(kind.max_distance * self.distance_scale),
            profile=profile,
        )

    def _window(self, opens: float, closes: float) -> tuple[int, int]:
        early = _up(max(opens - self.origin, 0) * self.time_scale)
        return early, max(early, _down((closes - self.origin) * self.time_scale))

    def _matrix(self, size: int, measure: Callable[[Rows, Rows], Floats], scale: float) -> Integers:
        rows = np.arange(len(self.problem.ids))
        matrix = np.zeros((size, size), np.int64)
        for block in np.split(rows, rows[BLOCK_ROWS::BLOCK_ROWS]):
            scaled = np.minimum(measure(block[:, None], rows) * scale, NO_ROAD)
            matrix[block, : len(rows)] = np.ceil(scaled.round(6))
        return matrix

    def _has_open_routes(self) -> bool:
        return any(shift.end is None for shift in self.shifts)

    def _time_matters(self) -> bool:
        limits = [min(kind.max_duration, kind.max_work) for kind in self.problem.fleet]
        closings = [shift.closes for shift in self.shifts]
        return any(map(isfinite, [*self.problem.due, *closings, *limits]))


def _closed(distances: Integers, rows: Rows) -> Integers:
    """The matrix with no road to some places."""
    closed = distances.copy()
    closed[:, rows] = NO_ROAD
    np.fill_diagonal(closed, 0)
    return closed


def _typical(values: Floats) -> float:
    usable = values[np.isfinite(values) & (values > 0)]
    return float(usable.mean()) if usable.size else 1.0


def _power_of_ten(near: float) -> float:
    return 10.0 ** round(log10(near))


def _whole_number_scale(rates: Floats) -> float:
    """The least power of ten that makes the rates whole, keeping at most four digits."""
    finest = 4 - ceil(log10(_typical(rates)))
    scales = 10.0 ** np.arange(finest - 4, finest + 1)
    whole = (s for s in scales if np.allclose(rates * s, np.rint(rates * s), rtol=1e-9, atol=0))
    return float(next(whole, scales[-1]))


# Both first drop float noise, so that 0.3 × 10 is 3 whichever way it rounds.
def _up(scaled: float) -> int:
    return ceil(round(scaled, 6))


def _down(scaled: float) -> int:
    return -_up(-scaled) if isfinite(scaled) else UNLIMITED
