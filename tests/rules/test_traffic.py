"""The kernel and whole searches under traffic, against the judge and against brute force."""

from functools import cache
from itertools import permutations, product
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import Break, Period, Problem, VehicleType, check, replan, solve
from gpu_ialns.engines.direct_cpu import DirectCpuEngine, supported_widths
from gpu_ialns.judge.check import check_by_type
from gpu_ialns.model.rows import told_apart
from gpu_ialns.model.vehicles import reloading_of
from gpu_ialns.packing import point_legs
from gpu_ialns.packing.construction import quick_plan
from gpu_ialns.packing.links import to_links, to_routes
from gpu_ialns.packing.pack import outline, pack
from gpu_ialns.packing.questions import route_costs
from gpu_ialns.search.exact.optimum import optimum as exact_optimum
from gpu_ialns.search.settings import Settings
from tests.engines.batches import in_mid_search, kernel, prepared
from tests.problems import FEATURES, random_problem
from tests.rules.brute_force import optimum
from tests.rules.problems import RULES_IN_TRAFFIC, ruled_problem
from tests.rules.test_against_brute_force import judged_cost, some_route, without_reasons

SEEDS = st.integers(0, 10**6)
MIXES = st.tuples(
    st.sets(st.sampled_from(RULES_IN_TRAFFIC), max_size=5),
    st.sets(st.sampled_from([*FEATURES, "together", "after", "position"]), max_size=3),
    st.sampled_from([{"traffic"}, {"traffic", "hourly"}]),
).map(lambda parts: sorted(set().union(*parts)))
# With these the kernel may miss a route's best departure, though it never accepts a wrong one.
INEXACT = {"breaks", "rests", "soft", "overtime", "max-duration", "max-driving", "max-work"}


def kernel_cost(packed, kind, rows):
    """The kernel's cost of one route, or inf."""
    routes = packed.packed_routes(check_by_type(packed.problem, [(kind, rows)]).routes)
    plans = to_links(packed.tables, routes)[None]
    costs, mended = route_costs(packed.tables, plans)
    is_kept = (mended == plans).all() and len(routes[0].customers) == len(rows)
    return costs[0, 0] / packed.cost_scale if is_kept else inf


def there_and_back(periods, due=inf, **vehicle):
    """One customer, who is usually 60 away."""
    fleet = [VehicleType(unit_cost=0, **vehicle)]
    return Problem(coordinates=[(0, 0), (60, 0)], due=[1000, due], fleet=fleet, periods=periods)


@pytest.mark.parametrize(
    ("problem", "cost"),
    [
        # Half the way takes 30, and the other half 60. That is on time to the last unit.
        (there_and_back([Period(30, 500, 2)], due=90), 0),
        (there_and_back([Period(30, 500, 2)], due=89.999), inf),
        # It leaves once the rush is over.
        (there_and_back([Period(0, 500, 2)], duration_cost=1), 120),
        # It must be there by 130, so it leaves at 10 at best, and is home by 150 + 50 = 200.
        (there_and_back([Period(0, 150, 2)], due=130, duration_cost=1), 190),
        # Both legs just fit into the quiet hour.
        (there_and_back([Period(300, 360, 0.5)], driving_cost=1), 60),
        # It crawls until 100, by when it has come 1 of the 60.
        (there_and_back([Period(0, 100, 100)], due=159, fixed_cost=5), 5),
        (there_and_back([Period(0, 100, 100)], due=158.9), inf),
        # A crawl that is too slow for the integers counts as a standstill.
        (there_and_back([Period(0, 100, 1000)], due=160), 0),
        (there_and_back([Period(0, 100, 1000)], due=159.8), inf),
        # Only a break in mid-leg, which sits out the jam, gets it there by 80.
        (there_and_back([Period(40, 60, 9)], 80, breaks=[Break(length=20, windows=[(0, 40)])]), 0),
        # The way out is 120 of work, so it brings a break.
        (there_and_back([Period(0, 900, 2)], 139, breaks=[Break(length=20, after=100)]), inf),
        (there_and_back([Period(0, 900, 2)], 140, breaks=[Break(length=20, after=100)]), 0),
    ],
)
def test_routes_that_are_worked_out_by_hand(problem, cost):
    assert kernel_cost(pack(problem, Settings()), 0, [1]) == pytest.approx(cost, abs=1e-3)


@pytest.mark.slow
@without_reasons
@settings(max_examples=25)
@given(SEEDS, st.sampled_from([6, 14]), MIXES)
def test_the_kernel_prices_routes_as_the_judge_does(seed, customers, names):
    problem, rng = ruled_problem(seed, customers, *names), np.random.default_rng(seed)
    packed = pack(problem, Settings())
    for kind in rng.integers(len(problem.fleet), size=5).tolist():
        rows = some_route(problem, kind, rng)
        found, expected = kernel_cost(packed, kind, rows), judged_cost(problem, kind, rows)
        assert found >= expected - 0.01
        assert found <= expected + 0.01 or INEXACT & {*names}


@pytest.mark.slow
@without_reasons
@settings(max_examples=15)
@given(SEEDS, st.integers(2, 24), MIXES, st.sampled_from([1, 4]))
def test_plans_are_sound_and_the_same_on_all_widths_and_cuts(seed, customers, names, size):
    packed, teams = in_mid_search(told_apart(ruled_problem(seed, customers, *names)), size, size)
    whole = prepared(kernel(), packed, teams).advance(teams, 40)
    for cut, width in enumerate(supported_widths(), 11):
        engine = prepared(DirectCpuEngine(1, width), packed, teams)
        assert engine.advance(engine.advance(teams, cut), 40 - cut).tobytes() == whole.tobytes()
    plan = packed.judged(to_routes(packed.tables, whole["current"][0]))
    assert plan.violations == ()
    assert not plan.feasible or whole["cost"][0] / packed.cost_scale >= plan.cost - 0.1


class JudgedRoutes:
    """Every order of a group, with or without reloads, as the judge prices it."""

    def __init__(self, problem, kind):
        self.problem, self.kind = problem, kind
        self.reloads = [[], *([row] for row in reloading_of(problem, problem.fleet[kind]).depots)]
        self.floor = self.cheapest = cache(self._cheapest)

    def _cheapest(self, group):
        ways = product(permutations(group), product(self.reloads, repeat=len(group) - 1))
        return min(
            judged_cost(self.problem, self.kind, self._joined(order, gaps)) for order, gaps in ways
        )

    @staticmethod
    def _joined(order, gaps):
        return [row for gap, stop in zip([[], *gaps], order, strict=True) for row in (*gap, stop)]


def assert_optimal(problem):
    plan = solve(problem, iterations=400, chains=2).plan
    left_out = [left.id for left in plan.unserved if not left.optional]
    assert plan.violations == ()
    with without_reasons:
        best = optimum(problem, JudgedRoutes)
    found = problem.priority[left_out].sum(), len(left_out), plan.cost
    assert found == pytest.approx(best, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [
        ("windows",),
        ("hourly", "several-windows"),
        ("hourly", "shipments", "max-duration"),
        ("hourly", "trips", "releases"),
        ("hourly", "breaks"),
        ("overtime", "rests", "soft"),
        ("max-driving", "own-speed"),
    ],
    ids="+".join,
)
def test_a_search_finds_the_optimum_of_a_tiny_problem(names):
    assert_optimal(ruled_problem(1, 4 - ("trips" in names), "traffic", *names))


def test_the_exact_solver_claims_no_proof_since_it_knows_only_the_usual_times():
    problem = random_problem(0, 4)
    assert exact_optimum(problem, "cost").is_proved
    assert not exact_optimum(problem.replace(periods=[Period(0, 50, 0.5)]), "cost").is_proved


def test_of_a_long_routes_many_bends_enough_are_tried():
    fleet = [VehicleType(duration_cost=1, unit_cost=0)]
    points = np.random.default_rng(0).uniform(0, 20, (41, 2))
    periods = [Period(0, 300, 2), Period(500, 600, 1.5), Period(800, 2000, 3)]
    problem = Problem(coordinates=points, due=1500, fleet=fleet, periods=periods)
    rows = problem.customers.tolist()
    found = kernel_cost(pack(problem, Settings()), 0, rows)
    assert 1 <= found / judged_cost(problem, 0, rows) < 1.02


def test_computed_legs_give_the_same_costs(monkeypatch):
    periods = [Period(40, 90, 0.8), Period(120, 200, 1.7)]
    problem = ruled_problem(0, 14, "hourly").replace(periods=periods)
    stored = pack(problem, Settings())
    monkeypatch.setattr(point_legs, "MATRICES_UP_TO", 0)
    computed = pack(problem, Settings())
    assert computed.tables.computes_legs
    assert computed.tables["alone"] == pytest.approx(stored.tables["alone"], abs=10)


def test_the_plan_before_the_matrices_is_sound():
    problem = random_problem(0, 20, "windows")
    slow = 3 * problem.duration(*np.ix_(range(21), range(21)))
    packed = outline(problem.replace(periods=[Period(50, 300, durations=slow)]), Settings())
    plan = packed.judged(quick_plan(packed))
    assert plan.routes
    assert plan.violations == ()


def test_periods_far_from_the_day_cost_no_precision():
    periods = [Period(-1e9, -5, 3), Period(30, 500, 2), Period(500, 1e9, 0.5)]
    problem = Problem(coordinates=[(0, 0), (60, 0), (0, 9)], due=[inf, 90, inf], periods=periods)
    packed = pack(problem, Settings())
    assert packed.tables.header["zone_count"] == 3
    assert packed.legs.scales.time >= 1e5
    assert kernel_cost(packed, 0, [1]) == pytest.approx(120)


@pytest.mark.slow
def test_a_resumed_run_ends_as_an_unbroken_one_does(tmp_path):
    problem, path = ruled_problem(0, 15, "traffic", "hourly"), tmp_path / "run.npz"
    effort = {"iterations": 600, "chains": 2}
    solve(problem, **effort, checkpoint=path, progress=lambda now: now.fraction > 0.4)
    resumed = solve(problem, resume=path).plan
    assert resumed == solve(problem, **effort).plan == check(problem, resumed)


def test_a_replan_in_the_rush_keeps_a_stop_that_is_just_on_time():
    # It leaves as late as it can. Leaving a unit sooner in the rush gains far less than a unit.
    points = [(0, 0), (0.7, 0.2), *((3.3 * k, k % 2) for k in range(1, 13))]
    day = Problem(
        coordinates=points,
        due=[inf] * 13 + [138],
        locked_order=range(14),
        periods=[Period(0, 100, 12)],
        fleet=[VehicleType(count=1, duration_cost=1)],
    )
    plan = check(day, [day.customers.tolist()])
    now = plan.routes[0].departure + 0.1
    assert now < 100
    assert plan.routes[0].stops[-1].start == pytest.approx(138)
    new = replan(day, plan, now, iterations=0).plan
    assert new.routes[0].visits == plan.routes[0].visits
