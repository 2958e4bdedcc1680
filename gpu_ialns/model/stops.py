"""What a problem's columns say together of each stop. Arrays are [rows]."""

from itertools import compress
from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.problem_data import Spans
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.vehicles import reloading_of


def unlocated_rows(problem: Problem) -> list[int]:
    return (
        list(compress(range(len(problem.ids)), problem.unlocated)) if any(problem.unlocated) else []
    )


def windows_of(problem: Problem, row: int) -> Spans:
    return problem.windows[row] or ((float(problem.ready[row]), float(problem.due[row])),)


def earliest_departures(problem: Problem, free: float) -> Floats:
    """Return when a vehicle that is free from then can leave a depot with each order's goods."""
    return np.maximum(free, problem.release)


def is_soft(problem: Problem) -> NDArray[np.bool_]:
    """Return whether each stop may be served late, at a price."""
    return problem.late_cost < inf


def grace(problem: Problem) -> Floats:
    """Return how long after a window closes each service may still start."""
    return np.where(is_soft(problem), problem.max_late, 0.0)


def lateness_prices(problem: Problem) -> Floats:
    """Return the price of each stop's lateness, under any objective; 0 if it may not be late."""
    return np.where(grace(problem) > 0, problem.late_cost, 0.0)


def permitted(problem: Problem) -> NDArray[np.bool_]:
    """Return which types may serve each row, by `allowed`, skills and bindings: [rows, types]."""
    table, bindings = qualified(problem), Bindings(problem)
    return table & bindings.by_type(bindings.permits) if bindings.hard else table


def qualified(problem: Problem) -> NDArray[np.bool_]:
    """Return the same by `allowed` and skills alone, which hold for all of a type's vehicles.

    No type may serve an order that has no place.
    """
    shape = len(problem.ids), len(problem.fleet)
    table = np.ones(shape, bool) if problem.allowed is None else problem.allowed.copy()
    table[unlocated_rows(problem)] = False
    for row, needed in enumerate(problem.skills):
        if needed:
            table[row] &= [needed.issubset(kind.skills) for kind in problem.fleet]
    return table


def stays(problem: Problem, vehicle_type: int) -> tuple[Floats, Floats]:
    """Return a type's service and set-up times. At a depot, its service is reloading."""

    def own(usual: Floats, table: Floats | None) -> Floats:
        given = np.nan if table is None else table[:, vehicle_type]
        return np.where(np.isnan(given), usual, given)

    service = own(problem.service, problem.service_by_type)
    service[list(problem.depots)] = reloading_of(problem, problem.fleet[vehicle_type]).time
    return service, own(problem.setup, problem.setup_by_type)


def sites(problem: Problem) -> Rows:
    """Return a number for each row, which rows at the same place share.

    They have the same `site`, or else the same coordinates, or else no distance between them.
    """
    if problem.coordinates is not None:
        found = np.unique(problem.coordinates, axis=0, return_inverse=True)[1].ravel()
    else:
        is_there = np.asarray(problem.distances) == 0
        found = (is_there & is_there.T).argmax(axis=1)
    stated = len(found) + np.unique(problem.site, return_inverse=True)[1]
    return np.where(problem.site > 0, stated, found)


def partners(problem: Problem) -> tuple[Rows, Rows]:
    """Return the row that each stop's shipment comes from, and the row that it goes to; or -1."""
    origin, destination = np.full((2, len(problem.ids)), -1)
    origin[problem.shipments[:, 1]], destination[problem.shipments[:, 0]] = problem.shipments.T
    return origin, destination


def depot_loads(problem: Problem) -> tuple[Floats, Floats]:
    """Return the deliveries and pickups without the shipments, which pass through no depot."""
    delivery, pickup = problem.delivery.copy(), problem.pickup.copy()
    delivery[problem.shipments] = pickup[problem.shipments] = 0
    return delivery, pickup


def ride_limits(problem: Problem) -> tuple[Floats, Floats]:
    """Return the longest time on board of the goods for each stop, and of those from it.

    An order with no amounts is taken for a delivery.
    """
    collects, limit = problem.pickup.any(axis=1), problem.max_ride
    to_stop = np.where(problem.delivery.any(axis=1) | ~collects, limit, inf)
    to_depot = np.where(collects, limit, inf)
    origins, destinations = problem.shipments.T
    to_stop[destinations] = limit[problem.shipments].min(axis=1)
    to_stop[origins] = to_depot[origins] = inf
    return to_stop, to_depot
