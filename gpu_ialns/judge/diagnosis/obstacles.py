"""What keeps a type of vehicle from serving a customer even when it has nothing else to do."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.diagnosis.reach import Ways
from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import format_number, format_span, format_time, load_label, type_name


class Obstacle(NamedTuple):
    """One test, put to many customers at once."""

    excess: Floats  # above 0 for those who fail it
    describe: Callable[[int], str]  # for the customer at that index


class Verdicts:
    """For each of some customers, the types that could serve it, or else the nearest miss."""

    def __init__(self, problem: Problem, rows: Rows, *, detours: bool) -> None:
        self.problem = problem
        ways = Ways(problem, rows, detours=detours)
        self._obstacles = [_obstacles(problem, i, rows, ways) for i in range(len(problem.fleet))]
        # [vehicle types, obstacles, customers]
        self._excess = np.array([[each.excess for each in tests] for tests in self._obstacles])
        # [vehicle types, customers]
        self.able: NDArray[np.bool_] = self._excess.max(axis=1) <= 0

    def nearest_miss(self, index: int) -> str:
        """The obstacle of the type that passes most tests, and then fails by least."""
        excess = self._excess[:, :, index]
        failed = (excess > 0).argmax(axis=1)
        furthest = np.flatnonzero(failed == failed.max())
        vehicle_type = furthest[excess[furthest, failed.max()].argmin()]
        reason = self._obstacles[vehicle_type][failed.max()].describe(index)
        if len(self.problem.fleet) > 1 and failed.max() > 0:
            reason += f"; the nearest fit is {type_name(self.problem, vehicle_type)}"
        return reason


def _obstacles(problem: Problem, vehicle_type: int, rows: Rows, ways: Ways) -> list[Obstacle]:
    kind = problem.fleet[vehicle_type]
    shift = shift_of(problem, kind)
    out, back, distance = ways.reach(shift)
    no_way_out, no_way_back = out == inf, back == inf
    # Those with no road fail on that first; zeros keep inf - inf out of the later tests.
    out, back, distance = (np.where(way == inf, 0.0, way) for way in (out, back, distance))
    work = out + problem.service[rows] + back
    arrival = shift.opens + out
    finish = np.maximum(arrival, problem.ready[rows]) + problem.service[rows] + back
    barred = np.zeros(len(rows), bool)
    if problem.allowed is not None:
        barred = ~problem.allowed[rows, vehicle_type]
    ends = "shift ends" if shift.closes == kind.shift_end else "depot closes"
    last = "finish" if shift.end is None else "return"
    return [
        Obstacle(barred * 1.0, lambda _: "no vehicle is allowed to serve it"),
        *(
            _too_heavy(problem, vehicle_type, rows, field, dimension)
            for field in ("delivery", "pickup")
            for dimension in range(problem.capacities.shape[1])
        ),
        Obstacle(no_way_out * 1.0, lambda _: "no road leads to it from the depot"),
        Obstacle(no_way_back * 1.0, lambda _: "no road leads from it back to the depot"),
        _too_late(problem, "window closes", problem.due[rows], "arrival", arrival, out),
        _too_late(problem, ends, np.full(len(rows), shift.closes), last, finish, work),
        _too_long("distance", distance, kind.max_distance),
        _too_long("duration", work, kind.max_duration),
        _too_long("travel plus service", work, kind.max_work),
    ]


def _too_heavy(
    problem: Problem, vehicle_type: int, rows: Rows, field: str, dimension: int
) -> Obstacle:
    amounts = getattr(problem, field)[rows, dimension]
    capacity = problem.capacities[vehicle_type, dimension]
    return Obstacle(
        np.where(exceeds(amounts, capacity), amounts - capacity, 0.0),
        lambda i: (
            f"too heavy for any vehicle: {field} {format_number(amounts[i])}"
            f"{load_label(problem, dimension)}, capacity {format_number(capacity)}"
        ),
    )


def _too_late(
    problem: Problem, limit: str, due: Floats, event: str, times: Floats, spans: Floats
) -> Obstacle:
    def describe(index: int) -> str:
        closes, earliest = format_time(problem, due[index]), format_time(problem, times[index])
        late = f" ({format_span(problem, times[index] - due[index])} late)"
        return f"{limit} {closes}, earliest {event} {earliest}{late if closes == earliest else ''}"

    return Obstacle(times - due - time_noise(spans, times), describe)


def _too_long(what: str, totals: Floats, limit: float) -> Obstacle:
    return Obstacle(
        np.where(exceeds(totals, limit), totals - limit, 0.0),
        lambda i: (
            f"a route's {what} is limited to {format_number(limit)}, "
            f"and the shortest to it takes {format_number(totals[i])}"
        ),
    )
