from functools import partial
from itertools import pairwise, permutations, product
from math import inf

import numpy as np
import pytest

from gpu_ialns import EngineError, Problem, VehicleType, check
from gpu_ialns.bench.peers import running
from gpu_ialns.bench.peers.running import PEERS, require_modelled, run_peer
from gpu_ialns.bench.solvers import execute
from tests.bench.support import peer_job

AlgorithmParameters = pytest.importorskip("hygese").AlgorithmParameters

from gpu_ialns.bench.peers.hgs_search import data_of, search  # noqa: E402

POINTS, LOADS = np.random.default_rng(3).uniform(-40, 40, (5, 2)), np.array([0, 3, 4, 5, 3])
SMALL = Problem(coordinates=POINTS, delivery=LOADS, capacity=8)
OPEN_ROAD = SMALL.replace(capacity=inf, service=10)


def least_cost(problem):
    customers = [problem.ids[row] for row in problem.customers]
    plans = []
    for order, cuts in product(permutations(customers), product((0, 1), repeat=3)):
        ends = [0, *(place for place in (1, 2, 3) if cuts[place - 1]), 4]
        routes = [order[first:last] for first, last in pairwise(ends)]
        if routes == sorted(routes):
            plans.append(check(problem, routes))
    return min(plan.cost for plan in plans if plan.feasible)


PROBLEMS = {
    "negative coordinates": SMALL,
    "rounded": SMALL.replace(coordinates=POINTS / 20, rounding="nearest"),
    "tiny figures": SMALL.replace(coordinates=POINTS / 1e6, delivery=LOADS / 1e4, capacity=8e-4),
    "huge figures": SMALL.replace(coordinates=POINTS * 1e6, delivery=LOADS * 1e6, capacity=8e6),
    "depot inside": SMALL.replace(depot=2, delivery=3, ids=list("abcde")),
    "one-way roads": SMALL.replace(coordinates=None, distances=50 - 40 * np.eye(5, k=-1)),
    "no loads": Problem(coordinates=POINTS),
    "one spot": SMALL.replace(coordinates=np.zeros((5, 2))),
    "few vehicles": SMALL.replace(vehicles=2),
    "distance limit": OPEN_ROAD.replace(fleet=[VehicleType(max_distance=140)]),
    "work limit": OPEN_ROAD.replace(speed=2, fleet=[VehicleType(max_work=90)]),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_it_finds_the_optimum_of_what_it_accepts(name, monkeypatch):
    # With no time limit it counts iterations, so that the machine's speed does not matter.
    monkeypatch.setattr("hygese.AlgorithmParameters", partial(AlgorithmParameters, nbIter=300))
    job = peer_job("hgs", PROBLEMS[name], time_limit=0)
    require_modelled(job)
    plan = check(job.problem, search(job).routes)
    assert plan.feasible
    assert plan.cost == pytest.approx(least_cost(job.problem))
    assert plan.vehicles > 1 or "limit" not in name


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"pickup": 1, "due": 500}, "pickup, due"),
        ({"penalty": 5}, "penalty"),
        ({"fixed_cost": 5}, "cost"),
        ({"depot": [0, 1], "delivery": 1}, "several depots"),
        ({"fleet": [VehicleType(), VehicleType()]}, "several vehicle types"),
        ({"delivery": np.c_[LOADS, LOADS], "capacity": (8, 8)}, "several load dimensions"),
        ({"fleet": [VehicleType(max_stops=2)]}, "a limit on stops"),
        ({"fleet": [VehicleType(max_distance=500, max_work=500)]}, "distance"),
        (
            {"fleet": [VehicleType(max_work=500)], "durations": np.ones((5, 5))},
            "travel plus service",
        ),
        ({"distances": np.where(np.eye(5, k=1), inf, 1)}, "missing roads"),
        ({"vehicles": 1}, "a fleet too small"),
        ({"coordinates": POINTS[:2], "delivery": 1}, "fewer than 2 customers"),
    ],
)
def test_what_it_cannot_model_is_refused_by_name(changes, named):
    fleet = {} if "fleet" in changes else {"capacity": 8}
    problem = Problem(**{"coordinates": POINTS, "delivery": LOADS, **fleet, **changes})
    with pytest.raises(EngineError, match=f"HGS-CVRP: it cannot model .*{named}"):
        require_modelled(peer_job("hgs", problem))


def test_a_fixed_cost_matters_only_where_the_objective_counts_it():
    require_modelled(peer_job("hgs", SMALL.replace(fixed_cost=5), "distance"))
    with pytest.raises(EngineError, match="the objective vehicles"):
        require_modelled(peer_job("hgs", SMALL, "vehicles"))


@pytest.mark.parametrize(
    ("demand", "count", "vehicles"),
    [
        (10, None, 16),  # Its own choice is 1.3 × 10 loads + 3.
        (10, 12, 12),
        (10, 500, 16),
        (51, None, 100),  # No two customers share a vehicle, and its own 70 would not do.
    ],
)
def test_the_fleet_is_its_own_choice_if_that_is_allowed_and_enough(demand, count, vehicles):
    problem = Problem(coordinates=np.eye(101, 2), delivery=demand, capacity=100, vehicles=count)
    assert data_of(problem)["num_vehicles"] == vehicles


def test_seeds_0_and_1_are_different_searches():
    problem = Problem(coordinates=np.random.default_rng(0).uniform(0, 99, (60, 2)))
    # In so short a time it makes exactly one plan, which the seed alone decides.
    plans = [
        search(peer_job("hgs", problem, seed=seed, time_limit=1e-9)).routes for seed in (0, 0, 1)
    ]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.slow
def test_the_better_of_two_cores_plans_is_kept():
    problem = Problem(coordinates=np.random.default_rng(0).uniform(0, 99, (60, 2)))
    job = peer_job("hgs", problem, seed=1, time_limit=1e-9, cores=2)
    costs = {check(problem, search(job._replace(seed=seed)).routes).cost for seed in (2, 3)}
    run, plan = execute(job)
    assert len(costs) == 2
    assert run.value == plan.cost == min(costs)


@pytest.mark.slow
def test_a_search_that_hangs_has_no_plan_and_the_next_one_runs(monkeypatch):
    monkeypatch.setitem(running.PEERS, "hgs", PEERS["hgs"]._replace(grace=0.5))
    endless = Problem(coordinates=POINTS[:2])  # Its crossover looks for a second customer for ever.
    jobs = [peer_job("hgs", endless, time_limit=0.05), peer_job("hgs", SMALL, time_limit=0.005)]
    assert [run.feasible for _, run, _ in run_peer(jobs, 1)] == [False, True]
