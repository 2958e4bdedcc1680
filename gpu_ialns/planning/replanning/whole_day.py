"""Joining what has been driven to the routes that were found for the rest of the day."""

from collections import Counter
from collections.abc import Set
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from gpu_ialns.judge.check import check, check_route
from gpu_ialns.judge.underway import set_aside
from gpu_ialns.model import Departed, Id, Plan, Problem, Underway
from gpu_ialns.model.plan import labelled
from gpu_ialns.planning.replanning.next_trip import leaving_at, without_idle_reload
from gpu_ialns.planning.replanning.open_orders import Owed
from gpu_ialns.planning.replanning.remainder import Remainder
from gpu_ialns.planning.replanning.vehicles_left import Parked, taken_vehicles
from gpu_ialns.search.balance import BALANCED


class _NewRoute(NamedTuple):
    """A route from a depot, which has yet to be given one of these vehicles."""

    parked: Parked
    orders: list[Id]
    lateness: float


def whole_day(
    day: Problem, rest: Remainder, found: Plan, underway: Underway, old: Plan, owed: Owed
) -> Plan:
    """Return the judged plan of the day, from a plan of its remainder."""
    going_on: dict[int, tuple[Departed, list[Id]]] = {
        left.vehicle: (left, owed.deliveries[left.vehicle])
        for left in underway.departed
        if left.vehicle in rest.stopped and owed.deliveries.get(left.vehicle)
    }
    fresh = []
    for route in found.routes:
        orders, kind = rest.orders_of(route.visits), route.vehicle_type
        if kind >= len(rest.moving):
            fresh.append(_NewRoute(rest.parked[kind - len(rest.moving)], orders, route.lateness))
        elif orders:
            left = rest.moving[kind]
            left = leaving_at(left, route.departure) if rest.waits[kind] else left
            going_on[left.vehicle] = left, orders
    begun = [
        going_on.get(left.vehicle) or (without_idle_reload(day, left, underway.now), [])
        for left in underway.departed
    ]
    underway = replace(underway, departed=tuple(left for left, _ in begun))
    routes = {left.vehicle: [stop.id for stop in left.stops] + orders for left, orders in begun}
    routes = {vehicle: owed.deliveries[vehicle] for vehicle in owed.closed} | routes
    routes |= _with_vehicles(day, fresh, underway, old, owed.singled_out)

    vehicles = sorted(routes)
    new = check(day, [routes[vehicle] for vehicle in vehicles], vehicles, underway=underway)
    new = replace(new, notes=(*new.notes, *(n for n in found.notes if n.startswith(BALANCED))))
    return labelled(new, {route.vehicle: route.label for route in old.routes})


def _with_vehicles(
    day: Problem, fresh: list[_NewRoute], underway: Underway, old: Plan, singled_out: Set[int]
) -> dict[int, list[Id]]:
    """Return the new routes by vehicle. Each gets the one most like its old route, if it can."""
    taken = taken_vehicles(day, underway, singled_out)
    held = set_aside(day, underway).keys() - singled_out

    def can_drive(vehicle: int, new: _NewRoute) -> bool:
        if vehicle not in held or underway.breakdown_of(vehicle):
            return vehicle not in taken
        # To the search, a late vehicle that can still drive its route is no better than a spare.
        route, faults = check_route(day, vehicle, new.orders, underway)
        return not faults and route.lateness <= new.lateness

    routes = {new.parked.numbers.start: new.orders for new in fresh if new.parked.is_alone}
    others = []
    for new, wish in _with_wishes([new for new in fresh if not new.parked.is_alone], underway, old):
        if wish in new.parked.numbers and wish not in routes and can_drive(wish, new):
            routes[wish] = new.orders
        else:
            others.append(new)
    numbers = {new.parked: count(new.parked.numbers.start) for new in others}
    for new in others:
        free = (n for n in numbers[new.parked] if n not in taken and n not in routes)
        routes[next(free)] = new.orders
    return routes


def _with_wishes(
    fresh: list[_NewRoute], underway: Underway, old: Plan
) -> list[tuple[_NewRoute, int]]:
    """Return each route with the vehicle that had most of its orders, or 0; the likest first."""
    gone = {left.vehicle for left in underway.departed}
    waiting = (route for route in old.routes if route.vehicle not in gone)
    was_on = {str(name): route.vehicle for route in waiting for name in route.customers}
    wishes = []
    for new in fresh:
        shared = Counter(was_on[str(name)] for name in new.orders if str(name) in was_on)
        vehicle, orders = shared.most_common(1)[0] if shared else (0, 0)
        wishes.append((orders, new, vehicle))
    return [(new, vehicle) for _, new, vehicle in sorted(wishes, key=lambda wish: -wish[0])]
