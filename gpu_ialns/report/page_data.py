"""The facts that the page's script draws, as plain JSON values."""

from collections.abc import Container, Sequence
from dataclasses import asdict
from math import isfinite
from typing import Any

import numpy as np

from gpu_ialns.model.plan import Plan, Route, Stop
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import format_time
from gpu_ialns.report.drawing import distance_caption, distance_unit, flat_points, route_colour
from gpu_ialns.report.json_values import plain

Record = dict[str, Any]


def page_data(
    problem: Problem, plan: Plan, history: Sequence[Progress], operators: Sequence[OperatorStats]
) -> Record:
    """Numbers without a bound, such as an open window's end, become null."""
    row_of = {id_: row for row, id_ in enumerate(problem.ids)}
    late = {(fault.vehicle, fault.customer) for fault in plan.violations if fault.kind == "window"}
    counts = [kind.count for kind in problem.fleet if kind.count is not None]
    data = {
        "clock": problem.clock,
        "day": problem.day and f"{problem.day:%A} {problem.day.day} {problem.day:%B %Y}",
        "geographic": problem.geographic,
        "unit": distance_unit(problem),
        "caption": distance_caption(problem),
        "loadNames": _load_names(problem),
        "fleetSize": sum(counts) if len(counts) == len(problem.fleet) else None,
        "feasible": plan.feasible,
        "cost": plan.cost,
        "distance": plan.distance,
        "notes": plan.notes,
        "points": None if problem.coordinates is None else flat_points(problem),
        "depots": problem.depots,
        "places": [_place(problem, row) for row in range(len(problem.ids))],
        "routes": [
            _route(problem, route, late) | {"colour": route_colour(index)}
            for index, route in enumerate(plan.routes)
        ],
        "unserved": [
            {"row": row_of[left.id], "reason": left.reason, "optional": left.optional}
            for left in plan.unserved
        ],
        "violations": [
            {"vehicle": fault.vehicle, "message": fault.message} for fault in plan.violations
        ],
        "history": [asdict(moment) for moment in history],
        "operators": [asdict(operator) for operator in operators],
    }
    return plain(data)


def _load_names(problem: Problem) -> Sequence[str]:
    dimensions = problem.capacities.shape[1]
    if dimensions == 1:
        return problem.load_names or [""]
    return problem.load_names or [f"load {number + 1}" for number in range(dimensions)]


def _place(problem: Problem, row: int) -> Record:
    details = [(column, cells[row]) for column, cells in problem.details.items() if cells[row]]
    return {
        "id": str(problem.ids[row]),
        "details": details,
        "ready": _moment(problem, problem.ready[row]),
        "due": _moment(problem, problem.due[row]),
        "delivery": problem.delivery[row],
        "pickup": problem.pickup[row],
    }


def _route(problem: Problem, route: Route, late: Container[object]) -> Record:
    kind = problem.fleet[route.vehicle_type]
    shift = shift_of(problem, kind)
    return {
        "vehicle": route.vehicle,
        "type": kind.name,
        "start": shift.start,
        "end": shift.end,
        "departure": _moment(problem, route.departure),
        "finish": _moment(problem, route.finish),
        "load": np.atleast_1d(route.load),
        "capacity": problem.capacities[route.vehicle_type],
        "distance": route.distance,
        "waiting": route.waiting,
        "co2": route.co2,
        "stops": [
            _stop(problem, stop) | {"late": (route.vehicle, stop.id) in late}
            for stop in route.stops
        ],
    }


def _stop(problem: Problem, stop: Stop) -> Record:
    return {
        "row": stop.row,
        "arrival": _moment(problem, stop.arrival),
        "start": _moment(problem, stop.start),
        "departure": _moment(problem, stop.departure),
        "waiting": stop.waiting,
        "load": np.atleast_1d(stop.load),
    }


def _moment(problem: Problem, time: float) -> Record | None:
    """A time to plot, and as the rest of our output words it."""
    return {"at": time, "text": format_time(problem, time)} if isfinite(time) else None
