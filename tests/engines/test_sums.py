"""Edits that walk no route, where a route's only limit is the sum of its deliveries."""

import numpy as np
import pytest

from gpu_ialns import Problem
from gpu_ialns.engines.direct_cpu import DirectCpuEngine, supported_widths
from gpu_ialns.packing.layout import NONE
from gpu_ialns.packing.links import PackedRoute, to_links
from tests.engines.batches import differences, in_mid_search, judged, kernel, prepared, start
from tests.problems import capacity_problem, random_problem

FEATURES = [(), ("few-vehicles",), ("fixed-cost", "open"), ("optional",), ("roads",)]
with_features = pytest.mark.parametrize("features", FEATURES, ids="+".join)


@with_features
@pytest.mark.parametrize(("stops", "size"), [(2, 1), (8, 1), (60, 1), (8, 6), (60, 6)])
def test_sums_make_the_same_moves_as_walks(features, stops, size):
    packed, teams = in_mid_search(capacity_problem(1, 200, stops, *features), size, size)
    header = packed.tables.header
    assert header["sums_suffice"]
    header["weight_period"] = NONE  # Weights follow the work, which differs.
    header["most_ejections"] = 0  # Only sums allow them.
    by_sums = prepared(kernel(), packed, teams).advance(teams, 1800 // size)
    header["sums_suffice"] = 0
    by_walks = prepared(kernel(), packed, teams).advance(teams, 1800 // size)
    assert differences(by_sums, by_walks) == []
    assert (by_sums["current"] != teams["current"]).any()


@with_features
@pytest.mark.parametrize("size", [1, 6])
def test_a_large_plan_is_sound_whatever_the_widths_and_cuts(features, size):
    packed, teams = in_mid_search(capacity_problem(2, 400, 9, *features), size, size)
    expected = prepared(kernel(), packed, teams).advance(teams, 1200 // size)
    plan = judged(packed, expected["current"][0])
    assert not plan.violations
    assert plan.cost == pytest.approx(expected["cost"][0] / packed.cost_scale, rel=1e-5)
    for width in supported_widths():
        engine, found = prepared(DirectCpuEngine(1, width), packed, teams), teams
        for _ in range(20):
            found = engine.advance(found, 60 // size)
        assert found.tobytes() == expected.tobytes()


def test_ejections_fill_a_tight_fleet_sooner():
    """Three orders nearly fill each of twenty vehicles."""
    rng = np.random.default_rng(0)
    pairs = rng.integers(26, 37, (20, 2))
    delivery = [0, *rng.permutation([*pairs.ravel(), *(100 - pairs.sum(axis=1))])]
    problem = Problem(coordinates=rng.random((61, 2)), delivery=delivery, capacity=102, vehicles=20)
    packed, teams = in_mid_search(problem, 24, 1, temperature=1)
    teams["chains"]["weights"] = packed.tables.header["priors"]
    with_ejections = prepared(kernel(), packed, teams).advance(teams, 1000)
    packed.tables.header["most_ejections"] = 0
    without = prepared(kernel(), packed, teams).advance(teams, 1000)
    assert with_ejections["best_shortfall"].sum() < without["best_shortfall"].sum() / 2
    assert not any(judged(packed, plan).violations for plan in with_ejections["current"])


def test_the_papers_operators_keep_small_weights():
    packed, teams = in_mid_search(capacity_problem(1, 100, 20), 1, 1)
    weights = prepared(kernel(), packed, teams).advance(teams, 1000)["chains"]["weights"]
    assert (weights <= 4 * packed.tables.header["priors"]).all()


def test_an_overloaded_start_is_mended():
    problem = capacity_problem(3, 30, 27)
    packed, teams = start(problem)
    teams["current"] = to_links(packed.tables, [PackedRoute(0, tuple(range(30)))])
    assert judged(packed, teams["current"][0]).violations
    (team,) = prepared(kernel(), packed, teams).advance(teams, 300)
    assert not judged(packed, team["current"]).violations


@pytest.mark.parametrize(
    "feature", ["windows", "types", "dimensions", "max-distance", "max-work", "allowed"]
)
def test_any_other_limit_needs_walks(feature):
    problem = random_problem(1, 40, feature)
    packed, _ = start(problem.replace(pickup=np.zeros_like(problem.pickup)))
    assert not packed.tables.header["sums_suffice"]


def test_one_pickup_needs_walks():
    packed, _ = start(capacity_problem(1, 40, 8).replace(pickup=np.eye(41)[7]))
    assert not packed.tables.header["sums_suffice"]
