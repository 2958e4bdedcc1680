"""From a `Problem` to a JSON problem file: a line a place, and no key that holds its default."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gpu_ialns.formats.json_file import without_point
from gpu_ialns.formats.problems.problem_json import FORMAT
from gpu_ialns.formats.problems.problem_json.values import ANY_NUMBER
from gpu_ialns.formats.problems.speed import by_the_hour, in_minutes, lacks_speed
from gpu_ialns.model import (
    FIELDS,
    PLACE_FIELDS,
    VEHICLE_FIELDS,
    Field,
    Kind,
    Owner,
    Period,
    Problem,
)
from gpu_ialns.model.fields import BREAK_FIELDS, PROBLEM_FIELDS
from gpu_ialns.model.usage import is_blank, is_set, uses
from gpu_ialns.report.json_values import plain

_SETTINGS = {n: f for n, f in PROBLEM_FIELDS.items() if f.kind not in (Kind.OWN, Kind.DEPOTS)}


def render(problem: Problem) -> str:
    """Return the file's text. It states the oldest version that holds it, for older releases."""
    head = {"format": FORMAT, "version": _version(problem)} | _record(problem, problem, _SETTINGS)
    if in_minutes(problem) and lacks_speed(problem):
        head["speed"] = by_the_hour(problem.speed)
    head["depots"] = [problem.ids[row] for row in problem.depots]
    lists: dict[str, Iterable[Any] | None] = {
        "fleet": (_record(problem, kind, VEHICLE_FIELDS) for kind in problem.fleet),
        "places": _places(problem),
        "distances": None if problem.distances is problem.durations else problem.distances,
        "durations": problem.durations,
    }
    entries = [f'  "{key}": {_line(value)}' for key, value in head.items()]
    entries += [_list(key, items, "  ") for key, items in lists.items() if items is not None]
    profiles = [
        _object(
            f"    {_line(name)}: ", [_list(*each, " " * 6) for each in matrices.items()], "    "
        )
        for name, matrices in problem.profiles.items()
    ]
    entries += [_object('  "profiles": ', profiles, "  ")] if profiles else []
    periods = ",\n".join(_period(problem, period) for period in problem.periods)
    entries += [f'  "periods": [\n{periods}\n  ]'] if periods else []
    return _object("", entries, "") + "\n"


def with_places_of(document: Mapping[str, Any], problem: Problem) -> dict[str, Any]:
    """Return a problem's document with its places as they now are. Its travel stays its own."""
    places, version = _tidy(plain(_places(problem))), max(document["version"], _version(problem))
    clock = {"clock": True} if problem.clock else {}  # No clock time may be left to show it.
    return {**document, "version": version, **clock, "places": places}


def _version(problem: Problem) -> int:
    return max((f.since for f in FIELDS if f.since > 1 and uses(problem, f)), default=1)


def _period(problem: Problem, period: Period) -> str:
    span = {"start": _time(problem, period.start), "end": _time(problem, period.end)}
    values = span | {"factor": period.factor}
    if period.durations is None:
        return f"    {_line(values)}"
    entries = [f'      "{key}": {_line(value)}' for key, value in values.items()]
    return _object("    ", [*entries, _list("durations", period.durations, " " * 6)], "    ")


def _list(key: str, items: Iterable[Any], indent: str) -> str:
    lines = ",\n".join(f"{indent}  {_line(item)}" for item in items)
    return f'{indent}"{key}": [\n{lines}\n{indent}]'


def _object(opening: str, entries: list[str], indent: str) -> str:
    return opening + "{\n" + ",\n".join(entries) + f"\n{indent}}}"


def _record(problem: Problem, record: object, fields: Mapping[str, Field]) -> dict[str, Any]:
    return {
        field.key: _value(problem, field, getattr(record, name))
        for name, field in fields.items()
        if is_set(record, field)
    }


def _places(problem: Problem) -> list[dict[str, Any]]:
    places: list[dict[str, Any]] = [{"id": name} for name in problem.ids]
    axes = ("lon", "lat") if problem.geographic else ("x", "y")
    for row, point in enumerate(() if problem.coordinates is None else problem.coordinates):
        places[row] |= () if problem.unlocated[row] else zip(axes, point, strict=True)
    for name, field in PLACE_FIELDS.items():
        if field.kind is not Kind.OWN and not is_blank(values := getattr(problem, name), field):
            for row, place in enumerate(places):
                is_spanned = name in ("ready", "due") and problem.windows[row]
                if not (is_spanned or is_blank(values[row : row + 1], field)):
                    place[field.key] = _value(problem, field, values[row])
    for origin, destination in problem.shipments.tolist():
        places[origin]["ship_to"] = problem.ids[destination]
    for row, place in enumerate(places):
        if problem.allowed is not None and not problem.allowed[row].all():
            place["allowed"] = np.flatnonzero(problem.allowed[row])
        if problem.details:
            place["details"] = {heading: cells[row] for heading, cells in problem.details.items()}
    return places


def _value(problem: Problem, field: Field, value: Any) -> Any:
    """Return one value of a field as the file holds it."""
    match field.kind:
        case Kind.TIME:
            return _time(problem, value)
        case Kind.WINDOWS:
            return [[_time(problem, time) for time in window] for window in value]
        case Kind.LOAD:
            return value if field.on is Owner.BREAK else np.squeeze(value).tolist()
        case Kind.NAMES:
            return sorted(value) if field.is_unordered else list(value)
        case Kind.DATE:
            return value.isoformat()
        case Kind.DEPOT:
            return problem.ids[value]
        case Kind.DEPOTS:
            return [problem.ids[row] for row in value]
        case Kind.BY_TYPE:
            return {_type_key(problem, k): t for k, t in enumerate(value) if not np.isnan(t)}
        case Kind.WHOLE if value is None:
            return ANY_NUMBER
        case Kind.OWN:  # Of those, only a type's breaks come here.
            return [_record(problem, pause, BREAK_FIELDS) for pause in value]
    return by_the_hour(value) if field.is_hourly and in_minutes(problem) else value


def _time(problem: Problem, time: float) -> float | str:
    is_clock = problem.clock and 0 <= time < 60_000 and time % 1 == 0
    return "{:02}:{:02}".format(*divmod(int(time), 60)) if is_clock else time


def _type_key(problem: Problem, index: int) -> str:
    names = [kind.name for kind in problem.fleet]
    return names[index] if names[index] and names.count(names[index]) == 1 else str(index)


def _line(value: Any) -> str:
    return json.dumps(_tidy(plain(value)), ensure_ascii=False, allow_nan=False)


def _tidy(value: Any) -> Any:
    """Return the value with whole floats as integers, so that 5.0 is written as 5."""
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    return [_tidy(each) for each in value] if isinstance(value, list) else without_point(value)
