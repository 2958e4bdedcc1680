"""Offers, comparisons, trade-offs and locks, on plans with split orders."""

import pytest

from gpu_ialns import check, compare, offer, solve, tradeoff
from tests.split_orders import amounts_of, line, scattered, shared

BRIEFLY = {"iterations": 60, "chains": 2, "threads": 1}


def test_an_offer_knows_the_room_that_parts_leave():
    problem = line(capacity=11, vehicles=2)
    plan = check(problem, shared(5, 3))
    (found,) = offer(problem, plan, {"id": "D", "x": 1, "y": 0, "delivery": 2}, [(0, 50)])
    assert found.vehicle == 2
    assert [(s.delivery, s.parts) for s in found.route.stops if s.id == "B"] == [(3, 2)]
    orders, booked = found.accept()
    assert (orders.ids[-1], orders.due[-1], booked.feasible) == ("D", 50, True)
    assert sorted(amounts_of(booked, "B")) == [3, 5]
    assert not offer(problem, plan, {"id": "D", "x": 1, "y": 0, "delivery": 3})[0].fits


def test_an_order_moves_if_a_part_of_it_does():
    same = compare(line(), shared(4, 4), shared(4, 4)[::-1])
    assert (same.moved, same.figures["served"].second) == ((), 3)
    whole = compare(line(capacity=14), shared(4, 4), [["A"], ["B", "C"]])
    assert [(change.id, change.before, change.after) for change in whole.moved] == [("B", 1, 2)]


@pytest.mark.slow
def test_a_trade_off_keeps_the_parts():
    plans = tradeoff(scattered(6), iterations=40, chains=1, threads=1).plans
    assert all(plan.feasible for plan in plans)
    assert plans[0].vehicles == -(-scattered(6).delivery.sum() // 20)


def test_a_kept_plan_gains_a_large_order_in_parts():
    plan = check(line(), shared(4, 4))
    more = line(
        coordinates=[(x, 0) for x in range(5)], ids=["depot", *"ABCD"], delivery=[0, 6, 8, 6, 25]
    )
    result = solve(more, initial=plan, keep=True, **BRIEFLY)
    assert result.feasible
    assert [route.visits for route in result.routes[:2]] == [["A", "B"], ["B", "C"]]
    assert (amounts_of(result, "B"), sum(amounts_of(result, "D"))) == ([4, 4], 25)
