"""From a JSON problem file to a `Problem`."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import date
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record
from gpu_ialns.formats.problems.problem_json import FORMAT, VERSION
from gpu_ialns.formats.problems.problem_json.values import (
    BREAK_KEYS,
    PERIOD_KEYS,
    PLACE_KEYS,
    PROBLEM_KEYS,
    PROFILE_KEYS,
    VEHICLE_KEYS,
    has_clock_time,
    values_of,
)
from gpu_ialns.formats.problems.roads.asking import stand_ins
from gpu_ialns.formats.problems.speed import HOURLY, by_the_minute, in_minutes, lacks_speed
from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.model import Break, Floats, Id, Kind, Period, Problem, VehicleType
from gpu_ialns.model.field_kinds import LISTS, NUMBERS
from gpu_ialns.model.fields import PLACE_FIELDS, PROBLEM_FIELDS, VEHICLE_FIELDS
from gpu_ialns.model.limits import excess
from gpu_ialns.roads.roads import Roads

# The keys whose values go to `Problem` as they are.
_PLAIN = (*NUMBERS, Kind.TEXT, Kind.NAMES, Kind.FLAG, Kind.CHOICE, Kind.WINDOWS)
_SETTINGS = [name for name, field in PROBLEM_FIELDS.items() if field.kind in _PLAIN]

Values = dict[str, Any]


def refuse_if_too_large(text: str, source: Source) -> None:
    """Count a huge problem's customers first, which takes a tenth of the time of reading it."""
    if not excess(customers=text.count("{")):
        return
    try:
        document = json.loads(text)
        places, depots = len(document["places"]), len(document.get("depots") or [0])
    except (ValueError, RecursionError, TypeError, KeyError):
        return  # The reader proper says what is wrong.
    source.require(None, "places", places=places, customers=places - depots)


def parse(document: Record, source: Source, is_timed: bool, roads: Roads | None) -> Problem:
    """Return the problem. If `is_timed`, the caller gives travel times, so it needs no speed."""
    json_file.check_format(document, source, FORMAT, VERSION)
    top = values_of(document, PROBLEM_KEYS, source)
    records = json_file.records_at(document, "places", source)
    kinds = json_file.records_at(document, "fleet", source) if "fleet" in top else [Record()]
    for key, size, entries in (("places", "places", records), ("fleet", "types", kinds)):
        if not entries:
            source.refuse(document.line, key, "must have at least one entry")
        source.require(document.line, key, **{size: len(entries)})
    places = Places(records, source)
    fleet = [_vehicle_type(kind, index, places, source) for index, kind in enumerate(kinds)]
    dimensions = max(places.dimensions(), *(np.size(kind.capacity) for kind in fleet))
    source.require(None, "", dimensions=dimensions)
    if dimensions > 1:
        unlimited = (inf,) * dimensions
        fleet = [replace(t, capacity=unlimited) if t.capacity == inf else t for t in fleet]
    for key in VEHICLE_KEYS:
        source.locate(f"fleet.{key}", f"fleet[].{key}", [kind.line for kind in kinds])
    clock = not source.has_faults and any(map(has_clock_time, records + kinds))
    periods = json_file.records_at(document, "periods", source) if "periods" in top else []
    clock |= any(isinstance(each.get(key), str) for each in periods for key in ("start", "end"))
    problem = source.problem(
        **{"clock": clock} | {key: top[key] for key in _SETTINGS if key in top},
        **{key: _matrix(top, key, len(records), source) for key in ("distances", "durations")},
        **places.columns(fleet, dimensions),
        **places.position(),
        shipments=places.shipments(),
        profiles=stand_ins(roads, [kind.profile for kind in fleet], len(records))
        | _profiles(top.get("profiles", {}), len(records), source),
        periods=[_period(each, k, len(records), source) for k, each in enumerate(periods)],
        ids=places.ids,
        depot=[places.row(name, document.line, "depots") for name in top.get("depots", [])] or 0,
        fleet=fleet,
        allowed=places.allowed(fleet),
        details=places.details(),
        day=date.fromisoformat(top["day"]) if "day" in top else None,
    )
    if not in_minutes(problem):
        return problem
    if any(getattr(kind, key) for kind in fleet for key in HOURLY):
        problem = problem.replace(fleet=list(map(by_the_minute, fleet)))
    if "speed" not in top and lacks_speed(problem) and not (is_timed or roads):
        message = "is needed, in distance an hour, unless there are durations"
        source.refuse(document.line, "speed", message)
    return problem.replace(speed=top["speed"] / 60) if "speed" in top else problem


class Places:
    """The `places` list, turned into columns. `prefix` is what faults call a row."""

    def __init__(self, records: list[Record], source: Source, prefix: str = "places[{}].") -> None:
        self.source, self.prefix = source, prefix
        self.lines = [record.line for record in records]
        self.values = [
            values_of(record, PLACE_KEYS, source, prefix.format(row))
            for row, record in enumerate(records)
        ]
        self.keys = {key for place in self.values for key in place}
        self.ids: list[Id] = [place.get("id", row) for row, place in enumerate(self.values)]
        self.rows = {str(name): row for row, name in enumerate(self.ids)}
        for key in PLACE_KEYS:
            source.locate(key, f"places[].{key}", self.lines)
        for name, field in PLACE_FIELDS.items():
            source.locate(name, f"places[].{field.key}", self.lines)

    def fault(self, row: int, key: str, message: str) -> None:
        self.source.fault(self.lines[row], self.prefix.format(row) + key, message)

    def row(self, name: Id, line: int, field: str) -> int:
        if str(name) not in self.rows:
            self.source.refuse(line, field, f"no place has the id {quoted(name)}")
        return self.rows[str(name)]

    def column(self, key: str, default: Any) -> list[Any]:
        return [place.get(key, default) for place in self.values]

    def columns(self, fleet: list[VehicleType], dimensions: int) -> Values:
        """Return the arguments of `Problem` that their field's kind is enough to read."""
        found: Values = {}
        for name, field in PLACE_FIELDS.items():
            if field.kind in LISTS and field.key not in self.keys:
                continue  # An empty list for each of many rows is slow to read.
            if field.kind in _PLAIN:
                found[name] = self.column(field.key, field.default)
            elif field.kind is Kind.LOAD:
                found[name] = self.amounts(field.key, dimensions)
            elif field.kind is Kind.BY_TYPE:
                found[name] = self.by_type(field.key, fleet)
        return found

    def dimensions(self) -> int:
        return max(map(_size, self.column("delivery", 0) + self.column("pickup", 0)))

    def amounts(self, key: str, dimensions: int) -> Floats:
        amounts = np.zeros((len(self.values), dimensions))
        for row, amount in enumerate(self.column(key, 0)):
            if amount == 0 or _size(amount) == dimensions:
                amounts[row] = amount
            else:
                self.fault(row, key, f"needs a number for each load dimension ({dimensions})")
        return amounts

    def position(self) -> Values:
        """Return the coordinates, which either none has, or all but the unlocated."""
        used = self.keys
        geographic = bool(used & {"lon", "lat"})
        if geographic and used & {"x", "y"}:
            self.source.refuse(None, "places", "give x and y, or lon and lat, but not both")
        axes = ("lon", "lat") if geographic else ("x", "y")
        if used.isdisjoint(axes):
            return {}
        for row, place in enumerate(self.values):
            for axis in axes:
                if axis not in place and not place.get("unlocated"):
                    self.fault(row, axis, "needs a number, as the other places have coordinates")
        coordinates = np.transpose([self.column(axis, np.nan) for axis in axes])
        return {"coordinates": coordinates, "geographic": geographic}

    def allowed(self, fleet: list[VehicleType]) -> NDArray[np.bool_] | None:
        if not any("allowed" in place for place in self.values):
            return None
        allowed = np.ones((len(self.values), len(fleet)), bool)
        for row, names in enumerate(self.column("allowed", None)):
            if names is not None:
                allowed[row] = [k in names or kind.name in names for k, kind in enumerate(fleet)]
                for name in set(names) - {*range(len(fleet)), *(kind.name for kind in fleet)}:
                    self.fault(row, "allowed", f"{quoted(name)} is no vehicle type")
        return allowed

    def by_type(self, key: str, fleet: list[VehicleType]) -> Floats | None:
        given = [(row, times) for row, times in enumerate(self.column(key, None)) if times]
        table = np.full((len(self.values) if given else 0, len(fleet)), nan)
        for row, times in given:
            for name, time in times.items():
                types = [k for k, kind in enumerate(fleet) if kind.name == name]
                types = types or [k for k in range(len(fleet)) if str(k) == name]
                table[row, types] = time
                if not types:
                    self.fault(row, key, f"{quoted(name)} is no vehicle type")
        return table if given else None

    def shipments(self) -> list[tuple[int, int]]:
        return [
            (row, self.row(name, self.lines[row], f"places[{row}].ship_to"))
            for row, name in enumerate(self.column("ship_to", None))
            if name is not None
        ]

    def details(self) -> dict[str, list[str]]:
        rows = self.column("details", {})
        headings = dict.fromkeys(heading for cells in rows for heading in cells)
        self.source.require(None, "details", details=len(headings) * len(rows))
        return {heading: [cells.get(heading) or "" for cells in rows] for heading in headings}


def _size(amount: object) -> int:
    return len(amount) if isinstance(amount, list | tuple) else 1


def _vehicle_type(record: Record, index: int, places: Places, source: Source) -> VehicleType:
    values = values_of(record, VEHICLE_KEYS, source, f"fleet[{index}].")
    for key, value in values.items():
        where, kind = (record.line, f"fleet[{index}].{key}"), VEHICLE_FIELDS[key].kind
        if kind is Kind.DEPOT:
            values[key] = places.row(value, *where)
        elif kind is Kind.DEPOTS:
            values[key] = tuple(places.row(name, *where) for name in value)
    if "breaks" in values:
        values["breaks"] = tuple(
            _break(each, f"fleet[{index}].breaks[{k}].", source)
            for k, each in enumerate(json_file.records_at(record, "breaks", source))
        )
    return VehicleType(**values)


def _break(record: Record, prefix: str, source: Source) -> Break:
    if record.get("length") is None:
        source.fault(record.line, f"{prefix}length", "is missing")
    values = values_of(record, BREAK_KEYS, source, prefix)
    return Break(length=values.pop("length", 0), **values)


def _period(record: Record, index: int, size: int, source: Source) -> Period:
    name = f"periods[{index}]"
    for part in ("", *(f".{key}" for key in PERIOD_KEYS)):
        source.locate(name + part, name + part, [record.line])
    for key in ("start", "end"):
        if record.get(key) is None:
            source.fault(record.line, f"{name}.{key}", "is missing")
    if record.get("factor") is None and record.get("durations") is None:
        source.fault(record.line, name, "needs a factor or durations")
    values = {"start": nan, "end": nan} | values_of(record, PERIOD_KEYS, source, f"{name}.")
    durations = _matrix(values, "durations", size, source, f"{name}.")
    return Period(values["start"], values["end"], values.get("factor", 1.0), durations)


def _profiles(records: Values, size: int, source: Source) -> dict[str, Values]:
    profiles = {}
    for name, record in records.items():
        if not isinstance(record, Record):
            source.refuse(None, f"profiles.{name}", "must be an object with distances or durations")
        values = values_of(record, PROFILE_KEYS, source, prefix := f"profiles.{name}.")
        profiles[name] = {key: _matrix(values, key, size, source, prefix) for key in values}
    return profiles


def _matrix(top: Values, key: str, size: int, source: Source, prefix: str = "") -> Floats | None:
    if key not in top:
        return None
    if len(top[key]) != size:
        source.refuse(None, prefix + key, f"has {len(top[key])} rows for {size} places")
    rows = [_matrix_row(cells, size) for cells in top[key]]
    for row in (row for row, values in enumerate(rows) if values is None):
        source.fault(
            None, f"{prefix}{key}[{row}]", f"must be {size} numbers from 0, or null for no road"
        )
    source.raise_faults()
    return np.array(rows)


def _matrix_row(cells: object, size: int) -> Floats | None:
    if isinstance(cells, list) and set(map(type, cells)) <= {int, float, type(None)}:
        with suppress(OverflowError):
            values = np.array([inf if cell is None else cell for cell in cells], float)
            if len(values) == size and (values >= 0).all():
                return values
    return None
