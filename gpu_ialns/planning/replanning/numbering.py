"""Giving vehicle numbers to routes of which only the type of vehicle is known."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan, Underway
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.vehicles import first_vehicles


def number_vehicles(problem: Problem, wishes: Sequence[tuple[int, int | None]]) -> list[int]:
    """A number for each (type, number wished for). A number goes to the first who can have it."""
    firsts = first_vehicles(problem).tolist()
    granted: dict[int, int] = {}
    for index, (kind, wish) in enumerate(wishes):
        if wish and (len(problem.fleet) == 1 or firsts[kind] <= wish < firsts[kind + 1]):
            granted.setdefault(wish, index)
    numbers = {index: wish for wish, index in granted.items()}
    free = [(number for number in count(first) if number not in granted) for first in firsts]
    return [numbers.get(index) or next(free[kind]) for index, (kind, _) in enumerate(wishes)]


def renumber(day: Problem, old: Plan, underway: Underway) -> tuple[Plan, Underway, list[str]]:
    """An old plan in today's numbers, with a remark on each that has changed.

    Numbers run through the whole fleet, so they shift when an earlier type's count changes.
    """
    routes = [route for route in old.routes if route.vehicle_type < len(day.fleet)]
    routes.sort(key=lambda route: route.departure >= underway.now)
    numbers = number_vehicles(day, [(route.vehicle_type, route.vehicle) for route in routes])
    today = {route.vehicle: number for route, number in zip(routes, numbers, strict=True)}
    if len(today) < len(routes):
        raise InputError("the plan gives one vehicle two routes, so it cannot be the one driven")
    return (
        replace(
            old,
            routes=tuple(replace(r, vehicle=today.get(r.vehicle, r.vehicle)) for r in old.routes),
        ),
        replace(
            underway,
            departed=tuple(replace(d, vehicle=today[d.vehicle]) for d in underway.departed),
        ),
        [f"Vehicle {was} is now vehicle {now}." for was, now in today.items() if was != now],
    )
