"""Taking pieces along a route's calls, by each choice of a window and of where breaks fall.

The vehicle leaves each stop as soon as it may. A break with windows starts, on the leg chosen for
it, as soon or as late as its window allows. One that repeats is taken when it is due, or on arrival
if the service would not fit or the vehicle would wait.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.choices import Call, StartState, exceeded_load
from gpu_ialns.judge.costs import TimeTerms
from gpu_ialns.judge.traffic.dominance import Dominance
from gpu_ialns.judge.traffic.driving import Leg
from gpu_ialns.judge.traffic.pieces import (
    AHEAD,
    ARRIVAL,
    BREAKS,
    DRIVING,
    HALT,
    LAST_EVENT,
    LATE,
    LATE_COST,
    NOW,
    OVERRUN,
    SINCE_BREAK,
    Pieces,
    count,
    cut,
    cut_at,
    departing,
    joined,
    within,
)
from gpu_ialns.model import Break, Floats
from gpu_ialns.model.arguments import joined as joined_windows


class Event(NamedTuple):
    """A break or a service."""

    before: int  # the index of the event before it in the log, or -1
    pause: Break | None
    reached: float
    start: float
    driving: float  # since the departure


class Course(NamedTuple):
    """All that is given of a route."""

    edges: Floats  # of the zones
    terms: TimeTerms
    state: StartState
    calls: Sequence[Call]
    noise: float


class Journey:
    """The walks from a range of departures. A `lenient` one breaks limits if it has to."""

    def __init__(self, course: Course, earliest: float, latest: float, lenient: bool) -> None:
        self.course, self.lenient, self.noise = course, lenient, course.noise
        breaks = course.state.breaks
        self.repeating = next((pause for pause in breaks if pause.after < inf), None)
        self.timed = () if self.repeating else breaks
        self._first = departing(earliest, latest, course.state.since_break)
        self._keeps_log = earliest == latest
        self.log: list[Event] = []

    def finished(self) -> Pieces:
        """Return the pieces at the route's end."""
        pieces, course = self._first, self.course
        dominance = Dominance(course.terms, bool(self.repeating), self.noise / len(course.calls))
        for number, call in enumerate(course.calls, 1):
            leg = Leg(course.edges, call.leg_by_zone)
            pieces[AHEAD] = 1
            if self.repeating:
                pieces = self._with_forced_breaks(pieces, leg, self.repeating)
                pieces = joined(self._rested_or_not(pieces, call, self.repeating))
            else:
                is_last = number == len(course.calls)
                pieces = leg.to_end(self._with_timed_breaks(pieces, leg, call, is_last))
            pieces = joined(self._served(pieces, call))
            if not count(pieces):
                break
            if course.state.breaks or len(call.windows) > 1:
                pieces = dominance.survivors(pieces)
        return pieces

    def _with_timed_breaks(self, pieces: Pieces, leg: Leg, call: Call, is_last: bool) -> Pieces:
        """Return each way to take none, one or more of the breaks that are next on this leg."""
        for taken, pause in enumerate(self.timed):
            is_next = pieces[BREAKS, 0] == taken
            if not is_next.any():
                continue
            due, ways = pieces[..., is_next], [pieces[..., ~is_next]]
            windows, is_too_heavy = joined_windows(pause.windows), exceeded_load(pause, call.load)
            if not is_last:
                ways.append(due if self.lenient else self._by(due, windows[-1][1]))
            for opens, closes in windows if self.lenient or not is_too_heavy else ():
                begun = self._by(due, closes)
                begun[OVERRUN] += bool(is_too_heavy)
                for time in sorted({opens, closes}):
                    halted = cut_at(leg.to_time(begun.copy(), time), NOW, [opens])
                    ways.append(self._rested(halted, pause, opens))
            pieces = joined(ways)
        return pieces

    def _with_forced_breaks(self, pieces: Pieces, leg: Leg, pause: Break) -> Pieces:
        """Return the pieces at the leg's end, having rested whenever the break fell due."""
        arrived = []
        while count(pieces):
            pieces = leg.with_arrival(pieces)
            pieces[HALT] = pieces[NOW] + np.maximum(pause.after - pieces[SINCE_BREAK], 0)
            overdue = pieces[ARRIVAL] - pieces[HALT]
            arrived.append(leg.to_end(within(pieces, overdue, self.noise)))
            pieces = self._rested(leg.to_halt(within(pieces, -overdue, self.noise)), pause)
        return joined(arrived)

    def _rested_or_not(self, pieces: Pieces, call: Call, pause: Break) -> Iterator[Pieces]:
        """Yield the pieces that go on to the service at once, and those that rest first."""
        if call.stay > pause.after + self.noise and not self.lenient:
            return
        overdue = pieces[SINCE_BREAK] + call.stay - pause.after
        yield (fresh := within(pieces, overdue, self.noise))
        yield self._rested(within(pieces, -overdue, self.noise), pause)
        for begins, ends in _waits(call):
            waiting = within(fresh, fresh[NOW] - ends, self.noise)
            yield self._rested(within(waiting, begins - waiting[NOW], self.noise), pause)

    def _served(self, pieces: Pieces, call: Call) -> Iterator[Pieces]:
        """Yield the pieces that leave a call, for each of its windows."""
        for k, (opens, closes) in enumerate(call.windows):
            served = pieces
            if k:  # It has missed the window before.
                served = within(served, call.windows[k - 1][1] - served[NOW], self.noise)
            if k + 1 < len(call.windows):
                served = within(served, served[NOW] - call.windows[k + 1][0], self.noise)
            served = cut_at(self._by(served, closes + call.grace), NOW, [opens])
            if call.grace:
                served = cut_at(served, NOW, [closes])
                late = np.maximum(served[NOW] - closes, 0)
                served[LATE] += late
                served[LATE_COST] += call.price * late
            self._begin(served, None, opens)
            served[NOW] += call.stay
            served[SINCE_BREAK] += call.stay
            if call.goods_ready is not None:
                served = cut(served, served[NOW] - call.goods_ready)
                served[NOW] = np.maximum(served[NOW], call.goods_ready)
            yield served

    def _by(self, pieces: Pieces, deadline: float) -> Pieces:
        """Return a copy of the pieces that meet a deadline; if lenient, of all."""
        excess = pieces[NOW] - deadline
        if not self.lenient:
            return within(pieces, excess, self.noise)
        pieces = pieces.copy()
        pieces[OVERRUN] += np.where(excess > self.noise, excess, 0)
        return pieces

    def _rested(self, pieces: Pieces, pause: Break, opens: float = -inf) -> Pieces:
        self._begin(pieces, pause, opens)
        pieces[NOW] += pause.length
        pieces[SINCE_BREAK] = 0
        pieces[BREAKS] += 1
        return pieces

    def _begin(self, pieces: Pieces, pause: Break | None, opens: float) -> None:
        """Let the pieces wait for a break's or a service's window, and log its start."""
        if self._keeps_log:
            known = len(self.log)
            for before, now, driving in pieces[[LAST_EVENT, NOW, DRIVING], 0].T.tolist():
                reached = opens if abs(now - opens) <= self.noise else now
                self.log.append(Event(int(before), pause, reached, max(reached, opens), driving))
            pieces[LAST_EVENT] = np.arange(known, len(self.log))
        pieces[NOW] = np.maximum(pieces[NOW], opens)


def _waits(call: Call) -> Iterator[tuple[float, float]]:
    """Yield the spans in which a vehicle that arrives would wait, for a window or for goods."""
    loading = -inf if call.goods_ready is None else call.goods_ready - call.stay
    yield -inf, max(call.windows[0][0], loading)
    for (_, closes), (opens, _) in pairwise(call.windows):
        yield closes, opens
