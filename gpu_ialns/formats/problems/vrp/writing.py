"""From a `Problem` to VRPLIB or LKH-3 text."""

from collections.abc import Iterable
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.vrp.fleet import (
    ALLOWED,
    DEPOTS,
    FIELDS,
    MAX_LISTED,
    RELOAD_DEPOTS,
    RELOADS,
    WORK,
)
from gpu_ialns.formats.problems.vrp.reading import ORDER_SECTIONS
from gpu_ialns.formats.problems.vrp.travel import ROUNDING_BY_TYPE
from gpu_ialns.formats.source import numeral
from gpu_ialns.formats.text import MAX_FILE_BYTES
from gpu_ialns.model import InputError, Problem, VehicleType, rules
from gpu_ialns.model.arrays import NO_ROAD
from gpu_ialns.model.left_out import is_optional
from gpu_ialns.model.stops import partners
from gpu_ialns.model.usage import rules_of
from gpu_ialns.model.vehicles import first_vehicles, reloading_of, shift_of

Lines = list[str]


def render(problem: Problem, lkh: bool = False) -> str:
    """Return the file. With `lkh`, amounts and times share a PICKUP_AND_DELIVERY_SECTION."""
    kind = _kind(problem, lkh)
    fleet_keywords, fleet_sections = _fleet(problem)
    travel_keywords, travel_sections = _travel(problem, kind)
    lines = [
        f"NAME : {' '.join(problem.name.split())}",
        f"TYPE : {kind}",
        f"DIMENSION : {len(problem.ids)}",
        *fleet_keywords,
        *travel_keywords,
        *travel_sections,
        *(_lkh_places(problem) if lkh else _places(problem)),
        *fleet_sections,
        "DEPOT_SECTION",
        *(str(row + 1) for row in problem.depots),
    ]
    return "\n".join([*lines, "-1", "EOF", ""])


def _has_windows(problem: Problem) -> bool:
    return bool(problem.ready.any() or (problem.due < inf).any())


def _kind(problem: Problem, lkh: bool) -> str:
    windows = "TW" if _has_windows(problem) else ""
    if shift_of(problem, problem.fleet[0]).end is None:
        return "OVRP"
    if len(problem.shipments):
        return "PDPTW"
    if rules.TRIPS in rules_of(problem):
        return "MTVRPTWR"
    if len(problem.depots) > 1:
        return f"MDVRP{windows}"
    if len(problem.fleet) > 1:
        return "HFVRP"
    if lkh or problem.pickup.any():
        return f"VRPSPD{windows}"
    if is_optional(problem)[problem.customers].any():
        return "PCVRPTW"
    return "VRPTW" if windows else "CVRP"


def _section(name: str, rows: Iterable[object]) -> Lines:
    cells = (map(numeral, np.atleast_1d(np.array(row, float))) for row in rows)
    return [name, *(" ".join([str(number), *row]) for number, row in enumerate(cells, 1))]


def _travel(problem: Problem, kind: str) -> tuple[Lines, Lines]:
    points = problem.coordinates
    sections = [] if points is None else _section("NODE_COORD_SECTION", points)
    if problem.distances is None and problem.rounding == ROUNDING_BY_TYPE[kind]:
        return ["EDGE_WEIGHT_TYPE : EUC_2D"], sections
    if problem.distances is None and problem.rounding == "none":
        return ["EDGE_WEIGHT_TYPE : EXACT_2D"], sections
    # No keyword names another rounding, so such distances are spelled out like any matrix.
    rows = np.arange(len(problem.ids))
    if 2 * len(rows) ** 2 > MAX_FILE_BYTES:
        raise InputError(
            f"a {kind} file can hold {problem.rounding!r} distances only as a matrix, "
            "which would be past the size limit of files that can be read"
        )
    sections.append("EDGE_WEIGHT_SECTION")
    for row in rows:
        weights = np.nan_to_num(problem.distance(row, rows), posinf=NO_ROAD)
        sections.append(" ".join(map(numeral, weights)))
    return ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX"], sections


def _places(problem: Problem) -> Lines:
    lines = _section("DEMAND_SECTION", problem.delivery)
    if problem.pickup.any():
        lines += _section("BACKHAUL_SECTION", problem.pickup)
    if _has_windows(problem):
        lines += _section("TIME_WINDOW_SECTION", zip(problem.ready, problem.due, strict=True))
    if problem.service.any():
        lines += _section("SERVICE_TIME_SECTION", problem.service)
    for name, field in reversed(ORDER_SECTIONS.items()):
        values = getattr(problem, field.name)
        if (is_given := values != field.default)[problem.customers].any():
            lines += _section(name, np.where(is_given, values, 0))
    return lines


def _lkh_places(problem: Problem) -> Lines:
    times = [np.zeros(len(problem.ids)), problem.ready, problem.due, problem.service]
    table = np.column_stack([*times, problem.pickup, problem.delivery])
    if len(problem.shipments):
        table[:, 0] = (problem.pickup - problem.delivery)[:, 0]
        table[:, -2:] = np.transpose(partners(problem)) + 1
    return _section("PICKUP_AND_DELIVERY_SECTION", table)


def _fleet(problem: Problem) -> tuple[Lines, Lines]:
    counts = np.diff(first_vehicles(problem))

    def listed(values: Any) -> Any:
        """Return a row for each vehicle, from a row for each type."""
        if counts.sum() > MAX_LISTED:
            raise InputError(
                f"a VRPLIB file has a row for each of the {counts.sum():,} vehicles, and the limit "
                f"is {MAX_LISTED:,}. A .json file holds it all."
            )
        return np.repeat(values, counts, axis=0)

    keywords: Lines = []
    sections: Lines = []
    if (limit := getattr(problem.fleet[0], WORK[1])) < inf:
        keywords.append(f"{WORK[0]} : {numeral(limit)}")
    for name, field in FIELDS.items():
        values = np.array([np.atleast_1d(getattr(kind, field)) for kind in problem.fleet], float)
        if (values == getattr(VehicleType(), field)).all() and values.shape[1] == 1:
            continue
        if values.shape[1] == 1 and (values == values[0]).all():
            keywords.append(f"{name} : {numeral(values[0, 0])}")
        else:
            sections += _section(f"{name}_SECTION", listed(values))
    if len(problem.depots) > 1:
        starts = [shift_of(problem, kind).start + 1 for kind in problem.fleet]
        sections += _section(DEPOTS, listed(starts))
    if problem.allowed is not None and not problem.allowed.all():
        columns = listed(problem.allowed[problem.customers].T)
        sections += _section(ALLOWED, (problem.customers[column] + 1 for column in columns))
    if rules.TRIPS in rules_of(problem):
        types = [reloading_of(problem, kind) for kind in problem.fleet]
        reloading = [types[index] for index in listed(np.arange(len(counts)))]
        sections += _section(RELOAD_DEPOTS, (np.add(each.depots, 1) for each in reloading))
        most = np.array([each.most_trips for each in reloading], float)
        if not np.isin(most, (1, inf)).all():
            sections += _section(
                f"{RELOADS}_SECTION", np.where(most < inf, most, len(problem.ids)) - 1
            )
    if sections or any(kind.count is not None for kind in problem.fleet):
        keywords.insert(0, f"VEHICLES : {counts.sum()}")
    return keywords, sections
