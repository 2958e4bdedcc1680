"""Which vehicles a plan's sheet means, where it has names such as `Dave` or `Van 2`."""

import re
from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

import numpy as np

from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.model import VEHICLE_FIELDS, Problem
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import unstaffed

_NO_VEHICLE = ("", "-", "–", "—", "none", "n/a", "unassigned", "unserved", "cancelled")


def is_no_vehicle(name: str) -> bool:
    return name.casefold() in _NO_VEHICLE


def name_key(name: str) -> str:
    """Return a form of the name that ignores case and punctuation."""
    return " ".join(words(name.casefold())) or name


def builds(problem: Problem) -> list[int]:
    """Return, for each vehicle type, the first that differs from it only in names and count."""
    tables = problem.allowed, problem.service_by_type, problem.setup_by_type
    facts = [field for field in VEHICLE_FIELDS.values() if field.name not in ("name", "count")]
    keys = [
        (
            *(_comparable(getattr(kind, f.name), f.is_unordered) for f in facts),
            *(table[:, index].tobytes() for table in tables if table is not None),
        )
        for index, kind in enumerate(map(unstaffed, problem.fleet))
    ]
    firsts: dict[object, int] = {}
    return [firsts.setdefault(key, index) for index, key in enumerate(keys)]


def _comparable(value: Any, is_unordered: bool) -> str:
    return repr(np.asarray(sorted(value) if is_unordered else value).tolist())


def are_alike(problem: Problem) -> bool:
    """Return whether a route has the same times and cost on every vehicle."""
    return not any(builds(problem))


def number_names(problem: Problem, types: Mapping[str, str], taken: set[int]) -> dict[str, int]:
    """Return the vehicle's number for each name that can be placed in the fleet.

    `types` maps each name's key to its stated vehicle type. The `taken` numbers are in use.
    """
    roster, alike = Roster(problem), are_alike(problem)
    numbers = {name: own for name in types if (own := own_number(roster, name))}
    for name, stated in types.items():
        used = {*taken, *numbers.values()}
        free = (number for number in _candidates(roster, name, stated, alike) if number not in used)
        if name not in numbers and (number := next(free, None)):
            numbers[name] = number
    return numbers


def own_number(roster: Roster, name: str) -> int | None:
    """Return the vehicle that a name means: by driver, by a type of one, or as in `van 2`."""
    name = name_key(name)
    stem, ordinal = _numbered(name)
    for kind, vehicles, crew in zip(roster.fleet, roster.numbers, roster.crews, strict=True):
        for number, driver in crew.items():
            if name == name_key(driver) and number in vehicles:
                return number
        if name == name_key(kind.name) and len(vehicles) == 1:
            return vehicles[0]
    for kind, vehicles in zip(roster.fleet, roster.numbers, strict=True):
        if stem and stem == name_key(kind.name) and 0 < ordinal <= len(vehicles):
            return vehicles[ordinal - 1]
    return ordinal if stem == "vehicle" else None


def _candidates(roster: Roster, name: str, stated: str, alike: bool) -> Iterable[int]:
    if len(roster.fleet) == 1:
        yield from filter(None, [_numbered(name)[1]])
        yield from count(1)
    for kind, vehicles in zip(roster.fleet, roster.numbers, strict=True):
        if kind.name and name_key(kind.name) in (name, name_key(stated)):
            yield from vehicles
    if alike:
        yield from range(1, roster.size + 1)


def _numbered(name: str) -> tuple[str, int]:
    found = re.fullmatch(r"(.*?) ?(\d{1,3})", name)
    return (found[1], int(found[2])) if found else ("", 0)
