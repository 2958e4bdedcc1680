"""The search with split orders."""

from math import inf

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, solve
from gpu_ialns.packing import pack
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.split.cutting import without_lightest
from gpu_ialns.search.split.drafts import Orders
from tests.search.split.tiny import brute_force, tiny_problem
from tests.split_orders import amounts_of, line, scattered, with_large_orders

BRIEFLY = {"iterations": 150, "chains": 2, "threads": 1}


def one_place(amount, **fields):
    return Problem(coordinates=[(0, 0), (3, 4)], ids=["depot", "A"], split=True, **amount | fields)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 41, 55, 79])
def test_a_tiny_problem_has_the_optimum_over_whole_amounts(seed):
    problem = tiny_problem(seed)
    result = solve(problem, iterations=1000, chains=1, threads=1)
    missing = sum(not left.optional for left in result.unserved)
    assert (missing, result.cost) == pytest.approx(brute_force(problem))


def test_three_orders_share_two_vehicles():
    points = [(0, 0), (10, 0), (10, 1), (10, 2)]
    problem = Problem(coordinates=points, delivery=[0, 6, 8, 6], capacity=10, split=True)
    result = solve(problem, **BRIEFLY)
    assert (result.vehicles, amounts_of(result, 2)) == (2, [4, 4])
    assert solve(problem.replace(min_split=5), **BRIEFLY).vehicles == 3


@pytest.mark.parametrize("side", ["delivery", "pickup"])
def test_one_vehicle_makes_several_trips_to_one_order(side):
    fleet = [VehicleType(count=1, capacity=10, max_trips=3)]
    result = solve(one_place({side: [0, 25]}, fleet=fleet, setup=4, service=50), **BRIEFLY)
    (route,) = result.routes
    assert route.visits == ["A", "depot", "A", "depot", "A"]
    assert [stop.part for stop in route.stops[::2]] == [1, 2, 3]
    assert route.finish == 3 * (10 + 4) + 50


def test_parts_keep_their_orders_proportions():
    problem = one_place({"delivery": [(0, 0, 0), (2501, 5, 1.25)]}, capacity=(1200, 9, inf))
    parts = amounts_of(solve(problem, **BRIEFLY), "A")
    assert np.sum(parts, axis=0) == pytest.approx((2501, 5, 1.25))
    for weight, pallets, volume in parts:
        assert weight in (500 * pallets, 500 * pallets + 1)
        assert volume == pytest.approx(pallets / 4)


def test_an_order_is_served_wholly_or_not_at_all():
    result = solve(one_place({"delivery": [0, 25]}, capacity=10, vehicles=2), **BRIEFLY)
    assert not result.routes
    assert not result.plan.violations
    assert "even in parts" in result.unserved[0].reason


def test_an_order_that_would_take_countless_visits_is_refused():
    with pytest.raises(InputError, match="order A needs 1,000,000 visits"):
        solve(one_place({"delivery": [0, 10**7]}, capacity=10), **BRIEFLY)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [
        ("types", "windows", "setups", "vehicle"),
        ("trips", "types", "max-stops", "position"),
        ("priorities", "breaks", "optional", "one-of"),
        ("soft", "rides", "roads", "preferred"),
    ],
    ids="+".join,
)
def test_splitting_serves_more_under_the_other_rules(names):
    problem = with_large_orders(1, 12, *names)
    plan, whole = (solve(p, **BRIEFLY).plan for p in (problem, problem.replace(split=False)))
    assert not plan.violations
    assert check(problem, plan).cost == plan.cost
    assert rank(problem, plan, "cost") < rank(problem, whole, "cost")


def test_capacity_alone_needs_no_further_rules_and_few_rows(monkeypatch):
    packed, fill_in = [], pack.Packed.fill_in
    monkeypatch.setattr(pack.Packed, "fill_in", lambda self: packed.append(self) or fill_in(self))
    solve(scattered(), **BRIEFLY)
    assert len(packed) > 1
    assert not any(each.tables.has_rules for each in packed)
    assert max(each.tables.customers for each in packed) < 5 * 12


def test_a_run_repeats_and_keeps_to_its_iterations():
    seen = []
    first = solve(scattered(), **BRIEFLY, progress=seen.append, trace=True)
    assert first.plan == solve(scattered(), **BRIEFLY | {"threads": 2}).plan
    assert first.iterations == 300 == first.trace["iterations"][-1]
    assert [now.fraction for now in seen] == sorted(now.fraction for now in seen)
    assert (seen[-1].fraction, seen[-1].cost) == (1, first.cost)


def test_a_start_is_never_made_worse():
    start = solve(scattered(), **BRIEFLY)
    assert solve(scattered(), initial=start, iterations=0).cost == start.cost
    assert solve(scattered(), initial=start, seed=1, **BRIEFLY).cost <= start.cost
    grown = scattered().replace(delivery=scattered().delivery * 2)
    assert solve(grown, initial=start, **BRIEFLY).feasible


@pytest.mark.parametrize("stop_at", [0, 0.5])
def test_a_stopped_run_resumes_to_the_same_plan(tmp_path, stop_at):
    path = tmp_path / "run.npz"
    stopped = solve(
        scattered(), **BRIEFLY, checkpoint=path, progress=lambda p: p.fraction >= stop_at
    )
    assert stopped.stopped
    assert stopped.feasible
    assert solve(scattered(), resume=path).plan == solve(scattered(), **BRIEFLY).plan
    with pytest.raises(InputError, match="another problem"):
        solve(scattered().replace(min_split=2), resume=path)


def test_the_fewest_vehicles_are_those_that_the_load_needs():
    problem = scattered()
    result = solve(problem, objective="vehicles", **BRIEFLY)
    assert result.vehicles == np.ceil(problem.delivery.sum() / 20)


def test_a_time_limit_that_is_too_short_for_rounds_still_gives_a_plan():
    result = solve(one_place({"delivery": [0, 25]}, capacity=10), time_limit=1e-4, threads=1)
    assert sorted(amounts_of(result, "A")) == [5, 10, 10]


def test_a_vehicle_is_freed_by_sharing_its_goods_among_the_others():
    problem = line(delivery=[0, 7, 7, 6])
    orders = Orders(problem)
    tours = without_lightest(orders, orders.tours_of(check(problem, [["A"], ["B"], ["C"]])))
    plan = orders.as_plan(orders.judged(tours))
    assert (plan.feasible, plan.vehicles, amounts_of(plan, "C")) == (True, 2, [3, 3])


def test_balance_and_the_papers_preset_take_split_orders():
    problem = scattered(customers=6).replace(capacity=8)
    balanced = solve(problem.replace(balance=True, service=5), **BRIEFLY)
    assert balanced.feasible
    assert any(note.startswith("Balanced") for note in balanced.plan.notes)
    assert solve(problem, preset="paper", **BRIEFLY).feasible
