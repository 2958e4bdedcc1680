"""The vehicles' shifts, and fitting clock times to them: nights, afternoons and the start."""

import re
from collections.abc import Callable
from math import inf

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.hours import NOON, may_be_either_half
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.windows import split_window
from gpu_ialns.model import Floats, Problem
from gpu_ialns.model.problem import travels
from gpu_ialns.model.traffic import Traffic
from gpu_ialns.model.vehicles import shift_of, working_day
from gpu_ialns.model.wording import MINUTES_A_DAY, format_time

SHIFT_ENDS = ("shift_start", "shift_end")
USUAL_START = 8 * 60
_USUAL_WINDOW = 2 * 60  # how long before it closes an early customer is taken to open
_DAWN, _EVENING = 6 * 60, 16 * 60


def split_shifts(sheet: Sheet) -> None:
    """Bring `08:00-16:00` into the shift's start and end, where those are empty."""
    if whole := sheet.column("shift"):
        ends = [split_window(text) or ("", "") for text in whole.cells]
        for side, field in enumerate(SHIFT_ENDS):
            own = zip(sheet.texts(field), ends, strict=True)
            sheet.put(field, [cell or both[side] for cell, both in own], whole)


def day_placer(problem: Problem, midnights: Floats) -> Callable[[int, float], float]:
    """Return a function that puts a row's time on its day, and after midnight in a night shift."""

    def place(row: int, time: float) -> float:
        is_at_night = problem.clock and 0 < time < opens and time + MINUTES_A_DAY <= closes < inf
        return time + midnights[row] + MINUTES_A_DAY * is_at_night

    opens, closes = working_day(problem)
    return place


def within_working_day(problem: Problem, sheet: Sheet, options: Options) -> Problem:
    """Move the windows that, as written, are over before the day begins or begin after its end."""
    opens, closes = working_day(problem)
    ready, due = problem.ready, problem.due
    is_customer = np.isin(np.arange(len(due)), problem.customers)
    last = np.where(due < inf, due, np.where(ready > 0, ready, inf))  # the last time that is given
    overnight = is_customer & (ready >= NOON) & (ready < MINUTES_A_DAY) & (due > MINUTES_A_DAY)
    overnight &= due < inf
    by_day = is_customer & (last >= USUAL_START) & (last < _EVENING)
    looks_like_night = opens >= _EVENING if opens else overnight.any() and not by_day.any()

    if MINUTES_A_DAY < closes <= opens + MINUTES_A_DAY or (closes == inf and looks_like_night):
        early = is_customer & (last < (opens or inf)) & (last <= NOON)
        early &= (ready + MINUTES_A_DAY <= closes) & ((due < inf) | (ready < _DAWN))
        if rows := np.flatnonzero(early).tolist():
            options.notes(f"In this night shift, times on {sheet.lines_of(rows)} follow midnight.")
        return _moved(problem, early * MINUTES_A_DAY)

    typed = sheet.rows("ready", "due")
    is_vague = [all(may_be_either_half(text) or is_empty(text) for text in ends) for ends in typed]
    uses_24_hours = any(re.match(r"0\d|1[3-9]|2\d", text) for ends in typed for text in ends)
    may_work_at_dawn = uses_24_hours or 0 < opens < _DAWN
    early = (due <= opens) | ((last < _DAWN) & (not may_work_at_dawn))
    early &= is_customer & is_vague & (last < USUAL_START)
    if rows := np.flatnonzero(early).tolist():
        options.warn(
            f"The times on {sheet.lines_of(rows)} were taken to be in the afternoon; "
            "write am or pm, or 24-hour times like 03:00."
        )
    still_open = overnight & (ready > closes)  # since the evening before
    return _moved(problem, early * NOON - still_open * MINUTES_A_DAY)


def _moved(problem: Problem, minutes: np.ndarray) -> Problem:
    ready = np.where(problem.ready > 0, (problem.ready + minutes).clip(min=0), 0)
    return problem.replace(ready=ready, due=problem.due + minutes)


def with_opening_times(problem: Problem, sheet: Sheet, options: Options) -> Problem:
    """Give each depot an opening time, so that no plan sets out at midnight."""
    ready = problem.ready.copy()
    for depot in (row for row in problem.depots if is_empty(sheet.texts("ready")[row])):
        shifts = [k.shift_start for k in problem.fleet if shift_of(problem, k).start == depot]
        if -inf in shifts:
            stated = [start for start in shifts if start > -inf]
            ready[depot] = min([_early_enough(problem, depot), *stated])
            options.notes(
                f"The depot {problem.ids[depot]!r} has no ready time, so vehicles leave from "
                f"{format_time(problem, ready[depot])}; fill in its row to change that."
            )
    return problem.replace(ready=ready)


def _early_enough(problem: Problem, depot: int) -> float:
    """Return the last full hour, up to the usual start, that reaches every order as it opens."""
    closing = min(problem.due[depot], *(kind.shift_end for kind in problem.fleet))
    due = np.minimum(problem.due, closing)
    opens = np.where(problem.ready > 0, problem.ready, due - _USUAL_WINDOW)
    rows = np.arange(len(opens))
    traffics = [Traffic(travel, problem.periods) for travel in {*travels(problem)}]
    leave = opens - np.max([traffic.durations(depot, rows) for traffic in traffics], (0, 1))
    earliest = leave[np.isfinite(leave)].min(initial=min(USUAL_START, closing))
    return max(float(earliest // 60 * 60), 0.0)
