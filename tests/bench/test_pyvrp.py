from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from gpu_ialns.bench.suite import choose_contenders
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.judge import check
from gpu_ialns.model.problem import Problem

pyvrp = pytest.importorskip("pyvrp")

from gpu_ialns.bench.pyvrp_model import ScaledProblem  # noqa: E402
from gpu_ialns.bench.pyvrp_peer import solve  # noqa: E402


def searched(problem, objective="cost"):
    scaled = ScaledProblem(problem, objective)
    best = pyvrp.solve(scaled.data(), pyvrp.stop.MaxIterations(50)).best
    return check(problem, *scaled.routes(best))


def random_problem(seed):
    """Depots in rows 1 and 3, three customers, two loads, and two very different vehicles."""
    random = np.random.default_rng(seed)
    at_customers = np.array([1, 0, 1, 0, 1])
    ready = 1.7e9 + random.uniform(0, 40, 5) * at_customers
    return Problem(
        coordinates=random.uniform(0, 30, (5, 2)),
        depot=[1, 3],
        ids=list("abcde"),
        delivery=random.uniform(0, 1, (5, 2)) * at_customers[:, None] * [1, 1000],
        pickup=random.uniform(0, 1, (5, 2)) * at_customers[:, None] * [1, 1000],
        ready=ready,
        due=ready + np.where(at_customers, 50, 130),
        service=3.3 * at_customers,
        penalty=[inf, inf, inf, inf, 12.5],
        fleet=[
            VehicleType(count=1, capacity=(1.6, 1800), unit_cost=0.014, start=3, max_duration=70),
            VehicleType(
                count=1, capacity=(2, 1500), fixed_cost=7.5, open_route=True, max_distance=45
            ),
        ],
    )


def test_pyvrp_and_the_judge_agree_on_every_plan_of_small_problems():
    verdicts = []
    for seed in range(8):
        problem = random_problem(seed)
        scaled = ScaledProblem(problem, "cost")
        data = scaled.data()
        for order, cut in product([*permutations(range(3)), (0, 1), (1, 0)], range(4)):
            parts = enumerate([order[:cut], order[cut:]])
            routes = [pyvrp.Route(data, list(part), kind) for kind, part in parts if part]
            solution = pyvrp.Solution(data, routes)
            plan = check(problem, *scaled.routes(solution))
            assert solution.is_feasible() == plan.feasible
            assert scaled.value(solution) == pytest.approx(plan.cost, rel=1e-5)
            verdicts.append(plan.feasible)
    assert 0.1 < np.mean(verdicts) < 0.9


def test_limits_met_exactly_stay_met():
    problem = Problem(
        coordinates=[(0, 0), (0.1, 0), (0.3, 0)],
        delivery=[0, 0.1, 0.2],
        due=[1, 0.1, 0.3],
        capacity=0.3,
    )
    assert [route.customers for route in searched(problem).routes] == [[1, 2]]


def test_missing_roads_and_forbidden_vehicles_are_avoided():
    problem = Problem(
        distances=[[0, 1, 9], [9, 0, inf], [1, 9, 0]],
        fleet=[VehicleType(count=2), VehicleType(count=2, unit_cost=2)],
        allowed=[[True, True], [False, True], [True, True]],
    )
    plan = searched(problem)
    assert plan.feasible
    assert plan.cost == 2 * (1 + 9) + (9 + 1)


@pytest.mark.parametrize(("objective", "vehicles"), [("cost", 1), ("distance", 2), ("vehicles", 1)])
def test_the_objective_decides_on_a_second_vehicle(objective, vehicles):
    problem = Problem(distances=[[0, 1, 1], [1, 0, 5], [1, 5, 0]], fixed_cost=4)
    assert searched(problem, objective).vehicles == vehicles


def test_two_processes_give_one_judged_plan_and_one_falling_history():
    coordinates = np.random.default_rng(0).uniform(0, 100, (30, 2))
    problem = Problem(coordinates=coordinates, delivery=[0] + [1] * 29, capacity=8)
    plan, seconds, history = solve(problem, objective="cost", seed=0, time_limit=0.05, cores=2)
    values = [point.value for point in history]
    assert plan.feasible
    assert values == sorted(values, reverse=True)
    assert values[-1] == pytest.approx(plan.cost, rel=1e-5)
    assert history[-1].seconds <= seconds


def test_the_peer_gets_our_cores_and_time_unless_told_otherwise():
    options = {"time_limit": 2, "threads": 3}
    assert choose_contenders(options, "pyvrp", None)[1].options == {"time_limit": 2, "cores": 3}
    assert choose_contenders(options, "pyvrp", 20)[1].options["time_limit"] == 20
    with pytest.raises(InputError, match="--peer-time-limit"):
        choose_contenders({"iterations": 5}, "pyvrp", None)
