import subprocess
import sys

import pytest

from gpu_ialns import Problem, VehicleType
from gpu_ialns.bench.generate import generate
from gpu_ialns.formats.plans.folder import distinct
from gpu_ialns.model.errors import InputError
from gpu_ialns.planning.large_loads import search_within
from gpu_ialns.planning.many import share_cores, solve_many
from gpu_ialns.search.solve import solve
from tests.rules.problems import ruled_problem
from tests.rules.ties import TIES


@pytest.mark.slow
def test_each_problem_gets_the_plan_that_it_would_get_alone():
    budget = {"iterations": 30, "chains": 2, "seed": 4}
    problems, told = [generate(20, seed=1), "missing.txt", generate(30, seed=2)], []
    first, missing, last = solve_many(problems, **budget, threads=1, finished=told.append)
    for outcome in (first, last):
        assert outcome.result.routes == solve(problems[outcome.index], **budget).routes
    assert missing.result is None
    assert "missing.txt" in str(missing.error)
    assert sorted(outcome.index for outcome in told) == [0, 1, 2]


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"resume": "run.ckpt"}])
def test_a_bad_setting_is_raised_not_repeated_for_each_problem(options):
    with pytest.raises(InputError):
        solve_many(["missing.txt"], **options)


@pytest.mark.slow
def test_the_parent_tries_no_engine_and_so_holds_no_gpu():
    program = (
        "import sys, gpu_ialns\n"
        "problem = gpu_ialns.Problem(coordinates=[(0, 0), (3, 4)])\n"
        "print(gpu_ialns.solve_many([problem], iterations=1)[0].result.cost)\n"
        "print({'jax', 'gpu_ialns.engines.cuda.engine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "10.0\nset()\n"


def test_the_last_searches_divide_all_the_cores():
    assert share_cores(8, 3) == [2, 3, 3]
    assert share_cores(2, 5) == [1, 1, 1, 1, 2]
    assert share_cores(2, 2) == [1, 1]


def test_a_repeated_name_takes_no_other_file_s_name():
    assert distinct(["day", "Day", "day-2", "day"]) == ["day", "Day-3", "day-2", "day-4"]


@pytest.mark.slow
def test_problems_with_ties_get_the_plans_that_they_would_get_alone():
    budget = {"iterations": 30, "chains": 1, "threads": 1}
    problems = [ruled_problem(seed, 16, *TIES[seed::2]) for seed in range(2)]
    for outcome in solve_many(problems, **budget):
        assert outcome.problem.fleet == problems[outcome.index].fleet
        assert outcome.result.plan == solve(problems[outcome.index], **budget).plan
        assert outcome.result.plan.violations == ()


@pytest.mark.slow
def test_ties_hold_with_loads_that_are_too_large_for_the_kernel():
    problem = Problem(
        coordinates=[(0, 0), (1, 0), (2, 0), (3, 0)],
        delivery=[0, 10**12 + 1, 10**12 - 1, 7],
        fleet=[VehicleType(count=3, capacity=2 * 10**12, drivers=["Ann", "Bob", "Cy"])],
        driver=[None, "Cy", None, "Bob"],
        after=[None, 2, None, None],
    )
    plan, _ = search_within(problem, None, 1, 1, iterations=20, chains=1)
    assert {route.vehicle: route.visits for route in plan.routes} == {2: [3], 3: [2, 1]}
