"""Extending labels a call at a time, by each choice of a window and of where breaks fall."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.judge.labels import Choice, Clock, Label, Pause
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.model import Break, Spans
from gpu_ialns.model.arguments import joined
from gpu_ialns.model.fleet import most_on_board

START = -1  # in place of a call's index


class Call(NamedTuple):
    """A stop or the route's end, with the leg that leads to it."""

    leg: float  # its travel time
    load: Sequence[float]  # on that leg
    windows: Spans
    grace: float = 0.0  # how late its service may start
    price: float = 0.0  # of lateness
    stay: float = 0.0  # service and set-up
    goods_ready: float | None = None  # at a reload: when the next trip may leave
    rides: tuple[tuple[int, float], ...] = ()  # the call at which goods boarded, and their limit
    leg_by_zone: Sequence[float] = ()  # under traffic, where `leg` is only the least


class StartState(NamedTuple):
    earliest: float  # departure
    latest: float
    breaks: Sequence[Break]  # still to take
    since_break: float = 0.0  # the work done since the last


class _Arrival(NamedTuple):
    label: Label
    pauses: tuple[Pause, ...]  # on the leg
    windows: Spans  # that are worth trying


class Choices:
    """Extends labels along some calls. A `lenient` walk breaks limits if it has to."""

    def __init__(
        self, state: StartState, calls: Sequence[Call], noise: float, lenient: bool
    ) -> None:
        self.state, self.calls, self.noise, self.lenient = state, calls, noise, lenient
        self.repeating = next((pause for pause in state.breaks if pause.after < inf), None)
        self.timed = () if self.repeating else state.breaks
        self._break_windows = [joined(pause.windows) for pause in self.timed]
        self._too_heavy = [[bool(exceeded_load(p, c.load)) for c in calls] for p in self.timed]
        # The work, which is travel and service, on reaching and on leaving each call.
        works = [*accumulate(time for call in calls for time in (call.leg, call.stay))]
        self.reached, self.left = works[::2], works[1::2]
        self._rides = [self._binding_rides(k) if call.rides else () for k, call in enumerate(calls)]
        self._alights = {boards: k for k, rides in enumerate(self._rides) for boards, _ in rides}
        self._alights[START] = len(calls)
        # A vehicle is never held back at the price of lateness. So while soft windows lie ahead, a
        # clock may gain by having started later, and one that has yet to start by any delay.
        self._last_soft = max((k for k, call in enumerate(calls) if call.grace), default=START)
        self._delay_may_pay_until = min(self._last_soft, max(self._alights))
        # At these calls a break or a wait may pay for other reasons than their own windows.
        self._is_critical = [
            k <= self._delay_may_pay_until or k in self._alights or call.goods_ready is not None
            for k, call in enumerate(calls)
        ]

    def first(self) -> list[Label]:
        earliest, latest, _, since_break = self.state
        label = Label(earliest, {START: Clock(earliest, inf)}, -since_break)
        return [first] if (first := self._within(label, earliest, latest)) else []

    def extended(self, labels: list[Label], index: int) -> list[Label]:
        """Return the labels that leave a call, from those that left the one before."""
        onward: list[Label] = []
        if not self._is_critical[index] and len(labels) > 1:
            onward, labels = self._split_off_unchanged(labels, index)
        for label in labels:
            if self.repeating:
                arrivals = self._with_repeating_break(label, index, self.repeating)
            else:
                arrivals = self._with_timed_breaks(label, index)
            for arrival in arrivals:
                onward += self._served(arrival, index)
        return onward

    def resources(self, label: Label, index: int) -> list[float]:
        """Return the resources of a label that leaves a call. Less of each is better."""
        resources = [label.overrun, label.lateness, label.delay, -label.last_break]
        resources += label.timed_breaks, -label.timed_breaks
        if index < self._delay_may_pay_until:
            resources.append(-label.delay)
        for earliest, latest, idle in label.clocks.values():
            resources += -latest, idle, -earliest if index < self._last_soft else 0.0
        return resources

    def _binding_rides(self, index: int) -> list[tuple[int, float]]:
        """Return where the goods for a call boarded, and the idle time that they can spare.

        Goods that board later than others and can spare no less need no clock of their own.
        """
        binding: list[tuple[int, float]] = []
        for boards, limit in sorted(self.calls[index].rides):
            spare = limit - (self.reached[index] - (0.0 if boards == START else self.left[boards]))
            if not binding or spare < binding[-1][1]:
                binding.append((boards, spare))
        return binding

    def _split_off_unchanged(
        self, labels: list[Label], index: int
    ) -> tuple[list[Label], list[Label]]:
        """Return the labels that pass a call unchanged, and the others.

        A pinned label that comes within a window, with no break due, has nothing to choose: a
        break is as good on the next leg. On a long route that is nearly all of them.
        """
        left, rides = self.left[index], self._rides[index]
        if index + 1 == len(self.calls) or any(self._alights[k] == index for k, _ in rides):
            return [], labels
        must_have_rested = left - self.repeating.after if self.repeating else -inf
        free = [self._free_delays(index, taken) for taken in range(len(self.timed) + 1)]
        passing, others = [], []
        for label in labels:
            passes = label.is_pinned and label.last_break >= must_have_rested
            for boards, spare in rides:
                passes = passes and label.clocks[boards].idle <= spare
            for low, high in free[label.timed_breaks] if passes else ():
                if low <= label.delay <= high:
                    passing.append(label)
                    break
            else:
                others.append(label)
        return passing, others

    def _free_delays(self, index: int, taken: int) -> list[tuple[float, float]]:
        """Return the delays that meet a window of a call, and lose no chance of a timed break."""
        call, reached = self.calls[index], self.reached[index]
        free = [(opens - reached, closes - reached) for opens, closes in call.windows]
        before = 0.0  # the length of the breaks before this one
        for k, pause in enumerate(self.timed[taken:], taken):
            if self._too_heavy[k][index + 1] > self._too_heavy[k][index]:
                return []
            for _, closes in self._break_windows[k]:
                lost = closes - before - self.left[index]  # above this delay the call loses it
                gone = inf if self.lenient else lost + call.leg + call.stay + 2 * self.noise
                cut = ((low, min(high, lost), max(low, gone), high) for low, high in free)
                free = [(x, y) for a, b, c, d in cut for x, y in ((a, b), (c, d)) if x <= y]
            before += pause.length
        return free

    def _with_timed_breaks(
        self, label: Label, index: int, pauses: tuple[Pause, ...] = (), free: float = -inf
    ) -> Iterator[_Arrival]:
        """Yield each way to take timed breaks on a leg. The one before ends by `free` at best."""
        call, reached = self.calls[index], self.reached[index]
        if (taken := label.timed_breaks) == len(self.timed):
            yield _Arrival(label, pauses, call.windows)
            return
        pause, windows = self.timed[taken], self._break_windows[taken]
        can_wait = self.lenient or label.delay + self.left[index] <= windows[-1][1] + self.noise
        if can_wait and index + 1 < len(self.calls):
            yield _Arrival(label, pauses, call.windows)
        if self._too_heavy[taken][index]:
            if not self.lenient:
                return
            label = label._replace(overrun=label.overrun + 1)
        for opens, closes in windows:
            is_in_order = self.lenient or free <= closes + self.noise
            begun = self._within(label, opens - reached, closes - reached + call.leg)
            if begun and is_in_order:
                yield from self._with_timed_breaks(
                    _rested(begun, pause.length, label.last_break, taken + 1),
                    index,
                    (*pauses, Pause(pause, opens, 0.0)),
                    max(free, opens) + pause.length,
                )

    def _with_repeating_break(self, label: Label, index: int, pause: Break) -> Iterator[_Arrival]:
        """Yield each way to take the break: when work forces it, or on arrival to fill a wait."""
        call, reached, most = self.calls[index], self.reached[index], pause.after + self.noise
        pauses: tuple[Pause, ...] = ()
        for _ in range(forced_breaks(pause, reached - label.last_break - self.noise)):
            label = _rested(label, pause.length, label.last_break + pause.after)
            pauses += (Pause(pause, -inf, label.last_break - reached + call.leg),)
        windows = call.windows
        if self.left[index] - label.last_break <= most:
            yield _Arrival(label, pauses, windows)
            if not self._is_critical[index]:  # Where it fills no wait, it is as good later.
                windows = windows[_opened(windows, label.delay + reached) :]
        if windows and (call.stay <= most or self.lenient):
            pauses += (Pause(pause, -inf, call.leg),)
            yield _Arrival(_rested(label, pause.length, reached), pauses, windows)

    def _served(self, arrival: _Arrival, index: int) -> Iterator[Label]:
        label, pauses, windows = arrival
        call, reached, ridden = self.calls[index], self.reached[index], inf
        for boards, spare in self._rides[index]:
            _, latest, idle = label.clocks[boards]
            ridden = min(ridden, latest + spare if idle <= spare + self.noise else -inf)
        # Of the windows that have opened, the last is the best.
        for opens, closes in windows[max(_opened(windows, label.delay + reached) - 1, 0) :]:
            delay = max(label.delay, opens - reached)
            late = max(delay - (closes - reached), 0.0)
            overrun = late - call.grace if late > call.grace + self.noise else 0.0
            if (overrun or delay > ridden + self.noise) and not self.lenient:
                continue
            latest = max(min(closes - reached, ridden), delay)
            clocks = {
                boards: clock.within(delay, latest)
                for boards, clock in label.clocks.items()
                if self._alights[boards] > index
            }
            if call.goods_ready is not None:  # A vehicle may stay at a reload as long as it likes.
                delay, latest = max(delay, call.goods_ready - self.left[index]), inf
                clocks = {boards: clock.within(delay, inf) for boards, clock in clocks.items()}
            if index in self._alights:
                clocks[index] = Clock(delay, latest)
            yield Label(
                delay,
                clocks,
                label.last_break,
                label.timed_breaks,
                label.lateness + call.price * late,
                label.overrun + overrun,
                all(clock.earliest == clock.latest for clock in clocks.values()),
                Choice(index, pauses, opens, label.choice),
            )
            if label.is_pinned and not (late or self._is_critical[index]):
                return

    def _within(self, label: Label, opens: float, closes: float) -> Label | None:
        """Return the label with its delay between these, if it can be."""
        delay = max(label.delay, opens)
        overrun = delay - closes if delay > closes + self.noise else 0.0
        if overrun and not self.lenient:
            return None
        clocks = {k: clock.within(delay, max(closes, delay)) for k, clock in label.clocks.items()}
        return label._replace(delay=delay, clocks=clocks, overrun=label.overrun + overrun)


def _opened(windows: Spans, time: float) -> int:
    """Return how many of the windows have opened by then."""
    return bisect_right(windows, (time, inf))


def _rested(label: Label, length: float, last_break: float, timed_breaks: int = 0) -> Label:
    clocks = {boards: clock.after(length) for boards, clock in label.clocks.items()}
    return Label(label.delay + length, clocks, last_break, timed_breaks, *label[4:])


def forced_breaks(pause: Break, work: float) -> int:
    """Return how often a break that repeats must be taken in so much work."""
    return max(ceil(work / pause.after) - 1, 0)


def exceeded_load(pause: Break, load: Sequence[float]) -> list[float]:
    """Return the most that a break allows on board if this load is more, or else nothing."""
    most = most_on_board(pause)
    return most if most != [inf] and np.any(exceeds(np.asarray(load), np.array(most))) else []
