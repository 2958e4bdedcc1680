"""A VRPLIB file's places, and the problem as a whole.

The `vrplib` package is not used here, because it drops each row's node number and line, reads
EXACT_2D times 1,000 and stops at any line that contains "EOF". The tests compare with it.
"""

from math import inf
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.problems.li_lim import paired
from gpu_ialns.formats.problems.vrp import fleet, travel
from gpu_ialns.formats.source import quoted
from gpu_ialns.model import PLACE_FIELDS, Floats, Problem
from gpu_ialns.model.limits import MAX_PLACES, excess

_LKH = "PICKUP_AND_DELIVERY_SECTION"
_AMOUNTS = {
    "DEMAND_SECTION": "delivery",
    "LINEHAUL_SECTION": "delivery",
    "BACKHAUL_SECTION": "pickup",
}
# Each of these sections gives one field of the orders, and has a 0 for its default.
ORDER_SECTIONS = {field.keywords[0]: field for field in PLACE_FIELDS.values() if field.keywords}
_SECTIONS = {
    "TIME_WINDOW_SECTION": ("ready", "due"),
    "SERVICE_TIME_SECTION": ("service",),
    **{name: (field.name,) for name, field in ORDER_SECTIONS.items()},
    _LKH: ("demand", "ready", "due", "service", "pickup", "delivery"),  # pickup comes first
}
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", "DEPOT_SECTION"),
    *_AMOUNTS,
    *_SECTIONS,
    *travel.KNOWN,
    *fleet.KNOWN,
)
_LKH_PAIRS = ("delivery", "ready", "due", "service", "from", "to")
_BACKHAULS = "BACKHAUL_SECTION"


def parse(file: Keywords) -> Problem:
    kind = _kind(file)
    file.refuse_all_but(_KNOWN)
    size = file.whole("DIMENSION", MAX_PLACES)
    if excess(customers=size - 1):  # Only further depots can still bring it within the limit.
        customers = size - len(_depots(file, size))
        file.source.require(file["DIMENSION"].line, "DIMENSION", customers=customers)
    roads = travel.read_travel(file, size, kind)
    places = _places(file, size, kind)
    depots = _depots(file, size)
    if kind.startswith("VRPB"):
        roads = _deliveries_first(file, roads, places, depots)
    for field in (field for name, field in ORDER_SECTIONS.items() if name in file):
        places[field.name] = np.where(places[field.name] == 0, field.default, places[field.name])
    vehicles = fleet.read_fleet(file, size, depots, kind)
    return file.source.problem(name=file.text("NAME"), depot=depots, **roads, **places, **vehicles)


def _kind(file: Keywords) -> str:
    kind = file.text("TYPE").upper()
    if kind and kind not in travel.ROUNDING_BY_TYPE:
        message = f"{quoted(kind)} is not supported; these are: "
        file.source.refuse(file["TYPE"].line, "TYPE", message + ", ".join(travel.ROUNDING_BY_TYPE))
    return kind or "CVRP"


def _places(file: Keywords, size: int, kind: str) -> dict[str, Any]:
    """Return the arguments of `Problem` that have a value for each place."""
    places: dict[str, Any] = {}
    given_by: dict[str, str] = {}

    def give(name: str, argument: str, values: Floats | float) -> None:
        if argument in places:
            message = f"gives {argument}, which {given_by[argument]} gives too"
            file.source.refuse(file[name].line, name, message)
        places[argument], given_by[argument] = values, name

    lists_backhauls = _BACKHAULS in file and file[_BACKHAULS].text.split()[-1:] == ["-1"]
    for name, argument in _AMOUNTS.items():
        if name in file and not (name == _BACKHAULS and lists_backhauls):
            give(name, argument, file.table(name, size, [argument] * fleet.dimensions(file, name)))
    for name, arguments in (_SECTIONS | ({_LKH: _LKH_PAIRS} if kind == "PDPTW" else {})).items():
        if name in file:
            for argument, values in zip(
                arguments, file.table(name, size, arguments).T, strict=True
            ):
                give(name, argument, values)
    if "SERVICE_TIME" in file and not np.any(places.get("service", 0)):
        places["service"] = file.number("SERVICE_TIME", "service", 0.0)
    elif "SERVICE_TIME" in file:
        give("SERVICE_TIME", "service", 0.0)
    if np.any(places.pop("demand", 0)):
        message = "its second column is not 0, which needs TYPE : PDPTW"
        file.source.refuse(file[_LKH].line, _LKH, message)
    if "from" in places:
        siblings = places["delivery"], places.pop("from"), places.pop("to")
        places |= paired(file.source, range(1, size + 1), *siblings)
    if lists_backhauls:
        places |= _listed_backhauls(file, size, places)
    if "delivery" not in places and "pickup" not in places and not file.has_end_mark:
        file.refuse_missing("DEMAND_SECTION")
    return places


def _listed_backhauls(file: Keywords, size: int, places: dict[str, Any]) -> dict[str, Any]:
    """Return the amounts of an LKH-3 file that names the nodes whose demand is collected."""
    section = file[_BACKHAULS]
    words = [(line, word) for line, text in section.lines() for word in text.split()][:-1]
    nodes = [file.source.whole(line, section.name, word, size) for line, word in words]
    if "delivery" not in places or "pickup" in places:
        file.source.refuse(section.line, section.name, "as a list of nodes, needs DEMAND_SECTION")
    demands = np.reshape(places["delivery"], (size, -1))
    collects = np.isin(np.arange(1, size + 1), nodes)[:, None]
    return {"delivery": demands * ~collects, "pickup": demands * collects}


def _deliveries_first(
    file: Keywords, roads: dict[str, Any], places: dict[str, Any], depots: list[int]
) -> dict[str, Any]:
    """Return a VRPB's travel: no road leads from the depot to a pickup, or on to a delivery."""
    size = file.whole("DIMENSION", MAX_PLACES)
    file.source.require(file["TYPE"].line, "TYPE", matrix=size)
    delivers, collects = (
        np.reshape(places.get(name, np.zeros(size)), (size, -1)).sum(axis=1) > 0
        for name in ("delivery", "pickup")
    )
    for row in np.flatnonzero(delivers & collects).tolist():
        file.source.fault_in("pickup", row, "in a VRPB a customer has a delivery or a pickup")
    rows, distances = np.arange(size), np.empty((size, size))
    plain = file.source.problem(**roads, depot=depots)
    for row in range(size):
        distances[row] = plain.distance(row, rows)
    distances[np.isin(rows, depots)[:, None] & collects | collects[:, None] & delivers] = inf
    return {"coordinates": roads["coordinates"], "distances": distances}


def _depots(file: Keywords, size: int) -> list[int]:
    if "DEPOT_SECTION" not in file and file.has_end_mark:
        return [0]
    section = file["DEPOT_SECTION"]
    depots: list[int] = []
    closed = False
    for line, text in section.lines():
        for word in text.split():
            if word == "-1":
                closed = True
            else:
                depots.append(file.source.whole(line, section.name, word) - 1)
                if depots[-1] >= size or depots[-1] in depots[:-1]:
                    message = f"{word} is repeated, or is not one of 1 to {size}"
                    file.source.refuse(line, section.name, message)
    is_last = next(reversed(file.entries)) == section.name
    if not file.has_end_mark and not (closed and is_last):
        file.source.refuse(None, "", "ends with neither -1 nor EOF; is the file cut short?")
    if not depots:
        file.source.refuse(section.line, section.name, "names no depot")
    file.source.locate("depot", section.name, [section.line])
    return depots
