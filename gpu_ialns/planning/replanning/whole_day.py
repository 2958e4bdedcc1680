"""Joining what has been driven to the routes that were found for the rest of the day."""

from collections import Counter
from dataclasses import replace
from itertools import count

from gpu_ialns.judge.check import check, check_route
from gpu_ialns.judge.underway import set_aside
from gpu_ialns.model import Departed, Id, Plan, Problem, Route, Underway
from gpu_ialns.model.plan import labelled
from gpu_ialns.model.vehicles import crews, first_vehicles
from gpu_ialns.planning.replanning.next_trip import leaving_at, without_idle_reload
from gpu_ialns.planning.replanning.open_orders import Owed
from gpu_ialns.planning.replanning.remainder import Remainder
from gpu_ialns.planning.replanning.vehicles_left import Parked
from gpu_ialns.search.balance import BALANCED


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
            fresh.append((rest.parked[kind - len(rest.moving)], orders, route))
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
    routes |= _with_vehicles(day, fresh, underway, old)

    vehicles = sorted(routes)
    new = check(day, [routes[vehicle] for vehicle in vehicles], vehicles, underway=underway)
    new = replace(new, notes=(*new.notes, *(n for n in found.notes if n.startswith(BALANCED))))
    return labelled(new, {route.vehicle: route.label for route in old.routes})


def _with_vehicles(
    day: Problem, fresh: list[tuple[Parked, list[Id], Route]], underway: Underway, old: Plan
) -> dict[int, list[Id]]:
    """Return the new routes by vehicle. Each gets the one most like its old route, if it can."""
    gone = {left.vehicle: left.vehicle_type for left in underway.departed}
    was_on = {
        str(name): route.vehicle
        for route in old.routes
        if route.vehicle not in gone
        for name in route.customers
    }

    def likeliest(orders: list[Id]) -> tuple[int | None, int]:
        shared = Counter(was_on[str(name)] for name in orders if str(name) in was_on)
        return shared.most_common(1)[0] if shared else (None, 0)

    fresh = sorted(fresh, key=lambda route: -likeliest(route[1])[1])
    held = {parked.vehicle: orders for parked, orders, _ in fresh if parked.vehicle}
    aside, others = set_aside(day, underway), []
    for (kind, vehicle), orders, route in fresh:
        wish = likeliest(orders)[0]
        # To the search, a late vehicle that can still drive its route is no better than a spare.
        if not vehicle and wish and aside.get(wish) == kind and wish not in held:
            own, faults = check_route(day, wish, orders, underway)
            if not (faults or underway.breakdown_of(wish)) and own.lateness <= route.lateness:
                held[vehicle := wish] = orders
        others += [] if vehicle else [(kind, wish, orders)]
    taken = [(kind, vehicle) for vehicle, kind in (gone | aside).items()]
    numbers = _vehicle_numbers(day, [*taken, *(each[:2] for each in others)])[len(taken) :]
    return held | {number: orders for number, (*_, orders) in zip(numbers, others, strict=True)}


def _vehicle_numbers(day: Problem, wishes: list[tuple[int, int | None]]) -> list[int]:
    """Return a number for each (type, number wished for). The first to wish for one gets it."""
    firsts = first_vehicles(day).tolist()
    are_alike = len(day.fleet) == 1 and not crews(day)[0]
    granted: dict[int, int] = {}
    for index, (kind, wish) in enumerate(wishes):
        if wish and (are_alike or firsts[kind] <= wish < firsts[kind + 1]):
            granted.setdefault(wish, index)
    numbers = {index: wish for wish, index in granted.items()}
    free = [(number for number in count(first) if number not in granted) for first in firsts]
    return [numbers.get(index) or next(free[kind]) for index, (kind, _) in enumerate(wishes)]
