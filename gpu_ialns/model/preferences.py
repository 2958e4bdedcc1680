"""The price of missing an order's territory or preferred driver.

It ranks plans, and is no part of their cost. An optional order that is left out misses all its
preferences, so none is left out to save their price.
"""

from collections.abc import Iterable, Iterator
from math import inf

import numpy as np

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.bindings import SOFT, Bindings
from gpu_ialns.model.fleet import VehicleType, distance_rates
from gpu_ialns.model.left_out import groups_by_leader, is_optional
from gpu_ialns.model.plan import Route
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.vehicles import shift_of

SAMPLE = 1000  # of the orders


def has_preferences(problem: Problem) -> bool:
    return any(any(getattr(problem, field)) for field in SOFT)


def preference_price(problem: Problem, objective: str) -> float:
    """Return the stated price, or else the mean cost of a trip to one order and back."""
    if problem.preference_cost is not None or not has_preferences(problem):
        return float(problem.preference_cost or 0)
    rows = problem.customers[:: len(problem.customers) // SAMPLE + 1]
    starts = np.c_[sorted({shift_of(problem, kind).start for kind in problem.fleet})]
    kinds = problem.fleet if objective == "cost" else [VehicleType()]
    per_distance = max(distance_rates(kinds))
    per_time = max(kind.driving_cost + kind.duration_cost for kind in kinds)
    price = 0.0
    for measure, rate in ((problem.distance, per_distance), (problem.duration, per_time)):
        trips = (measure(starts, rows) + measure(rows, starts)).min(axis=0)
        price += rate * float(trips.mean(where=trips < inf)) if (trips < inf).any() else 0.0
    return price or 1.0


def missed(problem: Problem, routes: Iterable[Route]) -> Iterator[tuple[int, str]]:
    """Yield the row and the field of each preference that these routes miss."""
    bindings = Bindings(problem)
    for route in routes if bindings.soft else ():
        for stop in route.stops:
            for field in bindings.soft if stop.row < len(problem.ids) else ():
                if not bindings.suits(field, stop.row, route.vehicle):
                    yield stop.row, field


def missed_if_left_out(problem: Problem) -> Rows:
    """Return how many preferences each row is charged for if it is left out."""
    counts = np.zeros(len(problem.ids), np.intp)
    if not has_preferences(problem):
        return counts
    for field in SOFT:
        counts += list(map(bool, getattr(problem, field)))
    groups = zip(
        groups_by_leader(problem).items(), Relations(problem).alternatives.values(), strict=True
    )
    for (leader, rows), choices in groups:
        counts[rows], counts[leader] = 0, max(counts[stops].sum() for stops in choices)
    return counts * is_optional(problem)
