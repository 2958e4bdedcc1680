"""Pieces: ranges of departures over which all that is known of a route so far is linear.

An array of pieces is [quantities, 2, pieces]: each quantity at the first departure of a range and
at its last. A piece is cut wherever a quantity would bend, so its best departure is at an end.
Pieces that have made different choices of breaks or windows may cover the same departures.
"""

from collections.abc import Iterable

import numpy as np

from gpu_ialns.model import Floats

Pieces = Floats

QUANTITIES = (
    DEPARTURE,
    NOW,
    DRIVING,
    SINCE_BREAK,  # the work since the last
    BREAKS,  # how many it has taken
    LATE,  # the time by which soft windows were missed
    LATE_COST,
    OVERRUN,  # of hard limits, in a lenient walk
    AHEAD,  # the share of the leg that is still to be driven
    ARRIVAL,  # when the leg would end with no further break
    HALT,  # when the vehicle stops for one
    LAST_EVENT,  # its index in the walk's log
) = range(12)


def departing(earliest: float, latest: float, since_break: float) -> Pieces:
    pieces = np.zeros((len(QUANTITIES), 2, 1))
    pieces[[DEPARTURE, NOW]] = [[earliest], [latest]]
    pieces[SINCE_BREAK], pieces[LAST_EVENT] = since_break, -1
    return pieces


def count(pieces: Pieces) -> int:
    return pieces.shape[2]


def joined(parts: Iterable[Pieces]) -> Pieces:
    return np.concatenate([np.zeros((len(QUANTITIES), 2, 0)), *parts], axis=2)


def between_ends(values: Floats, shares: Floats) -> Floats:
    """Return the values, [quantities, 2, pieces], at a share of the way along each piece."""
    return values[:, 0] + shares * (values[:, 1] - values[:, 0])


def cut(pieces: Pieces, excess: Floats) -> Pieces:
    """Return the pieces, cut where `excess`, which is [2, pieces], changes its sign."""
    (crossing,) = (np.sign(excess[0]) * excess[1].clip(-1, 1) < 0).nonzero()
    if not len(crossing):
        return pieces
    (first, last), later = excess[:, crossing], pieces[..., crossing]
    later[:, 0] = middle = between_ends(later, first / (first - last))
    pieces = np.concatenate([pieces, later], axis=2)
    pieces[:, 1, crossing] = middle
    return pieces


def cut_at(pieces: Pieces, quantity: int, values: Iterable[float]) -> Pieces:
    for value in values:
        pieces = cut(pieces, pieces[quantity] - value)
    return pieces


def within(pieces: Pieces, excess: Floats, noise: float) -> Pieces:
    """Return a copy of the parts of the pieces in which `excess` is not above 0."""
    is_over = excess > noise
    if not is_over.any():
        return pieces.copy()
    is_kept = ~is_over.all(axis=0)
    pieces, excess = pieces[..., is_kept], excess[:, is_kept]
    ends, crossing = is_over[:, is_kept].nonzero()
    first, last = excess[:, crossing]
    shares = (first / (first - last)).clip(0, 1)
    pieces[:, ends, crossing] = between_ends(pieces[..., crossing], shares)
    return pieces
