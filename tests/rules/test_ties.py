"""Bindings, preferences and relations in the judge, the kernel and whole searches."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import InputError, Problem, VehicleType, check, solve
from gpu_ialns.bench.generate import generate
from gpu_ialns.judge.check import check_by_type
from gpu_ialns.model.rows import told_apart
from gpu_ialns.packing.links import PackedRoute, missing, to_links, to_routes
from gpu_ialns.packing.questions import route_costs
from gpu_ialns.packing.ranks import count_missing
from gpu_ialns.search.ranking import rank
from tests.engines.batches import in_mid_search, judged, kernel, prepared, start
from tests.rules import brute_force, ties
from tests.rules.mixes import MIXES
from tests.rules.problems import ruled_problem, tiny_tied_problem
from tests.rules.route_brute_force import route_cost
from tests.rules.test_against_brute_force import SEEDS, kernel_is_exact, some_route, without_reasons
from tests.rules.ties import TIES

SOME_TIES = st.sets(st.sampled_from(TIES), min_size=1, max_size=6).map(sorted)
EFFORT = {"iterations": 1500, "chains": 4}
TWO_NEIGHBOURS = [(0, 0), (10, 0), (10, 1)]


def assert_optimal(problem, plan):
    priority, left_out, _, cost = rank(problem, plan, "cost")
    assert plan.violations == ()
    assert (priority, left_out, cost) == pytest.approx(brute_force.optimum(problem), abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_tiny_problem_gets_its_optimum(seed):
    problem = tiny_tied_problem(seed, 6)
    assert_optimal(problem, solve(problem, **EFFORT).plan)


@pytest.mark.slow
@pytest.mark.parametrize("tie", TIES)
@pytest.mark.parametrize("others", [("optional",), ("shipments", "trips")], ids="+".join)
def test_the_search_alone_finds_the_optimum(monkeypatch, tie, others):
    monkeypatch.setattr("gpu_ialns.search.from_optimum.optimum", lambda *_: None)
    problem = ruled_problem(1, 5, tie, *others)
    assert_optimal(problem, solve(problem, **EFFORT).plan)


@pytest.mark.slow
@without_reasons
@settings(max_examples=100)
@given(SEEDS, SOME_TIES, st.sets(st.sampled_from(["trips", "shipments"])))
def test_the_judge_and_the_kernel_pass_the_routes_that_brute_force_does(seed, names, others):
    names = {*names, *others} - {"one-of"} | {"max-stops"}  # `one of` takes a whole plan to see.
    problem, rng = told_apart(ruled_problem(seed, 6, *names)), np.random.default_rng(seed)
    packed, _ = start(problem)
    for kind in rng.integers(len(problem.fleet), size=6).tolist():
        rows, driver = some_route(problem, kind, rng), [*problem.fleet[kind].drivers, None][0]
        is_sound = route_cost(problem, kind, rows) < inf
        is_sound &= all(ties.may_have(problem, kind, driver, row) for row in rows)
        plan = check_by_type(problem, [(kind, rows)])
        assert (plan.violations == ()) == is_sound
        routes = packed.packed_routes(plan.routes)
        if len(routes[0].customers) == len(rows):
            plans = to_links(packed.tables, routes)[None]
            assert (route_costs(packed.tables, plans)[1] == plans).all() == is_sound


@pytest.mark.slow
@settings(max_examples=40)
@given(SEEDS, st.integers(2, 70), SOME_TIES, MIXES, st.sampled_from([1, 8]))
def test_every_plan_that_a_team_holds_is_sound_and_rightly_ranked(seed, size, names, mix, chains):
    problem = told_apart(ruled_problem(seed, size, *names, *mix))
    packed, teams = in_mid_search(problem, 8, chains)
    engine = prepared(kernel(), packed, teams)
    whole = engine.advance(teams, 60)
    assert engine.advance(engine.advance(teams, 23), 37).tobytes() == whole.tobytes()
    for team in whole:
        plan = judged(packed, team["current"])
        _, left_out, _, cost = rank(problem, plan, "cost")
        assert plan.violations == ()
        assert count_missing(packed.tables, team["shortfall"]) == left_out
        assert missing(packed.tables, team["current"]).sum() == left_out
        if kernel_is_exact(mix):
            assert team["cost"] / packed.cost_scale == pytest.approx(cost, abs=0.5)


def test_a_loaded_plan_keeps_one_of_each_group():
    packed, _ = start(Problem(coordinates=[*TWO_NEIGHBOURS, (5, 5)], one_of=[None, *"aaa"]))
    plans = to_links(packed.tables, [PackedRoute(0, (0, 1)), PackedRoute(0, (2,))])[None]
    assert to_routes(packed.tables, route_costs(packed.tables, plans)[1][0]) == [(0, (2,))]


@pytest.mark.slow
def test_a_group_that_is_too_large_for_one_move_is_still_served():
    problem = generate(150, seed=1).replace(ready=0, due=inf, capacity=2000)
    problem = problem.replace(together=[None, *["large", "large", None] * 50])
    plan = solve(problem, iterations=300, chains=2).plan
    assert plan.feasible
    assert max(len(route.stops) for route in plan.routes) >= 100


def test_a_group_that_fits_no_vehicle_is_left_out_whole_and_the_rest_is_planned():
    problem = generate(40, seed=1).replace(ready=0, due=inf)
    problem = problem.replace(together=[None, *["heavy"] * 20, *[None] * 20])
    plan = solve(problem, iterations=300, chains=2).plan
    assert plan.violations == ()
    assert [left.id for left in plan.unserved] == list(range(1, 21))


@pytest.mark.parametrize(("price", "routes"), [(5, 1), (50, 2)])
def test_a_preference_is_kept_unless_it_costs_more_than_its_price(price, routes):
    # A second route costs 10 + 10.05 - 1 = 19.05 more.
    problem = Problem(
        coordinates=TWO_NEIGHBOURS,
        fleet=[VehicleType(count=2, drivers=["Ann", "Bob"])],
        preferred_driver=[None, "Bob", "Ann"],
        preference_cost=price,
    )
    plan = solve(problem).plan
    assert (plan.vehicles, len(plan.notes)) == (routes, 2 - routes)
    assert plan.cost == pytest.approx(plan.distance)


def test_no_optional_order_is_left_out_for_its_preference():
    problem = Problem(
        coordinates=TWO_NEIGHBOURS,
        penalty=[inf, inf, 2],  # Serving it costs 1.05 more.
        fleet=[VehicleType(count=1, territory=["north"])],
        territory=[None, None, "south"],
    )
    assert solve(problem).unserved == ()


def test_a_driver_is_found_among_the_vehicles_of_a_type_with_no_count():
    vans = VehicleType(name="van", drivers=["Ann", "Bob", "Cy"])
    problem = Problem(coordinates=TWO_NEIGHBOURS, fleet=[vans], driver=[None, "cy", None])
    plan = solve(problem).plan
    assert [(route.vehicle, route.vehicle_type) for route in plan.routes] == [(3, 0)]
    assert [fault.kind for fault in check(problem, [[1, 2]], [2]).violations] == ["driver"]
    assert [fault.kind for fault in check(problem, [[1], [2]], [3, 3]).violations] == ["fleet"]


def test_a_resumed_run_ends_as_an_unbroken_one_does_and_refuses_other_drivers(tmp_path):
    problem, path = ruled_problem(1, 30, *TIES), tmp_path / "run.npz"
    effort = {"iterations": 300, "chains": 2}
    solve(problem, **effort, checkpoint=path, progress=lambda now: now.fraction > 0.4)
    assert solve(problem, resume=path).plan == solve(problem, **effort).plan
    swapped = [replace(kind, drivers=kind.drivers[::-1]) for kind in problem.fleet]
    with pytest.raises(InputError, match="problem"):
        solve(problem.replace(fleet=swapped), resume=path)
