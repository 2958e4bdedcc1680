import errno
import itertools
import os
import signal
import subprocess
import sys
from dataclasses import astuple, replace

import numpy as np
import pytest

from gpu_ialns import InputError, read, solve
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.formats.problems.writing import write_problem
from gpu_ialns.packing.layout import fields_of
from gpu_ialns.packing.pack import outline
from gpu_ialns.search import checkpoint
from gpu_ialns.search.population.schedule import Phase
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.tuning import Tuning
from tests.paths import SAMPLES
from tests.problems import random_problem
from tests.search.population.tuned import tune

pytestmark = pytest.mark.usefixtures("population_alone")

SMALL = random_problem(0, 50, "windows")
RUNS = {
    "anneals": (SMALL, {}),
    "elimination": (SMALL, {"objective": "vehicles"}),
    "a team": (random_problem(0, 300, "windows"), {}),
    "teams that split": (random_problem(0, 130, "windows"), {}),
    "short anneals after a long one": (
        random_problem(0, 130, "windows").replace(fixed_cost=50),
        {},
    ),
    "far from all fit": (
        SMALL.replace(fleet=None, vehicles=2, capacity=50, priority=np.arange(51) % 7),
        {},
    ),
    "paper": (SMALL, {"preset": "paper"}),
}
SETTINGS = {"iterations": 1500, "chains": 3, "seed": 7}

# Saves at every segment, and dies without warning once it has passed the given iterations.
KILLED_RUN = f"""
import os, signal, sys
import gpu_ialns
from gpu_ialns.search import checkpoint
from gpu_ialns.search.plain import schedule
schedule.is_short = lambda *_: False
checkpoint.INTERVAL, checkpoint.WORK_SHARE = 0, 1e9
def watch(now):
    if now.iterations > int(sys.argv[3]):
        os.kill(os.getpid(), signal.SIGKILL)
problem = gpu_ialns.read(sys.argv[1])
gpu_ialns.solve(problem, **{SETTINGS}, checkpoint=sys.argv[2], progress=watch)
"""


def short_of_vehicles(has_priorities):
    problem = read(SAMPLES / "checkpoint-v1-shared-problem.json")
    priority = np.arange(len(problem.ids)) % 5 * has_priorities
    return problem.replace(fleet=[replace(problem.fleet[0], count=2)], priority=priority)


def same_search(result, other):
    return (result.plan, result.operators) == (other.plan, other.operators)


def stop_at_call(number):
    calls = itertools.count(1)
    return lambda _: next(calls) >= number


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "run.npz"
    solve(SMALL, **SETTINGS, checkpoint=path, progress=stop_at_call(8))
    return path


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNS)
def test_a_run_stopped_again_and_again_ends_as_an_unbroken_one(tmp_path, monkeypatch, name):
    if name in ("teams that split", "short anneals after a long one"):
        tune(monkeypatch, anneal_iterations=5)
    (problem, more), path = RUNS[name], tmp_path / "run.npz"
    result = solve(problem, **SETTINGS, **more, checkpoint=path, progress=stop_at_call(2))
    for calls in (3, 5, 8, 13, 21, 34, 10**9):
        result = solve(problem, resume=path, checkpoint=path, progress=stop_at_call(calls))
    assert same_search(result, solve(problem, **SETTINGS, **more))


@pytest.mark.slow
@pytest.mark.parametrize("iterations", [0, 1700, 4300])
def test_a_killed_run_ends_as_an_unbroken_one(tmp_path, iterations):
    write_problem(SMALL, file := tmp_path / "problem.json")
    command = [sys.executable, "-c", KILLED_RUN, file, tmp_path / "run.npz", str(iterations)]
    assert subprocess.run(command).returncode == -signal.SIGKILL
    resumed = solve(read(file), resume=tmp_path / "run.npz", threads=1)
    assert same_search(resumed, solve(read(file), **SETTINGS))


@pytest.mark.slow
def test_another_engine_goes_on_to_the_same_plan(tmp_path):
    problem, path = random_problem(0, 8, "windows"), tmp_path / "run.npz"
    settings = {"iterations": 60, "chains": 2, "preset": "paper"}
    solve(problem, **settings, backend="cpu", checkpoint=path, progress=stop_at_call(3))
    assert same_search(solve(problem, resume=path, backend="jax"), solve(problem, **settings))


@pytest.mark.slow
def test_a_timed_run_goes_on_with_the_time_that_is_left(tmp_path):
    path = tmp_path / "run.npz"
    first = solve(SMALL, time_limit=0.5, checkpoint=path, progress=stop_at_call(5))
    result = solve(SMALL, resume=path)
    assert result.history[0] == first.history[0]
    assert (result.history[-1].fraction, result.cost <= first.cost + 1e-6) == (1, True)


@pytest.mark.slow
def test_a_finished_run_can_be_given_more_iterations(tmp_path):
    first = solve(SMALL, iterations=200, chains=2, checkpoint=tmp_path / "run.npz")
    result = solve(SMALL, iterations=2000, resume=tmp_path / "run.npz")
    assert (result.iterations, result.cost < first.cost) == (4000, True)


def test_another_problem_or_other_settings_are_refused(saved):
    with pytest.raises(InputError, match="of another problem"):
        solve(SMALL.replace(service=1), resume=saved)
    with pytest.raises(InputError, match="has chains 3, not 4"):
        solve(SMALL, resume=saved, chains=4)
    with pytest.raises(InputError, match="cannot be read"):
        solve(SMALL, resume=saved.with_name("absent"))


@pytest.mark.slow
def test_damage_is_refused_or_harmless(saved):
    whole, rng = saved.read_bytes(), np.random.default_rng(0)
    expected, refused = solve(SMALL, resume=saved, progress=stop_at_call(1)), 0
    flipped = (
        whole[:k] + bytes([whole[k] ^ 0x55]) + whole[k + 1 :]
        for k in rng.integers(len(whole), size=60)
    )
    for damaged in (b"", b"text", whole[:100], whole[:-30], *flipped):
        saved.write_bytes(damaged)
        try:
            assert same_search(solve(SMALL, resume=saved, progress=stop_at_call(1)), expected)
        except InputError as error:
            refused += "damaged" in str(error)
    assert refused > 40


def test_a_newer_version_is_refused(saved, monkeypatch):
    monkeypatch.setattr(checkpoint, "VERSION", 1)
    with pytest.raises(InputError, match="version 3 needs a newer"):
        solve(SMALL, resume=saved)


@pytest.mark.slow
def test_a_full_disk_keeps_the_old_checkpoint_and_the_plan(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def fill_the_disk(_):
        if not before:
            before.append(saved.read_bytes())
            monkeypatch.setattr(os, "fsync", full)

    before = []
    result = solve(SMALL, resume=saved, checkpoint=saved, progress=fill_the_disk)
    assert result.feasible
    assert "No space left" in result.notes[-1]
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before[0], [saved])


@pytest.mark.slow
def test_a_team_goes_on_as_single_chains_on_an_engine_without_teams(tmp_path, monkeypatch):
    problem, path = random_problem(0, 130), tmp_path / "run.npz"
    first = solve(problem, **SETTINGS, checkpoint=path, progress=stop_at_call(8))
    monkeypatch.setattr(DirectCpuEngine, "has_teams", False)
    result = solve(problem, resume=path, checkpoint=path)
    assert np.load(path)["chains.key"].shape == (3, 1)
    assert (result.iterations, result.cost < first.cost) == (4500, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "problem", "chains", "seed"),
    [
        ("v1", "v1-problem", 2, 3),
        ("v1-shared", "v1-shared-problem", 4, 2),
        ("v2", "v1-shared-problem", 4, 2),
        ("v3", "v1-shared-problem", 4, 2),
    ],
)
def test_the_sample_of_each_version_still_resumes(sample, problem, chains, seed):
    path = SAMPLES / f"checkpoint-{sample}.npz"
    result, history = (
        solve(read(SAMPLES / f"checkpoint-{problem}.json"), resume=path),
        np.load(path)["history"],
    )
    assert (result.feasible, result.chains, result.seed) == (True, chains, seed)
    assert result.iterations == 600 * chains
    assert [list(astuple(point)) for point in result.history[: len(history)]] == history.tolist()
    assert result.cost <= result.history[len(history) - 1].cost + 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["priorities", "missing"])
def test_version_2_is_ranked_anew_where_customers_are_missing(name):
    path, problem = SAMPLES / f"checkpoint-v2-{name}.npz", short_of_vehicles(name == "priorities")
    *_, cost, _, unserved = np.load(path)["history"][-1]
    at_once = solve(problem, resume=path, progress=stop_at_call(1))
    assert (at_once.cost, len(at_once.unserved)) == (pytest.approx(cost, rel=1e-4), unserved)
    result = solve(problem, resume=path)
    assert rank(problem, result.plan, "cost") <= rank(problem, at_once.plan, "cost")
    assert result.history[-1].cost == pytest.approx(result.cost, rel=1e-4)


@pytest.mark.parametrize("sample", ["v1", "v1-shared"])
def test_migrating_version_1_keeps_every_chain_and_the_budget(sample):
    path, problem = (
        SAMPLES / f"checkpoint-{sample}.npz",
        read(SAMPLES / f"checkpoint-{sample}-problem.json"),
    )
    old, saved = np.load(path), checkpoint.Checkpoint(path, problem)
    settings = saved.settings({})
    state = saved.state(outline(problem, settings, saved.rows).tables, settings, Tuning(), True)
    new = fields_of(state.teams)
    for name in (name.removeprefix("chains.") for name in old if name.startswith("chains.")):
        kept = new[f"teams.{name}"] if f"teams.{name}" in new else new[f"chains.{name}"][:, 0]
        np.testing.assert_array_equal(kept, old[f"chains.{name}"], err_msg=name)
    assert (state.budget.done, state.seconds) == (old["budget.done"], old["seconds"])
    population = state.population
    assert (population.breeding.archive.plans == old["population.archive.plans"]).all()
    assert (population.pooling.pool.customers == old["population.pool.customers"]).all()
    assert population.schedule.began == old["population.anneal_began"]


@pytest.mark.parametrize(
    ("flags", "phase", "long_share"),
    [
        ({"elimination.over": False}, Phase.ELIMINATION, 1),
        ({}, Phase.LONG_ANNEAL, 1),
        ({"formation.is_long": False, "formation.stages": 2}, Phase.SHORT_ANNEALS, 0.5),
        ({"schedule.is_last": True}, Phase.LAST_ANNEAL, 1),
    ],
)
def test_the_flags_of_version_2_become_a_phase(tmp_path, flags, phase, long_share):
    changes = {f"population.{name}": value for name, value in flags.items()}
    np.savez(path := tmp_path / "run.npz", **{**np.load(SAMPLES / "checkpoint-v2.npz"), **changes})
    problem = read(SAMPLES / "checkpoint-v1-shared-problem.json")
    saved = checkpoint.Checkpoint(path, problem)
    settings = saved.settings({})
    tables = outline(problem, settings, saved.rows).tables
    population = saved.state(tables, settings, Tuning(), has_teams=True).population
    assert population.schedule.phase is phase
    assert (population.sizing.long_share, population.schedule.rounds) == (long_share, 30)
