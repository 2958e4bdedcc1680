"""The further rules in problem files and plan files."""

import json
from dataclasses import replace
from math import inf

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import InputError, check, read, solve, write
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.model.usage import rules_of
from tests.paths import ROOT, SAMPLES
from tests.rules.mixes import MIXES
from tests.rules.problems import RULES, example_day, ruled_problem

SCHEMA = json.loads((ROOT / "docs/problem.schema.json").read_text())
VALIDATOR = jsonschema.validators.validator_for(SCHEMA)(SCHEMA)
LI_LIM = """\
2 10 1
0 0 0 0 0 200 0 0 0
1 3 4 6 0 100 5 0 2
2 6 8 -6 20 100 5 1 0
3 0 5 7 0 100 5 0 4
4 0 9 -7 0 100 5 3 0
"""
PDPTW = """\
NAME : pair
TYPE : PDPTW
DIMENSION : 3
VEHICLES : 1
CAPACITY : 10
EDGE_WEIGHT_TYPE : EXACT_2D
NODE_COORD_SECTION
1 0 0
2 6 8
3 3 4
PICKUP_AND_DELIVERY_SECTION
1 0 0 200 0 0 0
2 6 0 100 5 0 3
3 -6 0 100 5 2 0
DEPOT_SECTION
1
-1
EOF
"""
VRPB = """\
NAME : back
TYPE : VRPB
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 20 0
4 30 0
{}DEPOT_SECTION
1
-1
EOF
"""
BACKHAULS_AS_AMOUNTS = "DEMAND_SECTION\n1 0\n2 4\n3 0\n4 4\nBACKHAUL_SECTION\n1 0\n2 0\n3 9\n4 0\n"
BACKHAULS_AS_A_LIST = "DEMAND_SECTION\n1 0\n2 4\n3 9\n4 4\nBACKHAUL_SECTION\n3 -1\n"


def read_text(folder, name, text):
    (folder / name).write_text(text)
    return read(folder / name)


def judged(path, problem):
    return read_plan(path, problem).judged(problem)


def quick_plan(problem):
    return solve(problem, iterations=100, chains=2).plan


def copied(problem, path):
    write_problem(problem, path)
    return read(path)


def assert_judged_alike(problem, copy):
    """By a plan, and by the same stops in an order that breaks rules."""
    assert rules_of(copy) == rules_of(problem)
    routes = quick_plan(problem).routes
    for step in (1, -1):
        one, other = (
            check(
                each,
                [[each.ids[stop.row] for stop in route.stops][::step] for route in routes],
                [route.vehicle for route in routes],
            )
            for each in (problem, copy)
        )
        assert other.cost == pytest.approx(one.cost)
        assert [(v.kind, round(v.amount, 6)) for v in other.violations] == [
            (v.kind, round(v.amount, 6)) for v in one.violations
        ]


@pytest.mark.slow
@settings(max_examples=60)
@given(st.integers(0, 10**6), MIXES)
def test_json_holds_every_rule_and_fits_its_schema(tmp_path_factory, seed, names):
    problem, folder = ruled_problem(seed, 8, *names), tmp_path_factory.mktemp("json")
    copy = copied(problem, folder / "first.json")
    write_problem(copy, folder / "second.json")
    assert (folder / "second.json").read_text() == (folder / "first.json").read_text()
    VALIDATOR.validate(json.loads((folder / "first.json").read_text()))
    assert_judged_alike(problem, copy)


@pytest.mark.slow
@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "profiles"])
def test_a_workbook_holds_each_rule(tmp_path, rule):
    problem = ruled_problem(1, 8, rule, "windows")
    named = [replace(kind, name=f"type {k}") for k, kind in enumerate(problem.fleet)]
    problem = problem.replace(fleet=named)
    assert_judged_alike(problem, copied(problem, tmp_path / "day.xlsx"))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_the_example_day_survives_a_copy(tmp_path, suffix):
    assert_judged_alike(example_day(), copied(example_day(), tmp_path / f"day{suffix}"))


def test_the_sample_with_rules_still_opens():
    problem = read(SAMPLES / "problem-v2-rules.json")
    plan = judged(SAMPLES / "plan-v1-rules.json", problem)
    stated = json.loads((SAMPLES / "plan-v1-rules.json").read_text())
    assert len(rules_of(problem)) == 15
    assert plan.feasible
    assert plan.cost == pytest.approx(stated["cost"])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".txt", ".vrp", ".vrpspdtw", ".vrpsdptw", ".pdptw", ".csv"])
def test_no_format_drops_a_rule(tmp_path, suffix):
    for rule in RULES:
        problem, path = ruled_problem(2, 6, rule, "windows"), tmp_path / f"{rule}{suffix}"
        try:
            copy = copied(problem, path)
        except InputError as error:
            assert "cannot hold" in str(error)
            assert not path.exists()
        else:
            assert_judged_alike(problem, copy)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".json", ".sol", ".csv", ".xlsx"])
def test_a_plan_with_reloads_and_breaks_reads_back(tmp_path, suffix):
    problem = example_day()
    plan = quick_plan(problem)
    assert any(route.trips > 1 for route in plan.routes)
    assert any(route.breaks for route in plan.routes)
    write(tmp_path / f"plan{suffix}", problem, plan)
    assert judged(tmp_path / f"plan{suffix}", problem).routes == plan.routes


def test_li_and_lim_files_and_their_plans(tmp_path):
    problem = read_text(tmp_path, "pairs.txt", LI_LIM)
    assert problem.shipments.tolist() == [[1, 2], [3, 4]]
    assert problem.pickup[:, 0].tolist() == [0, 6, 0, 7, 0]
    assert not check(problem, [[1, 3, 2, 4]]).feasible  # 13 on board
    write(tmp_path / "pairs.sol", problem, plan := check(problem, [[1, 2, 3, 4]]))
    assert (tmp_path / "pairs.sol").read_text().endswith("Solution\nRoute 1 : 1 2 3 4\n")
    assert judged(tmp_path / "pairs.sol", problem).cost == plan.cost
    assert_judged_alike(problem, copied(problem, tmp_path / "pairs.pdptw"))


def test_lkh_shipments(tmp_path):
    problem = read_text(tmp_path, "pair.pdptw", PDPTW)
    assert problem.shipments.tolist() == [[1, 2]]
    assert [stop.row for stop in quick_plan(problem).routes[0].stops] == [1, 2]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("5 0 2", "5 0 9", "line 3, delivery task: there is no 9"),
        ("5 3 0", "5 1 0", "line 5, delivery task: 4 does not name 3 in return"),
        ("-6 20", "-5 20", "line 4, demand: -5 does not undo"),
        ("4 0 9 -7 0 100 5 3 0\n", "", "line 5, delivery task: there is no 4; is the file cut"),
    ],
)
def test_stops_that_do_not_pair_are_refused(tmp_path, old, new, fault):
    with pytest.raises(InputError, match=fault):
        read_text(tmp_path, "pairs.txt", LI_LIM.replace(old, new))


@pytest.mark.parametrize("sections", [BACKHAULS_AS_AMOUNTS, BACKHAULS_AS_A_LIST])
def test_backhauls_follow_every_delivery(tmp_path, sections):
    problem = read_text(tmp_path, "back.vrp", VRPB.format(sections))
    assert (problem.delivery[2, 0], problem.pickup[2, 0]) == (0, 9)
    assert check(problem, [[1, 3, 2]]).cost == 60
    assert not check(problem, [[1, 2, 3]]).feasible
    assert not check(problem, [[1, 3], [2]]).feasible


def test_multi_trip_files_and_their_plans(benchmarks, tmp_path):
    problem = read(benchmarks / "multi-trip/C201R0.25.vrp")
    plan = judged(benchmarks / "multi-trip/C201R0.25.sol", problem)
    assert problem.fleet[0].max_trips is None
    assert np.max(problem.release) > -inf
    write(tmp_path / "plan.sol", problem, plan)
    ours, theirs = (
        [line.split() for line in path.read_text().splitlines() if line.startswith("Route")]
        for path in (tmp_path / "plan.sol", benchmarks / "multi-trip/C201R0.25.sol")
    )
    assert ours == [line for line in theirs if len(line) > 2]
    assert_judged_alike(problem, copied(problem, tmp_path / "copy.vrp"))
