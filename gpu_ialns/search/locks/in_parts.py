"""Locks on split orders. Each part of one that is locked becomes an order of its own."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gpu_ialns.judge.check import check
from gpu_ialns.model import Result, Stop
from gpu_ialns.model.parts import Parts
from gpu_ialns.model.split import splittable
from gpu_ialns.search import so_far
from gpu_ialns.search.locks.around import solve_around
from gpu_ialns.search.locks.locks import Locks
from gpu_ialns.search.request import Request, Solver


def solve_in_parts(locks: Locks, request: Request, solver: Solver) -> Result:
    """Return what `solve_around` does, with the amounts of locked stops unchanged too."""
    parts = _locked_parts(locks)
    if not parts.amounts:
        return solve_around(locks, request, solver)
    with so_far.turned_by(lambda plan: check(locks.problem, parts.joined(plan))):
        found = solve_around(_on_parts(locks, parts), request, solver)
    joined = parts.joined(found.plan)
    plan = check(locks.problem, joined)
    notes = tuple(dict.fromkeys((*plan.notes, *joined.notes)))
    return replace(found, plan=replace(plan, notes=notes, unserved=joined.unserved))


def _locked_parts(locks: Locks) -> Parts:
    stops: dict[int, dict[int, Stop]] = defaultdict(dict)
    may_split = splittable(locks.problem)
    for stop in (stop for route in locks.plan.routes for stop in route.stops):
        if may_split[stop.row] and (stop.row in locks.stops or stop.row in locks.held_rows):
            stops[stop.row][stop.part] = stop
    amounts = {
        row: np.array([np.hstack([own[part].delivery, own[part].pickup]) for part in sorted(own)])
        for row, own in stops.items()
    }
    return Parts(locks.problem, amounts)


def _on_parts(locks: Locks, parts: Parts) -> Locks:
    routes = {}
    for route in {route.vehicle: route for route in locks.plan.routes}.values():
        own = (
            parts.rows[stop.row][stop.part - 1] if stop.row in parts.rows else stop.row
            for stop in route.stops
            if not stop.reload
        )
        rows = locks.routes[route.vehicle]
        routes[route.vehicle] = [row if row in locks.problem.depots else next(own) for row in rows]
    stops = frozenset(part for row in locks.stops for part in parts.rows.get(row, [row]))
    locks = replace(locks, problem=parts.problem, routes=routes, stops=stops)
    return replace(locks, plan=locks.judged(parts.problem, routes))
