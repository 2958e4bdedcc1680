"""The dates of orders: choosing one day's, and counting those of several."""

import re
from collections.abc import Callable
from datetime import date
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.times import date_of, find_timeline, is_date
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import MINUTES_A_DAY, counted

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Day(NamedTuple):
    """A date, both readings of 03/04/2026, or else text such as `Tuesday`."""

    dates: tuple[date, ...]
    text: str = ""

    @classmethod
    def of(cls, text: str, month_first: bool | None = None) -> "Day":
        dates = date_of(text)
        if len(dates) > 1 and month_first is not None:
            dates = (dates[month_first],)
        return cls(dates, "" if dates else text.casefold())

    @property
    def date(self) -> date | None:
        return self.dates[0] if len(self.dates) == 1 else None

    @property
    def weekday(self) -> str:
        if self.date:
            return _WEEKDAYS[self.date.weekday()]
        return self.text[:3] if re.fullmatch(f"({'|'.join(_WEEKDAYS)})[a-z]*", self.text) else ""

    def __str__(self) -> str:
        return self.text or (str(self.date) if self.date else f"{self.dates[0]:%d/%m/%Y}")


def choose_day(sheet: Sheet, options: Options) -> list[Day | None]:
    """Keep only the rows of --day, if it is given. Returns each row's day."""
    days = _days(sheet)
    is_depot = [kind == DEPOT for kind in sheet.texts("kind")]
    listed = sorted({day for day, depot in zip(days, is_depot, strict=True) if day and not depot})
    if rows := [
        r for r, cell in enumerate(sheet.texts("date")) if date_of(cell) and not is_date(cell)
    ]:
        options.warn(
            f"The dates on {sheet.lines_of(rows)} have times, which the plan does not respect."
        )
    if options.day is None:
        return days if len(listed) > 1 else [listed[0] if listed else None] * len(days)

    wanted = Day.of(str(options.day))
    chosen = _match(wanted, listed, sheet.table.source) if listed else wanted
    if not listed and not wanted.date:
        raise InputError(f"--day: the orders have no dates, and {options.day!r} is not one")
    kept = [day in (None, chosen) for day in days]
    if not any(np.logical_and(kept, is_depot)):
        kept = np.logical_or(kept, is_depot).tolist()
    if not all(kept):
        options.notes(
            f"Planning {chosen}, without {counted(kept.count(False), 'row')} of other days."
        )
    sheet.keep(np.flatnonzero(kept).tolist())
    return [wanted if wanted.date else chosen] * len(sheet)


def _days(sheet: Sheet) -> list[Day | None]:
    texts = [
        next(filter(date_of, times), "" if is_empty(own) else own)
        for own, *times in zip(*map(sheet.texts, ("date", "ready", "due")), strict=True)
    ]
    month_first = find_timeline(texts).month_first
    return [Day.of(text, month_first) if text else None for text in texts]


def _match(wanted: Day, listed: list[Day], source: str) -> Day:
    tests: tuple[Callable[[Day], object], ...] = (
        lambda day: day == wanted,
        lambda day: set(day.dates) & set(wanted.dates),
        lambda day: day.weekday and day.weekday == wanted.weekday and (day.text or wanted.text),
    )
    found = next(filter(None, ([day for day in listed if test(day)] for test in tests)), [])
    if len(found) != 1:
        fits = "fits several days" if found else "fits no order"
        raise InputError(f"{source}: --day {wanted} {fits}; the days are {_named(listed)}")
    return found[0]


def with_days(problem: Problem, days: list[Day | None], source: str, options: Options) -> Problem:
    """Put each window on its row's date, if it has none of its own."""
    listed = sorted(set(filter(None, days)))
    dates = [day.date for day in listed if day.date]
    if len(listed) < 2:
        return problem.replace(day=dates[0]) if dates and problem.day is None else problem
    advice = f"The orders are for several days, {_named(listed)}; --day plans one of them"
    if problem.day is not None:
        if (problem.due[list(problem.depots)] == inf).any():
            options.warn(f"{advice}. Routes may run from one day into the next.")
        return problem
    if len(dates) < len(listed) or not problem.clock:
        raise InputError(f"{source}: {advice[0].lower()}{advice[1:]}")
    options.warn(f"{advice}. Vehicles go out on the first only.")
    midnights = np.array([(day.date - dates[0]).days if day and day.date else 0 for day in days])
    midnights *= MINUTES_A_DAY
    due = np.where(problem.due < inf, problem.due, MINUTES_A_DAY)
    return problem.replace(ready=problem.ready + midnights, due=due + midnights, day=dates[0])


def _named(days: list[Day]) -> str:
    return ", ".join(map(str, days[:7])) + (", ..." if len(days) > 7 else "")
