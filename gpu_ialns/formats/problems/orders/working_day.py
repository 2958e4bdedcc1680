"""Fitting clock times to the hours in which vehicles work: nights, afternoons and the start."""

import re
from math import inf

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.hours import NOON, may_be_either_half
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.vehicles import working_day
from gpu_ialns.model.wording import MINUTES_A_DAY, format_time

USUAL_START = 8 * 60
_USUAL_WINDOW = 2 * 60  # how long before it closes an early customer is taken to open
_DAWN, _EVENING = 6 * 60, 16 * 60


def within_working_day(problem: Problem, sheet: Sheet, options: Options) -> Problem:
    """Move the windows that, as written, are over before the day begins or begin after its end."""
    opens, closes = working_day(problem)
    ready, due = problem.ready.copy(), problem.due.copy()
    is_customer = np.isin(np.arange(len(due)), problem.customers)
    last = np.where(due < inf, due, np.where(ready > 0, ready, inf))  # the last time that is given
    spans_midnight = is_customer & (ready < MINUTES_A_DAY) & (due > MINUTES_A_DAY) & (due < inf)
    spans_midnight &= ready >= NOON
    is_evening = opens >= _EVENING or (not opens and spans_midnight.any())

    def move(rows: np.ndarray, minutes: int) -> list[int]:
        ready[rows & (ready > 0)] += minutes
        due[rows] += minutes
        return np.flatnonzero(rows).tolist()

    if MINUTES_A_DAY < closes <= opens + MINUTES_A_DAY or (closes == inf and is_evening):
        is_early = last < min(opens or inf, NOON + 1)
        is_early &= ready + MINUTES_A_DAY <= closes
        is_early &= (due < inf) | (ready < _DAWN)
        if rows := move(is_customer & is_early, MINUTES_A_DAY):
            options.notes(
                f"The shift is a night: times on {sheet.lines_of(rows)} are after midnight."
            )
        return problem.replace(ready=ready, due=due)

    move(spans_midnight & (ready > closes), -MINUTES_A_DAY)  # open all night, so in the early hours
    typed = list(zip(sheet.texts("ready"), sheet.texts("due"), strict=True))
    is_vague = np.array([all(may_be_either_half(t) or is_empty(t) for t in ends) for ends in typed])
    uses_24_hours = any(re.match(r"(0\d|1[3-9]|2\d)", text) for ends in typed for text in ends)
    too_early = np.where(due < inf, due <= opens, False) if opens else np.zeros(len(due), bool)
    too_early |= (last < _DAWN) & (not uses_24_hours and not 0 < opens < _DAWN)
    if rows := move(is_customer & is_vague & too_early & (last < USUAL_START), NOON):
        options.warn(
            f"The times on {sheet.lines_of(rows)} were taken to be in the afternoon; "
            "write am or pm, or 24-hour times like 03:00."
        )
    return problem.replace(ready=ready.clip(min=0), due=due)


def with_opening_times(problem: Problem, sheet: Sheet, options: Options) -> Problem:
    """Give each depot an opening time, so that no plan sets out at midnight."""
    ready = problem.ready.copy()
    for depot in (row for row in problem.depots if is_empty(sheet.texts("ready")[row])):
        shifts = [
            kind.shift_start
            for kind in problem.fleet
            if (problem.depots[0] if kind.start is None else kind.start) == depot
        ]
        if -inf in shifts:
            stated = [start for start in shifts if start > -inf]
            ready[depot] = min([_early_enough(problem, depot), *stated])
            options.notes(
                f"The depot {problem.ids[depot]!r} has no ready time, so vehicles leave from "
                f"{format_time(problem, ready[depot])}; fill in its row to change that."
            )
    return problem.replace(ready=ready)


def _early_enough(problem: Problem, depot: int) -> float:
    """The last full hour, up to the usual start, from which everyone is reached as they open."""
    closing = min(problem.due[depot], *(kind.shift_end for kind in problem.fleet))
    due = np.minimum(problem.due, closing)
    opens = np.where(problem.ready > 0, problem.ready, due - _USUAL_WINDOW)
    leave = opens - problem.duration(depot, np.arange(len(opens)))
    earliest = leave[np.isfinite(leave)].min(initial=min(USUAL_START, closing))
    return max(float(earliest // 60 * 60), 0.0)
