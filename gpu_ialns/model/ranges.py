"""Whether a value is of its field's kind, and in its range."""

from collections.abc import Collection, Iterator
from datetime import date
from math import inf
from numbers import Integral, Real
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.field_kinds import LARGEST, NUMBERS, Field, Kind, Owner
from gpu_ialns.model.travel import Rounding


def range_fault(field: Field, value: Any, depots: Collection[int]) -> str:
    """Return what is wrong with one value of a vehicle type, a break or a problem, or else ""."""
    kind, is_limit = field.kind, field.default == inf
    if value is None and (field.default is None or kind is Kind.WHOLE):
        return ""
    if kind is Kind.WHOLE:
        is_fine = isinstance(value, Integral) and within(value, field.least, field.most)
        wanted = f"a whole number from {field.least} up"
    elif kind is Kind.TIME:
        is_fine = within(value, -LARGEST, inf) if is_limit else within(value, -inf, LARGEST)
        wanted = "a time"
    elif kind in NUMBERS:
        least = 1 / LARGEST if field.positive else 0
        is_fine = within(value, least, inf if is_limit else field.most)
        noun = "length of time" if kind is Kind.DURATION and not field.limits else "number"
        wanted = f"a {noun} above 0" if field.positive else f"a finite {noun}, 0 or more"
    elif kind is Kind.FLAG:  # The oldest flags were released taking any truth value, such as 1.
        is_fine = is_single(value) if field.since == 1 else isinstance(value, bool | np.bool_)
        wanted = "true or false"
    elif kind is Kind.CHOICE:
        is_fine = isinstance(value, str) and value in get_args(Rounding)
        wanted = f"one of {', '.join(get_args(Rounding))}"
    elif kind is Kind.TEXT:
        is_fine = isinstance(value, str | None) if field.on is Owner.VEHICLE else is_single(value)
        wanted = "text"
    elif kind is Kind.DATE:
        is_fine, wanted = isinstance(value, date), "a date"
    elif kind is Kind.NAMES:
        is_fine = is_list_of(value, str) and (field.is_unordered or isinstance(value, list | tuple))
        wanted = "a list of names"
    elif kind is Kind.DEPOT:
        is_fine = isinstance(value, Integral) and value in depots
        wanted = f"a depot's row, one of {list(depots)}"
    elif kind is Kind.DEPOTS:
        is_fine = is_list_of(value, Integral) and {*value} <= {*depots}
        wanted = f"depots' rows, among {list(depots)}"
    else:
        return ""
    return "" if is_fine else f"must be {wanted}, not {value!r}"


def column_faults(field: Field, values: NDArray) -> Iterator[tuple[int, str]]:
    """Yield each row of a column of numbers that is out of range, with what is wrong."""
    table = np.nan_to_num(values, posinf=inf) if field.kind is Kind.BY_TYPE else values[:, None]
    is_fine = (table <= field.most) & (table >= (-inf if field.kind is Kind.TIME else 0))
    is_fine |= table == field.default
    wanted = "a time" if field.kind is Kind.TIME else "a number, 0 or more"
    if field.kind is Kind.WHOLE:
        is_fine &= table == table.round()
        wanted = "a whole number" + (
            f" from 0 to {field.most}" if field.most < LARGEST else ", 0 or more"
        )
    for row in rows_where(~is_fine.all(axis=1)):
        yield row, f"must be {wanted}, not {table[row][~is_fine[row]][0]:g}"


def rows_where(wrong: NDArray[np.bool_]) -> list[int]:
    return np.flatnonzero(wrong).tolist()


def within(value: Any, low: float, high: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, np.timedelta64)
    return is_number and low <= float(value) <= high


def is_single(value: Any) -> bool:
    return isinstance(value, str) or not np.iterable(value)


def is_list_of(values: Any, kind: type) -> bool:
    is_list = isinstance(values, list | tuple | set | frozenset | range)
    return is_list and all(isinstance(value, kind) for value in values)
