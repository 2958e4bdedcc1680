"""Dropping the pieces, and the parts of pieces, that others beat."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.costs import TimeTerms
from gpu_ialns.judge.traffic.pieces import (
    BREAKS,
    DEPARTURE,
    DRIVING,
    LATE,
    LATE_COST,
    NOW,
    OVERRUN,
    SINCE_BREAK,
    Pieces,
    between_ends,
    count,
)
from gpu_ialns.model import Floats, Rows

MOST_CELLS = 100_000  # Past this many, the least promising pieces are dropped unexamined.


class Dominance:
    """One piece beats another if it is in the same state, and has used no more of any resource.

    Being earlier is a gain, since leaving later never arrives earlier. But it may mean meeting a
    rush, so where the time on the road matters, the time is part of the state.
    """

    def __init__(self, terms: TimeTerms, break_repeats: bool, noise: float) -> None:
        self.terms, self.noise = terms, noise
        self._limits_driving = terms.most_driving < inf
        self._limits_duration = min(terms.longest, terms.overtime_after) < inf
        self._state = [SINCE_BREAK if break_repeats else BREAKS]
        if break_repeats or self._limits_driving or terms.driving_rate:
            self._state.append(NOW)

    def survivors(self, pieces: Pieces) -> Pieces:
        """Return the pieces without most of what is beaten."""
        if count(pieces) < 2:
            return pieces
        # A wait brings different departures to the same time.
        is_beaten = self._is_beaten(pieces, np.zeros(count(pieces)), [*self._state, NOW])
        pieces = _affordable(pieces[..., ~is_beaten])

        # Other pieces are compared at the same departures, by cutting them at each other's ends.
        owners, cells, shares = _cells(pieces)
        bounds, wholes = _spans(pieces)[0], pieces[..., owners]
        parts = np.stack([between_ends(wholes, end) for end in shares], axis=1)
        parts[DEPARTURE] = bounds[[cells // 2, (cells + 1) // 2]]  # with no rounding error
        (kept,) = (~self._is_beaten(parts, cells, self._state)).nonzero()
        is_first = np.append(True, (np.diff(kept) > 1) | (np.diff(owners[kept]) > 0))
        is_last = np.roll(is_first, -1)
        return np.stack([parts[:, 0, kept[is_first]], parts[:, 1, kept[is_last]]], axis=1)

    def _is_beaten(self, pieces: Pieces, groups: NDArray, state: list[int]) -> NDArray[np.bool_]:
        """Return which pieces another of their group beats at both ends, and so in between."""
        keys = np.vstack([groups, *np.rint(pieces[state] / self.noise)])
        resources = self._resources(pieces)
        preferences = np.concatenate([resources, [pieces[LATE], -pieces[DEPARTURE]]])
        order = np.lexsort([*np.rint(preferences.sum(axis=1) / self.noise)[::-1], *keys[::-1]])
        keys, resources = keys[:, order], resources[..., order]

        # The likeliest to beat a piece are the first of those with its keys, and the one before it.
        places, is_beaten = np.arange(len(order)), np.zeros(len(order), bool)
        is_first = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))
        for rivals in (np.maximum.accumulate(places * is_first), places - 1):
            beats = (resources[..., rivals] <= resources + self.noise).all(axis=(0, 1))
            is_beaten[order] |= beats & ~is_first
        return is_beaten

    def _resources(self, pieces: Pieces) -> Floats:
        cost = pieces[LATE_COST] + self.terms.driving_rate * pieces[DRIVING]
        cost -= self.terms.duty_rate * pieces[DEPARTURE]
        rate = self.terms.driving_rate + self.terms.duty_rate
        resources = [pieces[NOW], pieces[OVERRUN], cost / (rate or 1)]  # in units of time
        resources += [-pieces[DEPARTURE]] * self._limits_duration
        return np.array(resources + [pieces[DRIVING]] * self._limits_driving)


def _spans(pieces: Pieces) -> tuple[Floats, Rows, Rows]:
    """Return the cells' bounds, and each piece's first cell and its number of cells."""
    bounds = np.unique(pieces[DEPARTURE])
    first, last = bounds.searchsorted(pieces[DEPARTURE])
    return bounds, first, np.maximum(last - first, 1)


def _affordable(pieces: Pieces) -> Pieces:
    """Return as many as can be compared: the earliest among those with each number of breaks."""
    if _spans(pieces)[2].sum() <= MOST_CELLS:
        return pieces
    order = np.lexsort(pieces[[NOW, OVERRUN, BREAKS], 0])
    breaks = pieces[BREAKS, 0, order]
    order = order[np.argsort(np.arange(len(order)) - breaks.searchsorted(breaks), kind="stable")]
    return _affordable(pieces[..., order[: len(order) // 2]])


def _cells(pieces: Pieces) -> tuple[Rows, Rows, Floats]:
    """Return for each cell of each piece: the piece, the cell, and its ends as shares of the piece.

    A piece with a single departure has a cell of its own.
    """
    bounds, first, sizes = _spans(pieces)
    owners = np.repeat(np.arange(count(pieces)), sizes)
    cells = first[owners] + np.arange(len(owners)) - (sizes.cumsum() - sizes)[owners]
    begins, ends = pieces[DEPARTURE][:, owners]
    is_range = ends > begins
    shares = (bounds[[cells, cells + is_range]] - begins) / np.where(is_range, ends - begins, 1)
    return owners, 2 * cells + is_range, np.where(is_range, shares, [[0], [1]])
