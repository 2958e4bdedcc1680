"""A plan, and what a re-planning changed in it, as the terminal shows them."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from gpu_ialns.judge.sharing import day_of
from gpu_ialns.model import Plan, Problem, Result, Route, Stop
from gpu_ialns.model.left_out import count_wanted
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.periods import traffic_in_words
from gpu_ialns.model.plan import cancelled_stops, count_served, not_needed, not_served, part_label
from gpu_ialns.model.problem import streets_of
from gpu_ialns.model.split import goods_in_words
from gpu_ialns.model.vehicles import driver_of
from gpu_ialns.model.wording import (
    counted,
    distance_convention,
    format_number,
    format_span,
    format_time,
    type_name,
)
from gpu_ialns.report.changes import changed_orders
from gpu_ialns.report.incidents import call_lines, incident_lines
from gpu_ialns.report.schedule import Schedule
from gpu_ialns.report.tables import aligned
from gpu_ialns.report.ties import Ties
from gpu_ialns_cli.terminal import one_line, say

MOST_LINES = 25  # of routes or unserved customers after a search; output files hold them all
LINE_WIDTH = 100
_ONLY_IF_ANY = ("amended", "cancelled earlier")


def print_plan(problem: Problem, plan: Plan, result: Result | None = None) -> None:
    """Print a summary, the routes, and what is wrong. With no result, list every fault."""
    facts = _plan_facts(problem, plan) | ({} if result is None else _search_facts(result))
    say("\n".join(f"{heading:<10}{one_line(fact)}" for heading, fact in facts.items()))
    if plan.routes:
        header, *lines = _route_table(problem, plan.routes, cancelled_stops(plan))
        _print_section(header, _shortened(lines, MOST_LINES))
    _print_section("Split", _shortened(_split_lines(problem, plan), MOST_LINES))
    most = None if result is None else MOST_LINES
    required = [f"  {left.id}: {left.reason}" for left in not_served(plan) if not left.optional]
    optional = [f"  {left.id}: {left.reason}" for left in not_served(plan) if left.optional]
    spared = [f"  {left.id}: {left.instead} is served instead" for left in not_needed(plan)]
    _print_section("Violations", [f"  {violation.message}" for violation in plan.violations])
    _print_section("Unserved", _shortened(required, most))
    _print_section("Left out", _shortened(optional, MOST_LINES))
    _print_section("Not needed", _shortened(spared, MOST_LINES))
    if plan.notes:
        say("\n" + "\n".join(plan.notes))


def print_changes(problem: Problem, plan: Plan) -> None:
    """Print what the last re-planning changed, if there was one."""
    if not (plan.underway and (changes := plan.underway.changes)):
        return
    vehicles = counted(len({change.after for change in changes.fixed}), "vehicle")
    say(f"\nChanges at {format_time(problem, plan.underway.now)}")
    say(f"  Kept fixed: {counted(len(changes.fixed), 'stop')} on {vehicles}")
    for group, found in changed_orders(changes).items():
        if found or group not in _ONLY_IF_ANY:
            say(f"  {group.capitalize()}: {len(found):,}")
        lines = [f"    {id_}{name and f' ({name})'}: {outcome}" for _, id_, name, outcome in found]
        for line in _shortened(lines, MOST_LINES):
            say(one_line(line))
    schedule = Schedule(day_of(problem, plan), plan)
    _print_section("Delays and breakdowns", [f"  {line}" for line in incident_lines(schedule)])
    calls = [
        f"  {' · '.join(filter(None, (str(order), name, phone)))}: {now}; promised {promised}"
        + (since and f" (known since {since})")
        for order, name, phone, promised, now, since in call_lines(schedule)
    ]
    _print_section(f"To phone: {len(calls):,}", calls)


def _split_lines(problem: Problem, plan: Plan) -> list[str]:
    """Return a line for each split order, with the amounts and the vehicle of each part."""
    parts = [(stop, route) for route in plan.routes for stop in route.stops if stop.parts > 1]
    by_order = defaultdict(list)
    for stop, route in sorted(parts, key=lambda part: (part[0].row, part[0].part)):
        goods = goods_in_words(np.hstack([stop.delivery, stop.pickup]))
        vehicle = route.label or driver_of(problem, route) or f"vehicle {route.vehicle}"
        by_order[stop.id].append(f"{part_label(stop)}, {goods}, by {vehicle}")
    return [f"  {order}: {'; '.join(lines)}" for order, lines in by_order.items()]


def _print_section(title: str, lines: Sequence[str]) -> None:
    if lines:
        say("\n".join(["", title, *map(one_line, lines)]))


def print_list(title: str, items: Sequence[str]) -> None:
    """Print the first few items under a title that counts them, or nothing if there are none."""
    _print_section(f"{title} ({len(items):,})", _shortened([f"  {x}" for x in items], MOST_LINES))


def _shortened(lines: list[str], most: int | None) -> list[str]:
    if most is None or len(lines) <= most + 1:
        return lines
    return [*lines[:most], f"  ... and {len(lines) - most:,} more; --json lists them all"]


def _plan_facts(problem: Problem, plan: Plan) -> dict[str, str]:
    served = count_served(plan)
    status = "infeasible" if plan.violations else "feasible" if plan.feasible else "incomplete"
    status += f": {served:,} of {counted(count_wanted(problem, plan), 'customer')} served"
    if plan.violations:
        status += f", {counted(len(plan.violations), 'violation')}"
    if excused := sum(fault.excused for fault in plan.violations):
        status += f" ({excused:,} excused by a delay)"
    if problem.warnings:
        status += f", with {counted(len(problem.warnings), 'warning')}"
    convention = "km by road" if streets_of(problem) else distance_convention(problem)
    facts = {"Problem": problem.name} if problem.name else {}
    facts |= {
        "Plan": status,
        "Cost": format_number(plan.cost),
        "Distance": f"{format_number(plan.distance)} ({convention})",
        "Vehicles": str(plan.vehicles),
    }
    if problem.periods:
        facts["Traffic"] = traffic_in_words(problem)
    if (trips := sum(route.trips for route in plan.routes)) > plan.vehicles:
        facts["Trips"] = str(trips)
    if late := sum(stop.lateness > 0 for route in plan.routes for stop in route.stops):
        facts["Late"] = f"{counted(late, 'stop')}, by {format_span(problem, plan.lateness)} in all"
    met, stated = Ties(day_of(problem, plan)).tally(plan)
    if stated:
        facts["Preferred"] = f"{met:,} of {counted(stated, 'preference')} met"
    if plan.locked:
        facts["Locked"] = counted(len(plan.locked), "stop")
    if co2 := sum(route.co2 for route in plan.routes):
        facts["CO2"] = format_number(co2)
    return facts


def _search_facts(result: Result) -> dict[str, str]:
    return {
        "Engine": f"{result.backend}, loaded in {result.load_seconds:.2f} s",
        "Search": (
            f"{counted(result.iterations, 'iteration')} in {result.search_seconds:.2f} s; "
            f"{counted(result.chains, 'chain')}, preset {result.preset}, seed {result.seed}"
            + ("; stopped early" if result.stopped else "")
        ),
    }


def _route_table(problem: Problem, routes: Sequence[Route], cancelled: set[str]) -> list[str]:
    header = "Vehicle", "Stops", "Distance", "Peak load", "Leaves", "Finishes"
    figures = aligned([header, *(_route_cells(problem, route, cancelled) for route in routes)])
    room = max(LINE_WIDTH - len(figures[0]) - 2, 20)
    names = (" ".join(_stop_name(stop, cancelled) for stop in route.stops) for route in routes)
    stops = ["Customers", *(textwrap.shorten(text, room, placeholder=" ...") for text in names)]
    return [f"{left}  {right}" for left, right in zip(figures, stops, strict=True)]


def _stop_name(stop: Stop, cancelled: set[str]) -> str:
    if key_of(stop) in cancelled:
        return f"{stop.id} (cancelled)"
    if stop.parts > 1:
        return f"{stop.id} ({part_label(stop)})"
    return f"[{stop.id}]" if stop.reload else str(stop.id)


def _route_cells(problem: Problem, route: Route, cancelled: set[str]) -> tuple[str, ...]:
    loads = [route.load, *(stop.load for stop in route.stops)]
    legs = [load if isinstance(load, tuple) else (load,) for load in loads]
    kind = f"{type_name(problem, route.vehicle_type)}: " if len(problem.fleet) > 1 else ""
    return (
        one_line(f"{kind}{route.label or driver_of(problem, route) or route.vehicle}"),
        str(sum(not stop.reload and key_of(stop) not in cancelled for stop in route.stops)),
        f"{route.distance:.2f}",
        "/".join(format_number(max(dimension)) for dimension in zip(*legs, strict=True)),
        format_time(problem, route.departure),
        format_time(problem, route.finish),
    )
