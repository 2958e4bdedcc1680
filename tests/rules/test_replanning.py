"""Re-planning a day under any mix of rules."""

from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpu_ialns import Break, Problem, VehicleType, check, replan, solve, write
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.model.rows import of_rows
from gpu_ialns.search.ranking import rank
from tests.rules.mixes import MIXES
from tests.rules.problems import example_day, ruled_problem
from tests.rules.replanning_brute_force import best_value, value_of
from tests.rules.replanning_locks import assert_locks_hold, random_locks
from tests.rules.test_against_brute_force import SEEDS, kernel_is_exact
from tests.rules.ties import TIES

SEARCH = {"iterations": 150, "chains": 2}
TIED_MIXES = st.tuples(MIXES, st.sets(st.sampled_from(TIES), max_size=5)).map(
    lambda both: both[0] + sorted(both[1])
)


def without(problem, gone):
    """Shipments go whole."""
    gone = {*gone, *problem.shipments[np.isin(problem.shipments, gone).any(axis=1)].ravel()}
    rows = np.setdiff1d(range(len(problem.ids)), list(gone))
    pairs = [np.searchsorted(rows, pair) for pair in problem.shipments if pair[0] not in gone]
    after = [{int(name) for name in problem.after[row]} - gone for row in rows]
    columns = of_rows(problem, rows) | {"after": after}
    return problem.replace(**columns, shipments=pairs, ids=rows.tolist())


def moments(plan, rng):
    return np.sort(rng.uniform(0, max((route.finish for route in plan.routes), default=1), 3))


def assert_goes_on_from(new, old, now):
    for before in (route for route in old.routes if route.departure < now):
        after = next(route for route in new.routes if route.visits[0] == before.visits[0])
        done = [(s.id, s.start, s.load) for s in before.stops if s.departure < now]
        assert [(s.id, s.start, s.load) for s in after.stops[: len(done)]] == done
        assert {rest for rest in before.breaks if rest.start < now} <= {*after.breaks}


@pytest.mark.slow
@settings(max_examples=25)
@given(SEEDS, TIED_MIXES)
def test_a_day_that_has_not_changed_gets_no_worse(seed, names):
    problem = ruled_problem(seed, 10, *names)
    plan = solve(problem, **SEARCH).plan
    for now in moments(plan, np.random.default_rng(seed)):
        old, plan = plan, replan(problem, plan, now, **SEARCH).plan
        assert plan.violations == ()
        assert_goes_on_from(plan, old, now)
        if kernel_is_exact(names) and old.feasible:
            *lost, cost = rank(problem, old, "cost")
            assert rank(problem, plan, "cost") <= (*lost, cost + 0.05)


@pytest.mark.slow
@settings(max_examples=30)
@given(SEEDS, TIED_MIXES)
def test_orders_come_and_go(tmp_path_factory, seed, names):
    whole, rng = ruled_problem(seed, 12, *names), np.random.default_rng(seed)
    path, absent = tmp_path_factory.mktemp("day") / "plan.json", whole.customers[-3:].tolist()
    plan = solve(problem := without(whole, absent), **SEARCH).plan
    for now in moments(plan, rng):
        write(path, problem, plan)
        stored = read_plan(path, problem)
        assert stored.judged(problem).cost == pytest.approx(plan.cost)
        # A matrix must keep the row of a stop that a vehicle goes on from.
        cancelled = [] if {"roads", "profiles"} & {*names} else [rng.choice(whole.customers)]
        problem = without(whole, absent := absent[1:] + cancelled)
        new = replan(problem, stored.as_planned, now, **SEARCH).plan
        assert new.violations == () or cancelled  # taking a stop out can break what is left
        assert check(problem, new).violations == new.violations
        assert_goes_on_from(new, plan, now)
        plan = new


@pytest.mark.slow
@settings(max_examples=45)
@given(SEEDS, TIED_MIXES, st.booleans(), st.floats(0.2, 1.3))
def test_a_replan_is_as_good_as_brute_force(seed, names, with_trips, part):
    problem = without(ruled_problem(seed, 5, *names, *["trips"] * with_trips), [])
    old = solve(without(problem, problem.customers[-2:].tolist()), **SEARCH).plan
    now = part * max((route.finish for route in old.routes), default=1)

    new = replan(problem, old, now, **SEARCH).plan

    assert new.violations == ()
    assert_goes_on_from(new, old, now)
    fixed = sum(not stop.reload for left in new.underway.departed for stop in left.stops)
    value = value_of(problem, new)
    if len(problem.customers) - fixed <= (4 if any(value[:2]) else 3):  # It takes long.
        *lost, cost = best_value(problem, old, new.underway)
        assert value <= (*lost, cost + 0.05)


@pytest.mark.slow
@settings(max_examples=10)
@given(SEEDS, TIED_MIXES)
def test_new_orders_move_nothing_that_is_locked(seed, names):
    problem, rng = without(ruled_problem(seed, 9, *names), []), np.random.default_rng(seed)
    tied = [row for row in problem.customers if problem.together[row] or problem.locked_order[row]]
    new = np.setdiff1d(problem.customers[-3:], tied) if "after" not in names else []
    plan = solve(without(problem, new), **SEARCH).plan
    old, locks = random_locks(rng, plan)

    plan = replan(problem, old, moments(plan, rng)[0], **locks, **SEARCH).plan

    assert (plan.violations, assert_locks_hold(problem, plan, old, **locks)) == ((), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule",
    [
        {"duration_cost": 17},
        {"max_stops": 9},
        {"max_driving": 999},
        {"breaks": [Break(length=5, after=500)]},
        {"breaks": [Break(length=5, windows=[(0, 500)])]},
    ],
)
def test_an_idle_vehicle_takes_a_new_order_while_another_is_under_way(rule):
    # No leg is a round number, so the moment at which the first van goes on is on no grid.
    places = [(0, 0), (7, 3), (20, 9), (-4, 5)]
    whole = Problem(coordinates=places, delivery=[0, 1, 1, 1], fleet=[VehicleType(count=2, **rule)])

    result = replan(whole, check(without(whole, [3]), [[1, 2]]), 1, **SEARCH)

    assert [route.visits for route in result.routes] == [[1, 2], [3]]


@pytest.mark.slow
def test_the_example_day_takes_one_more_order():
    whole = example_day()
    plan = solve(whole, iterations=2000, chains=2).plan
    plain = [s for r in plan.routes for s in r.stops if not s.reload and s.partner is None]
    newest = max((stop for stop in plain if np.any(stop.delivery)), key=lambda stop: stop.start)
    earlier = [[name for name in route.visits if name != newest.id] for route in plan.routes]
    old = check(whole, earlier, [route.vehicle for route in plan.routes])

    assert replan(whole, old, 9 * 60, iterations=1000, chains=2).feasible


@pytest.mark.slow
def test_goods_on_board_come_before_any_sum_of_priorities():
    # There is time for the delivery in the east, or for the three urgent pickups in the west.
    places = [(0, 0), (1, 0), (20, 0), (-19, 0), (-19, 0), (-19, 0)]
    whole = Problem(
        coordinates=places,
        delivery=[0, 1, 1, 0, 0, 0],
        priority=[0, 0, 0, 1000, 1000, 1000],
        fleet=[VehicleType(count=1, shift_end=45)],
    )

    result = replan(whole, check(without(whole, [3, 4, 5]), [[1, 2]]), 0.5, **SEARCH)

    assert result.routes[0].visits == [1, 2]


def test_a_new_delivery_waits_for_the_next_reload():
    van = VehicleType(count=1, capacity=10, max_trips=2, reload_time=5)
    orders = {"coordinates": [(0, 0), (10, 0), (20, 0), (15, 0)], "delivery": [0, 2, 2, 2]}
    whole = Problem(**orders, due=[999, 10, 999, 999], fleet=[van])
    plan = check(without(whole, [3]), [[1, 2]])

    (route,) = replan(whole, plan, 5, **SEARCH).routes

    assert (route.visits, route.finish) == ([1, 2, 0, 3], 40 + 5 + 30)


def test_a_vehicle_sent_out_after_lunch_takes_no_lunch_break():
    van = VehicleType(breaks=[Break(length=30, windows=[(100, 120)])])
    problem = Problem(coordinates=[(0, 0), (10, 0)], fleet=[van])

    (route,) = replan(problem, check(problem, []), 200, **SEARCH).routes

    assert (route.departure, route.finish, route.breaks) == (200, 220, ())


def test_a_pickup_keeps_its_whole_ride_while_the_delivery_is_on_board():
    # The delivery rides for 30, of which 10 are over; the pickup then rides for 30 too.
    orders = {"coordinates": [(0, 0), (10, 0), (30, 0)], "delivery": 1, "pickup": [0, 0, 1]}
    limits = {"max_ride": [inf, inf, 35], "due": [inf, inf, 25], "late_cost": [inf, inf, 1]}
    problem = Problem(**orders, **limits)

    assert replan(problem, check(problem, [[1, 2]]), 5, **SEARCH).feasible


def test_a_break_that_has_been_taken_stays_when_its_window_is_changed():
    def day(opens):
        van = VehicleType(breaks=[Break(length=5, windows=[(opens, opens + 9)])])
        return Problem(coordinates=[(0, 0), (10, 0)], due=[inf, 10], fleet=[van])

    result = replan(day(100), check(day(12), [[1]]), 50, **SEARCH)

    assert ([rest.start for rest in result.routes[0].breaks], result.feasible) == ([12], True)
