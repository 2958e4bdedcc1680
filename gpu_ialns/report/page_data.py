"""The facts that the page's script draws, as plain JSON values."""

from collections.abc import Sequence
from math import isclose, isfinite
from typing import Any

import numpy as np

from gpu_ialns.model import OperatorStats, Plan, Problem, Progress, Route, Stop
from gpu_ialns.model.left_out import count_wanted
from gpu_ialns.model.plan import count_served, not_needed, not_served
from gpu_ialns.model.stops import unlocated_rows, windows_of
from gpu_ialns.model.vehicles import ends_of, joined_name, vehicle_title
from gpu_ialns.report import drawing
from gpu_ialns.report.briefing import sections
from gpu_ialns.report.changes import ChangedOrder, changed_orders
from gpu_ialns.report.costs import cost_rows, part_titles, table_in_cents
from gpu_ialns.report.incidents import call_lines, incident_lines
from gpu_ialns.report.json_values import plain
from gpu_ialns.report.schedule import Schedule

Record = dict[str, Any]

# A browser cannot hold much more. Further routes are only drawn, and further findings only counted.
MOST_DETAILED = 20_000  # stops, unserved customers and violations, each


def page_data(
    problem: Problem, plan: Plan, history: Sequence[Progress], operators: Sequence[OperatorStats]
) -> Record:
    """Return all that the page shows. An endless time or capacity becomes null."""
    row_of = {id_: row for row, id_ in enumerate(problem.ids)}
    schedule = Schedule(problem, plan)
    counts = [kind.count for kind in problem.fleet if kind.count is not None]
    routes, further = _split_routes(plan)
    unserved = sorted(not_served(plan), key=lambda left: left.optional)[:MOST_DETAILED]
    spared = not_needed(plan)[:MOST_DETAILED]
    named = {stop.row for route in routes for stop in route.stops}
    named |= {*problem.depots, *(row_of[left.id] for left in (*unserved, *spared))}
    is_whole = not further and len(unserved) + len(spared) == len(plan.unserved)
    rows = range(len(problem.ids))
    data = {
        "clock": schedule.in_minutes,
        "day": schedule.day,
        "now": plan.underway and _moment(schedule, plan.underway.now),
        **_changes(schedule),
        "incidents": incident_lines(schedule),
        "calls": [line._asdict() for line in call_lines(schedule)],
        "served": count_served(plan),
        "wanted": count_wanted(problem, plan),
        "warnings": problem.warnings,
        "margin": problem.margin,
        "traffic": schedule.traffic_caption,
        "rushHours": [[each.start, each.end] for each in problem.periods if each.factor > 1],
        "geographic": problem.geographic,
        "unit": drawing.distance_unit(problem),
        "caption": f"{drawing.distance_caption(problem)} {schedule.time_caption}".strip(),
        "loadNames": schedule.load_captions,
        "fleetSize": sum(counts) if len(counts) == len(problem.fleet) else None,
        "feasible": plan.feasible,
        "cost": plan.cost,
        "distance": plan.distance,
        "locked": len(plan.locked),
        "totals": _totals(problem, plan),
        "preferences": dict(zip(("met", "stated"), schedule.ties.tally(plan), strict=True)),
        "costs": _costs(problem, plan, routes),
        "notes": plan.notes,
        "unlocated": unlocated_rows(problem),  # Their points only stand in, and are not drawn.
        "points": None if problem.coordinates is None else drawing.flat_points(problem),
        "depots": drawing.drawn_depots(problem),
        "places": [_place(schedule, row) if is_whole or row in named else None for row in rows],
        "routes": [_route(schedule, route, index) for index, route in enumerate(routes)],
        "further": [[stop.row for stop in route.stops] for route in further],
        "palette": drawing.PALETTE,
        "unserved": [vars(left) | {"row": row_of[left.id]} for left in unserved],
        "notNeeded": [{"row": row_of[left.id], "instead": left.instead} for left in spared],
        "violations": [
            vars(fault) | {"forDriver": schedule.fault_for_driver(fault)}
            for fault in plan.violations[:MOST_DETAILED]
        ],
        "history": [vars(moment) for moment in history],
        "operators": [vars(operator) for operator in operators],
    }
    return plain(data)


def _split_routes(plan: Plan) -> tuple[list[Route], list[Route]]:
    """Return the routes to show in detail, for which faulty ones come first, and the others."""
    faulty, numbered = {fault.vehicle for fault in plan.violations}, list(enumerate(plan.routes))
    room, chosen = MOST_DETAILED, set()
    for index, route in sorted(numbered, key=lambda each: each[1].vehicle not in faulty):
        if (size := len(route.customers)) <= room:
            room -= size
            chosen.add(index)
    return [r for k, r in numbered if k in chosen], [r for k, r in numbered if k not in chosen]


def _totals(problem: Problem, plan: Plan) -> Record:
    visited = [stop for route in plan.routes for stop in route.stops if not stop.reload]
    amounts = {
        key: np.reshape([getattr(stop, key) for stop in visited], (-1, problem.capacities.shape[1]))
        for key in ("delivery", "pickup")
    }
    return {
        **{key: table.sum(axis=0) for key, table in amounts.items()},
        **{
            key: sum(getattr(route, key) for route in plan.routes)
            for key in ("trips", "waiting", "co2")
        },
        "vehicles": len(plan.routes),
        "late": sum(stop.lateness > 0 for stop in visited),
        "lateness": sum(stop.lateness for stop in visited),
        "unserved": len(not_served(plan)),
        "notNeeded": len(not_needed(plan)),
        "missing": sum(not left.optional for left in plan.unserved),
        "violations": len(plan.violations),
    }


def _costs(problem: Problem, plan: Plan, detailed: Sequence[Route]) -> Record | None:
    """Return the table of costs, unless the cost is nothing but the distance."""
    rows, shown = cost_rows(problem, plan), {route.vehicle for route in detailed}
    whole = rows[-1][1]
    if whole.total == whole.distance and isclose(whole.total, plan.distance):
        return None
    hidden = {index for index, route in enumerate(plan.routes) if route.vehicle not in shown}
    parts, rounded = part_titles(whole), table_in_cents([split for _, split in rows])
    cells = [
        [title, *split[: len(parts)], split.total]
        for (title, _), split in zip(rows, rounded, strict=True)
    ]
    return {
        "parts": [*parts, "Total"],
        "rows": [row for index, row in enumerate(cells) if index not in hidden],
    }


def _changes(schedule: Schedule) -> Record:
    """Return the changed orders by group, and the orders and vehicles that have lost a route."""
    if (changes := schedule.changes) is None:
        return {"changes": None, "gone": [], "idle": []}

    def record(found: ChangedOrder) -> Record:
        return {"title": joined_name(found.title, found.name), "outcome": found.outcome}

    groups, placed = changed_orders(changes), set(map(str, schedule.problem.ids))
    driving = {route.vehicle for route in schedule.plan.routes}
    cancelled = groups["cancelled"] + groups["cancelled earlier"]
    return {
        "changes": {
            "groups": {group: list(map(record, found)) for group, found in groups.items()},
            "dropped": sum(change.before is not None for change in changes.unserved),
            "fixed": len(changes.fixed),
        },
        "gone": [record(found) for found in cancelled if str(found.id) not in placed],
        "idle": [
            {"title": briefing.title, "briefing": sections(schedule, vehicle)}
            for vehicle, briefing in schedule.briefings.items()
            if vehicle not in driving
        ],
    }


def _place(schedule: Schedule, row: int) -> Record:
    problem, contact = schedule.problem, schedule.contact(row)
    phones = [phone for phone, _ in contact.phones if not any(phone in t for t in contact.others)]
    return {
        "id": str(problem.ids[row]),
        "name": contact.name,
        "details": list(filter(None, [contact.address, *phones, *contact.notes, *contact.others])),
        "phones": [phone.dialled for phone in contact.phones],
        "cautions": schedule.cautions.get(row, []),
        "window": schedule.window(row),
        "windows": [[_moment(schedule, end) for end in span] for span in windows_of(problem, row)],
    }


def _route(schedule: Schedule, route: Route, index: int) -> Record:
    problem = schedule.problem
    start, end = ends_of(problem, route)
    streets = drawing.street_line(problem, route)
    return {
        "vehicle": route.vehicle,
        "title": vehicle_title(problem, route),
        "colour": drawing.route_colour(index),
        "briefing": sections(schedule, route.vehicle),
        "start": start,
        "end": end,
        "brokenDown": route.broken_down,
        "streets": None if streets is None else drawing.flat_points(problem, streets).round(4),
        "departure": _moment(schedule, route.departure),
        "finish": _moment(schedule, route.finish),
        "load": np.atleast_1d(route.load),
        "capacity": problem.capacities[route.vehicle_type],
        "distance": route.distance,
        "waiting": route.waiting,
        "co2": route.co2,
        "stops": [_stop(schedule, route, stop) for stop in route.stops],
        "breaks": [
            {"name": rest.name, "before": rest.before}
            | {"start": _moment(schedule, rest.start), "end": _moment(schedule, rest.end)}
            for rest in route.breaks
        ],
    }


def _stop(schedule: Schedule, route: Route, stop: Stop) -> Record:
    ties = {
        "ties": schedule.ties.of_stop(route, stop),
        "missed": schedule.ties.missed(route, stop),
        "sequence": schedule.sequence(route, stop),
        "part": schedule.part(stop),
    }
    return {
        "row": stop.row,
        "slack": schedule.slack(stop),
        "late": schedule.is_late(route.vehicle, stop),
        "tight": schedule.is_tight(stop),
        "done": schedule.is_done(stop),
        "change": schedule.change(stop),
        "cancelled": schedule.is_cancelled(stop),
        "amendments": [notice.message for notice in schedule.amendments(route, stop)],
        "work": schedule.work(stop) if stop.reload else "",
        **{key: _moment(schedule, getattr(stop, key)) for key in ("arrival", "start", "departure")},
        "waiting": stop.waiting,
        **{key: np.atleast_1d(getattr(stop, key)) for key in ("load", "delivery", "pickup")},
        "lateness": stop.lateness,
        "reload": stop.reload,
        "shipment": schedule.shipment(route, stop),
        **{key: words for key, words in ties.items() if words},
    }


def _moment(schedule: Schedule, time: float) -> Record | None:
    """Return a time as a number to plot and as text, or None if it is endless."""
    return {"at": time, "text": schedule.time(time)} if isfinite(time) else None
