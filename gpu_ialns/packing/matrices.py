"""Packing the distance and time matrices, a few rows at a time."""

from collections.abc import Callable

import numpy as np

from gpu_ialns.model.problem import Problem, Rows
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.layout import NEVER, OWN_TIMES, TIME_IS_DISTANCE, UNTIMED, Ints
from gpu_ialns.packing.scaling import MAX_ARC, Scales, round_up
from gpu_ialns.packing.tables import Tables

CHUNK_CELLS = 1 << 15  # small enough for the temporary arrays to stay in cache


def shared_matrices(problem: Problem, scales: Scales) -> dict[str, str]:
    """Which matrices equal an earlier one. At 10,000 customers each takes 400 MB."""
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    symmetric = all(shift.start == shift.end for shift in shifts) and all(
        matrix is None or np.array_equal(matrix, matrix.T)
        for matrix in (problem.distances, problem.durations)
    )
    same = {"distance_to": "distance_from"} if symmetric else {}
    if scales.times == TIME_IS_DISTANCE:
        return same | {"time_from": "distance_from", "time_to": "distance_to"}
    return same | ({"time_to": "time_from"} if symmetric or scales.times == UNTIMED else {})


def fill_matrices(tables: Tables, problem: Problem, rows: Rows, scales: Scales) -> None:
    shifts = [shift_of(problem, kind) for kind in problem.fleet]
    padding = np.full(tables.first_start - len(rows), rows[0])
    origins = np.concatenate([rows, padding, [shift.start for shift in shifts]])
    ends = [shift.start if shift.end is None else shift.end for shift in shifts]
    destinations = np.concatenate([rows, padding, ends])
    open_ends = tables.first_start + np.flatnonzero([shift.end is None for shift in shifts])

    def fill(name: str, scaled: Callable[[Rows], Ints]) -> None:
        matrix = tables[f"{name}_from"][:, : len(destinations)]
        step = max(1, CHUNK_CELLS // len(origins))
        for first in range(0, len(origins), step):
            matrix[first : first + step] = scaled(origins[first : first + step, None])
        matrix[:, open_ends] = 0
        if tables.header[f"{name}_to"] != tables.header[f"{name}_from"]:
            tables[f"{name}_to"][:, : len(origins)] = matrix.T

    def distances(chunk: Rows) -> Ints:
        exact = problem.distance(chunk, destinations)
        units = round_up(exact, scales.distance, MAX_ARC)
        return units if problem.distances is None else np.where(exact == np.inf, NEVER, units)

    def times(chunk: Rows) -> Ints:
        units = round_up(problem.duration(chunk, destinations), scales.time, NEVER)
        if problem.distances is None:
            return units
        return np.where(problem.distance(chunk, destinations) == np.inf, NEVER, units)

    fill("distance", distances)
    if scales.times == OWN_TIMES:
        fill("time", times)
