"""The order of the phases."""

from itertools import groupby

import pytest

from gpu_ialns import solve
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.population.schedule import Phase
from tests.problems import random_problem
from tests.search.population.tuned import RACE, tune

ELIMINATION, LONG, SHORT, LAST, _ = Phase
SMALL, LARGE = random_problem(0, 50, "fixed-cost"), random_problem(0, 130)
AMPLE = {"anneal_iterations": 5}


@pytest.fixture
def phases(monkeypatch):
    """A search that returns each phase, its size of team, and the budget's fraction as it began."""
    step = Population.step

    def search(problem, **settings):
        def watched(population, batch, fraction, covering):
            iterations = step(population, batch, fraction, covering)
            rounds.append((population.schedule.phase, batch.size, round(fraction, 1)))
            return iterations

        rounds = []
        monkeypatch.setattr(Population, "step", watched)
        assert solve(problem, **{"iterations": 1500, "chains": 8} | settings).feasible
        return [next(phase) for _, phase in groupby(rounds, key=lambda seen: seen[:2])]

    return search


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "tuning", "expected"),
    [
        (SMALL, AMPLE, [(SHORT, 1, 0.0), (LAST, 1, 0.9)]),
        (LARGE, {}, [(LONG, 8, 0.0), (LAST, 8, 0.9)]),
        (LARGE, AMPLE, [(LONG, 8, 0.0), (SHORT, 1, 0.0), (LAST, 1, 0.9)]),
        (
            random_problem(0, 130, "fixed-cost"),
            AMPLE,
            [(LONG, 8, 0.0), (SHORT, 1, 0.5), (LAST, 1, 0.9)],
        ),
        (
            LARGE,
            {"stages_from": 50},
            [(LONG, 8, 0.0), (LONG, 2, 0.0), (LONG, 8, 0.2), (LAST, 8, 0.9)],
        ),
        (LARGE, RACE, [(LONG, 8, 0.0), (LONG, 2, 0.0), (LAST, 2, 0.9)]),
    ],
    ids=["small", "large", "ample budget", "ample budget and fixed costs", "stages", "race"],
)
def test_the_anneals_follow_size_budget_and_fixed_costs(
    phases, monkeypatch, problem, tuning, expected
):
    tune(monkeypatch, **tuning)
    assert phases(problem) == expected


@pytest.mark.slow
@pytest.mark.parametrize(("customers", "anneal"), [(50, SHORT), (130, LONG)])
def test_route_elimination_comes_first_for_the_fewest_vehicles(phases, customers, anneal):
    found = phases(random_problem(0, customers, "windows"), objective="vehicles", chains=2)
    assert [phase for phase, *_ in found] == [ELIMINATION, anneal, LAST]


@pytest.mark.slow
@pytest.mark.parametrize(("problem", "anneal"), [(SMALL, SHORT), (LARGE, LONG)])
def test_a_larger_budget_puts_the_last_anneal_off(phases, tmp_path, problem, anneal):
    solve(problem, iterations=500, chains=8, checkpoint=tmp_path / "run.npz")
    assert [phase for phase, *_ in phases(problem, resume=tmp_path / "run.npz")] == [anneal, LAST]
