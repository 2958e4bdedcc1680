"""Judging a day that has begun: what has happened is taken as fact, and the rest is walked."""

from collections.abc import Iterator, Sequence
from math import fsum, inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.judge.timetable import Timetable, timetable
from gpu_ialns.judge.walk import Trip
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Departed, Stop, Underway, Violation
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.wording import counted, format_time


def rows_by_name(problem: Problem) -> dict[str, int]:
    """7 and "7" name the same place."""
    return {str(name): row for row, name in enumerate(problem.ids)}


def carriers(underway: Underway) -> dict[str, Departed]:
    """The vehicle that left with each delivery."""
    return {name: left for left in underway.departed for name in left.cargo}


def carrying(left: Departed, name: Id, delivery: ArrayLike) -> bool:
    """Whether the vehicle left with enough for this delivery."""
    return not np.any(exceeds(np.asarray(delivery), np.asarray(left.cargo.get(str(name), 0.0))))


def work_done(left: Departed) -> float:
    """Travel and service up to the end of the fixed stops."""
    return left.stops[-1].departure - left.departure - fsum(stop.waiting for stop in left.stops)


def require_same_loads(problem: Problem, stops: Sequence[Stop]) -> None:
    dimensions = problem.capacities.shape[1]
    for found in {np.size(stop.load) for stop in stops} - {dimensions}:
        raise InputError(
            f"the plan has {counted(found, 'load dimension')}, but the orders have {dimensions}"
        )


def with_fixed_stops(problem: Problem, underway: Underway | None) -> Problem:
    """The problem with each fixed stop's place and amounts as they were on the day.

    Stops whose orders are gone get rows at the end, which have no roads in a matrix.
    """
    stops = [stop for left in underway.departed for stop in left.stops] if underway else []
    if not stops:
        return problem
    require_same_loads(problem, stops)
    known = rows_by_name(problem)
    gone = list({str(stop.id): stop.id for stop in stops if str(stop.id) not in known}.values())
    row_of = known | {str(name): row for row, name in enumerate(gone, len(known))}

    def longer(values: np.ndarray, fill: float) -> np.ndarray:
        return np.concatenate([values, np.full((len(gone), *values.shape[1:]), fill)])

    fills = {"delivery": 0, "pickup": 0, "ready": -inf, "due": inf, "service": 0, "penalty": inf}
    fills |= {"coordinates": 0, "allowed": True}
    changes: dict[str, Any] = {
        field: longer(values, fill)
        for field, fill in fills.items()
        if (values := getattr(problem, field)) is not None
    }
    for stop in stops:
        if (row := row_of[str(stop.id)]) not in problem.depots:
            changes["delivery"][row], changes["pickup"][row] = stop.delivery, stop.pickup
            if stop.location and problem.coordinates is not None:
                changes["coordinates"][row] = stop.location
    for field in ("distances", "durations"):
        if gone and (matrix := getattr(problem, field)) is not None:
            changes[field] = np.pad(matrix, (0, len(gone)), constant_values=inf)
    details = {column: cells + ("",) * len(gone) for column, cells in problem.details.items()}
    return problem.replace(**changes, ids=[*problem.ids, *gone], details=details)


def trip_of(
    problem: Problem, underway: Underway | None, vehicle: int, kind: int, rows: list[int]
) -> Trip:
    trip = Trip(problem, vehicle, kind, rows)
    if underway is None:
        return trip
    for left in underway.departed:
        if left.vehicle == vehicle and _goes_on_from(problem, left, rows):
            return DepartedTrip(problem, left, kind, rows)
    trip.shift = trip.shift._replace(opens=max(trip.shift.opens, underway.now))
    return trip


def _goes_on_from(problem: Problem, left: Departed, rows: list[int]) -> bool:
    fixed = rows if left.finish is not None else rows[: len(left.stops)]
    return [str(problem.ids[row]) for row in fixed] == [str(stop.id) for stop in left.stops]


class DepartedTrip(Trip):
    """A route that begins with its vehicle's fixed stops."""

    def __init__(self, problem: Problem, left: Departed, kind: int, rows: list[int]) -> None:
        super().__init__(problem, left.vehicle, kind, rows)
        self.left = left

    def drive(self, distances: list[float], durations: list[float]) -> None:
        left, fixed = self.left, len(self.left.stops)
        distances = [stop.distance for stop in left.stops] + distances[fixed:]
        if left.finish is not None:
            distances[-1], durations[-1] = left.last_leg, left.finish - left.stops[-1].departure
        super().drive(distances, durations)
        self.service[:fixed] = [stop.departure - stop.start for stop in left.stops]
        self.times = self._timetable([leg if leg < inf else 0.0 for leg in durations[fixed:]])
        self.loads = [
            [load + extra for load in loads]
            for loads, extra in zip(self.loads, self._undelivered().tolist(), strict=True)
        ]

    def _timetable(self, travel: list[float]) -> Timetable:
        left, fixed = self.left, len(self.left.stops)
        leaves = left.stops[-1].departure
        # A first stop that is open for one moment keeps the departure from being put off.
        rest = timetable(
            self.shift._replace(opens=leaves),
            [0.0, *travel],
            [leaves, *self.problem.ready[self.rows[fixed:]].tolist()],
            [leaves, *self.due[fixed:]],
            [0.0, *self.service[fixed:]],
        )
        finish, work = rest.arrivals[-1], work_done(left) + rest.work
        return Timetable(
            departure=left.departure,
            arrivals=[stop.arrival for stop in left.stops] + rest.arrivals[1:],
            starts=[stop.start for stop in left.stops] + rest.starts[1:],
            work=work,
            duration=finish - left.departure,
            noise=time_noise(work, abs(finish)),
        )

    def _undelivered(self) -> np.ndarray:
        """[load dimensions]: what the vehicle left with and brings back."""
        delivered = {str(self.problem.ids[row]): self.problem.delivery[row] for row in self.rows}
        total = np.zeros(len(self.capacity))
        for name, amounts in self.left.cargo.items():
            total += np.maximum(np.subtract(amounts, delivered.get(name, 0.0)), 0)
        return total


def broken_commitments(
    problem: Problem, underway: Underway, trips: Sequence[Trip]
) -> Iterator[Violation]:
    """Fixed stops that were changed, and deliveries whose goods are not on their vehicle."""
    kept = {trip.vehicle for trip in trips if isinstance(trip, DepartedTrip)}
    for left in underway.departed:
        if left.vehicle not in kept:
            verb = "begin with" if left.finish is None else "be just"
            message = (
                f"route {left.vehicle}: must {verb} {' '.join(str(s.id) for s in left.stops)}, "
                f"as driven by {format_time(problem, underway.now)}"
            )
            yield Violation("fixed", left.vehicle, None, 1, message)

    carrier_of = carriers(underway)
    for trip in trips:
        for row in trip.rows:
            name, delivery = problem.ids[row], problem.delivery[row]
            carrier = carrier_of.get(str(name))
            if delivery.any() and carrier and carrier.vehicle != trip.vehicle:
                what = f"its delivery is on vehicle {carrier.vehicle}"
            elif isinstance(trip, DepartedTrip) and not carrying(trip.left, name, delivery):
                what = "the vehicle left without this delivery, or with less"
            else:
                continue
            message = f"route {trip.vehicle}, customer {name}: {what}"
            yield Violation("cargo", trip.vehicle, name, 1, message)
