"""Offers on a straight street, where every figure can be worked out by hand."""

import pickle
from dataclasses import replace
from datetime import time
from math import inf

import numpy as np
import pytest

from gpu_ialns import Break, InputError, Problem, VehicleType, Violation, check, offer, replan
from gpu_ialns.judge.rules import RULES
from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.model.plan import briefings_of
from gpu_ialns.planning.offers import cheapest
from gpu_ialns.planning.replanning.snapshot import snapshot

NEW = {"id": "new", "x": 15, "y": 0, "delivery": 2}


def street(*fleet, **changes):
    """a is at 10 until 12, b at 20 and c at -10. The first vehicle serves a and b."""
    problem = Problem(
        ids=["depot", "a", "b", "c"],
        coordinates=[(0, 0), (10, 0), (20, 0), (-10, 0)],
        delivery=4,
        due=[200, 12, 60, 60],
        fleet=fleet or [VehicleType(count=2, capacity=10, fixed_cost=100)],
    ).replace(**changes)
    return problem, check(problem, [["a", "b"]])


def under_way(problem, plan, now):
    return problem, check(problem, plan, underway=snapshot(problem, plan, now))


def figures(found):
    return found.vehicle, found.position, found.start, found.extra_cost


def test_each_slot_gets_its_own_answer():
    early, between, after, late = offer(*street(), NEW, [(0, 14), (0, 20), (70, 80), (190, 195)])
    assert figures(between) == (1, 1, 15, 0)
    assert figures(after) == (1, 2, 70, 0)  # b closes at 60, so it comes on the way home.
    assert (early.fits, early.reason) == (False, "cannot be there in time (vehicles 1, 2)")
    assert late.reason.startswith("no time between the other stops and within the shift")
    with pytest.raises(InputError, match="new does not fit in that slot: cannot be there"):
        early.accept()


def test_accepting_gives_the_problem_with_the_slot_and_its_plan():
    problem, plan = street()
    order = NEW | {"delivery": np.int64(3), "details": {"name": "Inn"}, "skills": ()}
    (found,) = pickle.loads(pickle.dumps(offer(problem, plan, order, [(30, 40)])))
    booked, new = found.accept()
    assert figures(found) == (2, 0, 30, 100 + 30)  # The first vehicle has room for 2.
    assert (booked.ready[-1], booked.due[-1], new.details) == (30, 40, {"new": {"name": "Inn"}})
    assert ([route.visits for route in new.routes], new.violations) == ([["a", "b"], ["new"]], ())
    assert new.cost == plan.cost + found.extra_cost
    assert len(problem.ids) == 4


def test_without_slots_an_order_keeps_its_windows_and_with_one_it_is_never_late():
    problem, plan = street(due=[200, 12, 60, 5], late_cost=[inf, inf, inf, 2])
    (own,) = offer(problem, plan, "c")
    assert (own.slot, figures(own)) == ((0, 5), (2, 0, 10, 100 + 20 + 2 * 5))
    assert not offer(problem, plan, "c", [(0, 5)])[0].fits


def test_a_new_shipment_is_two_places_and_the_first_gets_the_slot():
    places = [{"id": "to", "x": 5, "y": 0}, {"x": 25, "y": 0, "pickup": 9, "ship_to": "to"}]
    (found,) = offer(*street(), places, [(50, 60)])
    assert (found.route.visits, figures(found)) == (["a", "b", 4, "to"], (1, 3, 50, 10))


def test_vehicles_are_found_again_when_a_new_row_shifts_their_numbers():
    problem, _ = street(VehicleType(capacity=1), VehicleType(name="van", count=1, drivers=["Sue"]))
    (found,) = offer(problem, check(problem, [["a", "b"]], [4]), NEW)
    assert (found.vehicle, found.extra_cost) == (5, 0)
    assert [route.vehicle for route in found.accept()[1].routes] == [5]


@pytest.mark.parametrize(
    ("van", "order", "reason"),
    [
        ({}, {"skills": ["ice"]}, "not allowed to serve it, or lacking a skill (vehicle 1)"),
        ({"capacity": 9}, {}, "no room (vehicle 1)"),
        ({"max_stops": 2}, {}, "over the limit on number of stops (vehicle 1)"),
        ({"max_duration": 45}, {"service": 6}, "over the limit on duration (vehicle 1)"),
        ({}, {"max_ride": 14}, "goods on board for too long (vehicle 1)"),
        (
            {"breaks": [Break(length=5, windows=[(0, 100)], max_load=0)]},
            {"delivery": 0, "pickup": 1, "due": 15},
            "route 1: a break allows a load of 0",
        ),
    ],
)
def test_the_reason_names_the_cause(van, order, reason):
    (found,) = offer(*street(VehicleType(count=1, **van)), NEW | order)
    assert found.reason.startswith(reason)


def test_a_vehicle_under_way_takes_a_pickup_but_no_delivery():
    day = under_way(*street(VehicleType(count=1)), now=15)  # It is driving to b.
    assert offer(*day, NEW)[0].reason == "without its goods (vehicle 1)"
    (found,) = offer(*day, NEW | {"delivery": 0, "pickup": 1})
    assert figures(found) == (1, 2, 25, 0)
    (notice, *_) = briefings_of(found.accept()[1])[1].notices
    assert (notice.kind, notice.id) == ("added", "new")
    assert offer(*under_way(*day, now=50), NEW)[0].reason == "done for the day (vehicle 1)"


@pytest.mark.parametrize(("now", "start"), [(15, 40 + 5 + 15), (50, 50 + 5 + 15)])
def test_a_vehicle_that_reloads_goes_out_again(now, start):
    day = under_way(*street(VehicleType(count=1, max_trips=2, reload_time=5)), now)
    (found,) = offer(*day, NEW)
    assert (found.route.visits, figures(found)) == (["a", "b", "depot", "new"], (1, 3, start, 30))
    assert found.accept()[1].violations == ()


def test_a_stop_that_was_reached_late_does_not_rule_its_vehicle_out():
    problem, plan = street(VehicleType(count=1), due=[200, 5, 60, 60])
    pickup = NEW | {"delivery": 0}
    assert not offer(problem, plan, pickup)[0].fits
    assert figures(offer(*under_way(problem, plan, 5), pickup)[0]) == (1, 1, 15, 0)


@pytest.mark.slow
@pytest.mark.parametrize("recovery", ["depot", "collect"])
def test_a_broken_vehicle_takes_nothing_and_a_late_one_leaves_late(recovery):
    vans = VehicleType(count=4, drivers=["Ann", "Bob", "Cy", "Di"])
    problem, plan = street(vans, due=[300, 12, 30, 0])
    reports = {"broken": {"Ann": recovery, "Cy": "depot"}, "late": {"Di": 30}}
    day = replan(problem, plan, 5, **reports, iterations=20, chains=1)
    # Bob must be at b by 30, and then takes 70 to get here.
    soon, later = offer(problem, day, NEW | {"x": -50}, [(0, 80), (0, 90)])
    assert soon.reason.endswith("done for the day (vehicles 1, 3)")
    assert figures(later) == (4, 0, 5 + 30 + 50, 100)
    assert later.accept()[1].violations == ()


def test_rules_that_only_the_judge_knows_hold(monkeypatch):
    monkeypatch.setattr(Rule, "defined", [])

    class OnlySue(Rule):
        def of_route(self, walk):
            if 4 in walk.rows and walk.vehicle == 2:
                yield walk.violation("driver", 4, 1, "Bob is not welcome")

    class ApartFromA(Rule):
        def of_plan(self, day):
            if any({1, 4} <= {*walk.rows} for walk in day.walks):
                yield Violation("apart", None, None, 1, "a and new share a route")

    monkeypatch.setattr("gpu_ialns.judge.check.RULES", (*RULES, OnlySue()))
    monkeypatch.setattr(cheapest, "RULES", (*RULES, ApartFromA()))
    van = VehicleType(count=3, drivers=["Ann", "Bob", "Sue"])
    assert figures(offer(*street(van), NEW)[0]) == (3, 0, 15, 30)
    (found,) = offer(*street(replace(van, count=2, drivers=())), NEW)
    assert found.reason == "a and new share a route; route 2, customer new: Bob is not welcome"


@pytest.mark.parametrize(
    ("slot", "read"),
    [
        *[(text, (540, 660)) for text in ("9-11", "9:00-11:00", "0900-1100", "9 to 11am")],
        *[
            (ends, (540, 660))
            for ends in ((540, "11:00"), (time(9), time(11)), np.array([540, 660]))
        ],
        *[("2-4pm", (840, 960)), ("11-1", (660, 780)), ("before 9:30", (0, 570))],
        *[("23:00-01:00", (1380, 1500)), ((540, None), (540, inf))],
    ],
)
def test_slots_are_read_as_a_sheet_reads_windows(slot, read):
    assert offer(*street(clock=True), "c", [slot])[0].slot == read


def test_a_slot_after_midnight_belongs_to_the_night_shift():
    night = street(VehicleType(shift_start=1320), clock=True, due=1800)
    assert offer(*night, "c", ["01:00-03:00"])[0].slot == (1500, 1620)


@pytest.mark.parametrize(
    ("order", "slots", "message"),
    [
        ("nobody", None, "no row has the id 'nobody'"),
        ("depot", None, "'depot' is a depot"),
        ("a", None, "'a' is already on the route of vehicle 1"),
        (1.5, None, "must be an id or a mapping, not float"),
        (["a"], None, "must be an id, a place's fields, or a shipment's two places"),
        ([NEW, NEW | {"id": "two"}], None, "two places must be one shipment"),
        (NEW | {"id": "a"}, None, "order, id: 'a' is repeated"),
        (NEW | {"delivry": 1}, None, "unknown key 'delivry'; did you mean 'delivery'?"),
        (NEW | {"delivery": -1}, None, "order, delivery: -1 is negative"),
        (NEW | {"delivery": np.nan}, None, "order, delivery: must be a number"),
        (NEW | {"delivery": [1, 2]}, None, "needs a number for each load dimension"),
        (NEW | {"ship_to": "z"}, None, "order, ship_to: no place has the id 'z'"),
        (NEW | {"due": "10:00"}, None, "this problem's times are numbers"),
        ({"lat": 52, "lon": 1}, None, "order, x and y: must say where it is"),
        ("c", "9-11", "slots must be a list"),
        ("c", (9, 11), "slot 9: must be a .from, to. pair"),
        ("c", ["soon"], "slot 'soon': must be a .from, to. pair"),
        ("c", [(11, 9)], "ends at 9, before it begins"),
        ("c", [(np.nan, 9)], "its ends must be times"),
        ("c", ["9:00-11:00"], "this problem's times are numbers"),
    ],
)
def test_bad_input_is_named(order, slots, message):
    with pytest.raises(InputError, match=message):
        offer(*street(), order, slots)


def test_what_could_be_misread_is_refused():
    with pytest.raises(InputError, match="'540' is not a clock time"):
        offer(*street(clock=True), "c", ["540-600"])
    with pytest.raises(InputError, match="the matrices have no roads to a new place"):
        offer(*street(distances=np.ones((4, 4))), NEW)
    with pytest.raises(InputError, match="plan must be a Plan or a Result, not list"):
        offer(street()[0], [["a"]], "c")
