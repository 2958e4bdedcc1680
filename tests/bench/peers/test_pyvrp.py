from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from gpu_ialns.bench.peers.running import require_modelled
from gpu_ialns.bench.solvers import execute
from gpu_ialns.bench.suite import choose_contenders
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import EngineError, InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem
from tests.bench.support import peer_job

pyvrp = pytest.importorskip("pyvrp")

from pyvrp.search import compute_neighbours  # noqa: E402

from gpu_ialns.bench.peers.pyvrp_file import FileProblem  # noqa: E402
from gpu_ialns.bench.peers.pyvrp_scaled import ScaledProblem  # noqa: E402
from gpu_ialns.bench.peers.pyvrp_search import search  # noqa: E402


def searched(problem, objective="cost"):
    scaled = ScaledProblem(problem, objective)
    best = pyvrp.solve(scaled.data, pyvrp.stop.MaxIterations(50)).best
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


@pytest.mark.slow
def test_pyvrp_and_the_judge_agree_on_every_plan_of_small_problems():
    verdicts = []
    for seed in range(8):
        problem = random_problem(seed)
        scaled = ScaledProblem(problem, "cost")
        data = scaled.data
        for order, cut in product([*permutations(range(3)), (0, 1), (1, 0)], range(4)):
            parts = enumerate([order[:cut], order[cut:]])
            routes = [pyvrp.Route(data, list(part), kind) for kind, part in parts if part]
            solution = pyvrp.Solution(data, routes)
            plan = check(problem, *scaled.routes(solution))
            assert solution.is_feasible() == plan.feasible
            assert scaled.value(solution) == pytest.approx(plan.cost, rel=1e-3)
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


@pytest.mark.slow
def test_two_processes_give_one_judged_plan_and_one_falling_history():
    coordinates = np.random.default_rng(0).uniform(0, 100, (30, 2))
    problem = Problem(coordinates=coordinates, delivery=[0] + [1] * 29, capacity=8)
    run, plan = execute(peer_job("pyvrp", problem, time_limit=0.05, cores=2))
    history = run.history[:-1]  # The last point is the judge's.
    values = [point.value for point in history]
    assert plan.feasible
    assert values == sorted(values, reverse=True)
    assert values[-1] == pytest.approx(plan.cost, rel=1e-3)
    assert history[-1].seconds <= run.seconds


def vrplib_file(folder, header="TYPE: VRPTW", sections=""):
    """Eighty customers, so that each has more others than PyVRP keeps as neighbours."""
    random = np.random.default_rng(0)
    ready = random.integers(700, 5000, 81)
    tables = {
        "NODE_COORD": random.integers(0, 500, (81, 2)),
        "DEMAND": [[0], *random.integers(1, 30, (80, 1))],
        "TIME_WINDOW": [[0, 7000], *np.transpose([ready, ready + 300])[1:]],
    }
    lines = [header, "DIMENSION: 81", "EDGE_WEIGHT_TYPE: EUC_2D", "CAPACITY: 400"]
    for name, rows in tables.items():
        lines += [f"{name}_SECTION", *(" ".join(map(str, [n, *r])) for n, r in enumerate(rows, 1))]
    path = folder / "day.vrp"
    path.write_text("\n".join([*lines, f"{sections}DEPOT_SECTION", "1", "-1", "EOF"]))
    return path


def neighbours(model):
    """As sets: float noise decides the order of two that are equally near."""
    lists = compute_neighbours(model.data)
    return {stop.idx: {other.idx for other in near} for stop, near in lists.items()}


def test_our_scaling_gives_the_neighbours_that_its_own_reader_does(tmp_path):
    path = vrplib_file(tmp_path)
    problem = read(path)
    ours, theirs = ScaledProblem(problem, "cost"), FileProblem.of(path, problem)
    assert neighbours(ours) == neighbours(theirs)


def test_a_plan_through_its_reader_keeps_each_route_on_its_vehicle(tmp_path):
    # The reader makes one type of the odd vehicles and one of the even; we have twenty.
    costs = "".join(f"{n} {1000 * (n % 2)}\n" for n in range(1, 21))
    path = vrplib_file(
        tmp_path, "TYPE: VRPTW\nVEHICLES: 20", f"VEHICLES_FIXED_COST_SECTION\n{costs}"
    )
    problem = read(path)
    as_read = FileProblem.of(path, problem)
    best = pyvrp.solve(as_read.data, pyvrp.stop.MaxIterations(50)).best
    plan = check(problem, *as_read.routes(best))
    assert plan.feasible
    assert as_read.value(best) == pytest.approx(plan.cost)


@pytest.mark.parametrize("header", ["TYPE: OVRP", "TYPE: VRPTW\nDISTANCE: 5000"])
def test_its_reader_is_not_given_a_file_with_a_rule_that_it_would_miss(tmp_path, header):
    path = vrplib_file(tmp_path, header)
    assert FileProblem.of(path, read(path)) is None


def test_the_peer_gets_our_cores_and_time_unless_told_otherwise():
    options = {"time_limit": 2, "threads": 3}
    assert choose_contenders(options, "pyvrp", None)[1].options == {"time_limit": 2, "cores": 3}
    assert choose_contenders(options, "pyvrp", 20)[1].options["time_limit"] == 20
    with pytest.raises(InputError, match="--peer-time-limit"):
        choose_contenders({"iterations": 5}, "pyvrp", None)


def test_a_rule_that_it_would_leave_out_is_refused_by_name():
    problem = Problem(coordinates=[(0, 0), (3, 4)], fleet=[VehicleType(max_stops=3, shift_end=99)])
    with pytest.raises(EngineError, match="PyVRP: it is given a limit on stops only"):
        require_modelled(peer_job("pyvrp", problem))


@pytest.mark.parametrize(("margin", "cost"), [(0, 40), (5, 60)])
def test_it_keeps_the_margin(margin, cost):
    # One route reaches the far customer at 10 + 4 + 10 = 24, within 5 of its window's end.
    problem = Problem(
        coordinates=[(0, 0), (10, 0), (20, 0)], service=4, due=[99, 20, 26], margin=margin
    )
    job = peer_job("pyvrp", problem)
    require_modelled(job)
    assert check(problem, *search(job)[:2]).cost == cost
