"""One vehicle's route: its times, loads and cost, and the limits that it breaks."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import fsum, inf
from operator import add
from typing import Any

from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.timetable import timetable
from gpu_ialns.model.plan import Load, Route, Stop, Violation
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import format_number, format_span, format_time, load_label, type_name


class Trip:
    """A vehicle's walk through some customers' rows. Leg k leads to stop k; the last, home."""

    def __init__(self, problem: Problem, vehicle: int, vehicle_type: int, rows: list[int]) -> None:
        self.problem, self.rows = problem, rows
        self.vehicle, self.vehicle_type = vehicle, vehicle_type
        self.kind = problem.fleet[vehicle_type]
        self.capacity: list[float] = problem.capacities[vehicle_type].tolist()
        self.shift = shift_of(problem, self.kind)
        # An open route's last leg goes from its last stop to itself.
        end = rows[-1] if self.shift.end is None else self.shift.end
        self.path = [self.shift.start, *rows, end]

    def drive(self, distances: list[float], durations: list[float]) -> None:
        """Work out times and loads from the legs of `path`."""
        problem, rows = self.problem, self.rows
        self.roads = [distance < inf for distance in distances]
        # A missing road is a violation. Counting it as 0 keeps the route's other figures finite.
        self.legs = [distance if distance < inf else 0.0 for distance in distances]
        self.distance = fsum(self.legs)
        self.due: list[float] = problem.due[rows].tolist()
        self.service: list[float] = problem.service[rows].tolist()
        travel = [duration if duration < inf else 0.0 for duration in durations]
        self.times = timetable(
            self.shift, travel, problem.ready[rows].tolist(), self.due, self.service
        )
        # [load dimensions][legs]
        self.loads = list(
            map(_on_board, problem.delivery[rows].T.tolist(), problem.pickup[rows].T.tolist())
        )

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

    def violations(self) -> Iterator[Violation]:
        yield from self._forbidden_moves()
        yield from self._overloads()
        yield from self._late_arrivals()
        yield from self._overruns()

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

    def _violation(self, kind: str, row: int | None, amount: float, what: str) -> Violation:
        customer = None if row is None else self.problem.ids[row]
        where = f"route {self.vehicle}" + ("" if row is None else f", customer {customer}")
        return Violation(kind, self.vehicle, customer, amount, f"{where}: {what}")

    def _forbidden_moves(self) -> Iterator[Violation]:
        problem = self.problem
        for leg, (origin, destination) in enumerate(pairwise(self.path)):
            if not self.roads[leg]:
                row = destination if leg < len(self.rows) else origin
                what = f"no road from {problem.ids[origin]} to {problem.ids[destination]}"
                yield self._violation("road", row, 1, f"{what}; the totals leave that leg out")
        if problem.allowed is not None:
            for row in self.rows:
                if not problem.allowed[row, self.vehicle_type]:
                    what = f"{type_name(problem, self.vehicle_type)} may not serve it"
                    yield self._violation("allowed", row, 1, what)

    def _overloads(self) -> Iterator[Violation]:
        """One violation a load dimension, at the route's peak."""
        for dimension, (loads, capacity) in enumerate(zip(self.loads, self.capacity, strict=True)):
            if exceeds(peak := max(loads), capacity):
                leg = loads.index(peak)
                yield self._violation(
                    "load",
                    self.path[leg] if leg else None,
                    peak - capacity,
                    f"load {format_number(peak)}{load_label(self.problem, dimension)} "
                    f"on leaving{'' if leg else ' the depot'} is "
                    f"{format_number(peak - capacity)} over the capacity of "
                    f"{format_number(capacity)}",
                )

    def _late_arrivals(self) -> Iterator[Violation]:
        for row, arrival, due in zip(self.rows, self.times.arrivals, self.due, strict=False):
            if arrival - due > self.times.noise:
                yield self._late("window", row, arrival, due, "arrives", "the window closes")
        finish, closes = self.times.arrivals[-1], self.shift.closes
        if finish - closes > self.times.noise:
            limit = "the shift ends" if closes == self.kind.shift_end else "the depot closes"
            yield self._late("shift", None, finish, closes, "finishes", limit)

    def _late(
        self, kind: str, row: int | None, time: float, due: float, event: str, limit: str
    ) -> Violation:
        problem = self.problem
        what = (
            f"{event} at {format_time(problem, time)}, {format_span(problem, time - due)} "
            f"after {limit} at {format_time(problem, due)}"
        )
        return self._violation(kind, row, time - due, what)

    def _overruns(self) -> Iterator[Violation]:
        for kind, words, total, limit, noise in (
            ("distance", "distance", self.distance, self.kind.max_distance, 0.0),
            ("duration", "duration", self.times.duration, self.kind.max_duration, self.times.noise),
            ("work", "travel plus service", self.times.work, self.kind.max_work, 0.0),
        ):
            if exceeds(total - noise, limit):
                what = (
                    f"{words} {format_number(total)} is {format_number(total - limit)} "
                    f"over the limit of {format_number(limit)}"
                )
                yield self._violation(kind, None, total - limit, what)


def _on_board(deliveries: list[float], pickups: list[float]) -> list[float]:
    """The load on each leg: what is still to be delivered, plus what has been collected."""
    to_deliver = list(accumulate(reversed(deliveries), initial=0.0))
    return list(map(add, reversed(to_deliver), accumulate(pickups, initial=0.0)))
