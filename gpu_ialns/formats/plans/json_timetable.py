"""What re-planning needs of a JSON plan: its own timetable, and what had already happened."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import (
    Record,
    is_id,
    is_number,
    is_text,
    is_whole,
    object_at,
    records_at,
)
from gpu_ialns.formats.source import Source
from gpu_ialns.model import (
    Changes,
    Departed,
    Id,
    Plan,
    Problem,
    Rest,
    Route,
    Stop,
    Underway,
    Unserved,
)
from gpu_ialns.model.incidents import OWN_PICKUP, Breakdown, Delay
from gpu_ialns.model.limits import MAX_CUSTOMERS
from gpu_ialns.model.parts import Visit
from gpu_ialns.model.plan import Load


def is_part_number(number: Any) -> bool:
    return is_whole(number) and 1 <= number <= MAX_CUSTOMERS


_STOP_FIGURES = ("arrival", "waiting", "start", "departure", "distance")
_STOP_LOADS = ("load", "delivery", "pickup")
# These are written only where a further rule gives them a value. Each has a test of its value.
_OPTIONAL_STOP_KEYS: dict[str, Callable[[Any], bool]] = {
    "lateness": is_number,
    "reload": json_file.FLAG.accepts,
    "partner": is_id,
    "part": is_part_number,
    "parts": is_part_number,
}


def stop_to_dict(stop: Stop, is_cancelled: bool) -> dict[str, Any]:
    always = {key: getattr(stop, key) for key in ("id", *_STOP_FIGURES, *_STOP_LOADS, "location")}
    further = {key: getattr(stop, key) for key in _OPTIONAL_STOP_KEYS}
    always |= {"cancelled": True} if is_cancelled else {}
    always |= {"part": stop.part} if stop.parts > 1 else {}
    return always | {key: v for key, v in further.items() if v != getattr(Stop, key)}


def underway_to_dict(underway: Underway) -> dict[str, Any]:
    """Return a JSON plan's `underway`. The fixed stops are the first `stops` of their routes."""
    reports: dict[str, Any] = {"delays": underway.delays, "breakdowns": underway.breakdowns}
    return {
        "now": underway.now,
        "departed": [
            {
                "vehicle": left.vehicle,
                "fixed_stops": len(left.stops),
                "homeward": left.finish is not None,
                "cargo": dict(left.cargo),
            }
            for left in underway.departed
        ],
        **{key: list(map(asdict, each)) for key, each in reports.items() if each},
    }


def parse_timetable(
    document: Record, source: Source, changes: Changes | None, dimensions: int
) -> tuple[Plan | None, Underway | None]:
    """Return the plan as written, or None if it was edited by hand; and what had happened."""
    records = records_at(document, "routes", source)
    written = [record for record in records if _has_timetable(record)]
    routes = tuple(_route(record, source) for record in written)
    underway = _underway(document, routes, source, changes, dimensions)
    listed = [record["customers"] for record in records]
    if listed != [route.visits for route in routes]:
        return None, underway
    left_out = optional_records(document, "unserved", source)
    unserved = tuple(Unserved(_get(left, "id", is_id, source), "", False) for left in left_out)
    return Plan(routes, unserved, (), document.get("cost") or 0.0, underway=underway), underway


def stated_parts(
    route: Record, ids: list[Id], problem: Problem, source: Source
) -> dict[int, Visit]:
    """Return the visits for which a route's `stops` have amounts of their own, by index in `ids`.

    A stop that we wrote for a whole order has none, since the order may have changed.
    """
    stops, by_id = route.get("stops"), defaultdict(list)
    for index, stop in enumerate(stops if isinstance(stops, list) else ()):
        key = str(stop.get("id")) if isinstance(stop, Record) else ""
        if key and ("parts" in stop or "arrival" not in stop or key.endswith(OWN_PICKUP)):
            stop.path = f"{route.path}stops[{index}]."
            by_id[key].append(stop)
    are_numbers = _numbers(problem.capacities.shape[1])

    def is_amount(value: Any) -> bool:
        return value in (None, 0) or (are_numbers(value) and np.min(value) >= 0)

    parts = {}
    for index, name in enumerate(ids if by_id else ()):
        if own := by_id[str(name)]:
            stop = own.pop(0)
            delivery, pickup = (
                _get(stop, key, is_amount, source) for key in ("delivery", "pickup")
            )
            number = _get(stop, "part", is_part_number, source) if "part" in stop else 0
            parts[index] = Visit(name, delivery, pickup, number)
    return parts


def optional_records(record: Record, key: str, source: Source) -> list[Record]:
    return records_at(record, key, source) if key in record else []


def _has_timetable(route: Record) -> bool:
    """Return False for a typed route, and for one whose figures are null for lack of a road."""
    if any(route.get(key, 0) is None for key in ("finish", "distance")):
        return False
    are_timed = json_file.list_of(lambda stop: isinstance(stop, Record) and "delivery" in stop)
    return bool(route.get("stops")) and are_timed(route["stops"])


def _get(record: Record, key: str, is_right: Callable[[Any], bool], source: Source) -> Any:
    if not is_right(value := record.get(key)):
        source.refuse(record.line, record.path + key, "is missing or wrong")
    return tuple(value) if isinstance(value, list) else value


def _numbers(size: int) -> Callable[[Any], bool]:
    """Return a test for one number, or for a list of them if `size` is over 1."""
    if size < 2:
        return is_number
    return lambda value: json_file.list_of(is_number)(value) and len(value) == size


def _route(record: Record, source: Source) -> Route:
    load = record.get("load")
    is_load = _numbers(len(load) if isinstance(load, list) else 1)
    figures = ("departure", "finish", "distance", "cost", "co2")
    rests = optional_records(record, "breaks", source)
    return Route(
        vehicle=_get(record, "vehicle", is_whole, source),
        vehicle_type=_get(record, "vehicle_type", lambda n: is_whole(n) and n >= 0, source),
        stops=tuple(_stop(stop, is_load, source) for stop in records_at(record, "stops", source)),
        load=_get(record, "load", is_load, source),
        **{key: _get(record, key, is_number, source) for key in figures},
        breaks=tuple(_rest(each, len(record["stops"]), source) for each in rests),
        broken_down=record.get("broken_down") is True,
    )


def _rest(record: Record, stops: int, source: Source) -> Rest:
    return Rest(
        name=_get(record, "name", is_text, source),
        before=_get(record, "before", lambda n: is_whole(n) and 0 <= n <= stops, source),
        **{key: _get(record, key, is_number, source) for key in ("waiting", "start", "end")},
    )


def _stop(record: Record, is_load: Callable[[Any], bool], source: Source) -> Stop:
    given = {key: test for key, test in _OPTIONAL_STOP_KEYS.items() if key in record}
    return Stop(
        id=_get(record, "id", is_id, source),
        row=-1,  # The orders may have changed since.
        location=_get(record, "location", _is_location, source),
        **{key: _get(record, key, is_number, source) for key in _STOP_FIGURES},
        **{key: _get(record, key, is_load, source) for key in _STOP_LOADS},
        **{key: _get(record, key, test, source) for key, test in given.items()},
    )


def _underway(
    document: Record,
    routes: tuple[Route, ...],
    source: Source,
    changes: Changes | None,
    dimensions: int,
) -> Underway | None:
    if document.get("underway") is None:
        return None
    record = object_at(document, "underway", source)
    route_of = {route.vehicle: route for route in routes}
    departed = []
    for left in records_at(record, "departed", source):
        route = route_of[_get(left, "vehicle", lambda n: is_whole(n) and n in route_of, source)]
        fixed = _get(left, "fixed_stops", is_whole, source)
        if not 1 <= fixed <= len(route.stops):
            message = f"must be from 1 to {len(route.stops)}"
            source.refuse(left.line, f"{left.path}fixed_stops", message)
        homeward = _get(left, "homeward", json_file.FLAG.accepts, source)
        size = len(route.load) if isinstance(route.load, tuple) else 1
        departed.append(Departed.of(route, fixed + homeward, _loads(left, "cargo", size, source)))
    delays = tuple(_delay(each, source) for each in optional_records(record, "delays", source))
    broken = optional_records(record, "breakdowns", source)
    breakdowns = tuple(_breakdown(each, dimensions, source) for each in broken)
    if len({each.vehicle for each in breakdowns}) < len(breakdowns):
        source.refuse(record.line, "underway.breakdowns", "names a vehicle twice")
    now = _get(record, "now", is_number, source)
    return Underway(now, tuple(departed), changes, delays, breakdowns)


def _loads(record: Record, key: str, size: int, source: Source) -> dict[str, Load]:
    _get(record, key, lambda c: isinstance(c, Record) and all(map(is_text, c)), source)
    loads = object_at(record, key, source)
    return {name: _get(loads, name, _numbers(size), source) for name in loads}


def _is_vehicle(number: Any) -> bool:
    return is_whole(number) and number > 0


def _is_location(point: Any) -> bool:
    return point is None or _numbers(2)(point)


def _delay(record: Record, source: Source) -> Delay:
    leaves = _get(record, "not_before", lambda time: time is None or is_number(time), source)
    return Delay(
        vehicle=_get(record, "vehicle", _is_vehicle, source),
        **{key: _get(record, key, is_number, source) for key in ("at", "length")},
        not_before=-inf if leaves is None else leaves,
    )


def _breakdown(record: Record, dimensions: int, source: Source) -> Breakdown:
    goods = _loads(record, "goods", dimensions, source)
    are_goods = json_file.list_of(lambda name: is_text(name) and name in goods)
    return Breakdown(
        vehicle=_get(record, "vehicle", _is_vehicle, source),
        at=_get(record, "at", is_number, source),
        place=_get(record, "place", lambda id_: is_id(id_) or (id_ is None and not goods), source),
        location=_get(record, "location", _is_location, source),
        goods=goods,
        collect=tuple(dict.fromkeys(_get(record, "collect", are_goods, source))),
    )
