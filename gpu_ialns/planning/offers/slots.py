"""Time slots as they are given, and the problem in which an order has one."""

from collections.abc import Sequence
from copy import copy
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.orders.hours import as_meant, with_shared_date
from gpu_ialns.formats.sheets.bare_times import (
    Guess,
    clock_minutes,
    guess,
    has_decimal_hours,
    is_padded,
)
from gpu_ialns.formats.sheets.times import Timeline, date_of, is_moment, parse_time
from gpu_ialns.formats.sheets.windows import is_time, split_window
from gpu_ialns.formats.source import quoted
from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.arrays import read_only
from gpu_ialns.model.field_kinds import LARGEST
from gpu_ialns.model.stops import is_soft
from gpu_ialns.model.vehicles import working_day
from gpu_ialns.model.wording import MINUTES_A_DAY, format_time

Slot = tuple[float, float]
GivenSlot = str | Sequence[Any]


def read_slot(problem: Problem, given: GivenSlot) -> Slot:
    """Return a slot in the problem's units, from text such as `9-11` or from its two ends."""
    try:
        opens, closes = _ends(problem, given)
        if not (-LARGEST < opens < LARGEST and closes > -LARGEST):
            raise InputError("its ends must be times")
        if opens > closes:
            raise InputError(f"ends at {format_time(problem, closes)}, before it begins")
    except (InputError, OverflowError) as cause:
        raise InputError(f"slot {quoted(given)}: {cause}") from None
    return opens, closes


def in_slot(problem: Problem, row: int, slot: Slot) -> Problem:
    """Return the problem in which a row has this one window, and may not be served late.

    It is a shallow copy, since checking every row again would take longer than finding a place.
    """
    changed = copy(problem)
    max_late = 0.0 if is_soft(problem)[row] else problem.max_late[row]
    for name, value in (("ready", slot[0]), ("due", slot[1]), ("max_late", max_late)):
        column = getattr(problem, name).copy()
        column[row] = value
        setattr(changed, name, read_only(column))
    changed.windows = (*problem.windows[:row], (), *problem.windows[row + 1 :])
    return changed


def _ends(problem: Problem, given: Any) -> Slot:
    if isinstance(given, str):
        ends = split_window(given)
    else:
        ends = tuple(given) if isinstance(given, list | tuple | np.ndarray) else None
    if ends is None or len(ends) != 2:
        raise InputError("must be a (from, to) pair, or text such as 9:00-11:00")
    typed = ["" if end is None or _is_number(end) else str(end).strip() for end in ends]
    read = _clock_times(problem, *typed) if problem.clock else _numbers(problem, typed)
    opens, closes = (float(e) if _is_number(e) else r for e, r in zip(ends, read, strict=True))
    return min(float(problem.ready.min()), closes) if opens == -inf else opens, closes


def _is_number(end: object) -> bool:
    return isinstance(end, Real) and not isinstance(end, bool | np.timedelta64)


def _numbers(problem: Problem, typed: list[str]) -> list[float]:
    ends = zip(typed, (-inf, inf), strict=True)
    return [parse_time(text, problem) if text else open_end for text, open_end in ends]


def _clock_times(problem: Problem, opening: str, closing: str) -> list[float]:
    """Return the minutes of two typed ends, which are read as in a sheet's window."""
    opening, closing = with_shared_date(opening, closing)
    bare = [text for text in (opening, closing) if is_time(text) and not is_moment(text)]
    are_hours = bool(bare) and (is_padded(bare) or guess(bare) is Guess.CLOCK)

    def minutes(text: str, is_closing: bool) -> float:
        found = Timeline(clock=True, day=problem.day).minutes(text, closing=is_closing)
        if text in bare and are_hours:
            found = clock_minutes(text, has_decimal_hours(bare))
        if found is None:
            raise InputError(f"{quoted(text)} is not a clock time such as 10:30")
        return found

    opens = minutes(opening, is_closing=False) if opening else -inf
    closes = minutes(closing, is_closing=True) if closing else inf
    if opening and closing:
        opens, closes = as_meant(opening, closing, opens, closes)
    first, last = working_day(problem)
    stated = [time for time in (opens, closes) if abs(time) < inf] or [inf]
    is_in_the_night = max(stated) < first and min(stated) + MINUTES_A_DAY <= last < inf
    later = MINUTES_A_DAY * (is_in_the_night and not (date_of(opening) or date_of(closing)))
    return [opens + later, closes + later]
