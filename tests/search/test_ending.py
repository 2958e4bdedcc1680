"""Runs that end before their time limit, or before their search."""

from itertools import count

import pytest

from gpu_ialns import solve, tradeoff
from gpu_ialns.bench.generate import generate
from gpu_ialns.packing.pack import pack
from gpu_ialns.search import set_up, settings
from gpu_ialns.search.budget import Budget
from tests.brute_force import optimum
from tests.problems import random_problem

pytestmark = pytest.mark.usefixtures("search_alone")
LARGE = generate(1100, layout="random", windows="tight", seed=1)


@pytest.fixture
def endless_default(monkeypatch):
    monkeypatch.setattr(settings, "DEFAULT_SECONDS", 3600)


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr(set_up, "GRACE", 0)
    monkeypatch.setattr(set_up, "CHECK_INTERVAL", 0)


@pytest.mark.slow
@pytest.mark.parametrize("customers", [1, 7])
def test_with_no_limit_a_small_search_ends_at_the_optimum(endless_default, customers):
    problem = random_problem(0, customers, "windows")
    result = solve(problem, chains=4, progress=lambda now: now.iterations > 10**6)
    assert (result.stopped, result.history[-1].fraction) == (False, 1)
    assert result.cost == pytest.approx(optimum(problem)[1])


@pytest.mark.slow
def test_so_do_the_searches_of_a_trade_off(endless_default):
    seen = []
    tradeoff(random_problem(0, 6), progress=lambda now: seen.append(now) or now.iterations > 10**7)
    assert 0 < max(now.iterations for now in seen) <= 10**7


@pytest.mark.slow
def test_a_stated_limit_is_spent():
    assert solve(random_problem(0, 1), time_limit=0.5).search_seconds >= 0.5


def test_a_late_improvement_puts_the_end_off():
    budget = Budget(done=30_000)
    assert budget.convergence(10, chains=1, best_found=100) == 1
    assert budget.convergence(10, chains=1, best_found=20_000) == 0.5
    assert budget.convergence(100, chains=1, best_found=100) == 0.01


@pytest.mark.slow
def test_a_time_limit_during_packing_gives_the_quick_plan(no_grace):
    result = solve(LARGE, time_limit=1e-6)
    assert (result.feasible, result.stopped, result.iterations) == (True, False, 0)
    packed = pack(LARGE, settings.Settings())
    assert result.plan == packed.judged(set_up.quick_plan(packed, []))
    assert result.history[-1].cost == pytest.approx(result.cost, rel=1e-4)
    assert "before any search" in result.notes[0]


@pytest.mark.slow
def test_the_callback_stops_packing(no_grace):
    calls = count(1)
    result = solve(LARGE, time_limit=600, progress=lambda _: next(calls) == 3)
    assert (result.feasible, result.stopped, result.chains, next(calls)) == (True, True, 0, 4)


@pytest.mark.slow
def test_a_run_that_is_to_leave_a_checkpoint_packs_to_the_end(no_grace, tmp_path):
    solve(LARGE, time_limit=1e-6, checkpoint=tmp_path / "run.npz")
    assert solve(LARGE, iterations=5, resume=tmp_path / "run.npz").iterations > 0


@pytest.mark.slow
def test_stopping_a_resumed_run_during_packing_loses_nothing(no_grace, tmp_path):
    path = tmp_path / "run.npz"
    first = solve(LARGE, iterations=50, chains=4, checkpoint=path)
    saved = path.read_bytes()
    again = solve(LARGE, iterations=99, resume=path, checkpoint=path, progress=lambda _: True)
    assert (again.plan, again.chains, path.read_bytes()) == (first.plan, 0, saved)
