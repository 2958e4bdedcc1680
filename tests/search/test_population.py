from itertools import groupby

import pytest

from gpu_ialns import solve
from gpu_ialns.search.population import formation
from gpu_ialns.search.population.population import Population
from tests.problems import random_problem


@pytest.mark.parametrize(
    ("customers", "short_anneal", "expected"),
    [
        (50, 5, [("short", 1, 0.0)]),
        (130, 1000, [("long", 8, 0.0)]),
        (130, 5, [("long", 8, 0.0), ("short", 1, 0.5)]),
    ],
    ids=["small", "large", "large, with an ample budget"],
)
def test_a_large_problem_has_its_long_anneal_at_any_budget(
    monkeypatch, customers, short_anneal, expected
):
    rounds, step = [], Population.step

    def watched(population, batch, fraction, covering):
        iterations = step(population, batch, fraction, covering)
        rounds.append(("long" if population.formation.is_long else "short", batch.size, fraction))
        return iterations

    monkeypatch.setattr(Population, "step", watched)
    monkeypatch.setattr(formation, "ANNEAL", short_anneal)
    assert solve(random_problem(0, customers), iterations=1500, chains=8).feasible
    firsts = [next(stage) for _, stage in groupby(rounds, key=lambda seen: seen[:2])]
    assert [(kind, size, round(began, 1)) for kind, size, began in firsts] == expected
