"""The work around a search comes out of its time, once it is more than the allowance."""

from contextvars import copy_context

import pytest

from gpu_ialns import replan, solve
from gpu_ialns.search import deadline, single_search
from gpu_ialns.search.deadline import Deadline
from gpu_ialns_cli import overhead
from tests.cli.running import run
from tests.paths import INSTANCES
from tests.problems import random_problem

HOUR = 3600
PROBLEM = random_problem(0, 40, "windows")


def test_a_part_ends_no_later_than_the_whole(monkeypatch):
    monkeypatch.setattr(deadline, "perf_counter", lambda: 100)
    whole = Deadline(overhead=3).within(10, judgings=1)
    assert whole.left == pytest.approx(10 * 1.05 + 0.45 - 3)
    assert whole.within(HOUR, judgings=1) == Deadline(whole.moment, judgings=2)
    assert whole.within(1).left == pytest.approx(1.05 + 0.45)


def test_compiling_an_engine_takes_nothing_from_any_search(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(deadline, "perf_counter", lambda: now[0])

    def left_after_loading():
        whole = Deadline().within(10)
        now[0] += 30
        deadline.discount_loading(30)
        return whole.left

    assert copy_context().run(left_after_loading) == pytest.approx(10 * 1.05 + 0.45 - 0.5)


def test_a_search_leaves_time_for_the_judge(monkeypatch):
    monkeypatch.setattr(single_search, "judging_seconds", lambda *_: 2 * HOUR)
    result = solve(PROBLEM, time_limit=HOUR)
    assert (result.stopped, result.history[-1].fraction) == (False, 1)


def test_every_search_of_a_re_plan_ends_by_its_deadline():
    plan = solve(PROBLEM, iterations=20, chains=2).plan
    with Deadline(overhead=2 * HOUR).in_force():
        result = replan(PROBLEM, plan, 100, time_limit=HOUR)
    assert (result.stopped, result.plan.violations) == (False, ())


def test_the_command_leaves_time_for_writing(monkeypatch, tmp_path):
    monkeypatch.setitem(overhead.WRITING, ".sol", (2 * HOUR, 0, 0))
    problem, plan = INSTANCES / "random-100.txt", tmp_path / "plan.sol"
    assert run("solve", problem, "--time-limit", HOUR, "-o", plan).code == 0
    assert run("check", problem, plan).code == 0


def test_overhead_takes_nothing_from_iterations_or_from_the_default_limit():
    with Deadline(overhead=HOUR).in_force():
        assert solve(PROBLEM, iterations=300, chains=2).iterations == 600
        assert solve(PROBLEM, progress=lambda now: now.fraction > 0.02).stopped
