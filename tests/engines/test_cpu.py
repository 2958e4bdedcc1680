from unittest.mock import patch

import numpy as np
import pytest

from gpu_ialns import EngineError, Problem, solve
from gpu_ialns.engines import cpu
from gpu_ialns.engines.cpu import CpuEngine
from gpu_ialns.engines.direct_cpu import DirectCpuEngine, supported_widths
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, REPAIRS, WEIGHT_ONE
from gpu_ialns.packing.links import PackedRoute, to_links
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool
from tests.engines.batches import SEEDS, in_mid_search, judged, kernel, prepared, start
from tests.problems import FEATURES, random_problem, sparse_problem, without_roads

PROBLEMS = [
    *((size, "windows") for size in (3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 129, 330)),
    (40,),
    (40, "roads", "windows", "few-vehicles"),
    (40, *FEATURES),
]


def warm_start(arguments, preset):
    wheels = {"destroy": DESTROYS, "repair": REPAIRS} if preset == "tuned" else {}
    packed, teams = start(random_problem(1, *arguments), 3, preset=preset, **wheels)
    cool(teams, cost_scale(packed.tables, teams["best"][0]), 0.5, 0.5, 0)
    return packed, teams


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["paper", "tuned"])
@pytest.mark.parametrize("arguments", PROBLEMS, ids=str)
def test_widths_threads_and_cuts_change_nothing(arguments, preset):
    packed, teams = warm_start(arguments, preset)
    cuts = (1, 7, 32) if preset == "paper" and arguments[0] > 100 else (1, 400, 650)
    engine = prepared(CpuEngine(threads=1, width=1), packed, teams)
    expected = engine.advance(teams, sum(cuts))
    for threads, width in enumerate(supported_widths(), 1):
        engine, found = prepared(DirectCpuEngine(threads, width), packed, teams), teams
        for iterations in cuts:
            found = engine.advance(found, iterations)
        assert found.tobytes() == expected.tobytes()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_plan_that_a_chain_keeps_passes_the_judge_at_its_cost(seed):
    problem = random_problem(seed, 25, *FEATURES[seed % 3 :: 1 + seed % 4])
    if seed % 5 == 0:
        problem = without_roads(problem, 0.6)
    packed, teams = start(problem, 2, destroy=DESTROYS, repair=REPAIRS)
    engine = prepared(kernel(), packed, teams)
    for _ in range(5):
        teams = engine.advance(teams, 60)
        for chain in teams:
            plan = judged(packed, chain["current"])
            missing = sum(not left.optional for left in plan.unserved)
            assert (plan.violations, chain["shortfall"]) == ((), missing)
            assert plan.cost == pytest.approx(chain["cost"] / packed.cost_scale, rel=1e-5)


@pytest.mark.slow
def test_a_move_that_fills_the_removed_list_is_undone_whole():
    """A chain that starts afresh at every iteration has nothing to undo."""
    packed, teams = in_mid_search(sparse_problem(0, 200, 5, 4), 2, 1)
    engine, stepped = prepared(kernel(), packed, teams), teams
    for _ in range(1500):
        stepped = engine.advance(stepped, 1)
    assert engine.advance(teams, 1500).tobytes() == stepped.tobytes()


@pytest.mark.slow
def test_the_wheel_finds_a_good_operator_that_starts_with_almost_no_weight():
    problem, blinks = random_problem(0, 100, "windows"), OPERATORS.index("blinks")
    packed, teams = start(problem, 4, destroy=["strings"], repair=["random-k", "blinks"])
    cool(teams, cost_scale(packed.tables, teams["best"][0]), 0.5, 0.5, 0)
    teams["chains"]["weights"][..., blinks] = packed.tables.header["priors"][blinks] = 16
    teams = prepared(kernel(), packed, teams).advance(teams, 20_000)
    assert (teams["chains"]["weights"][..., blinks] > WEIGHT_ONE // 2).all()


def test_tails_turns_round_a_stretch_too_long_for_strings():
    angles = np.linspace(0, 2 * np.pi, 81, endpoint=False)
    circle = Problem(coordinates=100 * np.column_stack([np.cos(angles), np.sin(angles)]))
    packed, teams = start(circle, destroy=["tails"], repair=["blinks"])
    twisted = (*range(20), *reversed(range(20, 60)), *range(60, 80))
    teams["current"] = to_links(packed.tables, [PackedRoute(0, twisted)])
    teams["temperature"] = 0
    (team,) = prepared(kernel(), packed, teams).advance(teams, 300)
    assert judged(packed, team["current"]).cost == pytest.approx(200 * np.pi, rel=1e-3)


@pytest.mark.slow
def test_a_whole_search_repeats_on_any_number_of_threads():
    problem = random_problem(5, 60, "windows")
    first, *others = (solve(problem, iterations=900, chains=5, threads=n) for n in (1, 2, 3))
    assert all(other.plan == first.plan and other.operators == first.operators for other in others)


@pytest.mark.slow
@pytest.mark.parametrize("customers", [40, 150])
def test_a_whole_search_is_the_same_through_jax(request, customers):
    def search():
        result = solve(random_problem(5, customers, "windows"), iterations=200, chains=8, threads=2)
        return result.plan, result.operators

    direct = search()
    request.getfixturevalue("with_jax")
    with patch.object(cpu, "_advance", wraps=cpu._advance) as through_jax:
        assert search() == direct
    assert through_jax.called


def test_a_width_that_the_processor_lacks_is_refused():
    with pytest.raises(EngineError, match="no vectors of 3 lanes"):
        CpuEngine(width=3)
