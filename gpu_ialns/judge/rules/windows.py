"""A vehicle reaches each customer before the window closes, and keeps to its hours."""

from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.noise import time_noise
from gpu_ialns.judge.rules.rule import Obstacle, Rule
from gpu_ialns.judge.visits import Visits
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Floats, Problem, Violation, stops
from gpu_ialns.model.vehicles import Shift
from gpu_ialns.model.wording import format_span, format_time


class Windows(Rule, order=70):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        times = walk.times
        if (delay := times.departure - walk.shift.leaves_by) > times.noise:
            what = _lateness(walk.problem, times.departure, "depot closes", walk.shift.leaves_by)
            yield walk.violation("shift", None, delay, f"leaves {what}")
        for row, start, due in zip(walk.rows, times.starts, walk.closes, strict=False):
            grace = float(walk.lookups.grace[row])
            if (late := start - due - grace) > times.noise:
                limit = "depot closes" if row in walk.problem.depots else "window closes"
                what = _lateness(walk.problem, start, limit, due)
                what += _allowance(walk.problem, grace)
                yield walk.violation("window", row, late, f"arrives {what}")
        finish, closes = times.arrivals[-1], walk.shift.closes
        if finish - closes > times.noise:
            what = _lateness(walk.problem, finish, _end_of_day(walk.shift), closes)
            yield walk.violation("shift", None, finish - closes, f"finishes {what}")

    def obstacles(self, visits: Visits) -> Iterator[Obstacle]:
        problem, rows, shift = visits.problem, visits.rows, visits.shift
        closes, opens = np.full(len(rows), shift.leaves_by), np.full(len(rows), shift.opens)
        yield _too_late(problem, "depot closes", closes, "departure", opens, np.zeros(len(rows)))
        due, arrival = problem.due[rows], visits.leaves + visits.out
        grace = stops.grace(problem)[rows]
        yield _too_late(problem, "window closes", due, "arrival", arrival, visits.out, grace)
        closes, last = np.full(len(rows), shift.closes), "finish" if shift.end is None else "return"
        yield _too_late(problem, _end_of_day(shift), closes, last, visits.finish, visits.work)

    def notes(self, day: Day, complete: bool) -> Iterator[str]:
        if day.problem.margin and not complete:
            margin = format_span(day.problem, day.problem.margin)
            yield f"The margin of {margin} narrows the windows; a smaller one may fit more."


def _end_of_day(shift: Shift) -> str:
    return "depot closes" if shift.is_cut_short else "shift ends"


def _lateness(problem: Problem, time: float, limit: str, due: float) -> str:
    return (
        f"at {format_time(problem, time)}, {format_span(problem, time - due)} "
        f"after the {limit} at {format_time(problem, due)}"
    )


def _allowance(problem: Problem, grace: float) -> str:
    return f"; it may be {format_span(problem, grace)} late" if grace else ""


def _too_late(
    problem: Problem,
    limit: str,
    due: Floats,
    event: str,
    times: Floats,
    spans: Floats,
    grace: Floats | float = 0.0,
) -> Obstacle:
    def describe(index: int) -> str:
        closes, earliest = format_time(problem, due[index]), format_time(problem, times[index])
        late = f" ({format_span(problem, times[index] - due[index])} late)" * (closes == earliest)
        allowance = _allowance(problem, np.broadcast_to(grace, due.shape)[index])
        return f"{limit} {closes}, earliest {event} {earliest}{late}{allowance}"

    return Obstacle(times - due - grace - time_noise(spans, times), describe)
