"""The dates of orders: choosing one day's, and counting those of several."""

import re
from datetime import date, timedelta
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT
from gpu_ialns.formats.problems.orders.shipments import shipment_rows
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.times import date_of, find_timeline, is_date
from gpu_ialns.formats.sheets.weekdays import LIST_MARKS, WEEK, weekdays_in
from gpu_ialns.formats.sheets.windows import split_window
from gpu_ialns.model import InputError, Problem
from gpu_ialns.model.wording import MINUTES_A_DAY, counted

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_LONGEST_RANGE = 400  # days
_NUMBERED = re.compile(r"(\d{1,2})(?: ?[-–] ?(\d{1,2}))?")


class Day(NamedTuple):
    """A date, both readings of 03/04/2026, a day of any week, or else text such as `week 12`."""

    dates: tuple[date, ...] = ()
    weekday: int = -1
    text: str = ""

    @classmethod
    def on(cls, *dates: date) -> "Day":
        return cls(dates, dates[0].weekday() if len(dates) == 1 else -1)

    @property
    def date(self) -> date | None:
        return self.dates[0] if len(self.dates) == 1 else None

    def fits(self, other: "Day") -> bool:
        if self.dates and other.dates:
            return bool(set(self.dates) & set(other.dates))
        return self == other or self.weekday == other.weekday >= 0

    def __str__(self) -> str:
        if self.dates:
            return str(self.date) if self.date else f"{self.dates[0]:%d/%m/%Y}"
        return self.text or _WEEKDAYS[self.weekday]


Days = tuple[Day, ...]  # those that an order allows; none for any


def choose_day(sheet: Sheet, options: Options) -> list[Day | None]:
    """Keep only the rows of --day, if it is given, and return each row's day."""
    days_of = _allowed_days(sheet)
    is_depot = [kind == DEPOT for kind in sheet.texts("kind")]
    of_orders = {days for days, depot in zip(days_of, is_depot, strict=True) if days and not depot}
    dates = enumerate(sheet.texts("date"))
    if rows := [row for row, cell in dates if date_of(cell) and not is_date(cell)]:
        options.warn(
            f"The dates on {sheet.lines_of(rows)} have times, which the plan does not respect."
        )
    if options.day is None:
        firsts = sorted({days[0] for days in of_orders})
        common = [day for day in firsts if all(_allows(days, day) for days in of_orders)]
        if common or not of_orders:
            return [max(common, key=lambda day: bool(day.dates), default=None)] * len(sheet)
        return [days[0] if days else None for days in days_of]

    chosen = _match(str(options.day), of_orders, sheet.table.source)
    kept = [_allows(days, chosen) for days in days_of]
    _keep_shipments_whole(sheet, kept, days_of)
    if not any(np.logical_and(kept, is_depot)):
        kept = np.logical_or(kept, is_depot).tolist()
    if not all(kept):
        others = counted(kept.count(False), "row")
        options.notes(f"Planning {chosen}, without {others} of other days.")
    unknown = [row for row, days in enumerate(days_of) if not kept[row] and days and days[0].text]
    if unknown and not chosen.text:
        options.ask_to_check(
            f"the orders on {sheet.lines_of(unknown)} are not for {chosen}: their day, such as "
            f"{days_of[unknown[0]][0].text!r:.60}, is not understood, so they were left out."
        )
    _drop_spans_of_dates(sheet)
    sheet.keep(np.flatnonzero(kept).tolist())
    return [chosen] * len(sheet)


def listed_days(sheet: Sheet) -> list[str]:
    """Return the days that any row names, as --day would take them."""
    return list(map(str, sorted({day for days in _allowed_days(sheet) for day in days})))


def _allows(days: Days, day: Day) -> bool:
    return not days or any(map(day.fits, days))


def _allowed_days(sheet: Sheet) -> list[Days]:
    texts = [
        f"{ready} to {due}"
        if _is_span_of_dates(ready, due)
        else next(filter(date_of, (ready, due)), "" if is_empty(own) else own)
        for own, ready, due in sheet.rows("date", "ready", "due")
    ]
    ends = (end for text in set(texts) for part in _parts(text) for end in _ends(part))
    month_first = find_timeline(ends).month_first
    days = {text: _days_in(text, month_first) for text in set(texts)}
    return [days[text] for text in texts]


def _days_in(text: str, month_first: bool | None = None) -> Days:
    """Return the days that a cell names, alone or in lists and ranges, in their order."""
    if not text or weekdays_in(text) == WEEK:
        return ()
    if weekdays := weekdays_in(text):
        return tuple(Day(weekday=weekday) for weekday in sorted(weekdays))
    listed = [_range(part, month_first) for part in _parts(text)]
    if not all(listed):
        return (Day(text=text.casefold()),)
    return tuple(sorted({day for days in listed for day in days}))


def _parts(text: str) -> list[str]:
    return [text] if date_of(_ends(text)[0]) else LIST_MARKS.split(text.lower())


def _ends(text: str) -> tuple[str, str]:
    ends = None if date_of(text) else split_window(text)
    return ends if ends and all(map(date_of, ends)) else (text, text)


def _range(text: str, month_first: bool | None) -> list[Day]:
    if numbers := _NUMBERED.fullmatch(text):
        return [Day(text=str(n)) for n in range(int(numbers[1]), int(numbers[2] or numbers[1]) + 1)]
    first, last = map(date_of, _ends(text))
    if month_first is not None:
        first, last = (d[month_first:][:1] if len(d) > 1 else d for d in (first, last))
    if first == last:
        return [Day.on(*first)] if first else []
    # Where the day may be first or second, the reading that makes the range short is meant.
    spans = [(b - a, a) for a, b in ((first[0], last[0]), (first[-1], last[-1])) if a <= b]
    length, start = min(spans, default=(timedelta(-1), first[0]))
    return [Day.on(start + timedelta(n)) for n in range(min(length.days, _LONGEST_RANGE) + 1)]


def _is_span_of_dates(ready: str, due: str) -> bool:
    return is_date(ready) and is_date(due) and date_of(ready) != date_of(due)


def _drop_spans_of_dates(sheet: Sheet) -> None:
    """Leave open the windows that only say on which days an order may be served."""
    rows = sheet.rows("ready", "due")
    if any(_is_span_of_dates(*row) for row in rows):
        for end, field in enumerate(("ready", "due")):
            sheet.put(field, ["" if _is_span_of_dates(*row) else row[end] for row in rows])


def _match(text: str, of_orders: set[Days], source: str) -> Day:
    """Return the day that --day means: a date if it is one, or if the orders show which."""
    wanted, *others = _days_in(text) or [Day(text=text.casefold())]
    if others:
        raise InputError(f"--day takes one day, not {text!r}")
    if not of_orders and not wanted.date:
        raise InputError(f"--day: the orders have no dates, and {text!r} is not one")
    listed = sorted({day for days in of_orders for day in days})
    found = [day for day in listed if wanted.fits(day)]
    dated = [day for day in found if day.dates]
    only_choices = [day for day in dated if (day,) in of_orders]
    dated = [day for day in dated if day == wanted] or only_choices or dated
    if of_orders and (not found or len(dated) > 1):
        fits = "fits several days" if found else "fits no order"
        raise InputError(f"{source}: --day {wanted} {fits}; the days are {_named(listed)}")
    return dated[0] if dated and not wanted.date else wanted


def _keep_shipments_whole(sheet: Sheet, kept: list[bool], days_of: list[Days]) -> None:
    """Let an end with no day follow the other, since half a shipment would pass for an order."""
    for ends in shipment_rows(sheet):
        if kept[ends[0]] != kept[ends[1]]:
            own, other = ends if kept[ends[0]] else ends[::-1]
            kept[own] = False
            if days_of[own] and not any(_allows(days_of[other], day) for day in days_of[own]):
                where = sheet.lines_of([other])
                sheet.fault(own, "date", f"its shipment's other stop, on {where}, has another day")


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
