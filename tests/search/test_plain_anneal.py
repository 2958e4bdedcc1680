"""The plain anneal of one problem."""

from itertools import count

import numpy as np
import pytest

from gpu_ialns import solve
from gpu_ialns.packing.links import to_routes
from gpu_ialns.packing.pack import pack
from gpu_ialns.search.plain.schedule import first_plan, step_from
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning
from tests.problems import FEATURES, random_problem
from tests.rules.problems import ruled_problem
from tests.search.population.tuned import tune

SMALL, LARGE = random_problem(0, 40, "windows"), random_problem(0, 140)
BUDGET = {"iterations": 400, "backend": "cpu", "threads": 1}


@pytest.fixture
def population_steps(monkeypatch):
    steps, step = [], Population.step
    monkeypatch.setattr(Population, "step", lambda *given: steps.append(1) or step(*given))
    return steps


@pytest.mark.parametrize(
    ("problem", "changes", "is_plain"),
    [
        (SMALL, {}, True),
        (SMALL, {"iterations": None, "time_limit": 0.02}, True),
        (SMALL, {"chains": 2}, True),
        (SMALL, {"chains": 3}, False),
        (SMALL, {"threads": 3}, False),  # Each thread gets a chain.
        (SMALL, {"objective": "vehicles"}, False),
        (SMALL, {"initial": []}, False),
        (SMALL.replace(fleet=None, capacity=50, vehicles=2), {}, False),
        (ruled_problem(0, 20, "breaks"), {"iterations": 20}, False),
        (random_problem(0, 40, "types"), {}, True),
        (random_problem(0, 40, "types", "fixed-cost"), {}, False),
        (LARGE, {"chains": 1}, True),
        (LARGE, {"iterations": 20}, False),
    ],
)
def test_who_gets_it(monkeypatch, population_steps, problem, changes, is_plain):
    tune(monkeypatch, plain_iterations=1000)
    result = solve(problem, **BUDGET | changes)
    assert not result.plan.violations
    assert (not population_steps) == is_plain


@pytest.mark.parametrize("feature", FEATURES)
def test_its_first_plan_is_feasible(feature):
    packs = [pack(random_problem(seed, 25, feature), Settings()) for seed in range(4)]
    plans = [(packed, first_plan(packed.tables)) for packed in packs]
    plans = [packed.judged(to_routes(packed.tables, p)) for packed, p in plans if p is not None]
    assert all(plan.feasible for plan in plans)
    assert plans or feature in ("few-vehicles", "allowed")  # Seldom can they serve all.


@pytest.mark.parametrize("threads", [2, 3])
def test_default_chains_give_the_plan_of_as_many_stated_ones(monkeypatch, threads):
    tune(monkeypatch, plain_iterations=1000)
    found = solve(SMALL, **BUDGET | {"threads": threads})
    assert found.plan == solve(SMALL, **BUDGET, chains=found.chains).plan


@pytest.mark.parametrize("iterations", [1, 7, 16, 17, 2000])
def test_its_steps_cover_the_budget_and_cool_evenly(iterations):
    done, parts = 0, []
    while done < iterations:
        end, part = step_from(done, iterations, Tuning())
        assert all(step_from(k, iterations, Tuning()) == (end, part) for k in range(done, end))
        done, parts = end, [*parts, part]
    steps = min(iterations, Tuning().plain_steps)
    assert (done, parts) == (iterations, [(k + 0.5) / steps for k in range(steps)])


def test_it_cools_once():
    temperatures = solve(SMALL, **BUDGET, trace=True).trace["temperature"]
    assert (np.diff(temperatures) <= 0).all()
    assert temperatures[-1] < temperatures[0] / 5


@pytest.fixture
def saved(tmp_path):
    calls, path = count(), tmp_path / "run.npz"
    stopped = solve(SMALL, **BUDGET, checkpoint=path, progress=lambda _: next(calls) > 6)
    assert 0 < stopped.iterations < BUDGET["iterations"]
    return path


def test_a_resumed_one_ends_as_if_it_had_not_been_stopped(saved):
    resumed, whole = solve(SMALL, resume=saved), solve(SMALL, **BUDGET)
    assert (resumed.plan, resumed.operators) == (whole.plan, whole.operators)


def test_a_longer_budget_hands_it_to_the_population(monkeypatch, saved, population_steps):
    tune(monkeypatch, plain_iterations=1000)
    result = solve(SMALL, resume=saved, iterations=1001)
    assert (result.feasible, result.iterations) == (True, 1001)
    assert population_steps
