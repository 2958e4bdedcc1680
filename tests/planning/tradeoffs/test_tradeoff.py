from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType, check
from gpu_ialns.planning.tradeoffs.files import figures
from gpu_ialns.planning.tradeoffs.tradeoff import tradeoff
from tests.brute_force import optimum
from tests.rules.problems import ruled_problem
from tests.rules.ties import TIES

QUICK = {"iterations": 400, "chains": 2, "threads": 1}


def spokes(fleet):
    """Six customers whose roads to each other are longer than the way through the depot."""
    distances = np.random.default_rng(0).integers(25, 60, (7, 7))
    distances[0] = distances[:, 0] = 10
    return Problem(distances=distances, delivery=1, fleet=fleet)


def shortest_by_size(problem):
    best = {}
    for counts in product(*(range(kind.count + 1) for kind in problem.fleet)):
        fleet = [
            replace(k, count=n, fixed_cost=0)
            for k, n in zip(problem.fleet, counts, strict=True)
            if n
        ]
        if fleet and (found := optimum(problem.replace(fleet=fleet)))[0] == 0:
            best[sum(counts)] = min(found[1], best.get(sum(counts), inf))
    return best


@pytest.mark.slow
@pytest.mark.parametrize(
    "fleet",
    [
        [VehicleType(count=6, capacity=3, fixed_cost=500)],
        [VehicleType(count=3, capacity=1), VehicleType(count=2, capacity=4)],
    ],
)
def test_each_size_gets_its_shortest_plan(fleet):
    problem = spokes(fleet)
    found = tradeoff(problem, **QUICK)
    assert {plan.vehicles: plan.distance for plan in found.plans} == shortest_by_size(problem)
    assert all(check(problem, plan) == plan and plan.feasible for plan in found.plans)


@pytest.mark.slow
def test_sizes_that_save_nothing_are_left_out():
    problem = Problem(coordinates=[(0, 0), (1, 0), (2, 0), (3, 0)], vehicles=3)
    assert [(plan.vehicles, plan.distance) for plan in tradeoff(problem, **QUICK).plans] == [(1, 6)]


@pytest.mark.slow
def test_optional_customers_run_from_no_vehicle_to_all_served():
    problem = spokes([VehicleType(count=2, capacity=3)]).replace(penalty=1000)
    assert [len(plan.unserved) for plan in tradeoff(problem, **QUICK).plans] == [6, 3, 0]


@pytest.mark.slow
def test_stopping_keeps_what_is_done():
    begun = []

    def during_the_fourth_search(progress):
        begun.append(progress.iterations == 0)
        return sum(begun) == 4

    found = tradeoff(spokes([VehicleType(capacity=3)]), progress=during_the_fourth_search, **QUICK)
    assert found.stopped
    assert (found.plans[0].vehicles, found.plans[-1].vehicles) == (2, 6)
    assert len(found.plans) < 5


def test_the_objective_cannot_be_chosen():
    with pytest.raises(InputError, match="objective"):
        tradeoff(spokes([VehicleType()]), objective="cost")


def test_a_trace_is_refused():
    with pytest.raises(InputError, match="keeps no trace"):
        tradeoff(Problem(coordinates=[(0, 0), (3, 4)]), trace=True)


@pytest.mark.slow
def test_orders_keep_the_vehicles_that_they_name_in_every_size_of_fleet():
    problem = spokes([VehicleType(count=5, drivers=["Ann", "Bob"])]).replace(
        driver=[None, "Bob", *[None] * 5],
        vehicle=[None, None, 5, *[None] * 4],
        preferred_driver=[None, None, None, "Ann", *[None] * 3],
        preference_cost=1000,
    )
    plans = tradeoff(problem, **QUICK).plans
    assert [plan.vehicles for plan in plans] == [2, 3, 4, 5]
    assert all(check(problem, plan) == plan and plan.feasible for plan in plans)
    assert [figures(problem, plan)["missed_preferences"] for plan in plans] == [1, 0, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("against", ["vehicles", "lateness"])
def test_all_ties_hold_in_every_plan(against):
    problem = ruled_problem(1, 14, "soft", *TIES)
    plans = tradeoff(problem, against=against, **QUICK | {"iterations": 50}).plans
    assert plans
    assert all(check(problem, plan) == plan and not plan.violations for plan in plans)
