"""Our JSON plan: what `--json` prints and a .json output holds."""

from dataclasses import asdict, fields, replace
from math import inf
from typing import Any, TypeVar

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record, is_id, is_number, is_text, is_whole
from gpu_ialns.formats.plans import json_timetable
from gpu_ialns.formats.plans.json_changes import changes_to_dict, parse_changes, parse_details
from gpu_ialns.formats.plans.stated_vehicles import idle_to_list
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.source import Source
from gpu_ialns.model import (
    Id,
    OperatorStats,
    Plan,
    Problem,
    Progress,
    Result,
    Route,
    Unserved,
    Violation,
)
from gpu_ialns.model.collector import collector_paused
from gpu_ialns.model.details import details_by_id
from gpu_ialns.model.locks import with_locks
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.parts import Visit
from gpu_ialns.model.periods import traffic_in_words
from gpu_ialns.model.plan import (
    cancelled_stops,
    changes_of,
    count_served,
    has_parts,
    labelled,
    reported_vehicles,
)
from gpu_ialns.model.vehicles import driver_of
from gpu_ialns.report.json_values import plain

FORMAT = "gpu-ialns-plan"
VERSION = 2  # Only a plan with a delay, a breakdown, a lock or parts needs it; others stay at 1.

_ROUTE_FIGURES = ("distance", "cost", "departure", "finish", "waiting", "load", "co2")
_SETTINGS = ("backend", "preset", "objective", "chains", "seed", "iterations")
_TIMINGS = ("search_seconds", "load_seconds", "stopped")
_Entry = TypeVar("_Entry", Progress, OperatorStats)


@collector_paused()
def plan_to_dict(problem: Problem, plan: Plan, result: Result | None = None) -> dict[str, Any]:
    """Return a plan, and how it was found, in JSON's types. What is not finite becomes None."""
    cancelled, changes, locked = cancelled_stops(plan), changes_of(plan), frozenset(plan.locked)
    document = {
        "format": FORMAT,
        "version": VERSION
        if reported_vehicles(plan.underway) or plan.locked or has_parts(plan)
        else 1,
        "name": problem.name,
        "cost": plan.cost,
        "distance": plan.distance,
        "vehicles": plan.vehicles,
        "served": count_served(plan),
        "feasible": plan.feasible,
        "rounding": problem.rounding,
        "clock": problem.clock,
        "day": problem.day.isoformat() if problem.day else None,
        "routes": [_route(problem, route, cancelled, locked) for route in plan.routes],
        "unserved": list(map(unserved_to_dict, plan.unserved)),
        "violations": list(map(_violation, plan.violations)),
        "notes": [*plan.notes, *(result.notes if result else ())],
        "warnings": problem.warnings,
        "margin": problem.margin,
    }
    if problem.periods:
        document["traffic"] = traffic_in_words(problem)
    if details := {**(changes.details if changes else {}), **details_by_id(problem)}:
        document["details"] = details
    if idle := idle_to_list(plan):
        document["idle"] = idle
    if changes:
        document["changes"] = changes_to_dict(changes)
    if plan.underway:
        document["underway"] = json_timetable.underway_to_dict(plan.underway)
    if result:
        document |= {key: getattr(result, key) for key in (*_SETTINGS, *_TIMINGS)}
        document["history"] = [asdict(progress) for progress in result.history]
        document["operators"] = [asdict(operator) for operator in result.operators]
    return plain(document)


def _route(
    problem: Problem, route: Route, cancelled: set[str], locks: frozenset[str]
) -> dict[str, Any]:
    locked = [name for name in route.customers if str(name) in locks]
    return {
        "vehicle": route.vehicle,
        "vehicle_type": route.vehicle_type,
        "vehicle_name": problem.fleet[route.vehicle_type].name,
        "driver": driver_of(problem, route),
        "label": route.label,
        "customers": route.visits,
        **({"locked": locked} if locked else {}),
        **{key: getattr(route, key) for key in _ROUTE_FIGURES},
        "stops": [json_timetable.stop_to_dict(s, key_of(s) in cancelled) for s in route.stops],
        **({"breaks": list(map(asdict, route.breaks))} if route.breaks else {}),
        **({"broken_down": True} if route.broken_down else {}),
    }


def unserved_to_dict(left: Unserved) -> dict[str, Any]:
    return {key: value for key, value in vars(left).items() if value is not None}


def _violation(violation: Violation) -> dict[str, Any]:
    return {key: value for key, value in vars(violation).items() if key != "excused" or value}


def parse(document: Record, source: Source, problem: Problem) -> StoredPlan:
    """Return the stored plan. Only its routes, its parts and what has happened are judged."""
    if "format" in document or "version" in document:  # A typed plan may have neither.
        json_file.check_format(document, source, FORMAT, VERSION)
    # 7 and "7" name the same customer, so a plan still fits after its problem is converted.
    ids = {str(name): name for name in problem.ids}
    routes: list[list[Id]] = []
    vehicles: list[int] = []
    labels: dict[int, str] = {}
    locked: frozenset[str] = frozenset()
    parts: dict[tuple[int, int], Visit] = {}
    for position, route in enumerate(json_file.records_at(document, "routes", source)):
        customers, vehicle = route.get("customers"), route.get("vehicle", position + 1)
        if not isinstance(customers, list) or not all(map(is_id, customers)):
            source.fault(route.line, f"routes[{position}].customers", "must be a list of ids")
        elif not is_whole(vehicle) or vehicle < 1:
            source.fault(route.line, f"routes[{position}].vehicle", "must be a whole number from 1")
        else:
            names: list[Id] = customers
            routes.append([ids.get(str(name), name) for name in names])
            vehicles.append(vehicle)
            stated = json_timetable.stated_parts(route, routes[-1], problem, source)
            parts |= {(position, k): visit for k, visit in stated.items()}
            labels[vehicle] = label if is_text(label := route.get("label")) else ""
            locked |= _locked(route, f"routes[{position}].locked", source)
    cost = document.get("cost")
    if cost is not None and not is_number(cost):
        source.fault(document.line, "cost", "must be a number")
    history = _entries(document, "history", Progress, source)
    operators = _entries(document, "operators", OperatorStats, source)
    # A plan without details takes those of the orders, which may be the ones it was made for.
    details = parse_details(document, source) or details_by_id(problem)
    changes = parse_changes(document, source, details)
    source.raise_faults()
    dimensions = problem.capacities.shape[1]
    timetable, underway = json_timetable.parse_timetable(document, source, changes, dimensions)
    timetable = timetable and labelled(
        with_locks(replace(timetable, details=details), locked), labels
    )
    return StoredPlan(
        *(routes, vehicles, cost, history, operators, timetable, underway, labels),
        warnings=_traffic_warnings(document, problem),
        locked=locked,
        parts=parts,
    )


def _traffic_warnings(document: Record, problem: Problem) -> list[str]:
    """Return a warning if the plan was made for rush hours, and the problem has none."""
    if problem.periods or not is_text(words := document.get("traffic")):
        return []
    return [
        f"The plan was made for the traffic {words!r:.200}, but the usual travel times are used "
        "now. Give --traffic again."
    ]


def _locked(route: Record, key: str, source: Source) -> set[str]:
    names = route.get("locked", [])
    if json_file.list_of(is_id)(names) and {*map(str, names)} <= {*map(str, route["customers"])}:
        return set(map(str, names))
    source.fault(route.line, key, "must be a list of the route's own customers")
    return set()


def _entries(document: Record, key: str, kind: type[_Entry], source: Source) -> tuple[_Entry, ...]:
    entries = []
    for position, record in enumerate(json_timetable.optional_records(document, key, source)):
        values: dict[str, Any] = {}
        for field in fields(kind):
            value = record.get(field.name)
            if value is None and field.name == "cost":
                value = inf
            elif not (is_text if field.type is str else is_number)(value):
                source.fault(record.line, f"{key}[{position}].{field.name}", "is missing or wrong")
            values[field.name] = value
        entries.append(kind(**values))
    return tuple(entries)
