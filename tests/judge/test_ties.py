"""The judge's words on bindings, preferences and relations, on a straight street."""

from math import inf

import pytest

from gpu_ialns import VehicleType, check, solve
from gpu_ialns.planning.replanning.snapshot import snapshot
from tests.rules.street import column, street

FREE = "on no route, though a vehicle is free to serve it"
NO_PLACE = "on no route: no place was found"


def faults(plan):
    return [(f.kind, f.customer, f.message.split(": ", 1)[1]) for f in plan.violations]


def left_out(plan):
    return {left.id: (left.reason, left.optional) for left in plan.unserved}


@pytest.mark.parametrize(
    ("ties", "kind", "customer", "message"),
    [
        ({"vehicle": column(a="bike")}, "vehicle", "a", "it is only for vehicle bike"),
        ({"vehicle": column(a=1, b=[2, 3])}, "vehicle", "b", "it is only for vehicle 2 or 3"),
        ({"driver": column(a="bob", b="ANN")}, "driver", "a", "it is only for driver bob"),
        ({"position": column(b="first")}, "position", "b", "it must be first, but comes after a"),
        ({"position": column(b="last")}, "position", "c", "it comes after b, which must be last"),
        (
            {"locked_order": [0, 2, 0, 1, 0]},
            "locked",
            "c",
            "it is locked before a, but comes after it",
        ),
        ({"after": column(a="c", b="a")}, "after", "a", "it must come after c, which comes later"),
        (
            {"after": column(a="d")},
            "after",
            "a",
            "it must come after d, which is not on this route",
        ),
        ({"apart": column(a="g", c="g", d="g")}, "apart", "c", "it must be apart from a (g)"),
        (
            {"one_of": column(a="g", d="g")},
            "one of",
            "d",
            "only one of g is to be served, and a is too",
        ),
    ],
)
def test_a_broken_tie_is_one_violation(ties, kind, customer, message):
    # Ann drives the first route, and Bob the second.
    plan = check(street(**ties), [["a", "b", "c"], ["d"]])
    assert faults(plan) == [(kind, customer, message)]


def test_each_route_with_a_part_of_a_group_is_at_fault():
    plan = check(street(together=column(a="g", b="g", d="g")), [["a", "b", "c"], ["d"]])
    assert faults(plan) == [
        ("together", "a", "it must be together with d (g), which this route lacks"),
        ("together", "d", "it must be together with a, b (g), which this route lacks"),
    ]


def test_several_first_or_last_stops_may_come_in_any_order():
    problem = street(position=column(a="first", b="first", c="last", d="last"))
    assert check(problem, [["b", "a", "d", "c"]]).feasible


def test_a_depot_is_that_of_the_orders_trip():
    van = VehicleType(max_trips=2, reload_depots=[4])
    problem = street(depot=[0, 4], fleet=[van], from_depot=column(a="depot", b="d"))
    assert check(problem, [["a", "c", "d", "b"]]).feasible
    assert faults(check(problem, [["c", "d", "a", "b"]])) == [
        ("depot", "a", "it is only for depot depot, not d")
    ]


def test_a_missed_preference_is_a_note_and_no_cost():
    fleet = [VehicleType(count=1, drivers=["Ann"], territory=["north"])]
    wishes = {
        "preferred_driver": column(a="Ann", b="Zoe"),
        "territory": column(b="south", c="south"),
    }
    plan = check(street(fleet=fleet, **wishes), [["a", "b", "c", "d"]])
    assert (plan.feasible, plan.cost) == (True, 80)
    assert plan.notes == (
        "Not with the preferred driver: 1 order (b).",
        "Not with the preferred territory: 2 orders (b, c).",
    )


def test_two_misses_at_a_whole_price_do_not_overflow():
    # Bob costs 150 more than Ann, who would miss two preferences at 100.
    ann = VehicleType(count=1, drivers=["Ann"], territory=["north"])
    bob = VehicleType(count=1, drivers=["Bob"], fixed_cost=150)
    wishes = {"preferred_driver": column(a="Bob"), "territory": column(a="south")}
    problem = street(fleet=[ann, bob], preference_cost=100, **wishes)
    assert [route.vehicle for route in solve(problem, iterations=1, chains=1).routes] == [2]


@pytest.mark.parametrize(
    ("ties", "reason"),
    [
        ({"driver": column(c="Ann")}, f"{NO_PLACE}; it is only for driver Ann"),
        ({"after": column(c="a")}, f"{NO_PLACE}; it must come after a"),
        ({"after": column(c=["a", "d"])}, "it must come after d, which no route serves"),
        ({"together": column(c="g", d="g")}, f"{NO_PLACE}; it must be together with d"),
        ({"apart": column(a="g", c="g", d="g")}, f"{FREE}; it must be apart from a"),
        ({"one_of": column(c="g", d="g")}, f"{FREE}; nor is any other of g served"),
        ({"penalty": 5, "locked_order": [0, 0, 0, 1, 0]}, FREE),
        (
            {"shipments": [(3, 4)], "driver": column(d="Ann")},
            f"{NO_PLACE}; its shipment is only for driver Ann",
        ),
        (
            {"depot": [0, 4], "from_depot": column(c="d")},
            "no vehicle may serve it, since it is only for depot d; the nearest fit is van",
        ),
    ],
)
def test_the_reason_of_a_required_order_names_its_tie(ties, reason):
    assert left_out(check(street(**ties), [["a", "b"]]))["c"] == (reason, False)


def test_an_alternative_is_not_needed_and_costs_nothing():
    problem = street(one_of=column(b="g", c="g", d="g"), penalty=[0, inf, inf, 7, inf])
    plan = check(problem, [["a", "b"]])
    assert (plan.feasible, plan.cost, [left.instead for left in plan.unserved]) == (
        True,
        40,
        ["b", "b"],
    )
    assert left_out(plan)["d"] == ("not needed: b is the one of g that is served", True)


def test_a_group_that_is_left_out_counts_as_its_most_important_order():
    group = column(c="g", d="g")
    plan = check(street(one_of=group, penalty=[0, inf, inf, 5, 9]), [["a", "b"]])
    assert (plan.feasible, plan.cost) == (True, 40 + 9)
    assert all("its penalty of 9" in left.reason for left in plan.unserved)
    plan = check(street(one_of=group, penalty=[0, inf, inf, 5, inf]), [["a", "b"]])
    assert (plan.feasible, plan.cost) == (False, 40)
    assert all(left.reason.startswith(FREE) for left in plan.unserved)


def under_way(problem, visits, now):
    return snapshot(problem, check(problem, [visits]), now)


def test_what_is_fixed_is_not_faulted_but_what_follows_is():
    underway = under_way(street(), ["a", "b", "c", "d"], 15)  # Ann is driving to b.
    problem = street(driver=column(a="Bob"), position=column(b="first"), apart=column(a="g", c="g"))
    plan = check(problem, [["a", "b", "c", "d"]], underway=underway)
    assert faults(plan) == [("apart", "c", "it must be apart from a (g)")]


def test_an_alternative_that_has_been_picked_up_must_be_dropped():
    problem = street(shipments=[(1, 2)], pickup=[0, 1, 0, 0, 0], one_of=column(a="g", c="g"))
    plan = check(problem, [["a", "d"]], underway=under_way(problem, ["a", "b", "d"], 5))
    assert {left.id: left.optional for left in plan.unserved} == {"b": False, "c": True}
    assert not plan.feasible
