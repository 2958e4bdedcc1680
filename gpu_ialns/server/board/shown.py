"""What the board draws of a judged plan, in the report's words."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from gpu_ialns.formats.plans.writing import day_with_details
from gpu_ialns.model import Plan, Problem, Route, Stop, Unserved, Violation
from gpu_ialns.model.incidents import OWN_PICKUP
from gpu_ialns.model.left_out import count_wanted
from gpu_ialns.model.plan import count_served, made_stops, not_served, reported_vehicles
from gpu_ialns.model.problem import rows_by_name, streets_of
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.vehicles import joined_name, title_by_number
from gpu_ialns.places.locator import Pin
from gpu_ialns.report import drawing
from gpu_ialns.report.changes import changed_orders
from gpu_ialns.report.incidents import call_lines, incident_lines
from gpu_ialns.report.json_values import plain
from gpu_ialns.report.phones import phones_in
from gpu_ialns.report.schedule import Schedule
from gpu_ialns.server.board.sheets import as_sentence

Json = dict[str, Any]


def shown(problem: Problem, plan: Plan, pins: Mapping[str, Pin]) -> Json:
    """Return the board's facts. `pins` has the places that came from addresses, by id."""
    day = day_with_details(problem, plan)
    schedule, roster = Schedule(day, plan), Roster(day)
    faults: dict[int | None, list[Violation]] = defaultdict(list)
    for fault in plan.violations:
        faults[fault.vehicle].append(fault)
    routes = {route.vehicle: route for route in plan.routes}
    lanes = [
        _lane(schedule, roster, number, routes.get(number), faults.pop(number, []))
        for number in sorted({*routes, *_idle_vehicles(roster, plan)})
    ]
    lanes = [_unserved_lane(schedule), *lanes]
    depots = [_place(schedule, row) | {"part": 0} for row in drawing.drawn_depots(day)]
    made = made_stops(plan.underway)
    for place in (*depots, *(stop for lane in lanes for stop in lane["stops"])):
        place["isOrder"] = place["id"] not in made
        if (pin := pins.get(str(place["id"]))) and pin.address.key:
            doubt, label = pin.match.doubt and as_sentence(pin.match.doubt), pin.match.label
            place["pin"] = {"key": pin.address.key, "doubt": doubt, "matched": label}
    now = plan.underway and {"at": plan.underway.now, "text": schedule.time(plan.underway.now)}
    captions = schedule.day, schedule.traffic_caption, drawing.distance_caption(day)
    return plain(
        {
            "name": day.name,
            "caption": " · ".join(filter(None, (*captions, schedule.time_caption))),
            "now": now,
            "geographic": day.geographic,
            "hasMap": day.coordinates is not None,
            "hasStreets": bool(streets_of(day)),
            "unit": drawing.distance_unit(day),
            "feasible": plan.feasible,
            "cost": plan.cost,
            "distance": plan.distance,
            "served": count_served(plan),
            "wanted": count_wanted(day, plan),
            "missing": sum(not left.optional for left in not_served(plan)),
            "violations": len(plan.violations),
            "excused": sum(fault.excused for fault in plan.violations),
            "faults": [fault.message for own in faults.values() for fault in own],
            "depots": depots,
            "lanes": lanes,
            "incidents": incident_lines(schedule),
            "calls": [
                line._asdict() | {"phones": phones_in(line.phone)} for line in call_lines(schedule)
            ],
            "changes": list(_changes(schedule, made)),
        }
    )


def _changes(schedule: Schedule, made: Container[str]) -> Iterator[Json]:
    """Yield the changed orders. The line on a breakdown tells of the stops that it has made."""
    if (changes := schedule.changes) is None:
        return
    dropped = tuple(change for change in changes.unserved if change.before is not None)
    for kind, orders in changed_orders(replace(changes, unserved=dropped)).items():
        for each in (each for each in orders if str(each.id) not in made):
            title = joined_name(each.title, each.name)
            yield {"kind": kind, "title": title, "outcome": each.outcome}


def _idle_vehicles(roster: Roster, plan: Plan) -> Iterator[int]:
    """Yield each vehicle that has a driver or a report, and a spare one of every type."""
    reported = reported_vehicles(plan.underway)
    yield from reported
    taken = {*reported, *(route.vehicle for route in plan.routes)}
    for crew, numbers in zip(roster.crews, roster.numbers, strict=True):
        yield from (number for number in crew if number in numbers)
        yield from islice((n for n in numbers if n not in taken and n not in crew), 1)


def _lane(
    schedule: Schedule, roster: Roster, vehicle: int, route: Route | None, faults: list[Violation]
) -> Json:
    day, underway = schedule.problem, schedule.plan.underway
    delay = underway and underway.delay_of(vehicle)
    lane = {
        "vehicle": vehicle,
        "title": _title(schedule, roster, vehicle),
        "colour": drawing.route_colour(vehicle - 1),
        "broken": bool(underway and underway.breakdown_of(vehicle)),
        "delay": delay and delay.length > 0 and schedule.length(delay.length),
        "faults": [_worded(fault, route, schedule) for fault in faults],
        "stops": [],
    }
    if route is None:
        return lane
    departed = (left for left in (underway.departed if underway else ()))
    fixed = next((len(left.stops) for left in departed if left.vehicle == route.vehicle), 0)
    faulty = {fault.customer for fault in faults}
    start, end = drawing.drawn_ends(day, route)
    return lane | {
        "hours": f"{schedule.time(route.departure)} – {schedule.time(route.finish)}",
        "span": [route.departure, route.finish],
        "distance": route.distance,
        "cost": route.cost,
        "fullness": _peak_fullness(day, route),
        "ends": [_point(day, start), None if route.broken_down else _point(day, end)],
        "breaks": [[rest.start, rest.end] for rest in route.breaks],
        "stops": [
            _stop(schedule, route, stop) | {"fixed": index < fixed, "faulty": stop.id in faulty}
            for index, stop in enumerate(route.stops)
        ],
    }


def _title(schedule: Schedule, roster: Roster, number: int) -> str:
    if number <= roster.size:
        return title_by_number(schedule.problem, roster[number].type or 0, number)
    gone = (each for each in schedule.plan.roster if each.number == number)
    names = (name for each in gone for name in (each.name, each.driver))
    return joined_name(*names, "not in the fleet")


def _worded(fault: Violation, route: Route | None, schedule: Schedule) -> str:
    """Return the message without the route, which its lane tells, and with the customer's name."""
    where, _, what = fault.message.partition(": ")
    rows = (stop.row for stop in (route.stops if route else ()) if stop.id == fault.customer)
    if (row := next(rows, None)) is not None and where.endswith(f" {fault.customer}"):
        return f"{schedule.name(row)}: {what}"
    return fault.message.removeprefix(f"route {fault.vehicle}: ")


def _peak_fullness(day: Problem, route: Route) -> float | None:
    """Return the largest share of a capacity that is ever in use, if the vehicle has one."""
    capacity = day.capacities[route.vehicle_type]
    loads = np.reshape([route.load, *(stop.load for stop in route.stops)], (-1, len(capacity)))
    is_limited = np.isfinite(capacity) & (capacity > 0)
    return (loads[:, is_limited] / capacity[is_limited]).max() if is_limited.any() else None


def _stop(schedule: Schedule, route: Route, stop: Stop) -> Json:
    states = {
        "late": schedule.is_late(route.vehicle, stop),
        "tight": schedule.is_tight(stop),
        "done": schedule.is_done(stop),
    }
    remarks = [
        schedule.work(stop),
        schedule.part(stop),
        schedule.shipment(route, stop),
        *schedule.ties.of_stop(route, stop),
        *(f"Missed: {words}" for words in schedule.ties.missed(route, stop)),
    ]
    return _place(schedule, stop.row) | {
        "part": stop.part,
        "reload": stop.reload,
        "time": schedule.time(stop.start),
        "span": [stop.start, stop.departure],
        "flags": list(filter(None, [schedule.change(stop), *filter(states.get, states)])),
        "remarks": list(filter(None, remarks)),
    }


def _unserved_lane(schedule: Schedule) -> Json:
    row_of = rows_by_name(schedule.problem)

    def left_out(left: Unserved) -> Json:
        facts = {"part": 0, "flags": [], "remarks": [], "faulty": not left.optional}
        return _place(schedule, row_of[str(left.id)]) | facts | {"reason": left.reason}

    stops = sorted(schedule.plan.unserved, key=lambda left: left.optional)
    return {"vehicle": None, "title": "Not served", "faults": [], "stops": [*map(left_out, stops)]}


def _place(schedule: Schedule, row: int) -> Json:
    contact = schedule.contact(row)
    phones = (phone.written for phone in contact.phones)
    return {
        "id": str(schedule.problem.ids[row]),
        "name": _name(schedule, row, contact.name),
        "details": list(filter(None, [contact.address, *phones, *contact.notes, *contact.others])),
        "window": schedule.window(row),
        "point": _point(schedule.problem, row),
    }


def _name(schedule: Schedule, row: int, name: str) -> str:
    """Return the customer's name, or what is done at a stop that a breakdown has made."""
    own = str(schedule.problem.ids[row])
    if schedule.breakdown_at(own):
        return f"{own} from {name}"
    return f"Pickup at {name}" if name and own.endswith(OWN_PICKUP) else name


def _point(day: Problem, row: int | None) -> list[float] | None:
    if row is None or day.coordinates is None or day.unlocated[row]:
        return None
    point = day.coordinates[row]
    return point.tolist() if np.isfinite(point).all() else None
