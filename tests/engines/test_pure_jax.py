"""Compiling takes seconds, so these tests all use problems of one shape."""

import logging
from dataclasses import replace

import jax
import pytest

from gpu_ialns import solve
from gpu_ialns.engines.pure_jax import engine
from gpu_ialns.engines.pure_jax.adapt import IS_OWN
from gpu_ialns.engines.pure_jax.engine import JaxEngine
from gpu_ialns.model.errors import EngineError
from gpu_ialns.model.parameters import Parameters
from gpu_ialns.packing.links import count_routes, to_links
from tests.brute_force import optimum
from tests.engines.batches import differences, jax_engine, judged, kernel, prepared, start
from tests.problems import FEATURES, random_problem

pytestmark = pytest.mark.slow


def fleet_problem(seed):
    """Return seven customers with every feature, and two vehicles of each of two types."""
    problem = random_problem(seed, 7, *FEATURES)
    return problem.replace(fleet=[replace(kind, count=2) for kind in problem.fleet])


def warm_start(seed, count, **settings):
    packed, teams = start(fleet_problem(seed), count, seed, **settings)
    teams["temperature"] //= 10
    weights = teams["chains"]["weights"]
    weights[weights > 0] = 4096  # every operator gets turns
    return packed, teams


@pytest.mark.parametrize("seed", range(12))
def test_finds_the_optimum_with_fleet_features(seed):
    problem = fleet_problem(seed)
    plan = solve(problem, backend="jax", iterations=1500, chains=2, seed=seed).plan
    missing, cost = optimum(problem)
    assert sum(not left.optional for left in plan.unserved) == missing
    assert plan.cost == pytest.approx(cost, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_every_plan_is_sound_and_the_kernel_can_go_on_from_it(seed):
    packed, teams = warm_start(seed, 4)
    ours, theirs = prepared(jax_engine(), packed, teams), prepared(kernel(), packed, teams)
    for _ in range(25):
        teams = ours.advance(teams, 7)
        assert differences(theirs.advance(teams, 0), teams) == []
        assert not any(judged(packed, links).violations for links in teams["current"])
        teams = theirs.advance(teams, 1)
    assert teams["chains"]["total_uses"].any(axis=(0, 1))[IS_OWN].all()


def test_the_result_does_not_depend_on_calls_or_pieces():
    packed, teams = warm_start(0, 2 * engine.CPU_PIECES[0] + 3)
    teams["iteration"] = Parameters().weight_period - 20
    given, ours = teams.copy(), prepared(jax_engine(), packed, teams)
    whole = ours.advance(teams, 40)
    assert teams.tobytes() == given.tobytes()
    assert ours.advance(ours.advance(teams, 13), 27).tobytes() == whole.tobytes()
    assert ours.advance(teams[20:21], 40).tobytes() == whole[20:21].tobytes()


def test_lockstep_in_pieces_equals_one_chain_after_another(monkeypatch):
    packed, teams = warm_start(1, 5)
    teams["iteration"], teams["price_step"] = Parameters().weight_period - 100, 1000
    cells = engine.MATRIX_ROWS * int(packed.tables.header["slots"])
    monkeypatch.setattr(engine, "MATRIX_CELLS", 2 * cells)
    in_turn, in_lockstep = (
        prepared(jax_engine(lockstep), packed, teams).advance(teams, 200)
        for lockstep in (False, True)
    )
    assert in_lockstep.tobytes() == in_turn.tobytes()


def test_a_plan_put_there_by_the_host_is_costed_and_may_become_the_best():
    packed, teams = warm_start(2, 2)
    ours = prepared(jax_engine(), packed, teams)
    first, later = ours.advance(teams, 0), ours.advance(teams, 500)
    assert later["best_cost"][0] < first["best_cost"][0]
    first["current"][0], later["current"][1] = later["best"][0], first["best"][1]
    better, worse = ours.advance(first, 0)[0], ours.advance(later, 0)[1]
    assert better["cost"] == better["best_cost"] == later["best_cost"][0]
    assert (better["best"] == later["best"][0]).all()
    assert worse["cost"] == first["cost"][1]
    assert (worse["best"] == later["best"][1]).all()


def test_no_new_route_is_opened_at_the_route_limit():
    packed, teams = warm_start(3, 4)
    teams["current"], teams["route_limit"] = to_links(packed.tables, []), 1
    teams = prepared(jax_engine(), packed, teams).advance(teams, 200)
    assert count_routes(packed.tables, teams["best"]).tolist() == [1] * 4


def test_nothing_is_compiled_during_a_run_or_for_a_problem_of_the_same_shape(caplog):
    solve(fleet_problem(0), backend="jax", iterations=1)
    # The engine's threads would not see a thread's own jax.log_compiles().
    with caplog.at_level(logging.DEBUG, "jax"):
        solve(fleet_problem(1), backend="jax", iterations=300, chains=5, destroy=["tails"])
        assert "Compiling" not in caplog.text
        jax.jit(lambda x: -x)(1)
        assert "Compiling" in caplog.text
    assert not jax.config.jax_enable_x64


def test_a_device_that_is_not_there_is_a_clear_error():
    with pytest.raises(EngineError, match="no cpu device 4000"):
        JaxEngine("cpu", 4000)
    with pytest.raises(EngineError, match="no abacus device"):
        JaxEngine("abacus")


def test_absences_are_forgotten_as_in_the_kernel():
    packed, teams = warm_start(0, 3)
    teams["absences"][:, : packed.tables.customers], teams["forget"] = 1000, (0, 13, 256)
    ours, theirs = (prepared(e, packed, teams).advance(teams, 0) for e in (jax_engine(), kernel()))
    assert differences(ours, theirs) == []
    assert ours["absences"][:, 0].tolist() == [1000, 949, 0]
