import json

import pytest
import vrplib

from gpu_ialns.formats.plans import sol
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.result import OperatorStats, Progress, Result
from tests.formats.samples import edited
from tests.paths import SAMPLES


@pytest.fixture
def problem():
    return read(SAMPLES / "wang-chen.txt")


def saved(folder, text):
    (folder / "plan").write_text(text, encoding="utf-8")
    return folder / "plan"


@pytest.mark.parametrize("name", ["plan.sol", "plan-v1.json"])
def test_samples(problem, name):
    stored = read_plan(SAMPLES / name, problem)
    # 5 + 5 + 10, and 2.5 each way
    assert (stored.routes, stored.vehicles, stored.cost) == ([[1, 2], [3]], [1, 2], 25)


def test_the_vrplib_package_reads_our_sol(tmp_path, problem):
    path = saved(tmp_path, sol.render(problem, check(problem, [[1, 2], [3]])))
    assert vrplib.read_solution(path) == {"routes": [[1, 2], [3]], "cost": 25}


@pytest.mark.parametrize(
    ("ids", "numbers"),
    [
        ([9, 30, 20, 10], "30 20"),
        (["depot", "30", "20", "10"], "30 20"),
        (["d", "007", "1", "ü"], "1 2"),
    ],
)
def test_sol_holds_ids_or_else_rows(tmp_path, problem, ids, numbers):
    problem = problem.replace(ids=ids)
    text = sol.render(problem, check(problem, [ids[1:3], ids[3:]]))
    assert text.startswith(f"Route #1: {numbers}\n")
    assert read_plan(saved(tmp_path, text), problem).routes == [ids[1:3], ids[3:]]


def test_in_a_mixed_fleet_route_k_is_vehicle_k(tmp_path):
    problem = read(SAMPLES / "fleet.vrp")
    plan = check(problem, [[2], [3]], [3, 4])
    text = sol.render(problem, plan)
    assert text.startswith("Route #1:\nRoute #2:\nRoute #3: 2\nRoute #4: 3\n")
    for content in (text, text.replace("Route #1:\n", ""), json.dumps(plan_to_dict(problem, plan))):
        stored = read_plan(saved(tmp_path, content), problem)
        assert check(problem, stored.routes, stored.vehicles) == plan


def test_an_empty_plan_round_trips(tmp_path, problem):
    path = saved(tmp_path, sol.render(problem, check(problem, [])))
    assert read_plan(path, problem).routes == []


def test_json_gives_back_history_and_operators(tmp_path, problem):
    history = (Progress(0.1, 0, 0.0, float("inf"), 0, 3), Progress(0.5, 90, 1.0, 25.0, 2, 0))
    operators = (OperatorStats("random", "destroy", 90, 1.0),)
    plan = check(problem, [[1, 2], [3]])
    result = Result(plan, history, operators, "cpu", "tuned", "cost", 4, 0, 90, 0.2, 0.5, False, ())
    document = plan_to_dict(problem, plan, result)
    stored = read_plan(saved(tmp_path, json.dumps(document, allow_nan=False)), problem)
    assert (stored.history, stored.operators) == (history, operators)
    assert document.keys() >= json.loads((SAMPLES / "plan-v1.json").read_text()).keys()
    # It leaves with 30, hands over 15 and takes 12.
    assert document["routes"][0]["stops"][0]["load"] == 27


def test_a_missing_road_still_gives_strict_json(tmp_path):
    problem = read(edited(tmp_path, "matrix.vrp", ("7 11", "inf 11")))
    document = plan_to_dict(problem, check(problem, [[1, 3], [2]]))
    assert json.loads(json.dumps(document, allow_nan=False))["feasible"] is False


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("Route #1: 1 two\n", "line 1, Route #1: 'two' is not a whole number"),
        ("Route #1: 1\n2 3\n", "line 2: a route is one line"),
        ('{"format": "gpu-ialns-plan", "version": 3}', "upgrade"),
        ('{"format": "gpu-ialns-problem", "version": 1}', "must be 'gpu-ialns-plan'"),
        ('{"routes": [\n{"customers": 4}]}', r"line 2, routes\[0\].customers"),
    ],
)
def test_refusals(tmp_path, problem, text, message):
    with pytest.raises(InputError, match=message):
        read_plan(saved(tmp_path, text), problem)
