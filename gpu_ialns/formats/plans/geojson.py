"""A plan as GeoJSON (RFC 7946): a line for each route, and a point for each place."""

import json
from typing import Any

from gpu_ialns.model import Floats, Plan, Problem, Route, Stop
from gpu_ialns.model.plan import not_needed, not_served, part_label
from gpu_ialns.model.problem import streets_of
from gpu_ialns.model.wording import format_time
from gpu_ialns.report.drawing import MAP_CREDIT, drawn_depots, route_points, street_line
from gpu_ialns.report.json_values import plain

Feature = dict[str, Any]


def render(problem: Problem, plan: Plan) -> str:
    """Return the GeoJSON. Positions are longitude and latitude, or the problem's own x and y."""
    features = [_line(problem, route) for route in plan.routes]
    features += [_point(problem, row, "depot") for row in drawn_depots(problem)]
    for route in plan.routes:
        features += [_stop(problem, route, *visit) for visit in enumerate(route.stops, 1)]
    row_of = {name: row for row, name in enumerate(problem.ids)}
    features += [
        _point(problem, row_of[left.id], "unserved", reason=left.reason, optional=left.optional)
        for left in not_served(plan)
    ]
    features += [
        _point(problem, row_of[left.id], "not needed", instead=left.instead)
        for left in not_needed(plan)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    collection |= {"attribution": MAP_CREDIT} if streets_of(problem) else {}
    return json.dumps(plain(collection), ensure_ascii=False, allow_nan=False) + "\n"


def _line(problem: Problem, route: Route) -> Feature:
    kind = problem.fleet[route.vehicle_type]
    properties = {
        "kind": "route",
        "vehicle": route.vehicle,
        "vehicle_type": kind.name,
        "stops": len(route.customers),
        "departure": _time(problem, route.departure),
        "finish": _time(problem, route.finish),
        "load": route.load,
        "distance": route.distance,
        "cost": route.cost,
        "waiting": route.waiting,
        "co2": route.co2,
    }
    further: Feature = {"trips": route.trips > 1 and route.trips, "lateness": route.lateness}
    further["breaks"] = ", ".join(format_time(problem, rest.start) for rest in route.breaks)
    properties |= {key: value for key, value in further.items() if value}
    if (line := street_line(problem, route)) is None:
        line = route_points(problem, route)
    return _feature("LineString", line, properties)


def _stop(problem: Problem, route: Route, order: int, stop: Stop) -> Feature:
    return _point(
        problem,
        stop.row,
        "reload" if stop.reload else "stop",
        vehicle=route.vehicle,
        order=order,
        arrival=_time(problem, stop.arrival),
        waiting=stop.waiting,
        start=_time(problem, stop.start),
        departure=_time(problem, stop.departure),
        delivery=stop.delivery,
        pickup=stop.pickup,
        load=stop.load,
        **({"part": part_label(stop)} if stop.parts > 1 else {}),
        **({"lateness": stop.lateness} if stop.lateness else {}),
    )


def _point(problem: Problem, row: int, kind: str, **facts: object) -> Feature:
    properties = {"kind": kind, "id": problem.ids[row], **facts}
    # Map tools show flat properties best, so the user's columns sit beside ours.
    for column, cells in problem.details.items():
        properties[f"{column} (given)" if column in properties else column] = cells[row]
    assert problem.coordinates is not None
    point = _feature("Point", problem.coordinates[row], properties)
    return point | {"geometry": None} if problem.unlocated[row] else point


def _feature(shape: str, coordinates: Floats, properties: Feature) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _time(problem: Problem, time: float) -> str | float:
    return format_time(problem, time) if problem.clock else time
