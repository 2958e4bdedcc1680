"""A day that has begun: what has happened is taken as fact."""

from collections.abc import Sequence
from math import fsum, inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.judge.timetable import Timetable, timetable
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Departed, Stop, Underway
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.vehicles import Shift
from gpu_ialns.model.wording import counted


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


def begun_by(underway: Underway | None, vehicle: int, names: list[str]) -> Departed | None:
    """What this vehicle has driven, if a route through these customers goes on from that."""
    for left in underway.departed if underway else ():
        fixed = names if left.finish is not None else names[: len(left.stops)]
        if left.vehicle == vehicle and fixed == [str(stop.id) for stop in left.stops]:
            return left
    return None


def resumed_timetable(left: Departed, shift: Shift, *rest: list[float]) -> Timetable:
    """The fixed stops as they were, then the `rest`: the later stops' arguments of `timetable`."""
    (travel, ready, due, service), leaves = rest, left.stops[-1].departure
    # A first stop that is open for one moment keeps the departure from being put off.
    later = timetable(
        shift._replace(opens=leaves), [0, *travel], [leaves, *ready], [leaves, *due], [0, *service]
    )
    finish, work = later.arrivals[-1], work_done(left) + later.work
    return Timetable(
        departure=left.departure,
        arrivals=[stop.arrival for stop in left.stops] + later.arrivals[1:],
        starts=[stop.start for stop in left.stops] + later.starts[1:],
        work=work,
        duration=finish - left.departure,
        noise=time_noise(work, abs(finish)),
    )


def undelivered(problem: Problem, left: Departed, rows: list[int]) -> list[float]:
    """[load dimensions]: what the vehicle left with and brings back."""
    delivered = {str(problem.ids[row]): problem.delivery[row] for row in rows}
    total = np.zeros(problem.capacities.shape[1])
    for name, amounts in left.cargo.items():
        total += np.maximum(np.subtract(amounts, delivered.get(name, 0.0)), 0)
    return total.tolist()
