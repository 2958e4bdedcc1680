"""Which customers are near each other. Distances decide that, so road matrices work too."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.model import Problem, Rows
from gpu_ialns.packing.layout import BLOCK, NEVER, OWN_TIMES, UNTIMED, Ints, padded
from gpu_ialns.packing.near_points import fill_nearness_by_trees
from gpu_ialns.packing.tables import Tables

CHUNK = 256  # rows at a time, which bounds the temporary arrays
WAITING, LATENESS = 0.1, 0.5  # what each adds to remoteness, against as much driving


def in_near_order(problem: Problem, rows: Rows) -> Rows:
    """Return the rows in compact blocks, by halving them again and again where they are widest."""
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
    if tables.computes_legs and block_count:
        yield from fill_nearness_by_trees(tables)
        return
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


def rank_by_windows(tables: Tables) -> Iterator[None]:
    """Move back the neighbours that can hardly come just before or after a customer. The farthest
    stays last, where it tells the kernel how far the list reaches. Yields after each chunk."""
    if tables.header["times"] == UNTIMED or not tables.header["tuned"]:
        return
    who = tables["customer_table"][: tables.customers]
    ready, due, service = (who[name].astype(np.int64) for name in ("ready", "due", "service"))

    def misfit(first: Ints, second: Ints, travel: Ints) -> np.ndarray:
        waiting = ready[second] - (due[first] + service[first] + travel)
        lateness = ready[first] + service[first] + travel - due[second]
        return WAITING * waiting.clip(0) + LATENESS * lateness.clip(0)

    for first in range(0, tables.customers, CHUNK):
        lists = tables["neighbours"][first : first + CHUNK]
        own, near = lists[:, :1], lists[:, 1:-1]
        distance = tables.distance[own, near]
        travel = tables.time[own, near] if tables.header["times"] == OWN_TIMES else distance
        roads = (distance < NEVER) & (travel < NEVER)
        speed = distance.sum(where=roads) / max(travel.sum(where=roads), 1)
        extra = speed * np.minimum(misfit(own, near, travel), misfit(near, own, travel))
        near[:] = np.take_along_axis(near, (distance + extra).argsort(kind="stable"), axis=1)
        yield


def _lowest(values: np.ndarray, count: int) -> np.ndarray:
    """Return the columns of each row's lowest values, in order. Ties always go to the first."""
    width = values.shape[1]
    bits = width.bit_length()
    keys = values.astype(np.int64) << bits | np.arange(width)
    if 2 * count < width:
        keys = np.partition(keys, count - 1, axis=1)[:, :count]
    return np.sort(keys, axis=1)[:, :count] & (1 << bits) - 1
