"""Judging a tour of each of many problems at once. It agrees with `check`, by other means.

A tour is a row of places that begins and ends at the depot, 0, and passes it between routes.
Further zeros pad it.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.model import Floats, arrays
from gpu_ialns.model.problem_arrays import ProblemArrays
from gpu_ialns.model.travel import straight_line

CHUNK_STOPS = 1 << 18  # at a time, which bounds the temporary arrays

Tours = NDArray[np.int64]  # [problems, length]
Flags = NDArray[np.bool_]


class Verdicts(NamedTuple):
    """Each is [problems]."""

    costs: Floats  # A leg with no road adds nothing.
    feasible: Flags
    vehicles: NDArray[np.int64]


def judge_tours(problems: ProblemArrays, tours: Tours) -> Verdicts:
    costs, feasible = np.zeros(len(tours)), np.zeros(len(tours), bool)
    step = max(CHUNK_STOPS // tours.shape[1], 1)
    for first in range(0, len(tours), step):
        rows = np.arange(first, min(first + step, len(tours)))
        costs[rows], feasible[rows] = _judged(problems, rows[:, None], tours[rows])
    vehicles = ((tours[:, :-1] == 0) & (tours[:, 1:] != 0)).sum(axis=1)
    return Verdicts(costs, feasible & (vehicles <= (problems.vehicles or inf)), vehicles)


def _judged(problems: ProblemArrays, rows: NDArray, tours: Tours) -> tuple[Floats, Flags]:
    """Return costs and feasibility. `rows`, [tours, 1], says which problem each tour is of."""
    distances, durations = _legs(problems, rows, tours)
    has_road = (distances < inf) & (durations < inf)
    distances, durations = (np.where(has_road, legs, 0) for legs in (distances, durations))
    feasible = (
        has_road.all(axis=1)
        & _serves_each_once(tours, problems.places)
        & _fits_loads(problems, rows, tours)
        & _keeps_windows(problems, rows, tours, durations)
    )
    return distances.sum(axis=1), feasible


def _legs(problems: ProblemArrays, rows: NDArray, tours: Tours) -> tuple[Floats, Floats]:
    """Return the distance and the duration of the leg to each stop but the first."""
    origins, destinations = tours[:, :-1], tours[:, 1:]

    def from_matrix(name: str) -> Floats | None:
        if (matrices := getattr(problems, name)) is None:
            return None
        legs = arrays.numbers(name, matrices[rows, origins, destinations])
        return np.where(origins == destinations, 0, np.where(arrays.no_roads(legs), inf, legs))

    distances, durations = from_matrix("distances"), from_matrix("durations")
    if distances is None:
        points = problems.coordinates
        assert points is not None
        distances = straight_line(points[rows, origins], points[rows, destinations])
    return distances, distances if durations is None else durations


def _serves_each_once(tours: Tours, places: int) -> Flags:
    cells = np.arange(len(tours))[:, None] * places + tours
    visits = np.bincount(cells.ravel(), minlength=len(tours) * places).reshape(-1, places)
    return np.asarray((visits[:, 1:] == 1).all(axis=1) & (tours[:, 0] == 0) & (tours[:, -1] == 0))


def _fits_loads(problems: ProblemArrays, rows: NDArray, tours: Tours) -> Flags:
    """A delivery adds to the load on all legs before it, and a pickup to all after it."""
    peak, collected, highest = np.zeros((3, len(tours)))
    amounts = problems.delivery[rows, tours].T, problems.pickup[rows, tours].T
    for is_customer, delivery, pickup in zip(tours.T != 0, *amounts, strict=True):
        collected = (collected + pickup) * is_customer
        peak = np.maximum(peak + delivery, collected) * is_customer
        highest = np.maximum(highest, peak)
    return np.logical_not(exceeds(highest, problems.capacity[rows[:, 0]]))


def _keeps_windows(problems: ProblemArrays, rows: NDArray, tours: Tours, legs: Floats) -> Flags:
    """Times are offsets from the departure, so that large clock readings add no noise."""
    stops, opens = tours[:, 1:], problems.ready[rows[:, 0], 0]
    columns = (times[rows, stops].T for times in (problems.ready, problems.due, problems.service))
    work, overrun = np.zeros((2, len(tours)))
    no_waiting, is_late = opens, np.zeros(len(tours), bool)  # the first such departure
    for is_home, leg, ready, due, service in zip(stops.T == 0, legs.T, *columns, strict=True):
        offset = work + leg
        no_waiting = np.maximum(no_waiting, ready - offset)
        overrun = np.maximum(overrun, no_waiting + offset - due)
        work = offset + service
        is_late |= is_home & (overrun > time_noise(work, abs(no_waiting) + work))
        work, overrun = work * ~is_home, overrun * ~is_home
        no_waiting = np.where(is_home, opens, no_waiting)
    return ~is_late
