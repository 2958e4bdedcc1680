"""Walking routes: their legs, times and loads. The rules then say what is wrong with them."""

from collections.abc import Sequence
from itertools import accumulate, islice
from math import fsum, inf
from operator import add
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.judge.timetable import timetable
from gpu_ialns.judge.underway import begun_by, carriers, resumed_timetable, undelivered
from gpu_ialns.model.plan import Departed, Load, Route, Stop, Underway, Violation
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import Shift


class Assignment(NamedTuple):
    """A vehicle, and the rows of the customers that it is given."""

    vehicle: int
    vehicle_type: int
    shift: Shift
    rows: list[int]

    @property
    def path(self) -> list[int]:
        """An open route's last leg goes from its last stop to itself."""
        end = self.rows[-1] if self.shift.end is None else self.shift.end
        return [self.shift.start, *self.rows, end]


class Day:
    """All the routes of a plan, walked."""

    def __init__(
        self, problem: Problem, assignments: Sequence[Assignment], underway: Underway | None
    ) -> None:
        self.problem, self.underway = problem, underway
        self._carriers = carriers(underway) if underway else {}
        # Looking up all legs at once is far quicker than a route at a time.
        paths = [assignment.path for assignment in assignments]
        origins = np.array([row for path in paths for row in path[:-1]], np.intp)
        destinations = np.array([row for path in paths for row in path[1:]], np.intp)
        distances = iter(problem.distance(origins, destinations).tolist())
        durations = iter(problem.duration(origins, destinations).tolist())
        self.walks: list[Walk] = []
        for given in assignments:
            legs = (list(islice(each, len(given.rows) + 1)) for each in (distances, durations))
            self.walks.append(Walk(problem, underway, given, *legs))

    def carrier(self, row: int) -> Departed | None:
        """The vehicle that has left with this customer's delivery."""
        left = self._carriers.get(str(self.problem.ids[row]))
        return left if self.problem.delivery[row].any() else None


class Walk:
    """One route. Leg k leads to stop k, and the last leg leads home."""

    def __init__(
        self,
        problem: Problem,
        underway: Underway | None,
        given: Assignment,
        distances: list[float],
        durations: list[float],
    ) -> None:
        self.problem, self.path = problem, given.path
        self.vehicle, self.vehicle_type, self.shift, self.rows = given
        self.kind = problem.fleet[self.vehicle_type]
        self.capacity: list[float] = problem.capacities[self.vehicle_type].tolist()
        rows = self.rows
        ready, self.due, self.service = (
            column[rows].tolist() for column in (problem.ready, problem.due, problem.service)
        )
        # [load dimensions][legs]
        self.loads = list(
            map(_on_board, problem.delivery[rows].T.tolist(), problem.pickup[rows].T.tolist())
        )
        self.departed = left = begun_by(underway, self.vehicle, [str(problem.ids[r]) for r in rows])
        if left:
            self._take_as_driven(left, distances, durations)
        self.roads = [distance < inf for distance in distances]
        self.legs, travel = _without_gaps(distances), _without_gaps(durations)
        self.distance = fsum(self.legs)
        columns = travel, ready, self.due, self.service
        if left:
            later = (column[len(left.stops) :] for column in columns)
            self.times = resumed_timetable(left, self.shift, *later)
        else:
            opens = max(self.shift.opens, underway.now if underway else -inf)
            shift = self.shift._replace(opens=opens)
            self.times = timetable(shift, *columns, problem.margin, self.kind.max_duration)

    def violation(self, kind: str, row: int | None, amount: float, what: str) -> Violation:
        customer = None if row is None else self.problem.ids[row]
        where = f"route {self.vehicle}" + ("" if row is None else f", customer {customer}")
        return Violation(kind, self.vehicle, customer, amount, f"{where}: {what}")

    def route(self) -> Route:
        loads: Sequence[Load] = self.loads[0]
        if len(self.loads) > 1:
            loads = list(zip(*self.loads, strict=True))
        times, ids = self.times, self.problem.ids
        orders = zip(
            self._cells(self.problem.delivery),
            self._cells(self.problem.pickup),
            self.legs,
            self._cells(self.problem.coordinates),
            strict=False,
        )
        stops = tuple(
            Stop(ids[row], row, arrival, start - arrival, start, start + service, load, *order)
            for row, arrival, start, service, load, order in zip(
                self.rows,
                times.arrivals,
                times.starts,
                self.service,
                loads[1:],
                orders,
                strict=False,
            )
        )
        return Route(
            vehicle=self.vehicle,
            vehicle_type=self.vehicle_type,
            stops=stops,
            departure=times.departure,
            finish=times.arrivals[-1],
            load=loads[0],
            distance=self.distance,
            cost=self.kind.fixed_cost + self.kind.unit_cost * self.distance,
            co2=self._co2(),
        )

    def _take_as_driven(
        self, left: Departed, distances: list[float], durations: list[float]
    ) -> None:
        distances[: len(left.stops)] = [stop.distance for stop in left.stops]
        if left.finish is not None:
            distances[-1], durations[-1] = left.last_leg, left.finish - left.stops[-1].departure
        self.service[: len(left.stops)] = [stop.departure - stop.start for stop in left.stops]
        for loads, extra in zip(
            self.loads, undelivered(self.problem, left, self.rows), strict=True
        ):
            loads[:] = [load + extra for load in loads]

    def _cells(self, table: Floats | None) -> list[Any]:
        """Each stop's row of a table, as a number or a tuple."""
        if table is None:
            return [None] * len(self.rows)
        return [row[0] if len(row) == 1 else tuple(row) for row in table[self.rows].tolist()]

    def _co2(self) -> float:
        empty, full = self.kind.co2_empty, self.kind.co2_full
        if empty == full:
            return empty * self.distance
        shares = [
            max(
                load / limit if limit else 0.0
                for load, limit in zip(loads, self.capacity, strict=True)
            )
            for loads in zip(*self.loads, strict=True)
        ]
        return fsum(
            leg * (empty + (full - empty) * share)
            for leg, share in zip(self.legs, shares, strict=True)
        )


def _without_gaps(legs: list[float]) -> list[float]:
    """A missing road is a violation. Counting it as 0 keeps the route's other figures finite."""
    return [leg if leg < inf else 0.0 for leg in legs]


def _on_board(deliveries: list[float], pickups: list[float]) -> list[float]:
    """The load on each leg: what is still to be delivered, plus what has been collected."""
    to_deliver = list(accumulate(reversed(deliveries), initial=0.0))
    return list(map(add, reversed(to_deliver), accumulate(pickups, initial=0.0)))
