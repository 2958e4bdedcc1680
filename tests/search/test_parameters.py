"""Parameters reach the search by every way in, and the population obeys its switches."""

import pytest

from gpu_ialns import InputError, Parameters, replan, solve, solve_many
from gpu_ialns.search.population import breeding, pooling
from tests.problems import random_problem
from tests.search.population.tuned import tune

PROBLEM = random_problem(0, 30, "windows")
BRIEF = {"iterations": 60, "chains": 2, "backend": "cpu"}
GIVEN = {"random_k": 20, "weight_period": 10}
CHANGED = BRIEF | {"repair": ["random-k"], "parameters": GIVEN}


@pytest.mark.parametrize("off", [None, "crossover", "covering"])
def test_a_switch_turns_off_its_step_and_no_other(monkeypatch, off):
    taken = set()

    def note(switch, module, name):
        step = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: taken.add(switch) or step(*given))

    note("crossover", breeding, "exchange_routes")
    note("covering", pooling, "cheap_covers")
    tune(monkeypatch, anneal_iterations=5, plain_iterations=0)
    parameters = {off: False} if off else None
    assert solve(PROBLEM, iterations=600, chains=4, backend="cpu", parameters=parameters).feasible
    assert taken == {"crossover", "covering"} - {off}


def test_a_checkpoint_keeps_them(tmp_path):
    path, whole = tmp_path / "run.npz", solve(PROBLEM, **CHANGED)
    assert whole.plan != solve(PROBLEM, **CHANGED | {"parameters": None}).plan
    solve(PROBLEM, **CHANGED, checkpoint=path, progress=lambda now: now.iterations > 10)
    for stated in (None, GIVEN, Parameters(**GIVEN)):
        resumed = solve(PROBLEM, resume=path, backend="cpu", parameters=stated)
        assert (resumed.plan, resumed.operators) == (whole.plan, whole.operators)
    with pytest.raises(InputError, match="the saved run has random_k 20, not 3"):
        solve(PROBLEM, resume=path, parameters={"weight_period": 10})


def test_a_resumed_run_takes_those_of_its_saved_preset(tmp_path):
    path, parameters = tmp_path / "run.npz", {"last_temperature": 499, "level_iterations": 70}
    solve(PROBLEM, **BRIEF, preset="paper", parameters=parameters, checkpoint=path)
    assert solve(PROBLEM, resume=path, iterations=999, parameters=parameters).iterations == 2 * 70


@pytest.mark.slow
def test_many_problems_each_get_them():
    problems = [PROBLEM, random_problem(1, 25)]
    for problem, outcome in zip(problems, solve_many(problems, threads=1, **CHANGED), strict=True):
        alone = solve(problem, **CHANGED)
        assert (outcome.result.plan, outcome.result.operators) == (alone.plan, alone.operators)
    with pytest.raises(InputError, match="only the preset paper"):
        solve_many(problems, parameters={"cooling_rate": 0.5})


def test_a_replan_gets_them():
    old, parameters = solve(PROBLEM, **BRIEF), {"first_temperature": 7}
    new = replan(PROBLEM, old, 60, **BRIEF, preset="paper", parameters=parameters, trace=True)
    assert new.trace["temperature"][0] == pytest.approx(7)
