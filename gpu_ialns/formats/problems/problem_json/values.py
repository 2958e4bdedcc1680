"""The keys of a JSON problem, and the kind of value each takes."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from math import inf
from typing import Any, get_args

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import (
    LIST,
    NUMBER,
    TEXT,
    Record,
    ValueKind,
    accepted_values,
    is_id,
    is_number,
    is_text,
    is_whole,
    list_of,
    nullable,
)
from gpu_ialns.formats.source import Source
from gpu_ialns.model import PLACE_FIELDS, VEHICLE_FIELDS, Field, Kind, Owner, Rounding
from gpu_ialns.model.arguments import MATRICES
from gpu_ialns.model.field_kinds import NUMBERS
from gpu_ialns.model.fields import BREAK_FIELDS, PROBLEM_FIELDS

CLOCK = re.compile(r"[0-9]{1,4}:[0-5][0-9](:[0-5][0-9])?")


def _is_date(value: Any) -> bool:
    try:
        return date.fromisoformat(value).isoformat() == value
    except (TypeError, ValueError):
        return False


def _is_amount(value: Any) -> bool:
    return is_number(value) or (bool(value) and list_of(is_number)(value))


def _is_limit(value: Any) -> bool:
    """Return whether it is an amount, in whose list null is no limit."""
    return _is_amount([0 if x is None else x for x in value] if isinstance(value, list) else value)


def _is_time(value: Any) -> bool:
    return is_number(value) or (is_text(value) and bool(CLOCK.fullmatch(value)))


def _is_details(value: Any) -> bool:
    are_cells = list_of(lambda cell: cell is None or is_text(cell))
    return isinstance(value, dict) and are_cells([*value, *value.values()])


_ID, _AMOUNT = {"type": ["string", "integer"]}, nullable("number", minimum=0)
_TIME = nullable("number", "string", pattern=f"^{CLOCK.pattern}$")
_AMOUNTS = nullable("number", "array", minimum=0, minItems=1, items=_AMOUNT)
_MATRIX = nullable("array", items={"type": "array", "items": _AMOUNT})
_MATRICES = json_file.object_schema(
    dict.fromkeys(MATRICES, _MATRIX), title="Profile", minProperties=1
)
_ROUNDINGS = get_args(Rounding)
ANY_NUMBER = "any"

TEXTS = ValueKind("a list of text", list_of(is_text), nullable("array", items={"type": "string"}))
ID = ValueKind("text or a whole number", is_id, nullable("string", "integer"))
NAMES = ValueKind(
    "a name or a list of names",
    lambda value: is_id(value) or list_of(is_id)(value),
    nullable("string", "integer", "array", items=_ID),
)
WHOLE = ValueKind("a whole number", is_whole, nullable("integer"))
WHOLE_OR_ANY = ValueKind(
    f'a whole number, or "{ANY_NUMBER}"',
    lambda n: is_whole(n) or n == ANY_NUMBER,
    nullable("integer", "string", pattern=f"^{ANY_NUMBER}$"),
)
AMOUNT = ValueKind("a number, or a list with one for each load dimension", _is_amount, _AMOUNTS)
LIMIT = ValueKind(AMOUNT.description, _is_limit, _AMOUNTS)
TIME = ValueKind('a number, or a clock time such as "08:30"', _is_time, _TIME)
WINDOWS = ValueKind(
    'a list of [earliest, latest] pairs, such as [["08:00", "12:00"], ["14:00", null]]',
    list_of(lambda pair: list_of(lambda t: t is None or _is_time(t))(pair) and len(pair) == 2),
    nullable("array", items={"type": "array", "items": _TIME, "minItems": 2, "maxItems": 2}),
)
MATRIX = replace(LIST, schema=_MATRIX)

_BY_KIND = dict.fromkeys(NUMBERS, NUMBER) | {
    Kind.TEXT: TEXT,
    Kind.NAMES: TEXTS,
    Kind.FLAG: json_file.FLAG,
    Kind.CHOICE: ValueKind(
        " or ".join(_ROUNDINGS), _ROUNDINGS.__contains__, {"enum": [*_ROUNDINGS, None]}
    ),
    Kind.DATE: ValueKind(
        'a date such as "2025-03-31"', _is_date, nullable("string", format="date")
    ),
    Kind.WHOLE: WHOLE,
    Kind.TIME: TIME,
    Kind.WINDOWS: WINDOWS,
    Kind.LOAD: AMOUNT,
    Kind.DEPOT: ID,
    Kind.DEPOTS: ValueKind(
        "a list of ids",
        lambda value: bool(value) and list_of(is_id)(value),
        nullable("array", items=_ID, minItems=1),
    ),
    Kind.BY_TYPE: ValueKind(
        "an object with a number for some vehicle types, by name or position",
        json_file.object_of(is_number),
        nullable("object", additionalProperties={"type": "number", "minimum": 0}),
    ),
    Kind.OWN: LIST,
}
_BY_NAME = {
    **dict.fromkeys(("ids", "shipments"), ID),
    **dict.fromkeys(MATRICES, MATRIX),
    "allowed": ValueKind(
        "a list of vehicle types, by name or position", list_of(is_id), nullable("array", items=_ID)
    ),
    "details": ValueKind(
        "an object whose values are text",
        _is_details,
        nullable("object", additionalProperties={"type": "string"}),
    ),
    "profiles": replace(
        json_file.OBJECT, schema=nullable("object", additionalProperties=_MATRICES)
    ),
}


def value_kind(field: Field) -> ValueKind:
    if field.kind is Kind.LOAD and field.default == inf:
        return LIMIT
    if field.kind is Kind.WHOLE and field.on is Owner.VEHICLE and field.default is not None:
        return WHOLE_OR_ANY  # It needs a word for no limit, since null stands for its default.
    if field.on is Owner.ORDER and field.kind in (Kind.NAMES, Kind.TEXT):
        return NAMES if field.kind is Kind.NAMES else ID
    return _BY_NAME.get(field.name, _BY_KIND[field.kind])


def _keys(fields: Mapping[str, Field]) -> dict[str, ValueKind]:
    return {
        field.key: value_kind(field) for field in fields.values() if field.name != "coordinates"
    }


PROBLEM_KEYS = {"$schema": TEXT, "format": TEXT, "version": WHOLE, "places": LIST}
PROBLEM_KEYS |= _keys(PROBLEM_FIELDS)
PROFILE_KEYS = dict.fromkeys(MATRICES, MATRIX)
PERIOD_KEYS = {"start": TIME, "end": TIME, "factor": NUMBER, "durations": MATRIX}
PLACE_KEYS = dict.fromkeys(("x", "y", "lon", "lat"), NUMBER) | _keys(PLACE_FIELDS)
VEHICLE_KEYS, BREAK_KEYS = _keys(VEHICLE_FIELDS), _keys(BREAK_FIELDS)
_TIME_KEYS = [key for key, kind in (PLACE_KEYS | VEHICLE_KEYS).items() if kind is TIME]


def values_of(
    record: Record, keys: Mapping[str, ValueKind], source: Source, prefix: str = ""
) -> dict[str, Any]:
    """Return a record's usable values, with clock times as minutes."""
    values = accepted_values(record, keys, source, prefix)
    for key, value in values.items():
        if (kind := keys[key]) is WINDOWS:
            values[key] = tuple((_minutes(a, -inf), _minutes(b, inf)) for a, b in value)
        elif kind is LIMIT and isinstance(value, list):
            values[key] = tuple(inf if each is None else each for each in value)
        elif kind is TEXTS:
            values[key] = tuple(value)
        elif kind is TIME:
            values[key] = _minutes(value, inf)
        elif kind is WHOLE_OR_ANY and value == ANY_NUMBER:
            values[key] = None
    return values


def _minutes(time: str | float | None, missing: float) -> float:
    if not isinstance(time, str):
        return missing if time is None else time
    hours, minutes, seconds = map(int, [*time.split(":"), "0"][:3])
    return hours * 60 + minutes + seconds / 60


def has_clock_time(record: Record) -> bool:
    """Return whether a valid place or vehicle type, or one of its breaks, has a clock time."""
    times = [record.get(key) for key in _TIME_KEYS]
    times += [time for pair in record.get("windows") or () for time in pair]
    has_text = any(isinstance(time, str) for time in times)
    return has_text or any(map(has_clock_time, record.get("breaks") or ()))
