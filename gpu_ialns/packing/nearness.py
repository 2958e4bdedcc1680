"""Which customers are near each other. Only distances are used, so road matrices work too."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.model.problem import Problem, Rows
from gpu_ialns.packing.layout import BLOCK, NEVER, padded
from gpu_ialns.packing.tables import Tables

CHUNK = 256  # rows at a time, which bounds the temporary arrays


def in_near_order(problem: Problem, rows: Rows) -> Rows:
    """The rows, halved again and again along their longest extent, so each block is compact."""
    if len(rows) <= BLOCK:
        return rows

    def from_row(row: int) -> np.ndarray:
        return np.minimum(problem.distance(row, rows), 1e100)

    from_one_end = from_row(rows[from_row(rows[0]).argmax()])
    from_other_end = from_row(rows[from_one_end.argmax()])
    rows = rows[np.argsort(from_one_end**2 - from_other_end**2, kind="stable")]
    half = padded(len(rows) // 2, BLOCK)
    return np.concatenate([in_near_order(problem, part) for part in (rows[:half], rows[half:])])


def fill_nearness(tables: Tables) -> Iterator[None]:
    """Fill `neighbours` and `near_blocks` from the packed distances. Yields after each chunk."""
    customers, block_count = tables.customers, tables["near_blocks"].shape[1]
    for first in range(0, customers, CHUNK):
        chunk = slice(first, min(first + CHUNK, customers))
        distances = tables.distance[chunk, : padded(customers, BLOCK)].copy()
        distances[:, customers:] = NEVER + 1
        own = np.arange(len(distances))
        distances[own, first + own] = -1
        candidates = np.broadcast_to(np.arange(distances.shape[1]), distances.shape)
        if block_count:
            nearest = distances
            for _ in range(BLOCK.bit_length() - 1):
                nearest = np.minimum(nearest[:, ::2], nearest[:, 1::2])
            blocks = BLOCK * np.sort(_lowest(nearest, block_count), axis=1)
            tables["near_blocks"][chunk] = blocks
            candidates = (blocks[:, :, None] + np.arange(BLOCK)).reshape(len(blocks), -1)
            distances = np.take_along_axis(distances, candidates, axis=1)
        ranked = _lowest(distances, tables["neighbours"].shape[1])
        tables["neighbours"][chunk] = np.take_along_axis(candidates, ranked, axis=1)
        yield


def _lowest(values: np.ndarray, count: int) -> np.ndarray:
    """The columns of each row's lowest values, in order. Ties go to the first on every machine."""
    width = values.shape[1]
    keys = values.astype(np.int64) * width + np.arange(width)
    return np.sort(np.partition(keys, count - 1, axis=1)[:, :count], axis=1) % width
