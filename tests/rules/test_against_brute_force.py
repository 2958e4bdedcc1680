"""The judge, the kernel and whole searches against brute force, under any mix of rules."""

from math import inf
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import check, solve
from gpu_ialns.engines.direct_cpu import supported_widths
from gpu_ialns.judge.check import check_by_type
from gpu_ialns.packing.layout import NONE
from gpu_ialns.packing.links import PackedRoute, to_links, to_routes
from gpu_ialns.packing.questions import route_costs
from gpu_ialns.search.exact.effort import Effort
from gpu_ialns.search.exact.network import Network
from gpu_ialns.search.exact.routes import best_routes
from tests.engines.batches import in_mid_search, kernel, prepared, start
from tests.kernels.test_insertion_costs import insertion_costs
from tests.rules.brute_force import optimum
from tests.rules.mixes import MIXES
from tests.rules.problems import RULES, ruled_problem
from tests.rules.route_brute_force import route_cost

pytestmark = pytest.mark.usefixtures("search_alone")
SEEDS = st.integers(0, 10**6)
# To judge one route, most of the time would go into explaining why the others' customers are out.
without_reasons = patch("gpu_ialns.judge.check.why_unserved", lambda *_: ())


def some_route(problem, kind, rng):
    """Mostly with whole shipments and in the order of the windows, so that many are feasible."""
    rows = rng.permutation(problem.customers)[: rng.integers(1, 5)].tolist()
    rows.sort(key=lambda row: problem.ready[row] + rng.integers(150))
    for pair in problem.shipments.tolist():
        if {*pair} & {*rows} and rng.random() < 0.9:
            rows = [row for row in rows if row not in pair]
            rows.insert(first := rng.integers(len(rows) + 1), pair[0])
            rows.insert(rng.integers(first + 1, len(rows) + 1), pair[1])
    if len(rows) > 1 and problem.fleet[kind].max_trips != 1 and rng.random() < 0.6:
        rows.insert(rng.integers(1, len(rows)), int(rng.choice(problem.depots)))
    return rows


def cost_of(plan):
    return inf if plan.violations else plan.routes[0].cost


def judged_cost(problem, kind, rows):
    return cost_of(check_by_type(problem, [(kind, rows)]))


def kernel_is_exact(names):
    """Otherwise it may miss a route's best timetable, though it never accepts a wrong one."""
    minds_waiting = {"hourly", "overtime", "max-duration", "rides"} & {*names}
    has_choices = {"several-windows", "breaks", "rests"} & {*names}
    return not (has_choices and "soft" in names and minds_waiting)


@pytest.mark.slow
@without_reasons
@settings(max_examples=200)
@given(SEEDS, MIXES)
def test_the_judge_and_the_kernel_price_routes_as_brute_force_does(seed, names):
    problem, rng = ruled_problem(seed, 6, *names), np.random.default_rng(seed)
    packed, _ = start(problem)
    for kind in rng.integers(len(problem.fleet), size=6).tolist():
        rows = some_route(problem, kind, rng)
        expected = route_cost(problem, kind, rows)
        plan = check_by_type(problem, [(kind, rows)])
        assert cost_of(plan) == pytest.approx(expected, abs=1e-6)

        routes = packed.packed_routes(plan.routes)
        if not packed.tables.has_rules or len(routes[0].customers) < len(rows):
            continue
        plans = to_links(packed.tables, routes)[None]
        costs, mended = route_costs(packed.tables, plans)
        found = costs[0, 0] / packed.cost_scale if (mended == plans).all() else inf
        assert found >= expected - 0.05
        assert found <= expected + 0.05 or not kernel_is_exact(names)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_kernel_finds_the_timetable_that_long_rides_with_several_windows_need(seed):
    names = "rides", "several-windows", *[["breaks"], ["rests"], []][seed % 3]
    problem = ruled_problem(seed, 8, *names, *["trips"] * (seed % 2), *["shipments"] * (seed // 6))
    problem = problem.replace(speed=3, max_ride=problem.max_ride / 2)
    packed, _ = start(problem)
    best = best_routes(Network(problem, 0, problem.customers, "cost"), Effort(inf), 500)
    sets = np.flatnonzero(best.costs < inf)
    routes = [PackedRoute(0, tuple(row - 1 for row in best.rows(served))) for served in sets]
    plans = np.array([to_links(packed.tables, [route]) for route in routes])
    costs, mended = route_costs(packed.tables, plans)
    assert (mended == plans).all()
    assert (costs[:, 0] / packed.cost_scale <= best.costs[sets] + 0.05).all()


@pytest.mark.slow
@without_reasons
@settings(max_examples=120)
@given(SEEDS, st.integers(3, 10), MIXES)
def test_the_sweep_never_rejects_a_slot_that_the_judge_accepts(seed, customers, names):
    problem, rng = ruled_problem(seed, customers, *names), np.random.default_rng(seed)
    packed, teams = start(problem)
    tables, destinations = packed.tables, dict(problem.shipments.tolist())
    tables.header["detours"] = 1
    absent = set(rng.permutation(problem.customers)[: customers // 2].tolist()) - {
        *destinations.values()
    }
    absent_too = {destinations.get(row) for row in absent}
    first = packed.judged(to_routes(tables, teams["current"][0]))
    routes = [
        (r.vehicle_type, [v for v in r.visits if v not in absent | absent_too])
        for r in first.routes
    ]
    teams["current"] = to_links(tables, packed.packed_routes(check_by_type(problem, routes).routes))
    bounds = [insertion_costs(tables, teams, width) for width in supported_widths()]
    assert all((each == bounds[0]).all() for each in bounds)

    is_metric = not {"roads", "profiles", "setups"} & {*names}
    links = teams["current"][0].tolist()
    slots = [
        slot for slot in range(tables.first_start, len(links)) if links[slot] < tables.first_start
    ]
    for slot, route in zip(slots, to_routes(tables, teams["current"][0]), strict=True):
        rows = packed.judged([route]).routes[0].visits
        before = judged_cost(problem, route.type, rows)
        for at in range(len(rows) + 1):
            for row in absent:
                longer = [[*rows[:at], row, *rows[at:]]]
                if row in destinations:
                    places = range(at + 1, len(rows) + 2 if is_metric else at + 2)
                    longer = [[*longer[0][:k], destinations[row], *longer[0][k:]] for k in places]
                added = min(judged_cost(problem, route.type, each) for each in longer) - before
                bound = bounds[0][packed.rows.tolist().index(row), slot]
                assert added == inf or bound != NONE
                if added < inf and "soft" not in names and kernel_is_exact(names):
                    assert bound / packed.cost_scale <= added + 0.05
            slot = links[slot]


@pytest.mark.slow
@settings(max_examples=60)
@given(SEEDS, st.integers(2, 40), MIXES, st.sampled_from([1, 8]))
def test_every_plan_that_a_team_holds_is_sound_and_rightly_priced(seed, customers, names, size):
    packed, teams = in_mid_search(ruled_problem(seed, customers, *names), 8, size)
    engine = prepared(kernel(), packed, teams)
    whole = engine.advance(teams, 60)
    assert engine.advance(engine.advance(teams, 23), 37).tobytes() == whole.tobytes()
    for links, rank in zip(whole["current"], whole["cost"], strict=True):
        plan = packed.judged(to_routes(packed.tables, links))
        assert plan.violations == ()
        if plan.feasible:
            assert rank / packed.cost_scale >= plan.cost - 0.5
            assert rank / packed.cost_scale <= plan.cost + 0.5 or not kernel_is_exact(names)


def assert_optimal(problem):
    plan = solve(problem, iterations=1500, chains=4).plan
    left_out = [left.id for left in plan.unserved if not left.optional]
    assert check(problem, plan) == plan
    assert plan.violations == ()
    assert (problem.priority[left_out].sum(), len(left_out), plan.cost) == pytest.approx(
        optimum(problem), abs=0.02
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("rule", RULES)
def test_a_search_finds_the_optimum_under_each_rule(rule, seed):
    assert_optimal(ruled_problem(seed, 4, rule, *["windows"] * seed))


@pytest.mark.slow
@settings(max_examples=25)
@given(SEEDS, MIXES.filter(kernel_is_exact))
def test_a_search_finds_the_optimum_under_mixed_rules(seed, names):
    assert_optimal(ruled_problem(seed, 3 + ("trips" not in names), *names))
