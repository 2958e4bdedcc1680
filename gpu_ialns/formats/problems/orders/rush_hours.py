"""Rush hours as a planner types them, and the periods that they make on each day of a problem."""

import re
from collections.abc import Sequence
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.hours import as_meant, may_be_either_half, with_shared_date
from gpu_ialns.formats.sheets.bare_times import clock_minutes, has_decimal_hours
from gpu_ialns.formats.sheets.numbers import parse_number
from gpu_ialns.formats.sheets.times import Timeline, date_of, is_moment
from gpu_ialns.formats.sheets.windows import split_window
from gpu_ialns.formats.source import quoted
from gpu_ialns.model import InputError, Period, Problem
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.limits import MAX_PERIODS
from gpu_ialns.model.periods import span_of, traffic_in_words
from gpu_ialns.model.ranges import is_list_of
from gpu_ialns.model.stops import earliest_departures
from gpu_ialns.model.vehicles import working_day
from gpu_ialns.model.wording import MINUTES_A_DAY

OPEN_END = 12 * 60  # A day with no end is taken to last this long after the last time that it has.
_DAWN = 7 * 60
_NEXT_IN_LIST = re.compile(r";|,(?=[^=,;]*=)")  # which a decimal comma is not


class RushHour(NamedTuple):
    """The text of one rush hour."""

    origin: str  # where it was typed, for messages
    start: str
    end: str
    factor: str

    @property
    def has_clock_time(self) -> bool:
        return is_moment(self.start) or is_moment(self.end)


def from_option(given: str | Sequence[str]) -> list[RushHour]:
    """Return the rush hours in texts such as `07:30-09:30=1.5`, each of which may list several."""
    texts = [given] if isinstance(given, str) else given
    if not is_list_of(texts, str):
        raise InputError(f"traffic takes text such as '07:30-09:30=1.5', not {quoted(given)}")
    hours = []
    for text in (part.strip() for each in texts for part in _NEXT_IN_LIST.split(each.strip("; "))):
        span, _, factor = text.partition("=")
        ends = split_window(span)
        if not (ends and all(ends) and factor.strip()):
            wanted = "FROM-TO=FACTOR, as in 07:30-09:30=1.5"
            raise InputError(f"--traffic takes {wanted}, not {quoted(text)}")
        hours.append(RushHour(f"--traffic {text:.60}", *ends, factor.strip()))
    return hours


def with_rush_hours(problem: Problem, hours: Sequence[RushHour], options: Options) -> Problem:
    """Return the problem with these as its periods. One with no date holds on every day."""
    if not hours:
        return problem
    if problem.periods:
        options.notes("--traffic is used instead of the file's own periods.")
    periods, origins = [], []
    for each in hours:
        try:
            period = _period(problem, each, options)
            own = [period] if date_of(each.start) else on_each_day(problem, period)
        except InputError as cause:
            raise InputError(f"{each.origin}: {cause}") from None
        periods += own
        origins += [each.origin] * len(own)
    try:
        problem = problem.replace(periods=periods)
    except FieldError as error:
        raise InputError(_by_origin(error, origins)) from None
    options.notes(f"Travel times allow for traffic: {traffic_in_words(problem)}.")
    return problem


def on_each_day(problem: Problem, period: Period) -> list[Period]:
    """Return a period of the first day on every day that vehicles may be out."""
    if not (problem.clock and 0 <= period.start < min(period.end, MINUTES_A_DAY)):
        return [period]
    opens, closes = working_day(problem)
    if closes == inf:
        times = np.concatenate([earliest_departures(problem, opens), problem.ready, problem.due])
        closes = times[times < inf].max() + OPEN_END
    first = floor(opens / MINUTES_A_DAY)
    last = max(ceil((closes - period.start) / MINUTES_A_DAY) - 1, first)
    if last - first >= MAX_PERIODS:
        raise InputError(f"would hold on each of {last - first + 1:,} days; end the shifts sooner")
    first -= period.end > MINUTES_A_DAY  # The night before reaches into the first day.
    midnights = (day * MINUTES_A_DAY for day in range(first, last + 1))
    return [Period(period.start + m, period.end + m, period.factor) for m in midnights]


def _period(problem: Problem, typed: RushHour, options: Options) -> Period:
    factor = _number(typed.factor.lower().strip("x× "))
    if not problem.clock:
        if typed.has_clock_time:
            advice = "give it in those numbers, as in 450-570"
            raise InputError(f"has clock times, but this problem's times are numbers; {advice}")
        return Period(_number(typed.start), _number(typed.end), factor)
    if problem.day is None and date_of(typed.start):
        raise InputError("has a date, but the orders have none")
    ends = with_shared_date(typed.start, typed.end)
    start, end = (_minutes(problem, text, ends, closing=k == 1) for k, text in enumerate(ends))
    if not all(map(may_be_either_half, ends)):
        return Period(*as_meant(*ends, start, end), factor)
    period = Period(start, end, factor)
    if start < end <= _DAWN:
        options.ask_to_check(f"the rush hour {span_of(problem, period)} is in the morning.")
    return period


def _number(text: str) -> float:
    return parse_number(text, {".": True, ",": True})


def _minutes(problem: Problem, text: str, both: tuple[str, str], closing: bool) -> float:
    minutes = Timeline(clock=True, day=problem.day).minutes(text, closing=closing)
    if minutes is None and (minutes := clock_minutes(text, has_decimal_hours(both))) is None:
        raise InputError(f"{quoted(text)} is not a clock time such as 07:30")
    return minutes


def _by_origin(error: FieldError, origins: list[str]) -> str:
    """Return the first fault of each rush hour, with its origin in place of a period's number."""
    lines: dict[str, str] = {}
    for _, field, message in error.faults:
        index, part = re.findall(r"(?:\[(\d+)\])?\.?(factor|start|end)?$", field)[0]
        origin = origins[int(index or 0)]
        message = re.sub(r"periods\[(\d+)\].*", lambda other: origins[int(other[1])], message)
        lines.setdefault(origin, f"{origin}: {f'the {part} ' * bool(part)}{message}")
    return "\n".join(lines.values())
