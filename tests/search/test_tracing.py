"""A trace shows what the chains do, and changes nothing."""

import csv
from pathlib import Path

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, Progress, replan, solve, solve_many, write
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.packing.presets import PAPER_OPERATORS
from tests.cli.running import run
from tests.problems import random_problem

PROBLEM = random_problem(0, 25, "windows", "fixed-cost")
PAPER = {"preset": "paper", "chains": 1}


def traced(problem=PROBLEM, **settings):
    return solve(problem, **{"backend": "cpu", "threads": 1} | settings, trace=True)


def test_it_follows_the_papers_schedule_in_the_problems_units():
    result = traced(**PAPER, iterations=1500)
    trace = result.trace
    assert trace["iterations"].tolist() == list(range(10, 1501, 10))
    assert trace["temperature"] == pytest.approx(500 * 0.98 ** (trace["iterations"] // 100))
    assert trace["cost"][-1] == pytest.approx(result.cost, rel=1e-5)
    assert (np.diff(trace["cost"]) <= 0).all()
    assert (trace["current_cost"] >= trace["cost"]).all()
    assert (np.diff(trace["current_cost"]) > 0).any()

    weights = np.array([trace[f"weight_{name}"] for name in PAPER_OPERATORS]).T
    assert (weights[trace["iterations"] < 1000] == 0.2).all()
    assert weights[-1] == pytest.approx([operator.weight for operator in result.operators])
    assert np.ptp(weights[-1]) > 0


@pytest.mark.parametrize("objective", ["cost", "distance", "vehicles"])
def test_a_cold_chains_current_cost_is_the_judges(objective):
    cold = {"cooling_rate": 0.001, "level_iterations": 40, "last_temperature": 1e-12}
    result = traced(**PAPER, iterations=200, objective=objective, parameters=cold)
    judged = result.cost if objective == "cost" else result.distance
    assert result.trace["current_cost"][-1] == pytest.approx(judged, rel=1e-5)


def test_it_counts_whom_the_current_plans_leave_out():
    problem = Problem(coordinates=PROBLEM.coordinates, delivery=1, capacity=20, vehicles=1)
    assert set(traced(problem, **PAPER, iterations=20).trace["current_unserved"]) == {5}


@pytest.mark.parametrize(
    ("problem", "settings"),
    [
        (PROBLEM, {"iterations": 150, "chains": 2}),
        (PROBLEM, {"iterations": 150, "chains": 2, "objective": "vehicles"}),
        (PROBLEM, {"iterations": 12, **PAPER, "backend": "serial"}),
        (PROBLEM.replace(balance=True), {"iterations": 60, "chains": 2}),
        (random_problem(1, 5), {"iterations": 20, "chains": 2}),  # It is solved exactly first.
        pytest.param(PROBLEM, {"iterations": 1300, "chains": 40}, marks=pytest.mark.slow),
        pytest.param(
            random_problem(1, 400), {"iterations": 99, "chains": 8}, marks=pytest.mark.slow
        ),
    ],
)
def test_the_plan_is_the_same_without_it(problem, settings):
    result = traced(problem, **settings)
    usual = solve(problem, **{"backend": "cpu"} | settings)
    assert (result.plan, result.operators, usual.trace) == (usual.plan, usual.operators, {})
    assert (np.diff(result.trace["iterations"]) > 0).all()
    assert result.trace["iterations"][-1] == result.iterations
    assert len({len(column) for column in result.trace.values()}) == 1


def test_unasked_it_reads_no_chain(monkeypatch):
    monkeypatch.setattr("gpu_ialns.search.batch.Batch.records", pytest.fail)
    assert solve(PROBLEM, iterations=20, backend="cpu").trace == {}


def test_a_timed_search_has_a_bounded_one():
    trace = traced(time_limit=0.1).trace
    assert 0 < len(trace["seconds"]) <= 202
    assert (np.diff(trace["seconds"]) > 0).all()


def test_the_callback_sees_plain_progress_and_can_stop_it():
    seen = []

    def progress(now):
        seen.append(type(now))
        return now.iterations >= 30

    result = traced(**PAPER, iterations=1000, progress=progress)
    assert (result.stopped, set(seen)) == (True, {Progress})
    assert result.trace["iterations"].tolist() == [10, 20, 30]


def test_a_resumed_run_has_the_rest_of_it(tmp_path):
    path, settings = tmp_path / "run.npz", {**PAPER, "iterations": 150}
    whole = traced(**settings).trace
    first = traced(**settings, checkpoint=path, progress=lambda now: now.iterations >= 70).trace
    rest = traced(resume=path).trace
    for name in whole.keys() - {"seconds"}:
        assert [*first[name], *rest[name]] == list(whole[name])


def test_with_no_search_it_has_no_rows():
    for trace in (traced(iterations=0).trace, traced(Problem(coordinates=[(0, 0)])).trace):
        assert len(trace["temperature"]) == 0


def test_it_is_true_or_false():
    with pytest.raises(InputError, match=r"trace: 'a\.csv' is not True or False"):
        solve(PROBLEM, trace="a.csv")


def test_a_replan_has_that_of_its_longest_search():
    old = solve(PROBLEM, iterations=20, backend="cpu")
    new = replan(PROBLEM, old, 60, iterations=120, chains=2, backend="cpu", trace=True)
    assert new.trace["iterations"][-1] == 240


@pytest.mark.slow
def test_each_of_many_problems_has_its_own():
    problems, settings = [PROBLEM, random_problem(2, 20)], {"iterations": 50, "chains": 1}
    outcomes = solve_many(problems, backend="cpu", threads=1, trace=True, **settings)
    for problem, outcome in zip(problems, outcomes, strict=True):
        alone = traced(problem, **settings).trace
        assert list(outcome.result.trace["current_cost"]) == list(alone["current_cost"])


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_problem(PROBLEM, "day.json")
    write("plan.json", PROBLEM, solve(PROBLEM, iterations=5, backend="cpu"))


@pytest.mark.parametrize("command", ["solve day.json", "replan day.json plan.json --now 0"])
def test_the_command_saves_it(day, command):
    flags = (
        "--iterations 30 --chains 1 --preset paper --set cooling_rate=0.5 --set level-iterations=30"
    )
    assert run(*command.split(), *flags.split(), "--trace", "trace.csv").code == 0
    rows = list(csv.DictReader(Path("trace.csv").read_text().splitlines()))
    assert [int(row["iterations"]) for row in rows] == list(range(1, 31))
    assert [float(row["temperature"]) for row in rows[-2:]] == [500, 250]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--trace trace.txt", "must end in .csv"),
        ("--trace absent/trace.csv", "there is no folder"),
        ("--trace a.csv -o ./a.csv", "would overwrite another file"),
        ("day.json --trace a.csv", "--trace is for one problem"),
    ],
)
def test_no_search_is_wasted_on_a_bad_path(day, monkeypatch, flags, message):
    monkeypatch.setattr("gpu_ialns_cli.commands.solve.run_search", pytest.fail)
    outcome = run("solve", "day.json", *flags.split())
    assert (outcome.code, message in outcome.err) == (2, True)
