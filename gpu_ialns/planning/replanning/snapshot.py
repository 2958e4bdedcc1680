"""Where the vehicles are by some time, by the timetable or as reported, and what is on board."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import takewhile
from math import inf

import numpy as np

from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.transfers import with_transfers
from gpu_ialns.judge.underway import carrying, require_same_loads, trip_start
from gpu_ialns.judge.walk import as_load
from gpu_ialns.model import Departed, InputError, Plan, Problem, Route, Stop, Underway
from gpu_ialns.model.plan import Load
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import format_time
from gpu_ialns.planning.replanning.breakdowns import with_breakdown
from gpu_ialns.planning.replanning.delays import Retiming, by_timetable
from gpu_ialns.planning.replanning.next_trip import leaving_at
from gpu_ialns.planning.replanning.reports import Report


def snapshot(
    problem: Problem, plan: Plan, now: float, reports: Mapping[int, Report] | None = None
) -> Underway:
    """Return the vehicles that left before `now`. `problem` holds the orders as they are now."""
    require_same_loads(problem, [stop for route in plan.routes for stop in route.stops])
    before, reports = plan.underway or Underway(-inf, ()), reports or {}
    orders = with_transfers(problem, before)
    row_of, lookups = rows_by_name(orders), Lookups(orders)
    earlier = {left.vehicle: left for left in before.departed}
    routes = {route.vehicle: route for route in plan.routes}
    departed, delays = [], list(before.delays)
    for vehicle in {**routes, **reports}:
        if before.breakdown_of(vehicle):
            departed += [earlier[vehicle]] if vehicle in earlier else []
            continue
        left = by_timetable(route := routes.get(vehicle), now)
        if (report := reports.get(vehicle)) and (report.late or report.at):
            left, delay = Retiming(orders, vehicle, report, route, before, now).position()
            delays += [delay] if delay else []
        if left and route:
            loaded = _loaded(route, left, earlier.get(vehicle))
            left = replace(left, cargo=loaded | _shipments_taken(left))
            departed.append(_brought_up_to_date(lookups, row_of, route, left, now))
    underway = Underway(now, tuple(departed), None, tuple(delays), before.breakdowns)
    for vehicle, report in reports.items():
        if report.broken:
            underway = with_breakdown(problem, underway, vehicle, report)
    return underway


def require_not_earlier(problem: Problem, plan: Plan, now: float) -> None:
    if plan.underway and now < plan.underway.now:
        made, asked = format_time(problem, plan.underway.now), format_time(problem, now)
        raise InputError(f"the plan was re-planned at {made}, so it cannot be {asked} now")


def _brought_up_to_date(
    lookups: Lookups, row_of: dict[str, int], route: Route, left: Departed, now: float
) -> Departed:
    """Return a vehicle whose last fixed stop follows the orders as they are now."""
    if (last := left.stops[-1]).start >= now and not last.reload:
        last = _amended(lookups, row_of, route, left, now)
        left = replace(left, stops=(*left.stops[:-1], last))
    left = replace(left, cargo={**left.cargo, **_shipments_taken(left)})
    if last.reload and left.finish is None and not _carries_on(left, row_of):
        return leaving_at(left, now)  # What it was to wait for may have changed.
    return left


def _carries_on(left: Departed, orders: Container[str]) -> bool:
    """Return whether a vehicle has goods on board for an order that is still to come."""
    return any(name in orders for name in left.cargo.keys() - {str(s.id) for s in left.stops})


def _loaded(route: Route, left: Departed, earlier: Departed | None) -> dict[str, Load]:
    """Return the deliveries that a vehicle's present trip left with."""
    if earlier and trip_start(earlier) == trip_start(left):
        # A report may have put the vehicle back before the first stop of a shipment.
        ahead = {str(s.partner) for s in route.stops[len(left.stops) :] if s.partner is not None}
        return {name: load for name, load in earlier.cargo.items() if name not in ahead}
    return first_load(route, trip_start(left) + 1)


def first_load(route: Route, first: int = 0) -> dict[str, Load]:
    """Return the deliveries that are loaded for a route's trip that begins with this stop."""
    trip = takewhile(lambda stop: not stop.reload, route.stops[first:])
    return {str(s.id): s.delivery for s in trip if np.any(s.delivery) and s.partner is None}


def _shipments_taken(left: Departed) -> dict[str, Load]:
    taken: dict[str, Load] = {}
    for stop in left.stops:
        if stop.partner is not None and str(stop.id) not in taken:
            taken[str(stop.partner)] = stop.pickup
    return taken


def _amended(
    lookups: Lookups, row_of: dict[str, int], route: Route, left: Departed, now: float
) -> Stop:
    """Return the stop being driven to or waited at, as its order now is, if the goods allow."""
    problem, stop = lookups.problem, left.stops[-1]
    start, service = max(stop.arrival, now), 0.0
    delivery = pickup = np.zeros(problem.capacities.shape[1])
    on_board = np.add(stop.load, stop.delivery) - stop.pickup
    if (row := row_of.get(str(stop.id))) is not None:
        # Under further rules it may be waiting on purpose, as for a later window.
        start = max(start, stop.start) if lookups.rules else start
        open_later = (opens for opens, closes in windows_of(problem, row) if start <= closes)
        start = start if stop.lateness else max(start, next(open_later, start))
        service = _stay(lookups, row_of, route, left)
        delivery, pickup = problem.delivery[row], problem.pickup[row]
        too_heavy = exceeds(on_board - delivery + pickup, problem.capacities[route.vehicle_type])
        if too_heavy.any() or not carrying(left, stop.id, delivery):
            delivery, pickup = np.atleast_1d(stop.delivery), np.atleast_1d(stop.pickup)
    return replace(
        stop,
        waiting=start - stop.arrival,
        start=start,
        departure=start + service,
        delivery=as_load(delivery.tolist()),
        pickup=as_load(pickup.tolist()),
        load=as_load((on_board - delivery + pickup).tolist()),
    )


def _stay(lookups: Lookups, row_of: dict[str, int], route: Route, left: Departed) -> float:
    problem, row = lookups.problem, row_of[str(left.stops[-1].id)]
    before = shift_of(problem, problem.fleet[route.vehicle_type]).start
    if len(left.stops) > 1:
        before = row_of.get(str(left.stops[-2].id), before)
    return lookups.stays(route.vehicle_type, [before, row, row])[0]


def late_changes(problem: Problem, underway: Underway) -> Iterator[str]:
    """Yield remarks on the orders that no longer say what happens at their fixed stop."""
    row_of = rows_by_name(problem)
    for left in underway.departed:
        for stop in left.stops:
            if (row := row_of.get(str(stop.id))) is None or stop.reload:
                continue
            facts: dict[str, tuple] = {
                "delivery": (stop.delivery, problem.delivery[row]),
                "pickup": (stop.pickup, problem.pickup[row]),
            }
            if problem.coordinates is not None and stop.location is not None:
                facts["location"] = (stop.location, problem.coordinates[row])
            changed = [what for what, (a, b) in facts.items() if not np.allclose(a, b, 1e-9, 0)]
            if changed:
                yield (
                    f"{stop.id}: the new {' and '.join(changed)} came too late for vehicle "
                    f"{left.vehicle}; enter what is still wanted as a new order."
                )
