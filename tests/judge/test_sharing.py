"""Plans in which orders are shared among visits."""

from dataclasses import replace

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType, check
from gpu_ialns.model.split import Steps
from tests.split_orders import line, shared


def parts_of(plan, order="B"):
    return [stop for route in plan.routes for stop in route.stops if stop.id == order]


def messages(plan):
    return [fault.message for fault in plan.violations]


def test_each_visit_has_the_orders_id_and_row_and_its_own_amounts():
    plan = check(line(), shared(4, 4))
    assert plan.feasible
    assert plan.cost == 4 + 6
    assert [(s.row, s.delivery, s.part, s.parts) for s in parts_of(plan)] == [
        (2, 4, 1, 2),
        (2, 4, 2, 2),
    ]
    assert check(line(), plan) == plan
    assert plan.to_frame()["parts"].tolist() == [1, 2, 2, 1]


def test_parts_are_numbered_by_time_and_messages_name_them():
    plan = check(line(service=[0, 5, 0, 0]), shared(5, 3))  # A delays the first route.
    assert [stop.part for stop in parts_of(plan)] == [2, 1]
    late = check(line(service=[0, 5, 0, 0], due=[99, 99, 3, 99]), shared(4, 4))
    assert [fault.customer for fault in late.violations] == ["B"]
    assert "route 1, customer B (part 2)" in late.violations[0].message


def test_service_is_shared_by_amount_and_the_set_up_is_paid_each_time():
    problem = line(service=[0, 0, 16, 0], setup=[0, 0, 3, 0], capacity=12)
    # 6 of 8 take 12 of the 16, and 2 take 4.
    assert [stop.service for stop in parts_of(check(problem, shared(6, 2)))] == [15, 7]


@pytest.mark.parametrize(
    ("routes", "changes", "message"),
    [
        (shared(4, 3), {}, "customer B: its parts add up to 7, but its delivery is 8"),
        (shared(5, 4), {"capacity": 20}, "its parts add up to 9"),
        ([["A", ("B", 4)], ["C"]], {}, "its parts add up to 4"),
        (shared(2, 6), {"capacity": 20, "min_split": 3}, "2 is under the min split of 3"),
        (shared(3.5, 4.5), {"capacity": 20}, "is not whole"),
        (shared(0, 8), {"capacity": 20}, "a part with nothing is no part"),
        (shared(5, 3), {}, "load 11 on leaving the depot is 1 over"),
        (shared(4, 4), {"split": [0, 1, 0, 1], "capacity": 20}, "already on route 1"),
        ([["A", ("B", 4, 1)], [("B", 4), "C"]], {}, "add up to 1, but its pickup is 0"),
    ],
)
def test_what_is_wrong_with_parts_is_a_violation(routes, changes, message):
    assert message in messages(check(line(**changes), routes))[0]


def test_an_edited_plan_no_longer_adds_up():
    plan = check(line(), shared(4, 4))
    assert [v.kind for v in check(line(delivery=[0, 6, 9, 6]), plan).violations] == ["split"]
    assert not check(line(), replace(plan, routes=plan.routes[:1])).feasible


@pytest.mark.parametrize("stated", [("B",), ("B", "four"), ("B", -1), ("B", (1, 2))])
def test_amounts_that_are_no_amounts_are_refused(stated):
    with pytest.raises(InputError, match="part"):
        check(line(), [["A", stated], ["B", "C"]])


def test_bare_ids_get_amounts_that_fit():
    plan = check(line(delivery=[0, 7, 8, 5]), [["A", "B"], ["B", "C"]])
    assert plan.feasible
    assert [stop.delivery for stop in parts_of(plan)] == [3, 5]
    assert "lacks amounts for 1 split order (B)" in plan.notes[0]
    faulty = check(line(delivery=[0, 7, 8, 5], min_split=4), [["A", "B"], ["B", "C"]])
    assert not faulty.feasible
    assert "give the plan's own" in faulty.notes[-1]


def test_bare_ids_with_pickups_two_dimensions_and_two_trips():
    problem = line(
        delivery=[(0, 0), (2, 0), (16, 4), (0, 0)],
        pickup=[(0, 0), (0, 0), (0, 0), (13, 2.5)],
        capacity=np.inf,
        fleet=[VehicleType(count=1, capacity=(10, 2), max_trips=2)],
    )
    plan = check(problem, [["A", "B", "C", "depot", "B", "C"]])
    assert plan.feasible
    assert [stop.delivery[1] for stop in parts_of(plan)] == [2, 2]
    assert np.sum([stop.pickup for stop in parts_of(plan, "C")], axis=0) == pytest.approx((13, 2.5))


def test_the_vehicles_numbers_do_not_depend_on_the_plan():
    fleet = [VehicleType(capacity=10), VehicleType(count=1, capacity=10, unit_cost=2)]
    plan = check(line(capacity=np.inf, fleet=fleet), shared(4, 4), vehicles=[1, 4])
    assert [route.vehicle_type for route in plan.routes] == [0, 1]
    assert plan.feasible


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"split": False}, "delivery 25, capacity 10; --split, or `split` on its row"),
        ({"min_split": 11}, "its smallest part is too heavy for any vehicle: delivery 11"),
        ({"vehicles": 2}, "no place was found for all of it, even in parts"),
    ],
)
def test_the_reason_for_a_large_order(changes, reason):
    plan = check(line(delivery=[0, 6, 25, 6], **changes), [["A"], ["C"]])
    assert reason in plan.unserved[0].reason


def test_related_orders_stay_whole_with_a_note():
    plan = check(line(together=["", "g", "g", ""], capacity=20), [["A", "B"], ["B", "C"]])
    assert "repeated" in [fault.kind for fault in plan.violations]
    assert (
        "Kept whole, as shipments and related orders are not split: 2 orders (A, B)." in plan.notes
    )


@pytest.mark.parametrize(
    ("amounts", "lengths", "pieces"),
    [
        ((3, 3001), (1, 2), [(1, 1000), (2, 2001)]),  # by the pallet
        ((2.5, 0), (100, 150), [(1, 0), (1.5, 0)]),
        ((1, 5000), (2500, 2500), [(0, 2500), (1, 2500)]),  # One pallet would fit no vehicle.
    ],
)
def test_an_order_is_cut_by_its_coarsest_amount(amounts, lengths, pieces):
    steps = Steps(line(delivery=[(0, 0), amounts, (0, 0), (0, 0)], capacity=(10, 4000)))
    cut = steps.amounts(1, steps.cut(1, steps.totals[1], lengths))
    assert cut[:, :2].tolist() == list(map(list, pieces))


@pytest.mark.parametrize("stated", [True, False])
def test_a_pallet_is_given_its_weight_even_if_that_overloads_its_vehicle(stated):
    # Four pallets weigh 400. The second van must take two, since the first has room for only two.
    fleet = [VehicleType(count=1, capacity=(2, 400)), VehicleType(count=1, capacity=(2, 100))]
    problem = Problem(
        coordinates=[(0, 0), (3, 4)], delivery=[(0, 0), (4, 400)], fleet=fleet, split=True
    )
    plan = check(problem, [[(1, (2, np.nan)) if stated else 1]] * 2)
    assert {fault.kind for fault in plan.violations} == {"load"}
    for route in plan.routes:
        pallets, weight = route.stops[0].delivery
        assert weight == pytest.approx(100 * pallets, abs=1)
