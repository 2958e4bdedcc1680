"""A VRPLIB file's places, and the problem as a whole.

The `vrplib` package is not used here, because it drops each row's node number and line, reads
EXACT_2D times 1,000 and stops at any line that contains "EOF". The tests compare with it.
"""

from math import inf
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.problems.vrp import fleet, travel
from gpu_ialns.formats.source import MAX_PLACES, quoted
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats

_LKH = "PICKUP_AND_DELIVERY_SECTION"
_AMOUNTS = {
    "DEMAND_SECTION": "delivery",
    "LINEHAUL_SECTION": "delivery",
    "BACKHAUL_SECTION": "pickup",
}
_SECTIONS = {
    "TIME_WINDOW_SECTION": ("ready", "due"),
    "SERVICE_TIME_SECTION": ("service",),
    "PRIZE_SECTION": ("penalty",),
    _LKH: ("demand", "ready", "due", "service", "pickup", "delivery"),  # pickup comes first
}
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", "DEPOT_SECTION"),
    *_AMOUNTS,
    *_SECTIONS,
    *travel.KNOWN,
    *fleet.KNOWN,
)
_PAIRED = "pairs each pickup with a delivery to another customer"
_OTHER_PROBLEMS = {
    **dict.fromkeys(("PDPTW", "PDTSP", "PDTSPF", "PDTSPL"), _PAIRED),
    **dict.fromkeys(("VRPB", "VRPBTW"), "makes every delivery come before any pickup"),
}


def parse(file: Keywords) -> Problem:
    kind = _kind(file)
    file.refuse_all_but(_KNOWN)
    size = file.whole("DIMENSION", MAX_PLACES)
    roads = travel.read_travel(file, size, kind)
    places = _places(file, size)
    depots = _depots(file, size)
    if "penalty" in places:
        places["penalty"] = np.where(places["penalty"] == 0, inf, places["penalty"])
    vehicles = fleet.read_fleet(file, size, depots, kind)
    return file.source.problem(name=file.text("NAME"), depot=depots, **roads, **places, **vehicles)


def _kind(file: Keywords) -> str:
    kind = file.text("TYPE").upper()
    if kind in _OTHER_PROBLEMS:
        message = f"{kind} is a different problem, which {_OTHER_PROBLEMS[kind]}"
        file.source.refuse(file["TYPE"].line, "TYPE", message)
    if kind and kind not in travel.ROUNDING_BY_TYPE:
        message = f"{quoted(kind)} is not supported; these are: "
        file.source.refuse(file["TYPE"].line, "TYPE", message + ", ".join(travel.ROUNDING_BY_TYPE))
    return kind or "CVRP"


def _places(file: Keywords, size: int) -> dict[str, Any]:
    """The arguments of `Problem` that have a value for each place."""
    places: dict[str, Any] = {}
    given_by: dict[str, str] = {}

    def give(name: str, argument: str, values: Floats | float) -> None:
        if argument in places:
            message = f"gives {argument}, which {given_by[argument]} gives too"
            file.source.refuse(file[name].line, name, message)
        places[argument], given_by[argument] = values, name

    for name, argument in _AMOUNTS.items():
        if name in file:
            give(name, argument, file.table(name, size, [argument] * fleet.dimensions(file, name)))
    for name, arguments in _SECTIONS.items():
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
        message = f"its second column is not 0, as in a different problem, which {_PAIRED}"
        file.source.refuse(file[_LKH].line, _LKH, message)
    if "delivery" not in places and "pickup" not in places and not file.has_end_mark:
        file.refuse_missing("DEMAND_SECTION")
    return places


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
                depots.append(file.source.whole(line, section.name, word, MAX_PLACES) - 1)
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
