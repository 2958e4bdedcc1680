from itertools import groupby

import pytest

from gpu_ialns import solve
from gpu_ialns.search.population import formation, heats
from gpu_ialns.search.population.population import Population
from tests.problems import random_problem


def stages(monkeypatch, problem):
    """Each stage's kind of anneal, its size of team, and the budget's fraction at its start."""
    rounds, step = [], Population.step

    def watched(population, batch, fraction, covering):
        iterations = step(population, batch, fraction, covering)
        rounds.append(("long" if population.formation.is_long else "short", batch.size, fraction))
        return iterations

    monkeypatch.setattr(Population, "step", watched)
    assert solve(problem, iterations=1500, chains=8).feasible
    firsts = [next(stage) for _, stage in groupby(rounds, key=lambda seen: seen[:2])]
    return [(kind, size, round(began, 1)) for kind, size, began in firsts]


@pytest.mark.parametrize(
    ("problem", "short_anneal", "expected"),
    [
        (random_problem(0, 50, "fixed-cost"), 5, [("short", 1, 0.0)]),
        (random_problem(0, 130), 1000, [("long", 8, 0.0)]),
        (random_problem(0, 130), 5, [("long", 8, 0.0), ("short", 1, 0.0)]),
        (random_problem(0, 130, "fixed-cost"), 5, [("long", 8, 0.0), ("short", 1, 0.5)]),
    ],
    ids=["small", "large", "ample budget", "ample budget and fixed costs"],
)
def test_the_anneals_follow_size_budget_and_fixed_costs(
    monkeypatch, problem, short_anneal, expected
):
    monkeypatch.setattr(formation, "ANNEAL", short_anneal)
    assert stages(monkeypatch, problem) == expected


def test_a_long_anneal_begins_with_rivals_where_the_budget_allows(monkeypatch):
    monkeypatch.setattr(heats, "LEAST_BUDGET", 50)
    expected = [("long", 8, 0.0), ("long", 2, 0.0), ("long", 8, 0.2)]
    assert stages(monkeypatch, random_problem(0, 130)) == expected
