"""Offers on random days under any mix of rules, against trying every position."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from gpu_ialns import check, offer
from gpu_ialns.judge.walk import Day
from gpu_ialns.planning.offers.hosts import Hosts
from gpu_ialns.planning.offers.insertions import Insertions
from gpu_ialns.planning.offers.relaxation import least_cost
from gpu_ialns.planning.replanning.snapshot import snapshot
from gpu_ialns.report.ties import Ties
from tests.judge.simulation import with_periods
from tests.planning.offers import brute_force
from tests.problems import FEATURES, without_roads
from tests.rules.problems import RULES, ruled_problem
from tests.rules.ties import TIES

NOISE = 1e-6


def random_problem(seed, rng, ties):
    names = [*rng.choice(RULES, rng.integers(8), replace=False)]
    names += [*rng.choice(FEATURES, rng.integers(4), replace=False)]
    names += [name for name in ("trips", "shipments", "hourly") if rng.random() < 0.3]
    problem = ruled_problem(seed, int(rng.integers(5, 10)), *names, *ties)
    size = len(problem.ids)
    if rng.random() < 0.3:  # Legs of any length, whatever the places.
        distances, durations = rng.integers(1, 70, (2, size, size))
        problem = problem.replace(distances=distances, durations=durations)
    problem = without_roads(problem, 0.15) if rng.random() < 0.1 else problem
    roomy = [replace(kind, capacity=[2 * c for c in kind.capacity]) for kind in problem.fleet]
    fleet = roomy if rng.random() < 0.5 else problem.fleet
    return problem.replace(fleet=fleet, margin=rng.choice([0, 0, 25]))


def is_tied(problem, row):
    return Ties(problem).demands(row) or problem.one_of[row] or problem.preferred_driver[row]


def random_day(seed, ties, in_traffic):
    """A problem, a plan that may be broken or under way, and a row that is on no route."""
    rng = np.random.default_rng([seed, 3])
    problem = random_problem(seed, rng, ties)
    problem = with_periods(problem.replace(max_ride=np.inf), seed) if in_traffic else problem
    rows = rng.permutation(problem.customers).tolist()
    row, *others = sorted(rows, key=lambda row: not is_tied(problem, row))
    # Orders that belong together cannot be offered one at a time.
    loose = problem.replace(together=None)
    plan = check(loose, [])
    for other in others[rng.integers(2) :]:
        is_left = other in [left.id for left in plan.unserved]
        if is_left and (found := offer(loose, plan, other)[0]).fits:
            plan = found.accept()[1]
    pair = next((pair for pair in problem.shipments.tolist() if row in pair), [])
    gone = [row] if rng.random() < 0.2 else [row, *pair]
    routes = {route.vehicle: route.visits for route in plan.routes}
    routes = {vehicle: [x for x in visits if x not in gone] for vehicle, visits in routes.items()}
    if routes and rng.random() < 0.25:
        rng.shuffle(routes[rng.choice([*routes])])
    plan = check(problem, routes.values(), [*routes])
    plan = check(problem, plan)  # A reload may have come to either end of a route.
    if plan.routes and rng.random() < 0.4:
        now = rng.uniform(0, 1.1 * max(route.finish for route in plan.routes))
        plan = check(problem, plan, underway=snapshot(problem, plan, now))
    opens = int(max(plan.underway.now - 30, 0) if plan.underway else 0) + int(rng.integers(200))
    return problem, plan, row, (opens, opens + int(rng.choice([0, 30, 100, 400])))


def assert_bounds_hold(problem, plan, booked, row, fits):
    """Every insertion that fits is a candidate, and neither of its bounds is above its cost."""
    if not fits:
        return
    hosts, visits = Hosts(problem, plan), next(iter(fits))[1]
    served = {*problem.depots, *(name for route in plan.routes for name in route.customers)}
    order = tuple(name for name in visits if name not in served)
    insertions = Insertions(hosts, order, charges=[0] * len(hosts.all))
    day, bounds = Day(booked, [], hosts.going_on), {}
    for bound, index, rows in insertions.in_order(day.lookups, insertions.misses):
        host = hosts.all[index]
        if (key := (host.route.vehicle, tuple(rows))) in fits:
            (walk,) = day.walked([host.route._replace(rows=rows)])
            bounds[key] = max(bound, least_cost(walk, host) - insertions.baselines[index])
    assert bounds.keys() == fits.keys()
    assert all(bounds[key] <= cost + NOISE for key, cost in fits.items())


def kinds_of_answer(seed, ties=(), in_traffic=False):
    """Compare one offer with brute force, and say what sort of case it was."""
    problem, plan, row, slot = random_day(seed, ties, in_traffic)
    booked = brute_force.booked(problem, row, slot)
    fits, (found,) = brute_force.fits(booked, plan, row), offer(problem, plan, row, [slot])
    assert (found.fits, bool(found.reason)) == (bool(fits), not fits), seed
    assert_bounds_hold(problem, plan, booked, row, fits)
    if not fits:
        return ["no fit", *["tie"] * ("it must be" in found.reason)]
    old_stops = {name for route in plan.routes for name in route.visits}
    order = {*found.route.customers} - old_stops
    charges = {vehicle: brute_force.charge(problem, vehicle, order) for vehicle, _ in fits}
    least = min(cost + charges[vehicle] for (vehicle, _), cost in fits.items())
    assert found.extra_cost + charges[found.vehicle] == pytest.approx(least, abs=NOISE), seed
    assert bool(found.missed) == bool(charges[found.vehicle])
    assert found.extra_cost == pytest.approx(fits[found.vehicle, tuple(found.route.visits)])
    accepted, new = found.accept()
    assert found.route in new.routes
    assert check(booked, new) == new == check(accepted, new)
    assert slot[0] - NOISE <= found.start <= slot[1] + NOISE
    old = next((route for route in plan.routes if route.vehicle == found.vehicle), None)
    facts = {
        "idle": old is None,
        "new trip": old and found.route.trips > old.trips,
        "shipment": found.route.stops[found.position].partner is not None,
        "under way": old and plan.underway and old.departure < plan.underway.now,
        "broken": plan.violations,
        "missed": found.missed,
        "dearer": found.extra_cost > min(fits.values()) + NOISE,
    }
    return ["fit", *(name for name, holds in facts.items() if holds)]


@pytest.mark.slow
def test_an_offer_is_the_cheapest_insertion_that_the_judge_passes():
    seen = Counter(kind for seed in range(60) for kind in kinds_of_answer(seed))
    assert {*seen} == {"fit", "no fit", "idle", "new trip", "shipment", "under way", "broken"}


@pytest.mark.slow
def test_an_offer_goes_by_the_true_times_in_traffic():
    seen = Counter(
        kind for seed in range(22, 30) for kind in kinds_of_answer(seed, in_traffic=True)
    )
    assert {"fit", "no fit", "idle"} <= {*seen}


def some_ties(seed):
    return np.random.default_rng(seed).choice(TIES, 2 + seed % 4, replace=False).tolist()


@pytest.mark.slow
def test_an_offer_keeps_every_tie_and_counts_missed_preferences():
    seeds = range(27, 49)
    seen = Counter(kind for seed in seeds for kind in kinds_of_answer(seed, some_ties(seed)))
    assert {"fit", "tie", "idle", "under way", "missed", "dearer"} <= {*seen}
