"""Which customers are near each other, from k-d trees, where there is no matrix to look through."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.model import Floats
from gpu_ialns.packing.layout import BLOCK, padded
from gpu_ialns.packing.tables import Tables

CHUNK = 512  # customers at a time, whose temporary arrays stay in cache
# The candidates for a customer's near blocks are those of its nearest customers, and those with the
# nearest centres: a few more than are kept.
SURE_NEIGHBOURS, SPARE_BLOCKS = 6, 4
PILE_HEIGHT = 1e-9  # of the problem's width
NOWHERE = 1e9  # widths away


def fill_nearness_by_trees(tables: Tables) -> Iterator[None]:
    """Fill `neighbours` and `near_blocks` from the customers' points. Yields after each chunk."""
    from scipy.spatial import KDTree

    spots, kept = _spots(tables), tables["near_blocks"].shape[1]
    padding = (0, padded(len(spots), BLOCK) - len(spots)), (0, 0)
    centres = np.pad(spots, padding, "edge").reshape(-1, BLOCK, spots.shape[1]).mean(axis=1)
    by_block = np.pad(spots, padding, constant_values=NOWHERE).T.reshape(-1, len(centres), BLOCK)
    by_block, of_customers, of_centres = by_block.copy(), KDTree(spots), KDTree(centres)
    for first in range(0, len(spots), CHUNK):
        own = np.arange(first, min(first + CHUNK, len(spots)))
        sure = of_customers.query(spots[own], SURE_NEIGHBOURS)[1] // BLOCK
        likely = of_centres.query(spots[own], min(kept + SPARE_BLOCKS, len(centres)))[1]
        blocks = np.sort(np.hstack([sure, likely]), axis=1)
        squares = np.zeros((*blocks.shape, BLOCK), np.float32)
        for axis, mine in zip(by_block, spots[own].T, strict=True):
            squares += np.square((axis[blocks] - mine[:, None, None]).astype(np.float32))
        nearest = squares
        while nearest.shape[2] > 1:
            nearest = np.minimum(nearest[..., ::2], nearest[..., 1::2])
        is_repeat = np.diff(blocks, prepend=-1) == 0
        chosen = np.sort(_ranked(np.where(is_repeat, np.inf, nearest[..., 0]))[:, :kept], axis=1)
        each = np.arange(len(own))[:, None]
        tables["near_blocks"][own] = starts = BLOCK * blocks[each, chosen]
        ranked = _ranked(squares[each, chosen].reshape(len(own), -1))
        ranked = ranked[:, : tables["neighbours"].shape[1]]
        tables["neighbours"][own] = starts[each, ranked // BLOCK] + ranked % BLOCK
        yield


def _spots(tables: Tables) -> Floats:
    """Return the customers' points on the scale of the problem's width, and no two the same.

    Customers at one point are piled up along a further axis. A tree can then split the pile, and
    each has those with the nearest numbers for its neighbours.
    """
    points = tables["points"][: tables.customers]
    axes = [points[name] - points[name][0] for name in "xyz" if np.ptp(points[name])]
    width = max(map(np.ptp, axes), default=1.0)
    heights = np.linspace(0, PILE_HEIGHT, tables.customers)
    return np.stack([*(axis / width for axis in axes), heights], axis=1)


def _ranked(squares: np.ndarray) -> np.ndarray:
    """Return each row's columns, from its lowest value up. Near ties always go to the first.

    A float32 that is not negative sorts as its bits do, and the column replaces the last of them.
    """
    mask = (1 << (squares.shape[1] - 1).bit_length()) - 1
    keys = squares.view(np.int32) & ~mask | np.arange(squares.shape[1], dtype=np.int32)
    return np.asarray(np.sort(keys, axis=1) & mask)
