"""Teams of more than one chain, on the cpu engine."""

import numpy as np
import pytest

from gpu_ialns.bench.generate import generate
from gpu_ialns.engines.direct_cpu import DirectCpuEngine, supported_widths
from gpu_ialns.packing.layout import differing_fields
from gpu_ialns.packing.links import count_routes, missing, to_links, to_routes
from gpu_ialns.packing.teams import regrouped
from gpu_ialns.search.population.cooling import price_strictly
from tests.engines.batches import SEEDS, in_mid_search, judged, kernel, prepared, start
from tests.problems import BASIC_FEATURES, FEATURES, random_problem, without_roads

PROBLEMS = {
    "small": random_problem(1, 30, "windows"),
    "basic": random_problem(2, 150, *BASIC_FEATURES),
    "everything": random_problem(3, 330, *FEATURES),
    "many routes": random_problem(4, 900, "windows"),
    "long routes": generate(300, windows="wide", seed=1).replace(capacity=5000),
}


@pytest.mark.slow
@pytest.mark.parametrize(("chains", "size"), [(2, 2), (70, 70), (48, 16), (45, 5)])
@pytest.mark.parametrize("name", PROBLEMS)
def test_widths_threads_and_cuts_change_nothing(name, chains, size):
    packed, teams = in_mid_search(PROBLEMS[name], chains, size)
    teams["iteration"], cuts = 980, (1, 7, 0, 32)
    expected = prepared(DirectCpuEngine(threads=1, width=1), packed, teams).advance(
        teams, sum(cuts)
    )
    for threads, width in enumerate(supported_widths(), 1):
        engine, found = prepared(DirectCpuEngine(threads, width), packed, teams), teams
        for iterations in cuts:
            found = engine.advance(found, iterations)
        assert differing_fields(found, expected) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_every_plan_that_a_crowded_team_keeps_passes_the_judge_at_its_cost(seed):
    problem = random_problem(seed, 20 + 3 * seed, *FEATURES[seed % 3 :: 1 + seed % 4])
    if seed % 5 == 0:
        problem = without_roads(problem, 0.6)
    packed, teams = in_mid_search(problem, 64, 64, temperature=[0.2, 3][seed % 2])
    engine = prepared(kernel(), packed, teams)
    for _ in range(5):
        teams = engine.advance(teams, 8)
        for links, prefix in (("current", ""), ("best", "best_")):
            plan = judged(packed, teams[links][0])
            left_out = sum(not left.optional for left in plan.unserved)
            cost = teams[f"{prefix}cost"][0]
            assert (plan.violations, teams[f"{prefix}shortfall"][0]) == ((), left_out)
            assert plan.cost == pytest.approx(cost / packed.cost_scale, rel=1e-5)


@pytest.mark.slow
def test_a_wider_team_gets_further_in_the_same_steps():
    def cost(size):
        packed, teams = in_mid_search(PROBLEMS["many routes"], size, size, temperature=0.1)
        price_strictly(packed.tables, teams)  # so that the chains lower what ranks plans
        return prepared(kernel(), packed, teams).advance(teams, 30)["best_cost"][0]

    assert cost(1) > cost(8) > cost(64)


def test_a_team_keeps_its_route_limit_and_counts_absences():
    packed, teams = in_mid_search(random_problem(0, 150, "windows"), 32, 32)
    tables = packed.tables
    teams["current"] = to_links(tables, to_routes(tables, teams["current"][0])[:10])
    teams["route_limit"] = 12
    (team,) = prepared(kernel(), packed, teams).advance(teams, 30)
    assert count_routes(tables, team["current"]) == 12
    assert team["absences"][: tables.customers][missing(tables, team["current"])].min() > 0


def test_each_chain_learns_its_own_weights():
    packed, teams = start(PROBLEMS["small"], 4, size=4)
    (team,) = prepared(kernel(), packed, teams).advance(teams, 1000)
    assert len(np.unique(team["chains"]["weights"], axis=0)) == 4


def test_regrouping_keeps_every_record_and_the_best_plans():
    packed, teams = in_mid_search(PROBLEMS["small"], 12, 3)
    teams = prepared(kernel(), packed, teams).advance(teams, 20)
    for size in (1, 6, 12):
        others = regrouped(packed.tables, teams, size)
        assert others["chains"].tobytes() == teams["chains"].tobytes()
        assert (others["size"] == size).all()
        assert (others["best"][0] == teams["best"][teams["best_cost"].argmin()]).all()
