"""Delays and breakdowns, on a straight road where every time can be worked out by hand."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from gpu_ialns import Break, InputError, Problem, VehicleType, check, compare, offer, replan

QUICK = {"iterations": 60, "chains": 2, "threads": 1}
VAN = VehicleType(name="van", count=2, drivers=["Dave", "Sue"], capacity=10)


def road(*fleet, **changes):
    """Dave leaves at 0, and serves a from 10 to 15, b from 25 to 30 and c from 40 to 45."""
    orders = {
        "ids": ["depot", *"abc"],
        "coordinates": [(0, 0), (10, 0), (20, 0), (30, 0)],
        "delivery": [0, 3, 4, 2],
        "service": [0, 5, 5, 5],
        "due": [inf, 200, 200, 200],
    }
    return Problem(**orders | changes, fleet=fleet or [VAN])


def replanned(problem, now, plan=None, **reports):
    return replan(problem, plan or check(problem, [[*"abc"]]), now, **reports, **QUICK)


def starts(result):
    return {stop.id: round(stop.start, 3) for route in result.routes for stop in route.stops}


def visits(result):
    return {route.vehicle: route.visits for route in result.routes}


def calls(result):
    return [(call.id, call.time, call.since) for call in result.changes.calls]


@pytest.mark.parametrize(
    ("now", "expected"),
    [(5, [17, 32, 47]), (12, [10, 32, 47]), (20, [10, 32, 47])],
    ids=["driving", "serving", "driving on"],
)
def test_a_delay_puts_off_the_next_thing(now, expected):
    result = replanned(road(due=[inf, 200, 40, 200]), now, late={"dave": 7})

    assert starts(result) == dict(zip("abc", expected, strict=True))
    assert (result.feasible, calls(result)) == (True, [])


def test_a_missed_window_is_served_and_stays_a_violation():
    result = replanned(road(due=[inf, 200, 30, 200]), 5, late={"Dave": 20})

    (fault,) = result.plan.violations
    assert (fault.kind, fault.customer, fault.amount, fault.excused) == ("window", "b", 15, True)
    assert (result.feasible, result.unserved, calls(result)) == (False, (), [("b", 45, 5)])


def test_the_goods_go_in_the_order_that_is_least_late():
    # From a at 35: b and c as planned make c 10 late. But c at 55 and b at 70 make c on time.
    problem = road(due=[inf, 200, 200, 55], coordinates=[(0, 0), (10, 0), (20, 0), (30, 0)])
    assert starts(replanned(problem, 5, late={1: 20})) == {"a": 30, "c": 55, "b": 70}
    assert starts(replanned(problem, 5, late={1: 25})) == {"a": 35, "c": 60, "b": 75}


def test_a_delay_holds_and_a_further_one_adds_to_it():
    problem = road(due=[inf, 200, 30, 200])
    first = replanned(problem, 5, late={"Dave": 20})
    second = replanned(problem, 6, first)
    third = replanned(problem, 7, second, late={"Dave": 10})

    assert (starts(second), calls(second)) == (starts(first), [("b", 45, 5)])
    assert calls(third) == [("b", 55, 7)]
    assert [delay.length for delay in third.plan.underway.delays] == [20, 10]


def test_a_vehicle_that_overruns_its_shift_delivers_and_leaves_its_pickups_to_others():
    problem = road(replace(VAN, shift_end=90), delivery=[0, 3, 4, 0], pickup=[0, 0, 0, 1])
    result = replanned(problem, 5, late={"Dave": 100})

    assert visits(result) == {1: ["a", "b"], 2: ["c"]}
    assert [(fault.kind, fault.excused) for fault in result.plan.violations] == [("shift", True)]

    # Another order on that route is no longer the delay's fault.
    edited = check(problem, [[*"abc"]], underway=result.plan.underway)
    assert [(fault.kind, fault.excused) for fault in edited.violations] == [("shift", False)]


@pytest.mark.parametrize("missed", ["due", "max_ride"])
def test_a_late_vehicle_keeps_its_next_trip(missed):
    van = VehicleType(count=1, capacity=7, max_trips=2)
    problem = road(van, **{missed: [inf, 200, 30, 200]})
    result = replanned(problem, 5, check(problem, [["a", "b", "depot", "c"]]), late={1: 20})

    assert starts(result) == {"a": 30, "b": 45, "depot": 70, "c": 100}


def test_a_missed_break_is_taken_at_once():
    problem = road(replace(VAN, breaks=[Break(length=10, windows=[(30, 35)])]))
    result = replanned(problem, 5, late={1: 40})

    assert [rest.start for rest in result.routes[0].breaks] == [55]
    assert [(fault.kind, fault.excused) for fault in result.plan.violations] == [("break", True)]


def test_a_soft_window_costs_its_price_and_gets_a_call():
    result = replanned(road(due=[inf, 200, 30, 200], late_cost=2), 5, late={1: 20})

    assert (result.feasible, result.cost, calls(result)) == (True, 60 + 2 * 15, [("b", 45, 5)])


def test_a_vehicle_that_leaves_late_keeps_a_route_that_still_fits():
    result = replanned(road(), 0, late={"Dave": 30})

    assert [(route.vehicle, route.departure) for route in result.routes] == [(1, 30)]
    assert replanned(road(), 1, result).routes[0].departure == 30
    assert replanned(road(), 1, result, late={"Dave": 5}).routes[0].departure == 35


def test_another_stands_in_for_one_that_leaves_late_and_check_holds_it_back():
    problem = road(due=[inf, 10, 200, 200])
    result = replanned(problem, 0, late={"Dave": 30})
    assert (result.feasible, visits(result)[2][0]) == (True, "a")

    (fault,) = check(problem, [[*"abc"]], underway=result.plan.underway).violations
    assert fault.message.endswith("window closes at 10; the vehicle cannot leave before 30")
    assert not fault.excused


def test_with_no_other_vehicle_one_that_leaves_late_delivers_late():
    problem = road(VehicleType(count=1), due=[inf, 10, 25, 200])
    result = replanned(problem, 0, late={1: 30})

    assert calls(result) == [("a", 40, 0), ("b", 55, 0)]
    assert all(fault.excused for fault in result.plan.violations)
    for now in (20, 35):
        assert calls(result := replanned(problem, now, result)) == [("a", 40, 0), ("b", 55, 0)]


def test_a_vehicle_behind_its_timetable_has_its_later_stops_still_to_serve():
    result = replanned(road(due=[inf, 200, 30, 200]), 50, at={"Dave": ("b", 48)})

    assert starts(result) == {"a": 10, "b": 48, "c": 63}
    assert [change.id for change in result.changes.fixed] == ["a", "b"]
    kinds = {notice.kind for notice in result.changes.briefings[0].notices}
    assert kinds == {"delay", "time", "finish"}


def test_a_vehicle_ahead_of_its_timetable_has_served_the_stops_before():
    result = replanned(road(), 20, at={"Dave": ("c", 20)})

    assert (starts(result), result.feasible) == ({"a": 5, "b": 12.5, "c": 20}, True)
    assert starts(replanned(road(), 20, result)) == starts(result)


def test_a_vehicle_that_is_still_in_its_depot_has_nothing_fixed():
    result = replanned(road(), 20, at={"Dave": ("depot", 25)})

    assert (result.changes.fixed, result.routes[0].departure) == ((), 25)


def test_a_broken_vehicles_deliveries_go_out_again_from_the_depot():
    result = replanned(road(due=[inf, 200, 30, 200]), 18, broken="Dave")

    assert (visits(result), calls(result)) == ({1: ["a"], 2: ["c"]}, [("b", None, 18)])
    assert (result.routes[0].broken_down, result.routes[0].distance) == (True, 10)
    assert result.unserved[0].reason.startswith("vehicle 1 broke down with its goods; ")
    later = replanned(road(due=[inf, 200, 30, 200]), 19, result)
    assert (visits(later), calls(later)) == (visits(result), calls(result))


@pytest.mark.parametrize("now", [0, 5, 18])
def test_check_refuses_more_work_for_a_broken_vehicle(now):
    underway = replanned(road(), now, broken=[1]).plan.underway

    faults = check(road(), [[*"abc"]], underway=underway).violations

    (message,) = (fault.message for fault in faults if fault.kind == "broken")
    assert message.startswith(f"route 1: the vehicle broke down at {now}, and cannot serve ")


def test_a_broken_vehicle_counts_against_a_fleet_of_one_type():
    problem = road(VehicleType(count=2))
    underway = replanned(problem, 0, broken=[1]).plan.underway

    (fault,) = check(problem, [["a"], ["b", "c"]], [2, 3], underway=underway).violations

    assert fault.message == "2 routes, but 1 of the fleet's 2 broke down"


@pytest.mark.parametrize("by_road", [False, True])
def test_goods_are_collected_from_a_broken_vehicle(by_road):
    problem = road(pickup=[0, 0, 1, 0])
    if by_road:
        problem = problem.replace(distances=problem.distance(*np.ix_(range(4), range(4))))
    result = replanned(problem, 18, broken={"Dave": "collect"})

    # Sue leaves empty, is at a at 28, and takes a stop's time to load.
    rescue = result.routes[1]
    assert (result.feasible, rescue.load, rescue.distance) == (True, 0, 60)
    assert {*rescue.visits[:2]} == {"b (collect)", "c (collect)"}
    assert (rescue.stops[1].departure, rescue.stops[1].load, rescue.stops[-1].load) == (33, 6, 1)
    edited = check(problem, [["a"], ["b"]], underway=result.plan.underway)
    assert [fault.kind for fault in edited.violations] == ["shipment"]


def test_a_shipment_on_a_broken_vehicle_can_only_be_collected():
    problem = road(delivery=[0, 0, 4, 0], pickup=[0, 2, 0, 0], shipments=[(1, 3)])
    first = replanned(problem, 18, broken=["Dave"])
    assert [left.id for left in first.unserved] == ["c"]
    assert "can only be collected" in first.unserved[0].reason

    second = replanned(problem, 18, first, broken={"Dave": "collect"})
    assert (second.feasible, "c (collect)" in visits(second)[2]) == (True, True)


@pytest.mark.parametrize(("again", "load"), [("collect", 0), ("depot", 6)])
def test_the_vehicle_that_collects_may_break_down_too(again, load):
    problem = road(VehicleType(count=3))
    first = replanned(problem, 18, broken={1: "collect"})
    second = replanned(problem, 35, first, broken={2: again})

    assert (second.feasible, second.routes[2].load) == (True, load)
    assert {"b", "c"} <= {*visits(second)[3]}


def test_the_second_collection_is_at_a_place_with_roads():
    problem = road(VehicleType(count=3))
    problem = problem.replace(distances=problem.distance(*np.ix_(range(4), range(4))))
    second = replanned(
        problem, 34, replanned(problem, 18, broken={1: "collect"}), broken={2: "collect"}
    )

    assert ([each.place for each in second.plan.underway.breakdowns], second.feasible) == (
        ["a", "a"],
        True,
    )


def test_an_offer_knows_which_vehicles_are_broken_or_cannot_leave_yet():
    problem = road(VehicleType(count=2, max_trips=2))
    result = replanned(problem, 80, broken=[1], late={2: 20})

    (answer,) = offer(problem, result, {"id": "d", "x": 5, "y": 0, "delivery": 1})

    assert (answer.vehicle, answer.start, answer.accept()[1].feasible) == (2, 105, True)


def test_a_day_with_a_collection_is_compared_with_its_morning():
    problem = road(pickup=[0, 0, 1, 0])
    morning = check(problem, [[*"abc"]])

    found = compare(problem, morning, replanned(problem, 18, broken={1: "collect"}))

    assert (found.first.feasible, found.second.feasible) == (True, True)
    assert [change.id for change in found.moved] == ["b", "c"]


def test_a_type_with_no_count_never_takes_the_numbers_of_the_next():
    problem = road(VehicleType(), VehicleType(count=1, capacity=4, fixed_cost=9))

    result = replanned(problem, 0, broken=[1, 2, 3])

    assert (result.plan.violations, [*visits(result)]) == ((), [4])


def test_a_type_with_no_count_keeps_its_vehicles_when_rows_are_gone():
    fleet = VehicleType(), VehicleType(count=1, fixed_cost=999)
    old = check(road(*fleet), [["a"], ["b"], ["c"]])
    problem = Problem(ids=["depot", "c"], coordinates=[(0, 0), (30, 0)], delivery=2, fleet=fleet)

    assert visits(replanned(problem, 26, old)) == {1: ["a"], 2: ["b"], 3: ["c"]}


def test_broken_vehicles_of_a_type_with_no_count_give_their_numbers_to_those_on_the_road():
    fleet = VehicleType(), VehicleType(count=1, fixed_cost=999)
    first = replanned(road(*fleet), 0, broken=[1, 2])
    problem = Problem(ids=["depot", "a"], coordinates=[(0, 0), (10, 0)], delivery=3, fleet=fleet)
    old = check(road(*fleet), [["a"]], [3], underway=first.plan.underway)

    result = replanned(problem, 5, old)

    assert (visits(result), result.plan.violations) == ({1: ["a"]}, ())


def test_a_delay_of_an_open_route_that_is_over_changes_nothing():
    result = replanned(road(replace(VAN, open_route=True)), 50, late={"Dave": 10})

    assert (starts(result)["c"], result.plan.underway.delays) == (40, ())
    assert any("Dave) changes nothing" in note for note in result.notes)


def test_a_broken_vehicles_delivery_that_would_be_late_gets_a_call():
    result = replanned(road(due=[inf, 200, 200, 45]), 20, broken="Dave")

    assert (calls(result), result.plan.violations) == ([("c", None, 20)], ())


def test_the_sketch_has_no_way_home_for_a_broken_vehicle():
    plan = replanned(road(replace(VAN, count=1, drivers=["Dave"])), 20, broken="Dave").plan

    assert '<path d="M30,30 697,30M697,30" opacity' in plan._repr_svg_()


def test_reports_follow_their_vehicles_through_an_edited_fleet():
    dave, sue, tom = (VehicleType(name=name, count=1) for name in ("A", "B", "C"))
    first = replanned(road(dave, sue), 0, broken=["B"])

    # The number is the plan's, so it means A.
    second = replanned(road(tom, sue, dave), 5, first, broken=[1])

    assert [each.vehicle for each in second.plan.underway.breakdowns] == [2, 3]
    assert [*visits(second)] == [1]


@pytest.mark.parametrize(
    ("reports", "message"),
    [
        ({"late": {"Bob": 5}}, r"late: 'Bob' is no vehicle's name.*vehicle 1 \(van, Dave\)"),
        ({"late": {3: 5}}, "late: 3 is no vehicle's"),
        ({"broken": "van"}, r"broken: 'van' may be vehicle 1 \(van, Dave\), vehicle 2"),
        ({"late": {"Dave": -5}}, "is not a number above 0"),
        ({"late": ["Dave"]}, "late must be a dict"),
        ({"late": {"Dave": 5, 1: 5}}, "is named twice"),
        ({"late": {"Dave": 5}, "broken": [1]}, "is also reported late"),
        ({"at": {"Dave": "b"}}, "is not an order's id and a time"),
        ({"at": {"Dave": ("z", 5)}}, "does not call at 'z'; its stops are a, b, c"),
        ({"at": {"Sue": ("a", 5)}}, "it has no route"),
        ({"at": {"Dave": ("c", 50)}}, "has not set out for c"),
        ({"at": {"Dave": ("b", -5)}}, "cannot have left before 0"),
        ({"broken": {"Dave": "tow"}}, "'tow' is not one of depot, collect"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(reports, message):
    with pytest.raises(InputError, match=message):
        replanned(road(), 5, **reports)


def test_a_vehicle_that_does_no_more_cannot_be_late():
    with pytest.raises(InputError, match="finished at 75 by its timetable; say which stop"):
        replanned(road(), 100, late={1: 10})
    with pytest.raises(InputError, match="has broken down"):
        replanned(road(), 6, replanned(road(), 5, broken=[1]), late={1: 10})
