"""A problem's periods: the form that it holds them in, and what may be wrong with them."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.model import arrays, limits, moments, rules
from gpu_ialns.model.errors import Fault, FieldError, InputError
from gpu_ialns.model.field_kinds import LARGEST
from gpu_ialns.model.fields import PLACE_FIELDS
from gpu_ialns.model.labels import RowOrder
from gpu_ialns.model.problem_data import ProblemData
from gpu_ialns.model.ranges import within
from gpu_ialns.model.traffic import Period
from gpu_ialns.model.travel import Floats, Travel
from gpu_ialns.model.usage import uses
from gpu_ialns.model.wording import (
    MINUTES_A_DAY,
    clock_time,
    first_few,
    format_number,
    format_time,
    type_name,
)

MAX_FACTOR = 1000
MOST_NAMED = 5


def checked_periods(
    problem: ProblemData, given: Any, order: RowOrder, usual: Travel
) -> tuple[Period, ...]:
    """Return the periods in order of time. A fault names one by its place among those given."""
    if not isinstance(given, list | tuple) or not all(isinstance(p, Period) for p in given):
        raise InputError("periods must be a list of Period")
    limits.require(periods=len(given))
    _refuse([fault for k, period in enumerate(given) for fault in _number_faults(k, period)])
    periods = [_plain(k, period, order, len(problem.ids)) for k, period in enumerate(given)]
    faults = list(_span_faults(problem, periods))
    for index, period in enumerate(periods):
        if period.durations is not None:
            name = f"periods[{index}].durations"
            faults += [(None, name, why) for why in _matrix_faults(problem, period, usual)]
    if periods and uses(problem, PLACE_FIELDS["max_ride"]):
        faults.append((None, "periods", f"{rules.TRAFFIC} cannot be combined with {rules.RIDES}"))
    _refuse(faults)
    return tuple(sorted(periods, key=lambda period: period.start))


def span_of(problem: ProblemData, period: Period) -> str:
    return f"{format_time(problem, period.start)}-{format_time(problem, period.end)}"


def traffic_in_words(problem: ProblemData) -> str:
    """Return words such as "07:30-09:30 x1.5". A rush hour that every day has is named once."""
    named = []
    for period in problem.periods:
        span = span_of(problem, period)
        if problem.clock and period.end - period.start < MINUTES_A_DAY:
            span = "-".join(clock_time(time % MINUTES_A_DAY) for time in (period.start, period.end))
        named.append(span + (f" x{period.factor:g}" if period.durations is None else ""))
    return first_few(list(dict.fromkeys(named)), MOST_NAMED)


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise FieldError(faults)


def _number_faults(index: int, period: Period) -> Iterator[Fault]:
    for name, time in (("start", period.start), ("end", period.end)):
        if not within(time, -LARGEST, LARGEST):
            yield None, f"periods[{index}].{name}", f"must be a finite number, not {time!r}"
    if not within(period.factor, 1 / MAX_FACTOR, MAX_FACTOR):
        wanted = f"a number from {1 / MAX_FACTOR} to {MAX_FACTOR}"
        yield None, f"periods[{index}].factor", f"must be {wanted}, not {period.factor!r}"


def _plain(index: int, period: Period, order: RowOrder, size: int) -> Period:
    name, matrix = f"periods[{index}].durations", None
    if period.durations is not None:
        matrix = arrays.matrix(name, moments.lengths(name, order.matrix(name, period.durations)))
        arrays.require_rows(name, len(matrix), size)
    return Period(float(period.start), float(period.end), float(period.factor), matrix)


def _span_faults(problem: ProblemData, periods: list[Period]) -> Iterator[Fault]:
    forward = []
    for index, period in enumerate(periods):
        if period.start < period.end:
            forward.append((period.start, index, period))
        else:
            yield None, f"periods[{index}]", f"{span_of(problem, period)} must end after it starts"
    for (_, first, earlier), (_, second, later) in pairwise(sorted(forward)):
        if later.start < earlier.end:
            other = f"periods[{first}], {span_of(problem, earlier)}"
            yield None, f"periods[{second}]", f"{span_of(problem, later)} overlaps {other}"


def _matrix_faults(problem: ProblemData, period: Period, usual: Travel) -> Iterator[str]:
    """Yield what keeps a period's own durations from being the same roads at other speeds."""
    for index, kind in enumerate(problem.fleet):
        if kind.speed or kind.profile:
            own = f"{type_name(problem, index)}, which has its own speed or profile"
            yield f"cannot hold for {own}; give the period a factor instead"
            return
    rows = np.arange(len(problem.ids))
    own_times: Floats = period.durations
    usual_times = usual.duration(rows[:, None], rows)
    stated_times = usual_times if usual.durations is None else usual.durations
    has_road = usual_times < inf
    wrong = {
        "is negative": own_times < 0,
        "has no road, but has one at other times": has_road & (own_times == inf),
        "has a road, but has none at other times": (stated_times == inf) & (own_times < inf),
        "takes 0, but {} at other times": has_road & (own_times == 0) & (usual_times > 0),
        "takes time, but none at other times": (usual_times == 0) & (own_times > 0),
    }
    for what, legs in wrong.items():
        if legs.any():
            origin, destination = np.unravel_index(legs.argmax(), legs.shape)
            leg = f"the leg from {problem.ids[origin]!r} to {problem.ids[destination]!r}"
            usually = format_number(float(usual_times[origin, destination]))
            yield f"in {span_of(problem, period)}, {leg} {what.format(usually)}"
