"""Problems with split orders, for the tests of every folder."""

import numpy as np

from gpu_ialns import Problem
from tests.rules.problems import ruled_problem


def line(**changes):
    """Return orders of 6, 8 and 6 on a line, which fit two vehicles of 10 only if B is split."""
    given = {"coordinates": [(0, 0), (1, 0), (2, 0), (3, 0)], "ids": ["depot", "A", "B", "C"]}
    return Problem(**given | {"delivery": [0, 6, 8, 6], "capacity": 10, "split": True} | changes)


def shared(first, second):
    return [["A", ("B", first)], [("B", second), "C"]]


def scattered(customers=12, **changes):
    """Return orders that each fill from a third to three quarters of a vehicle."""
    random = np.random.default_rng(5)
    return Problem(
        coordinates=[(0, 0), *random.uniform(10, 30, (customers, 2))],
        delivery=[0, *random.integers(7, 16, customers)],
        **{"capacity": 20, "split": True} | changes,
    )


def with_large_orders(seed, customers, *names):
    """Return a problem under these rules, some of whose orders no vehicle can take whole."""
    problem = ruled_problem(seed, customers, *names)
    factors = np.random.default_rng(seed).choice([1, 2, 5], (len(problem.ids), 1))
    factors[problem.shipments] = 1
    amounts = {side: getattr(problem, side) * factors for side in ("delivery", "pickup")}
    return problem.replace(**amounts, split=True)


def amounts_of(plan, order):
    """Return the deliveries of an order's parts, by their numbers."""
    stops = (stop for route in plan.routes for stop in route.stops if stop.id == order)
    return [stop.delivery for stop in sorted(stops, key=lambda stop: stop.part)]
