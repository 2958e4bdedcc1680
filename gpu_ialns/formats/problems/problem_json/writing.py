"""From a `Problem` to a JSON problem file: a line a place, and no key that holds its default."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from gpu_ialns.formats.json_file import without_point
from gpu_ialns.formats.problems.problem_json import FORMAT, SINCE_VERSION_2, VERSION
from gpu_ialns.formats.problems.problem_json.values import (
    PLACE_DEFAULTS,
    PLACE_KEYS,
    TIME,
    VEHICLE_KEYS,
)
from gpu_ialns.formats.problems.speed import in_minutes
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem
from gpu_ialns.report.json_values import plain

_SETTINGS: dict[str, Any] = {
    "name": "",
    "speed": 1,
    "rounding": "none",
    "clock": False,
    "margin": 0,
}
_SETTINGS |= dict.fromkeys(("load_names", "load_units", "warnings"), ())


def render(problem: Problem) -> str:
    head: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    head |= _changed({key: getattr(problem, key) for key in _SETTINGS}, _SETTINGS)
    if in_minutes(problem) and (problem.durations is None or "speed" in head):
        hourly = problem.speed * 60
        typed = round(hourly, 9)  # 35, where the product is 35.00000000000001
        head["speed"] = typed if typed / 60 == problem.speed else hourly
    if problem.day:
        head["day"] = problem.day.isoformat()
    head["depots"] = [problem.ids[row] for row in problem.depots]
    fleet = [_vehicle_type(problem, kind) for kind in problem.fleet]
    if not any(key in record for record in (head, *fleet) for key in SINCE_VERSION_2):
        head["version"] = 1
    lists: dict[str, Iterable[Any] | None] = {
        "fleet": fleet,
        "places": (_place(problem, row) for row in range(len(problem.ids))),
        "distances": None if problem.distances is problem.durations else problem.distances,
        "durations": problem.durations,
    }
    entries = [f'  "{key}": {_line(value)}' for key, value in head.items()]
    for key, items in lists.items():
        if items is not None:
            lines = ",\n".join(f"    {_line(item)}" for item in items)
            entries.append(f'  "{key}": [\n{lines}\n  ]')
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _place(problem: Problem, row: int) -> dict[str, Any]:
    place: dict[str, Any] = {"id": problem.ids[row]}
    if problem.coordinates is not None:
        axes = ("lon", "lat") if problem.geographic else ("x", "y")
        place |= zip(axes, problem.coordinates[row], strict=True)
    for key in ("delivery", "pickup"):
        if (amounts := getattr(problem, key)[row]).any():
            place[key] = amounts if len(amounts) > 1 else amounts[0]
    place |= _changed({key: getattr(problem, key)[row] for key in PLACE_DEFAULTS}, PLACE_DEFAULTS)
    if problem.allowed is not None and not problem.allowed[row].all():
        place["allowed"] = np.flatnonzero(problem.allowed[row])
    if problem.details:
        place["details"] = {heading: cells[row] for heading, cells in problem.details.items()}
    return _with_clock_times(problem, place)


def _vehicle_type(problem: Problem, kind: VehicleType) -> dict[str, Any]:
    values = asdict(kind) | {"drivers": tuple(kind.drivers)}
    capacity = np.atleast_1d(kind.capacity).tolist()
    values["capacity"] = capacity if len(capacity) > 1 else capacity[0]
    values = _changed(values, asdict(VehicleType()))
    values |= {key: problem.ids[values[key]] for key in ("start", "end") if key in values}
    return _with_clock_times(problem, values)


def _changed(values: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value != defaults[key]}


def _with_clock_times(problem: Problem, values: dict[str, Any]) -> dict[str, Any]:
    for key, value in values.items():
        is_time = TIME in (PLACE_KEYS.get(key), VEHICLE_KEYS.get(key))
        if problem.clock and is_time and 0 <= value < 60_000 and value % 1 == 0:
            values[key] = "{:02}:{:02}".format(*divmod(int(value), 60))
    return values


def _line(value: Any) -> str:
    return json.dumps(_tidy(plain(value)), ensure_ascii=False, allow_nan=False)


def _tidy(value: Any) -> Any:
    """5.0 becomes 5."""
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    return [_tidy(each) for each in value] if isinstance(value, list) else without_point(value)
