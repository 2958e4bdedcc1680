"""A VRPLIB file's vehicles: one keyword for them all, or a section with a row for each."""

from itertools import groupby
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.source import MAX_DIMENSIONS, MAX_PLACES
from gpu_ialns.model.fleet import VehicleType

# Each gives a field of VehicleType, as a keyword or, with _SECTION added, for each vehicle.
FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "unit_cost",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
}
DEPOTS = "VEHICLES_DEPOT_SECTION"
ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
_SECTIONS = (*(f"{name}_SECTION" for name in FIELDS), DEPOTS, ALLOWED)
KNOWN = ("VEHICLES", "DISTANCE", *FIELDS, *_SECTIONS)


def dimensions(file: Keywords, name: str) -> int:
    """How many amounts follow the number on each row of a section."""
    first = next(file[name].lines(), None)
    return min(max(len(first.text.split()) - 1, 1), MAX_DIMENSIONS) if first else 1


def read_fleet(file: Keywords, size: int, depots: list[int], kind: str) -> dict[str, Any]:
    """The arguments of `Problem` that describe the vehicles."""
    shared = _shared(file)
    shared["open_route"] = kind == "OVRP"
    if len(depots) > 1 and DEPOTS not in file:
        file.source.refuse(None, DEPOTS, "is needed to say which depot each vehicle belongs to")
    if not any(name in file for name in _SECTIONS):
        usual = 1 if "TSP" in kind else None
        count = file.whole("VEHICLES", 10**9) if "VEHICLES" in file else usual
        return {"fleet": [VehicleType(count=count, **shared)]}

    count = file.whole("VEHICLES", MAX_PLACES)
    columns = _columns(file, count, depots)
    clients = _clients(file, count, size) if ALLOWED in file else [()] * count
    fleet, served, firsts = [], [], [0]
    for (rows, *values), alike in groupby(zip(clients, *columns.values(), strict=True)):
        own = dict(zip(columns, values, strict=True))
        firsts.append(firsts[-1] + len(list(alike)))
        fleet.append(VehicleType(count=firsts[-1] - firsts[-2], **shared, **own))
        served.append(rows)
    for field in columns:
        file.source.keep_rows(field, firsts[:-1])
    if ALLOWED not in file:
        return {"fleet": fleet}
    allowed = [np.isin(np.arange(size), [*depots, *rows]) for rows in served]
    return {"fleet": fleet, "allowed": np.transpose(allowed)}


def _shared(file: Keywords) -> dict[str, Any]:
    shared: dict[str, Any] = {"max_work": file.number("DISTANCE", "max_work", 0.0) or inf}
    for name, field in FIELDS.items():
        if name in file:
            if f"{name}_SECTION" in file:
                file.source.refuse(file[name].line, name, f"is given again by {name}_SECTION")
            shared[field] = file.number(name, field, 0.0)
    return shared


def _columns(file: Keywords, count: int, depots: list[int]) -> dict[str, list[Any]]:
    """Each vehicle's value of the fields that have a section."""
    columns: dict[str, list[Any]] = {}
    for keyword, field in FIELDS.items():
        if (name := f"{keyword}_SECTION") in file:
            width = dimensions(file, name) if field == "capacity" else 1
            table = file.table(name, count, [field] * width, "vehicle")
            columns[field] = [row[0] if width == 1 else tuple(row) for row in table.tolist()]
    if DEPOTS in file:
        starts = file.table(DEPOTS, count, ["start"], "vehicle")[:, 0] - 1
        for vehicle in np.flatnonzero(~np.isin(starts, depots)):
            message = f"vehicle {vehicle + 1}'s node {starts[vehicle] + 1:g} is not a depot"
            file.source.refuse(file[DEPOTS].line, DEPOTS, message)
        columns["start"] = starts.astype(int).tolist()
    return columns


def _clients(file: Keywords, count: int, size: int) -> list[tuple[int, ...]]:
    """The rows that each vehicle may serve."""
    clients: dict[int, tuple[int, ...]] = {}
    for line, text in file.rows(ALLOWED, count):
        first, *nodes = text.split()
        vehicle = file.source.whole(line, f"{ALLOWED} vehicle", first, count)
        if vehicle in clients:
            file.source.refuse(line, f"{ALLOWED} vehicle", f"{vehicle} is repeated")
        rows = {file.source.whole(line, f"{ALLOWED} node", node, size) - 1 for node in nodes}
        clients[vehicle] = tuple(sorted(rows))
    return [clients[vehicle] for vehicle in sorted(clients)]
