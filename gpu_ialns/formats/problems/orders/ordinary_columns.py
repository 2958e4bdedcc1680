"""Reading and writing the fields that have one ordinary column each, by their kind."""

import re
from collections.abc import Sequence
from math import inf, nan
from typing import Any

import numpy as np

from gpu_ialns.formats.json_file import without_point
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.depots import read_depots
from gpu_ialns.formats.problems.speed import NEEDS_HOURS, by_the_hour, in_minutes, is_hourly
from gpu_ialns.formats.sheets.cells import Cell, Columns, filled, finite
from gpu_ialns.formats.sheets.numbers import NUMERIC
from gpu_ialns.formats.sheets.sheet import TEXT_KINDS, Sheet, is_empty, mostly
from gpu_ialns.formats.sheets.times import Timeline, time_cell
from gpu_ialns.formats.sheets.units import KILOMETRES_IN, split_length
from gpu_ialns.formats.sheets.vocabulary import MATCHED, NO, YES
from gpu_ialns.formats.sheets.windows import is_time, window_parts
from gpu_ialns.model import Field, Floats, InputError, Kind, Owner, Problem

# These columns are read, and their text passes through to the output as well.
SHOWN = (*MATCHED, "priority", "shipment")
_WHOLE = re.compile(r"\d{1,5}([.,]0)?")  # pandas saves 10 as 10.0 if any cell is empty.
_PRIORITIES = {
    **dict.fromkeys(("low", "l", "no", "none"), 0),
    **dict.fromkeys(("normal", "medium", "m", "standard"), 1),
    **dict.fromkeys(("high", "h", "yes"), 10),
    **dict.fromkeys(("urgent", "critical", "c"), 100),
}


def may_give(field: Field, values: Sequence[str]) -> bool:
    """Return whether a column's distinct values look like those of this field."""
    if field.name == "priority":
        whole = filter(_WHOLE.fullmatch, values)
        numbers = {text for text in whole if int(re.split("[.,]", text)[0]) <= field.most}
        return mostly(lambda value: value in numbers or value.casefold() in _PRIORITIES, values)
    if field.kind is Kind.FLAG:
        return any(value.casefold() in YES | NO for value in values)
    return field.kind in TEXT_KINDS or any(map(is_number_or_time, values))


def is_number_or_time(text: str) -> bool:
    is_unlimited = text.casefold() in ("any", "unlimited")
    return bool(NUMERIC.match(text) or is_time(text) or window_parts(text) or is_unlimited)


def names_in(text: str) -> tuple[str, ...]:
    """Return the names in a list such as `Fridge, tail lift`, in lower case."""
    names = (" ".join(name.casefold().split()) for name in re.split(r"[,;|\n]", text))
    return tuple(name for name in names if name not in NO and not is_empty(name))


def read_column(
    sheet: Sheet, field: Field, problem: Problem, timeline: Timeline, options: Options
) -> Any:
    """Return the field's value on each row, which is its default where the cell is empty."""
    name, texts = field.name, sheet.texts(field.name)
    unlimited = inf if field.default == inf else 0  # No other field may be infinite.
    values: Any
    match field.kind:
        case _ if name == "priority":
            return _read_priorities(sheet, options)
        case Kind.BY_TYPE:
            return _read_by_type(sheet, name, problem)
        case Kind.TEXT:
            values = map(str, texts)
        case Kind.NAMES:
            values = map(names_in, texts)
        case Kind.FLAG:
            values = map(bool, sheet.read(name, _parse_flag, 0))
        case Kind.DEPOT | Kind.DEPOTS:
            values = read_depots(sheet, name, problem, several=field.kind is Kind.DEPOTS)
        case Kind.WHOLE:
            values = _read_whole_numbers(sheet, name)
        case Kind.TIME:
            values = sheet.times(name, timeline, field.default).tolist()
        case Kind.DURATION:
            values = sheet.durations(name, unlimited).tolist()
        case _:
            hourly = is_hourly(problem, options)
            minutes = 60 if field.is_hourly and hourly else 1
            values = (read_measures(sheet, field, unlimited, hourly, options) / minutes).tolist()
    values = [field.default if is_empty(t) else v for t, v in zip(texts, values, strict=True)]
    if field.positive and not field.limits:
        for row in (row for row, value in enumerate(values) if value == 0):
            sheet.fault(row, name, f"must be above 0, or empty for the usual {field.heading}")
    return values


def _parse_flag(text: str) -> bool:
    if text.casefold() not in YES | NO:
        raise InputError(f"{text!r:.60} is neither yes nor no")
    return text.casefold() in YES


def _read_whole_numbers(sheet: Sheet, name: str) -> list[float | None]:
    """Return each row's number, or None for `any`. The problem refuses those that are not whole."""
    number = sheet.number_parser(name)
    values = sheet.read(name, lambda text: inf if text.casefold() == "any" else number(text), 0)
    return [None if value == inf else without_point(value) for value in values.tolist()]


def read_measures(
    sheet: Sheet, field: Field, default: float, hourly: bool, options: Options
) -> Floats:
    """Return each row's number, with any miles or kilometres in the problem's own unit."""
    name, column = field.name, sheet.column(field.name)
    if column is None or not field.distance_power:
        return sheet.amounts(name, default)
    cells = [split_length(cell, field.kind) for cell in column.cells]
    sheet.put(name, [number for number, _ in cells])
    values, usual = sheet.amounts(name, default), sheet.unit(name)
    for row in np.flatnonzero((values > 0) & (values < inf)).tolist():
        unit = cells[row][1] or (usual if usual in KILOMETRES_IN else "")
        if field.is_hourly and unit == "mi" and not hourly:
            sheet.fault(row, name, NEEDS_HOURS)
        scale = options.units.scale(unit, f"column {column.heading!r}")
        values[row] = values[row] * scale if field.distance_power > 0 else values[row] / scale
    return values


def _read_priorities(sheet: Sheet, options: Options) -> Floats:
    """Return each row's priority. Beside a `low`, an empty cell is `normal`."""

    def parse(text: str) -> float:
        return _PRIORITIES[text.casefold()] if text.casefold() in _PRIORITIES else number(text)

    number, texts = sheet.number_parser("priority"), sheet.texts("priority")
    if any(map(_WHOLE.fullmatch, texts)):
        options.notes(
            "A higher priority is more important: if not all fit, the lower are left out."
        )
    has_low = any(text.casefold() in ("low", "l") for text in texts)
    return sheet.read("priority", parse, _PRIORITIES["normal"] * has_low)


def _read_by_type(sheet: Sheet, name: str, problem: Problem) -> Floats:
    """Return the durations in columns such as `service: bike`, as [rows, vehicle types]."""
    table = np.full((len(sheet), len(problem.fleet)), nan)
    names = np.array([kind.name.casefold() for kind in problem.fleet])
    for column in sheet.all(name):
        is_named = names == column.meaning.dimension.casefold()
        table[:, is_named] = sheet.durations(column, nan)[:, None]
        if not is_named.any():
            known = ", ".join(repr(kind.name) for kind in problem.fleet if kind.name) or "not named"
            sheet.fault(None, column, f"names no vehicle type; the types are {known}")
    return table


def values_of(problem: Problem, field: Field) -> Any:
    """Return the field's value for each vehicle type, or for each place."""
    if field.on is Owner.VEHICLE:
        return [getattr(kind, field.name) for kind in problem.fleet]
    values = getattr(problem, field.name)
    return values.tolist() if isinstance(values, np.ndarray) else values


def ordinary_columns(problem: Problem, fields: dict[str, Field]) -> Columns:
    """Return the columns of those fields that hold anything but their defaults."""
    columns: Columns = {}
    for field in fields.values():
        values = values_of(problem, field)
        if field.kind is not Kind.BY_TYPE:
            columns[field.heading] = [_cell(problem, field, value) for value in values]
        elif values is not None:
            for index, kind in enumerate(problem.fleet):
                columns[f"{field.heading}: {kind.name}"] = [finite(row[index]) for row in values]
    return filled(columns)


def _cell(problem: Problem, field: Field, value: Any) -> Cell:
    match field.kind:
        case Kind.NAMES:
            return ", ".join(sorted(value)) or None
        case Kind.DEPOTS:
            return "; ".join(str(problem.ids[row]) for row in value) or None
        case _ if value == field.default:
            return None
        case Kind.DEPOT:
            return problem.ids[value]
        case Kind.FLAG:
            return "yes" if value else "no"
        case Kind.WHOLE if value is None:
            return "any"
        case Kind.TIME:
            return time_cell(problem, value)
    return by_the_hour(value) if field.is_hourly and in_minutes(problem) else value
