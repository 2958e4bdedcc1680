"""The keys of a JSON problem, and the kind of value each takes."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from math import inf
from typing import Any, NamedTuple, get_args

from gpu_ialns.formats.json_file import Record, check_keys, is_id, is_number, is_text, is_whole
from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.model.travel import Rounding

_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")


class Kind(NamedTuple):
    description: str
    accepts: Callable[[Any], bool]


def _list_of(accepts: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(map(accepts, value))


def _is_date(value: Any) -> bool:
    try:
        return date.fromisoformat(value).isoformat() == value
    except (TypeError, ValueError):
        return False


def _is_amount(value: Any) -> bool:
    return is_number(value) or (bool(value) and _list_of(is_number)(value))


def _is_limit(value: Any) -> bool:
    return _is_amount(
        [0, *filter(_is_given, value)] if value and isinstance(value, list) else value
    )


def _is_given(value: Any) -> bool:
    return value is not None


def _is_details(value: Any) -> bool:
    return isinstance(value, dict) and all(
        map(is_text, [*value, *filter(_is_given, value.values())])
    )


TEXT = Kind("text", is_text)
TEXTS = Kind("a list of text", _list_of(is_text))
ID = Kind("text or a whole number", is_id)
NUMBER = Kind("a number", is_number)
WHOLE = Kind("a whole number", is_whole)
FLAG = Kind("true or false", lambda value: isinstance(value, bool))
LIST = Kind("a list", lambda value: isinstance(value, list))
AMOUNT = Kind("a number, or a list with one for each load dimension", _is_amount)
TIME = Kind(
    'a number, or a clock time such as "08:30"',
    lambda value: is_number(value) or (is_text(value) and bool(_CLOCK.fullmatch(value))),
)

PROBLEM_KEYS = {
    "$schema": TEXT,
    "format": TEXT,
    "version": WHOLE,
    "name": TEXT,
    "speed": NUMBER,
    "rounding": Kind(" or ".join(get_args(Rounding)), lambda value: value in get_args(Rounding)),
    "clock": FLAG,
    "day": Kind('a date such as "2025-03-31"', _is_date),
    "margin": NUMBER,
    **dict.fromkeys(("load_names", "load_units", "warnings"), TEXTS),
    "depots": Kind("a list of ids", lambda value: bool(value) and _list_of(is_id)(value)),
    "fleet": LIST,
    "places": LIST,
    "distances": LIST,
    "durations": LIST,
}
PLACE_KEYS = {
    "id": ID,
    **dict.fromkeys(("x", "y", "lon", "lat"), NUMBER),
    **dict.fromkeys(("delivery", "pickup"), AMOUNT),
    **dict.fromkeys(("ready", "due"), TIME),
    **dict.fromkeys(("service", "penalty"), NUMBER),
    "allowed": Kind("a list of vehicle types, by name or position", _list_of(is_id)),
    "details": Kind("an object whose values are text", _is_details),
}
PLACE_DEFAULTS = {"ready": 0.0, "due": inf, "service": 0.0, "penalty": inf}
VEHICLE_KEYS = {
    "name": TEXT,
    "drivers": TEXTS,
    "count": WHOLE,
    "capacity": Kind(AMOUNT.description, _is_limit),
    **dict.fromkeys(("fixed_cost", "unit_cost"), NUMBER),
    **dict.fromkeys(("start", "end"), ID),
    "open_route": FLAG,
    **dict.fromkeys(("shift_start", "shift_end"), TIME),
    **dict.fromkeys(("max_distance", "max_duration", "max_work", "co2_empty", "co2_full"), NUMBER),
}


def values_of(
    record: Record, keys: Mapping[str, Kind], source: Source, prefix: str = ""
) -> dict[str, Any]:
    """A record's usable values, with clock times as minutes. Null is the same as left out."""
    check_keys(record, source, prefix, keys)
    values = {}
    for key, kind in keys.items():
        if (value := record.get(key)) is None:
            continue
        if not kind.accepts(value):
            message = f"must be {kind.description}, not {quoted(value)}"
            source.fault(record.line, prefix + key, message)
        elif kind is TIME and isinstance(value, str):
            hours, minutes, seconds = map(int, [*value.split(":"), "0"][:3])
            values[key] = hours * 60 + minutes + seconds / 60
        else:
            values[key] = value
    return values


def has_clock_time(record: Record, keys: Mapping[str, Kind]) -> bool:
    return any(keys.get(key) is TIME and isinstance(value, str) for key, value in record.items())
