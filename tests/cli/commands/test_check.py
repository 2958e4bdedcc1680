import pytest

from gpu_ialns.bench.generate import generate
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.model.problem import Problem
from tests.cli.running import run

SQUARE = Problem(coordinates=[(0, 0), (10, 0), (10, 10), (0, 10)], delivery=5, capacity=15)


@pytest.fixture
def check(tmp_path):
    def check(plan, *flags, problem=SQUARE):
        write_problem(problem, tmp_path / "problem.json")
        (tmp_path / "plan.sol").write_text(plan)
        return run("check", tmp_path / "problem.json", tmp_path / "plan.sol", *flags)

    return check


def test_a_feasible_plan_exits_0(check):
    outcome = check("Route #1: 1 2 3\nCost 40\n")
    assert outcome.code == 0
    assert "feasible: 3 of 3 customers served" in outcome.out
    assert "40 (Euclidean, unrounded)" in outcome.out
    assert "The stated cost, 40, is right." in outcome.out


def test_violations_and_missing_customers_are_named(check):
    outcome = check("Route #1: 1 2\n", "--capacity", 8)
    assert outcome.code == 1
    assert "route 1: load 10 on leaving the depot is 2 over the capacity of 8" in outcome.out
    assert "3: on no route" in outcome.out


def test_json_names_the_convention_of_the_stated_cost(check):
    plan = "Route #1: 1 3\nRoute #2: 2\nCost 62.3\n"  # 20 + 3 × 14.1
    stated = check(plan, "--json").json["stated_cost"]
    assert (stated["matches"], stated["rounding"], stated["scale"]) == (False, "dimacs", 1)
    assert check(plan, "--json", "--round", "dimacs").json["stated_cost"]["matches"]


def test_straight_lines_on_the_globe_are_called_so(check):
    assert "straight lines" in check("Route #1: 1\n", problem=SQUARE.replace(geographic=True)).out


def test_hundreds_of_routes_make_a_short_table(check):
    plan = "".join(f"Route #{k}: {k}\n" for k in range(1, 301))
    outcome = check(plan, problem=generate(300))
    assert len(outcome.out.splitlines()) < 40
    assert "275 more" in outcome.out


def test_users_text_stays_text(check):
    problem = SQUARE.replace(ids=[0, 1, "[bold]x[/]", "a\x1b[2J\nb"])
    outcome = check("Route #1: 1\n", problem=problem)
    assert "  [bold]x[/]: " in outcome.out
    assert "  a\\x1b[2J\\nb: " in outcome.out
