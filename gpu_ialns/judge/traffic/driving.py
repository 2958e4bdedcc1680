"""Driving pieces along a leg whose speed changes at the edges of the zones."""

from collections.abc import Sequence

import numpy as np

from gpu_ialns.judge.traffic.pieces import (
    AHEAD,
    ARRIVAL,
    DRIVING,
    HALT,
    NOW,
    SINCE_BREAK,
    Pieces,
    count,
    cut,
    cut_at,
)
from gpu_ialns.model import Floats


class Leg:
    """A leg, by what it takes in each zone. Its methods may change the pieces that they get."""

    def __init__(self, edges: Floats, durations: Sequence[float]) -> None:
        self.edges, self.durations, self.slowest = edges, np.array(durations), max(durations)

    def with_arrival(self, pieces: Pieces) -> Pieces:
        """Return the pieces with their ARRIVAL worked out."""
        if not (self.slowest and count(pieces)):
            pieces[ARRIVAL] = pieces[NOW]
            return pieces
        times, covered = self._progress(pieces)
        pieces = cut_at(pieces, NOW, times[1:-1])
        pieces[ARRIVAL] = np.interp(pieces[NOW], times, covered) + pieces[AHEAD]
        pieces = cut_at(pieces, ARRIVAL, covered[1:-1])  # So far it is progress, and no time.
        pieces[ARRIVAL] = np.maximum(np.interp(pieces[ARRIVAL], covered, times), pieces[NOW])
        return pieces

    def to_end(self, pieces: Pieces) -> Pieces:
        pieces = self.with_arrival(pieces)
        return _driven(pieces, pieces[ARRIVAL])

    def to_time(self, pieces: Pieces, time: float) -> Pieces:
        """Return the pieces once they have driven until then, or as far as the leg goes."""
        pieces = cut_at(pieces, NOW, [time])
        surely_there = pieces[NOW].max(initial=0) + self.slowest
        pieces[HALT] = np.maximum(pieces[NOW], min(time, surely_there))
        return self.to_halt(pieces)

    def to_halt(self, pieces: Pieces) -> Pieces:
        """Return the pieces at their HALT, or at the leg's end if they reach that sooner."""
        if not (self.slowest and count(pieces)):
            return pieces
        pieces = self.with_arrival(pieces)
        pieces = cut(pieces, pieces[ARRIVAL] - pieces[HALT])
        pieces[HALT] = np.minimum(pieces[HALT], pieces[ARRIVAL])
        times, covered = self._progress(pieces)
        pieces = cut_at(pieces, HALT, times[1:-1])
        before, after = np.interp(pieces[[NOW, HALT]], times, covered)
        pieces[AHEAD] = np.maximum(pieces[AHEAD] - (after - before), 0)
        return _driven(pieces, pieces[HALT])

    def _progress(self, pieces: Pieces) -> tuple[Floats, Floats]:
        """Return the times at which the speed changes, and how often the leg is covered by each.

        They span only the time in which these pieces can be on the road.
        """
        begins, ends = pieces[NOW].min(), pieces[NOW].max() + self.slowest
        first, last = self.edges.searchsorted([begins, ends], "right")
        times = np.concatenate([[begins], self.edges[first:last], [ends]])
        covered = np.zeros(len(times))
        covered[1:] = ((times[1:] - times[:-1]) / self.durations[first : last + 1]).cumsum()
        return times, covered


def _driven(pieces: Pieces, until: Floats) -> Pieces:
    on_road = until - pieces[NOW]
    pieces[DRIVING] += on_road
    pieces[SINCE_BREAK] += on_road
    pieces[NOW] = until
    return pieces
