"""Packing the distance and time matrices, a few rows at a time."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.model.problem import Problem
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.packing.layout import OWN_TIMES, TIME_IS_DISTANCE, UNTIMED
from gpu_ialns.packing.legs import Legs
from gpu_ialns.packing.scaling import Scales
from gpu_ialns.packing.tables import Tables

TRANSPOSED_ROWS = 128  # at a time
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


def fill_matrices(tables: Tables, legs: Legs) -> Iterator[None]:
    """Yields often, so that the caller may give up."""
    places = np.arange(tables.first_start + tables.header["types"])
    step = max(1, CHUNK_CELLS // len(places))
    measures = {"distance": legs.distance, "time": legs.time}
    for name in ("distance", "time") if tables.header["times"] == OWN_TIMES else ("distance",):
        matrix = tables[f"{name}_from"][:, : len(places)]
        for first in range(0, len(places), step):
            matrix[first : first + step] = measures[name](places[first : first + step, None])
            yield
        if tables.header[f"{name}_to"] != tables.header[f"{name}_from"]:
            for first in range(0, len(places), TRANSPOSED_ROWS):
                rows = slice(first, first + TRANSPOSED_ROWS)
                tables[f"{name}_to"][rows, : len(places)] = matrix[:, rows].T
                yield
