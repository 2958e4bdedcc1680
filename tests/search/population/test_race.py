"""The race of a wide batch, here with teams of two."""

import numpy as np
import pytest

from gpu_ialns import VehicleType, replan, solve
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population import long_anneal, population
from gpu_ialns.search.tuning import Tuning
from tests.engines.batches import in_mid_search, kernel, prepared
from tests.problems import random_problem
from tests.rules.problems import ruled_problem
from tests.search.population.tuned import RACE, tune
from tests.search.test_checkpoint import same_search, stop_at_call

PROBLEM = random_problem(0, 140, "windows")
SETTINGS = {"chains": 8, "iterations": 900}


@pytest.fixture
def rounds(monkeypatch):
    """The teams and the best plan's rank, after each round that replaced laggards."""

    def watched(batch, tuning):
        long_anneal.replace_laggards(batch, tuning)
        seen.append((len(batch), batch.best.rank))

    seen = []
    tune(monkeypatch, **RACE)
    monkeypatch.setattr(population, "replace_laggards", watched)
    return seen


@pytest.mark.parametrize(
    ("customers", "chains", "teams"),
    [
        (400, 512, 0),
        (400, 1000, 4),
        (400, 1024, 4),
        (400, 1031, 0),  # a prime
        (400, 2112, 8),
        (1000, 1024, 0),
        (1000, 2112, 4),
    ],
)
def test_a_race_needs_four_equal_teams_that_are_wide_enough(customers, chains, teams):
    assert long_anneal.count_racers(customers, chains, Tuning()) == teams


@pytest.mark.parametrize(
    ("lowest", "last", "sources"),
    [
        ([1, 30, 20, 40], [35, 40, 60, 45], [0, 1, 2, 2]),
        ([1, 30, 20, 40], [90, 40, 60, 45], [2, 1, 2, 3]),  # An old record does not save the first,
        ([1, 30, 20, 40], [25, 40, 60, 45], [0, 1, 2, 0]),  # but it can still lead.
    ],
)
def test_the_last_team_takes_the_plan_of_the_first_in_rank(lowest, last, sources):
    packed, teams = in_mid_search(PROBLEM, chains=8, size=2)
    batch = Batch(packed.tables, prepared(kernel(), packed, teams), teams)
    batch.advance(100)
    plans = batch.plans("current").copy()
    assert len(np.unique(plans, axis=0)) == 4
    batch["best_cost"], batch["cost"] = lowest, last
    long_anneal.replace_laggards(batch, Tuning())
    assert (batch.plans("current") == plans[sources]).all()
    assert (batch.plans("best")[0] == batch.best.plan).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "objective"),
    [
        (PROBLEM, "cost"),
        (PROBLEM, "vehicles"),
        (PROBLEM.replace(fleet=[VehicleType(count=3, capacity=200)]), "cost"),
        (ruled_problem(0, 140, "shipments", "trips", "priorities"), "cost"),
    ],
    ids=["plain", "fewest vehicles", "too few vehicles", "further rules"],
)
def test_a_race_never_loses_its_best_plan(rounds, problem, objective):
    result = solve(problem, **SETTINGS, objective=objective)
    teams, ranks = zip(*rounds, strict=True)
    assert set(teams) == {4}
    assert list(ranks) == sorted(ranks, reverse=True)
    assert not result.plan.violations


@pytest.mark.slow
def test_a_stopped_race_ends_as_an_unbroken_one(rounds, tmp_path):
    path = tmp_path / "run.npz"
    solve(PROBLEM, **SETTINGS, checkpoint=path, progress=stop_at_call(20))
    assert rounds
    assert same_search(solve(PROBLEM, resume=path), solve(PROBLEM, **SETTINGS, threads=1))


@pytest.mark.slow
def test_a_race_replans_without_changing_the_past(rounds):
    problem = random_problem(0, 200, "windows")
    plan = solve(problem, chains=1, iterations=100).plan
    now = sorted(stop.arrival for route in plan.routes for stop in route.stops)[10]
    again = replan(problem, plan, now=now, **SETTINGS).plan

    def past(routes):
        return {(s.id, s.arrival) for route in routes for s in route.stops if s.arrival <= now}

    assert rounds
    assert not again.violations
    assert len(again.unserved) == len(plan.unserved)
    assert past(again.routes) >= past(plan.routes)


@pytest.mark.slow
@pytest.mark.parametrize(("anneals", "races"), [(1000, True), (1400, False)])
def test_short_anneals_need_a_larger_budget_to_replace_a_race(rounds, monkeypatch, anneals, races):
    tune(monkeypatch, **RACE, anneal_iterations=8 * 900 / anneals / 1.4**3)
    solve(PROBLEM, **SETTINGS)
    assert bool(rounds) == races


@pytest.mark.slow
def test_an_engine_without_teams_has_no_race(rounds, monkeypatch):
    monkeypatch.setattr(DirectCpuEngine, "has_teams", False)
    assert solve(PROBLEM, **SETTINGS, backend="cpu").feasible
    assert not rounds
