"""Seeded random problems under any mix of the further rules."""

from dataclasses import replace
from math import inf, nan

import numpy as np

from gpu_ialns import Break, Problem, VehicleType, read
from tests.judge.simulation import with_periods
from tests.paths import INSTANCES
from tests.problems import FEATURES, random_problem
from tests.rules.ties import TIES, with_ties

DAY_FILES = INSTANCES / "full-day.csv", INSTANCES / "full-day-vehicles.csv"
RULES = (
    *("trips", "releases", "shipments", "several-windows", "breaks", "rests", "skills"),
    *("max-stops", "priorities", "setups", "own-service", "own-speed", "profiles", "hourly"),
    *("overtime", "max-driving", "soft", "rides"),
)
RULES_IN_TRAFFIC = tuple(rule for rule in RULES if rule != "rides")  # which the model refuses


def example_day():
    return read(DAY_FILES[0], fleet=DAY_FILES[1])


def ruled_problem(seed, customers, *names):
    """`names` are rules, ties, "traffic", and features of `random_problem`."""
    rules, features = {*names} & {*RULES}, {*names} - {*RULES, *TIES, "traffic"}
    features |= {"types"} if {"vehicle", "territory"} & {*names} else set()
    features |= {"depots"} if "depot" in names else set()
    features |= {"types"} if rules & {"skills", "own-service", "own-speed", "profiles"} else set()
    features |= {"windows"} if rules & {"soft", "hourly"} else set()
    features |= {"few-vehicles"} if rules & {"trips", "priorities"} else set()
    problem, rng = random_problem(seed, customers, *features), np.random.default_rng([seed, 1])
    changes = _of_orders(problem, rng, rules)
    if "shipments" in rules:
        changes |= _shipments(problem, rng)
    fleet = [_of_type(problem, kind, k, rng, rules) for k, kind in enumerate(problem.fleet)]
    problem = with_ties(problem.replace(**changes, fleet=fleet), seed, names)
    return with_periods(problem, seed) if "traffic" in names else problem


def tiny_problem(seed, most_customers=7):
    """From 4 customers, under 6 to 10 rules. Two in three have asymmetric matrices, and half of
    those have legs of any length, whatever the places."""
    rng = np.random.default_rng([seed, 2])
    rules = rng.choice(RULES, rng.integers(6, 11), replace=False).tolist()
    features = {*rng.choice(FEATURES, rng.integers(5), replace=False).tolist()} - {"roads"}
    travel, customers = (
        rng.choice(["straight", "roads", "any"]),
        rng.integers(4, most_customers + 1),
    )
    problem = ruled_problem(seed, customers, *rules, *features, *{travel} & {"roads"})
    if travel != "any":
        return problem
    size = len(problem.ids)
    distances, durations = rng.integers(4, 90, (2, size, size)) * (1 - np.eye(size))
    return problem.replace(distances=distances, durations=durations)


def tiny_tied_problem(seed, most_customers=7):
    """From 4 customers, under 2 to 6 ties and 2 to 6 other rules."""
    rng = np.random.default_rng([seed, 4])
    names = [
        name
        for choices, fewest, most in ((TIES, 2, 6), (RULES, 2, 6), (FEATURES, 0, 3))
        for name in rng.choice(choices, rng.integers(fewest, most + 1), replace=False).tolist()
    ]
    return ruled_problem(seed, rng.integers(4, most_customers + 1), *names)


def by_way_of_the_depot(shipments):
    """No road leads from a shipment's first stop to its second."""
    size = 1 + 2 * shipments
    distances, pairs = np.full((size, size), inf), np.arange(1, size).reshape(-1, 2)
    distances[0] = distances[:, 0] = 10
    np.fill_diagonal(distances, 0)
    return Problem(distances=distances, shipments=pairs, fleet=[VehicleType(max_trips=2)])


def _of_orders(problem, rng, rules):
    size, rows = len(problem.ids), problem.customers

    def some(share, low, high, otherwise):
        is_chosen = (rng.random(size) < share) & np.isin(np.arange(size), rows)
        return np.where(is_chosen, rng.integers(low, high, size), otherwise)

    changes = {}
    if "releases" in rules:
        changes["release"] = some(0.5, 1, 150, -inf)
    if "several-windows" in rules:
        ends = np.cumsum(rng.integers(10, 110, (size, 6)), axis=1).reshape(size, 3, 2)
        windows = [ends[row, : rng.integers(2, 4)].tolist() for row in range(size)]
        is_chosen = some(0.6, 1, 2, 0) > 0
        changes["windows"] = [
            w if chosen else None for w, chosen in zip(windows, is_chosen, strict=True)
        ]
        changes["ready"] = np.where(is_chosen, 0, problem.ready)
        changes["due"] = np.where(is_chosen, inf, problem.due)
    if "skills" in rules:
        changes["skills"] = [["ice"] * skill for skill in some(0.4, 1, 2, 0)]
    if "priorities" in rules:
        changes["priority"] = some(0.6, 1, 4, 0)
    if "setups" in rules:
        points = problem.coordinates.copy()
        points[rows[1::2]] = points[rows[: len(rows) // 2 * 2 : 2]]
        changes |= {"setup": some(0.8, 1, 30, 0), "coordinates": points}
    if "own-service" in rules:
        changes["service_by_type"] = np.transpose([some(0.5, 0, 40, nan) for _ in problem.fleet])
    if "profiles" in rules:
        straight = problem.distance(*np.ix_(range(size), range(size)))
        matrices = np.round(straight * rng.uniform(0.6, 1.6, (2, size, size)), 1)
        changes["profiles"] = {"bike": dict(zip(("distances", "durations"), matrices, strict=True))}
    if "soft" in rules:
        changes["late_cost"] = some(0.7, 0, 8, inf) / 4
        changes["late_cost"][rows[0]] = 0.5
        changes["max_late"] = some(0.6, 5, 80, inf)
    if "rides" in rules:
        changes["max_ride"] = some(0.6, 60, 220, inf)
    return changes


def _shipments(problem, rng):
    count = max(len(problem.customers) // 3, len(problem.customers) > 1)
    pairs = rng.permutation(problem.customers)[: 2 * count].reshape(-1, 2)
    delivery, pickup = problem.delivery.copy(), problem.pickup.copy()
    delivery[pairs] = pickup[pairs[:, 1]] = 0
    return {"shipments": pairs, "delivery": delivery, "pickup": pickup}


def _of_type(problem, kind, index, rng, rules):
    def number(low, high):
        return int(rng.integers(low, high))

    changes = {}
    if "trips" in rules:
        changes |= {"max_trips": [None, 2, 3][number(0, 3)], "reload_time": number(0, 20)}
        changes["reload_depots"] = problem.depots[number(0, len(problem.depots)) :]
        changes["capacity"] = [capacity // 2 + 4 for capacity in kind.capacity]
    if "rests" in rules and (index or "breaks" not in rules):
        changes["breaks"] = [Break(length=number(5, 40), after=number(45, 200))]
    elif "breaks" in rules:
        opens, load = number(100, 150), [number(10, 50) for _ in kind.capacity]
        first = [(opens, opens + number(0, 40)), (opens + 60, opens + 70)][: number(1, 3)]
        changes["breaks"] = [
            Break(length=number(5, 30), windows=first, max_load=[load, inf][number(0, 2)]),
            Break(length=number(5, 20), windows=[(opens + number(0, 90), opens + 110)]),
        ][: number(1, 3)]
    if "hourly" in rules:
        changes |= {f"{n}_cost": number(0, 8) / 4 for n in ("driving", "service", "duration")}
    if "overtime" in rules:
        changes |= {"overtime_after": number(50, 250), "overtime_cost": number(1, 12) / 4}
    for rule, applies, field, value in (
        ("skills", index == 0, "skills", ["ice"]),
        ("max-stops", True, "max_stops", number(2, 5)),
        ("max-driving", True, "max_driving", number(150, 300)),
        ("own-speed", index == 0, "speed", number(3, 9) / 4),
        ("profiles", index == 1, "profile", "bike"),
    ):
        changes |= {field: value} if rule in rules and applies else {}
    return replace(kind, **changes)
