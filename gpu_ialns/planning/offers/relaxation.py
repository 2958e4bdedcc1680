"""A quick lower bound on one route's cost, with its breaks and all of its windows.

It finds the soonest finish, and by the same steps backwards the latest departure. The judge's
timetable takes ten times as long, so most insertions that a break rules out end here.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import fsum, inf
from typing import NamedTuple, TypeVar

from gpu_ialns.judge.choices import StartState, forced_breaks
from gpu_ialns.judge.costs import Duty, route_cost, work_cost
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.walk import Walk
from gpu_ialns.model import Break, Floats, Spans
from gpu_ialns.model.stops import windows_of
from gpu_ialns.planning.offers import misses
from gpu_ialns.planning.offers.hosts import Host

Values = TypeVar("Values", float, Floats)


class _Call(NamedTuple):
    """A stop, either end of a route, or a break."""

    windows: Spans  # for its start
    stay: float
    not_before: float = -inf  # for the goods' release

    def mirrored(self) -> "_Call":
        """Return the call as it is when time runs backwards."""
        spans = ((-closes - self.stay, -opens - self.stay) for opens, closes in self.windows)
        return _Call(tuple(spans)[::-1], self.stay)


def time_slack(work: Values, moment: Values) -> Values:
    """Return an allowance for rounding that is well above the judge's own."""
    return 1e-7 * (1 + abs(work)) + 1e-11 * abs(moment)


class Rests(NamedTuple):
    """What a vehicle's breaks ask of any route."""

    timed: float = 0.0  # the length of those that have windows
    leaves_by: float = inf
    finishes_from: float = -inf
    after: float = inf  # These three are for one that repeats.
    length: float = 0.0
    since_break: float = 0.0


def rests_of(start: StartState) -> Rests:
    if pause := _repeating(start):
        return Rests(after=pause.after, length=pause.length, since_break=start.since_break)
    if not (breaks := start.breaks):
        return Rests()
    return Rests(
        sum(pause.length for pause in breaks),
        max(closes for _, closes in breaks[0].windows),
        min(opens for opens, _ in breaks[-1].windows) + breaks[-1].length,
    )


def least_cost(walk: Walk, host: Host) -> float | str:
    """Return a lower bound on the cost of a host's new route, or why it cannot be driven."""
    if any(map(exceeds, map(max, walk.loads), walk.capacity)):
        return misses.NO_ROOM
    start, legs, calls = host.start, walk.least_durations[walk.fixed :], _calls(walk, host.start)
    work, repeating = fsum([*legs, *walk.service[walk.fixed :]]), _repeating(start)
    slack = time_slack(work, start.earliest)
    timed = [] if repeating else [_Call(tuple(sorted(b.windows)), b.length) for b in start.breaks]
    starts = _soonest_starts(calls, legs, timed, repeating, slack)
    if starts[-1] == inf:
        return misses.NO_TIME

    kind, duration = walk.kind, work + sum(pause.stay for pause in timed)
    if repeating:
        duration += repeating.length * forced_breaks(repeating, work + start.since_break - slack)
    if kind.duration_cost or kind.overtime_cost or kind.max_duration < inf:
        back, pauses = ([call.mirrored() for call in each[::-1]] for each in (calls, timed))
        leaves = -_soonest_starts(back, legs[::-1], pauses, repeating, slack)[-1]
        duration = max(duration, starts[-1] - leaves if leaves > -inf else 0.0)
    if (duration := duration + host.on_duty) > kind.max_duration + slack:
        return misses.TOO_LONG
    if _rides_too_long(walk, slack):
        return misses.LONG_RIDE
    problem, grace = walk.problem, walk.lookups.grace
    lateness = (
        float(walk.lookups.late_prices[row] * max(time - problem.due[row], 0))
        for row, time in zip(walk.rows[walk.fixed :], starts[1:], strict=False)
        if grace[row]
    )
    working = work_cost(kind, fsum(walk.least_durations), fsum(walk.service))
    costs = working, Duty(kind).cost(duration), *lateness
    return route_cost(kind, walk.distance, costs)


def _repeating(start: StartState) -> Break | None:
    return next((pause for pause in start.breaks if pause.after < inf), None)


def _calls(walk: Walk, start: StartState) -> list[_Call]:
    """Return the calls from where the vehicle sets out, at which it has done the work so far."""
    problem, releases, worked = walk.problem, walk.goods.releases(), start.since_break
    calls = [_Call(((start.earliest - worked, start.latest - worked),), worked)]
    for index, row in enumerate(walk.rows[walk.fixed :], walk.fixed):
        windows = windows_of(problem, row)
        if grace := float(walk.lookups.grace[row]):
            windows = tuple((opens, closes + grace) for opens, closes in windows)
        released = releases.get(index - 1, -inf) + walk.least_durations[index]
        calls.append(_Call(windows, walk.service[index], released))
    return [*calls, _Call(((-inf, walk.shift.closes),), 0.0)]


def _soonest_starts(
    calls: Sequence[_Call],
    legs: Sequence[float],
    timed: Sequence[_Call],
    repeating: Break | None,
    slack: float,
) -> list[float]:
    """Return a time before which each call cannot start. It is inf if it cannot be made."""
    starts, works, since = [calls[0].windows[0][0]], [0.0], 0
    leaves = [starts[0] + calls[0].stay, *[inf] * len(timed)]  # by the number of breaks taken
    for before, leg, (windows, stay, soonest) in zip(calls, legs, calls[1:], strict=False):
        works.append(works[-1] + before.stay + leg)
        if repeating:  # Any stretch with too much work has a break in it.
            done = works[-1] + stay - slack
            while since + 2 < len(works) and done - works[since + 1] > repeating.after:
                since += 1
            rest = repeating.length * forced_breaks(repeating, done - works[since])
            soonest = max(soonest, starts[since] + works[-1] - works[since] + rest)
        for taken, pause in enumerate(timed):
            for opens, closes in pause.windows:
                if leaves[taken] <= closes + slack:
                    rested = max(leaves[taken], opens - leg) + pause.stay
                    leaves[taken + 1] = min(leaves[taken + 1], rested)
        begins = [_first_chance(windows, max(time + leg, soonest), slack) for time in leaves]
        starts.append(min(begins))
        leaves = [time + stay for time in begins]
    return [*starts[:-1], leaves[-1] - calls[-1].stay]


def _first_chance(windows: Spans, time: float, slack: float) -> float:
    for opens, closes in windows:
        if time <= closes + slack:
            return max(time, opens)
    return inf


def _rides_too_long(walk: Walk, slack: float) -> bool:
    if not (rides := walk.goods.rides()):
        return False
    stays = [*walk.service, 0.0]
    left = [0.0, *accumulate(map(sum, zip(walk.least_durations, stays, strict=True)))]
    return any(
        left[alights + 1] - stays[alights] - left[boards + 1] > limit + slack
        for _, boards, alights, limit in rides
        if alights >= walk.fixed
    )
