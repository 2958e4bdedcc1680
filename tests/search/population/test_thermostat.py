"""Self-tuning temperatures."""

import numpy as np
import pytest

from gpu_ialns import Parameters, solve
from gpu_ialns.search.population.thermostat import Thermostat
from gpu_ialns.search.tuning import Tuning
from tests.problems import random_problem
from tests.search.population.tuned import tune

ON = {"self_tuning": True}
SETTINGS = {"chains": 8, "backend": "cpu", "parameters": ON}
LEVEL = "population.thermostat.level"


def thermostat(**parameters):
    return Thermostat(Tuning(parameters=Parameters(**parameters)))


def test_by_default_it_changes_nothing():
    fixed = thermostat()
    fixed.learn(np.arange(8), rate=1)
    assert fixed.factors(8).tolist() == [1] * 8


@pytest.mark.parametrize("best", [0.5, 2])
def test_it_settles_at_the_temperature_that_pays(best):
    learning = thermostat(**ON)
    for _ in range(60):
        learning.learn(np.rint(1000 * abs(np.log(learning.factors(8) / best))), rate=0.5)
    assert learning.factors(1) == pytest.approx(best, rel=0.2)


def test_ties_and_teams_that_do_not_count_teach_it_nothing():
    learning = thermostat(**ON)
    learning.learn(np.array([0, 5, 5, 5]), np.arange(4) > 0, rate=1)
    assert learning.level == 0


@pytest.mark.slow
def test_short_anneals_cool_a_schedule_that_is_far_too_hot(monkeypatch, tmp_path):
    tune(monkeypatch, first_cooling=(20, 0.1), short_cooling=(20, 0.1), anneal_iterations=200)
    path, settings = tmp_path / "run.npz", SETTINGS | {"parameters": ON | {"covering": False}}
    solve(random_problem(0, 100), iterations=8000, checkpoint=path, **settings)
    assert np.load(path)[LEVEL] < -0.5


@pytest.mark.slow
@pytest.mark.parametrize("customers", [40, 200], ids=["short", "long"])
def test_a_resumed_run_keeps_what_it_has_learnt(monkeypatch, tmp_path, customers):
    tune(monkeypatch, plain_iterations=0)
    problem, path = random_problem(1, customers, "windows"), tmp_path / "run.npz"
    settings = SETTINGS | {"iterations": 1500}
    solve(problem, **settings, checkpoint=path, progress=lambda now: now.fraction > 0.5)
    assert np.load(path)[LEVEL] != 0
    assert solve(problem, resume=path, backend="cpu").plan == solve(problem, **settings).plan
