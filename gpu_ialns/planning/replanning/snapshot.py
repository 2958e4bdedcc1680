"""Where a plan's own timetable has brought the vehicles by some time, and what is on board."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from gpu_ialns.judge.lookups import Lookups
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.underway import carrying, require_same_loads, rows_by_name, trip_start
from gpu_ialns.judge.walk import as_load
from gpu_ialns.model import Departed, Plan, Problem, Route, Stop, Underway
from gpu_ialns.model.plan import Load
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.planning.replanning.next_trip import leaving_at


def snapshot(problem: Problem, plan: Plan, now: float) -> Underway:
    """Return the vehicles that left before `now`. `problem` holds the orders as they are now."""
    require_same_loads(problem, [stop for route in plan.routes for stop in route.stops])
    row_of, lookups = rows_by_name(problem), Lookups(problem)
    earlier = {left.vehicle: left for left in plan.underway.departed} if plan.underway else {}
    departed = []
    for route in plan.routes:
        if route.departure >= now:
            continue
        # Whoever has left a stop is driving to the next one, or home.
        passed = sum(stop.departure < now for stop in route.stops)
        left = Departed.of(route, passed + 1, {})
        loaded = _loaded(route, left, earlier.get(route.vehicle))
        left = replace(left, cargo=loaded | _shipments_taken(left))
        if (last := left.stops[-1]).start >= now and not last.reload:
            last = _amended(lookups, row_of, route, left, now)
            left = replace(left, stops=(*left.stops[:-1], last))
        left = replace(left, cargo={**left.cargo, **_shipments_taken(left)})
        if last.reload and left.finish is None and not _carries_on(left, row_of):
            left = leaving_at(left, now)  # What it was to wait for may have changed.
        departed.append(left)
    return Underway(now, tuple(departed))


def _carries_on(left: Departed, orders: Container[str]) -> bool:
    """Return whether a vehicle has goods on board for an order that is still to come."""
    return any(name in orders for name in left.cargo.keys() - {str(s.id) for s in left.stops})


def _loaded(route: Route, left: Departed, earlier: Departed | None) -> dict[str, Load]:
    """Return the deliveries that a vehicle's present trip left with."""
    if earlier and trip_start(earlier) == trip_start(left):
        return dict(earlier.cargo)
    trip = takewhile(lambda stop: not stop.reload, route.stops[trip_start(left) + 1 :])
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
