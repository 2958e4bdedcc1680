"""Seeded random problems, with any mix of features."""

from dataclasses import replace

import numpy as np

from gpu_ialns import Problem, VehicleType

BASIC_FEATURES = ("windows", "roads", "few-vehicles", "fixed-cost")
FLEET_FEATURES = (
    *("types", "depots", "open", "shifts", "max-distance", "max-duration", "max-work"),
    *("dimensions", "optional", "allowed"),
)
FEATURES = BASIC_FEATURES + FLEET_FEATURES


def random_problem(seed, customers, *features):
    """Deliveries and pickups on a 100 x 100 square. `roads` are asymmetric and have shortcuts."""
    assert set(features) <= set(FEATURES)
    rng = np.random.default_rng(seed)
    depots = 2 if "depots" in features else 1
    size, dimensions = depots + customers, 2 if "dimensions" in features else 1
    is_customer = np.arange(size) >= depots
    points = rng.integers(0, 101, (size, 2))
    data = {
        "coordinates": points,
        "delivery": rng.integers(0, 20, (size, dimensions)) * is_customer[:, None],
        "pickup": rng.integers(0, 20, (size, dimensions)) * is_customer[:, None],
        "service": rng.integers(0, 10, size) * is_customer,
    }
    if "windows" in features:
        data["ready"] = rng.integers(0, 300, size) * is_customer
        data["due"] = np.where(is_customer, data["ready"] + rng.integers(40, 200, size), 650)
    if "roads" in features:
        straight = np.linalg.norm(points[:, None] - points, axis=2)
        data["distances"] = np.round(straight * rng.uniform(0.7, 2, (size, size)), 1)
        data["durations"] = np.round(straight * rng.uniform(0.5, 2, (size, size)))
    if "optional" in features:
        optional = (rng.random(size) < 0.6) & is_customer
        data["penalty"] = np.where(optional, rng.integers(5, 120, size), np.inf)
    kinds = 2 if {"types", "depots", "allowed"} & set(features) else 1
    if "allowed" in features:
        data["allowed"] = rng.random((size, kinds)) < 0.75
    fleet = [_random_type(rng, kind, customers, dimensions, features) for kind in range(kinds)]
    return Problem(**data, fleet=fleet, depot=range(depots))


def capacity_problem(seed, customers, stops, *features):
    """Deliveries alone, of which about so many fill a vehicle."""
    problem = random_problem(seed, customers, *features)
    count = customers // stops + 1 if "few-vehicles" in features else None
    fleet = [replace(kind, capacity=10 * stops, count=count) for kind in problem.fleet]
    return problem.replace(pickup=np.zeros_like(problem.pickup), fleet=fleet)


def without_roads(problem, share):
    """The same problem, with this share of its roads missing."""
    rows = np.arange(len(problem.ids))
    missing = np.random.default_rng(0).random((len(rows), len(rows))) < share
    distances = problem.distance(rows[:, None], rows)
    return problem.replace(distances=np.where(missing & (rows[:, None] != rows), np.inf, distances))


def sparse_problem(seed, customers, routes, other_roads):
    """One-way roads: those of a hidden plan that serves all, and a few others from each place."""
    rng, size = np.random.default_rng(seed), customers + 1
    distances = np.full((size, size), np.inf)
    for stops in np.array_split(1 + rng.permutation(customers), routes):
        distances[[0, *stops], [*stops, 0]] = rng.integers(1, 21, len(stops) + 1)
    others = rng.integers(size, size=(size, other_roads))
    distances[np.arange(size)[:, None], others] = rng.integers(1, 21, others.shape)
    np.fill_diagonal(distances, 0)
    return Problem(distances=distances, vehicles=routes)


def _random_type(rng, kind, customers, dimensions, features):
    def maybe(feature, low, high, otherwise):
        return int(rng.integers(low, high)) if feature in features else otherwise

    return VehicleType(
        count=maybe("few-vehicles", 1 + customers // 8, 3 + customers // 8, None),
        capacity=rng.integers(30, 70, dimensions).tolist(),
        fixed_cost=maybe("fixed-cost", 10, 200, 0),
        unit_cost=maybe("types", 2, 9, 4) / 4,
        start=kind if "depots" in features else None,
        end=maybe("depots", 0, 2, None),
        open_route="open" in features and kind == 0,
        shift_start=maybe("shifts", 0, 100, -np.inf),
        shift_end=maybe("shifts", 300, 600, np.inf),
        max_distance=maybe("max-distance", 150, 300, np.inf),
        max_duration=maybe("max-duration", 150, 320, np.inf),
        max_work=maybe("max-work", 150, 300, np.inf),
    )


def with_one_vehicle(problem):
    return problem.replace(fleet=[replace(problem.fleet[0], count=1)])
