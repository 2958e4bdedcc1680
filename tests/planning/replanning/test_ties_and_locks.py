"""Bindings, relations and locks in a re-plan, on the straight road of `test_incidents`."""

from math import inf

import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, replan, solve
from gpu_ialns.model.locks import with_locks
from tests.planning.replanning.test_incidents import QUICK, calls, replanned, road, visits


def cells(**by_id):
    return [by_id.get(name) for name in ["depot", *"abcd"]]


def longer_road(*fleet, **changes):
    """Order d is a pickup between b and c, which Dave passes at 35."""
    orders = {
        "ids": ["depot", *"abcd"],
        "coordinates": [(0, 0), (10, 0), (20, 0), (30, 0), (25, 0)],
        "delivery": [0, 3, 4, 2, 0],
        "pickup": [0, 0, 0, 0, 1],
        "service": [0, 5, 5, 5, 0],
        "due": [inf, 200, 25, 200, 200],
    }
    return road(*fleet, **orders | changes)


def reasons(result):
    return {left.id: left.reason for left in result.unserved}


def driver_of_d(result):
    assert result.plan.violations == ()
    return next((vehicle for vehicle, names in visits(result).items() if "d" in names), None)


@pytest.mark.parametrize(
    ("ties", "vehicle"),
    [
        ({}, 1),
        ({"driver": cells(d="Sue")}, 2),
        ({"vehicle": cells(d=2)}, 2),
        ({"preferred_driver": cells(d="Sue"), "preference_cost": 51}, 2),  # Her trip costs 50.
        ({"preferred_driver": cells(d="Sue"), "preference_cost": 49}, 1),
        ({"apart": cells(a="x", d="x")}, 2),
        ({"position": cells(d="first")}, 2),
        ({"position": cells(a="first", b="first", d="first")}, 1),
        ({"locked_order": [0, 2, 0, 0, 1]}, 2),
        ({"one_of": cells(a="x", d="x")}, None),
        ({"one_of": cells(c="x", d="x")}, None),  # The nearer one loses to the goods on board.
        ({"after": cells(d="a"), "driver": cells(d="Sue")}, None),
        ({"together": cells(a="x", d="x"), "driver": cells(d="Sue")}, None),
    ],
)
def test_a_new_order_keeps_its_ties_to_a_vehicle_under_way(ties, vehicle):
    assert driver_of_d(replanned(longer_road(**ties), 5)) == vehicle


def test_only_last_stops_follow_a_last_one():
    problem = longer_road(position=cells(c="last"))

    assert driver_of_d(replanned(problem, 35)) == 2


def test_goods_on_board_come_from_the_depot_that_their_trip_left():
    fleet = [VehicleType(count=1, max_trips=2, reload_depots=[4])]
    problem = Problem(
        coordinates=[(0, 0), (10, 0), (20, 0), (15, 0), (40, 0)],
        depot=[0, 4],
        delivery=[0, 1, 1, 1, 0],
        from_depot=[None, 0, 0, 4, None],
        fleet=fleet,
    )

    assert visits(replanned(problem, 5, check(problem, [[1, 2]]))) == {1: [1, 2, 4, 3]}


def test_an_order_is_left_out_with_one_that_it_needs():
    result = replanned(longer_road(after=cells(c="d"), due=[inf, 200, 200, 200, 1]), 5)

    assert (visits(result), result.plan.violations) == ({1: [*"ab"]}, ())
    assert reasons(result)["c"] == "it must come after d, which no route serves"


def test_a_binding_that_is_newer_than_the_goods_leaves_them_on_board():
    result = replanned(longer_road(driver=cells(a="Sue", c="Sue")), 5)

    assert (visits(result), result.plan.violations) == ({1: [*"abd"]}, ())
    assert reasons(result)["c"].endswith("on that route; it is only for driver Sue")


def test_a_group_is_required_even_if_only_its_optional_alternative_is_left():
    places = {"coordinates": [(0, 0), (10, 0), (20, 0), (50, 0)], "delivery": [0, 1, 1, 0]}
    problem = Problem(**places, penalty=[inf, inf, inf, 1], one_of=["", "", "x", "x"], vehicles=1)

    assert visits(replanned(problem, 5, check(problem, [[1]]))) == {1: [1, 3]}


def test_goods_on_board_come_before_a_locked_order():
    problem = Problem(
        coordinates=[(0, 0), (1, 0), (20, 0), (-19, 0)],
        delivery=[0, 1, 1, 0],
        locked_order=[0, 0, 0, 1],
        fleet=[VehicleType(count=1, shift_end=45)],
    )

    assert visits(replanned(problem, 0.5, check(problem, [[1, 2]]))) == {1: [1, 2]}


@pytest.mark.parametrize("ties", [{"after": cells(c="d")}, {"together": cells(a="x", d="x")}])
def test_a_late_vehicle_also_makes_the_stops_that_its_goods_are_tied_to(ties):
    problem = longer_road(**ties, due=[inf, 200, 200, 200, 40])

    result = replanned(problem, 5, check(problem, [[*"abdc"]]), late={"Dave": 30})

    assert not result.unserved
    assert [(fault.customer, fault.excused) for fault in result.plan.violations] == [("d", True)]


@pytest.mark.parametrize(
    ("ties", "reason"),
    [
        ({"driver": cells(c="Dave")}, "it is only for driver Dave"),
        ({"together": cells(a="x", c="x")}, "it must be together with a"),
    ],
)
@pytest.mark.parametrize("recovery", ["depot", "collect"])
def test_a_tie_to_a_broken_vehicle_holds_and_gets_a_call(ties, reason, recovery):
    result = replanned(longer_road(**ties, due=inf), 20, broken={"Dave": recovery})

    assert (calls(result), result.plan.violations) == ([("c", None, 20)], ())
    assert reasons(result)["c"].startswith("vehicle 1 broke down with its goods")
    assert reasons(result)["c"].endswith(reason)


def test_a_transfer_has_none_of_the_ties_of_the_stop_that_it_is_near():
    ties = {"driver": cells(a="Dave"), "position": cells(a="first", b="first")}

    result = replanned(longer_road(**ties, due=inf), 17, broken={"Dave": "collect"})

    assert result.feasible
    assert visits(result)[2][:2] == ["b (collect)", "b"]


def test_an_after_that_names_a_deleted_row_says_what_to_do():
    with pytest.raises(InputError, match="'z'; keep the row of one that has been served"):
        longer_road(after=cells(d="z"))


@pytest.mark.parametrize("now", [0, 5])
def test_a_locked_route_stays_exactly_and_takes_no_order(now):
    problem = longer_road(due=inf)

    result = replanned(problem, now, check(problem, [[*"acb"]]), lock="Dave")

    assert visits(result) == {1: [*"acb"], 2: ["d"]}


def test_a_locked_route_loses_a_cancelled_order_and_the_trip_for_it():
    van = VehicleType(count=1, max_trips=2)
    old = check(road(van), [["b", "a", "depot", "c"]])
    problem = Problem(ids=["depot", *"ab"], coordinates=[(0, 0), (10, 0), (20, 0)], fleet=[van])

    assert visits(replanned(problem, 0, old, lock=[1])) == {1: [*"ba"]}


def test_a_locked_vehicle_with_no_route_stays_idle():
    result = replanned(longer_road(driver=cells(d="Sue")), 5, lock=["Sue"])

    assert "what is locked could not move" in reasons(result)["d"]


@pytest.mark.parametrize(("keep", "locked"), [(True, ""), (False, "abc")])
def test_locked_stops_keep_their_vehicles_and_their_order(keep, locked):
    problem = longer_road(due=inf)
    old = with_locks(check(problem, [[*"ca"], ["b"]]), locked)

    result = replanned(problem, 0, old, keep=keep)

    others = {v: [name for name in names if name != "d"] for v, names in visits(result).items()}
    assert (others, result.feasible) == ({1: [*"ca"], 2: ["b"]}, True)
    assert result.plan.locked == tuple(sorted(locked))


def test_a_locked_stop_that_no_longer_fits_is_left_out_rather_than_moved():
    problem = longer_road(due=[inf, 200, 200, 200, 40])
    old = with_locks(check(problem, [[*"abdc"]]), "d")

    first = replanned(problem, 5, old, late={"Dave": 30})
    second = replanned(problem, 6, first.plan)

    assert (driver_of_d(first), driver_of_d(second)) == (None, 2)
    assert any("no longer fit where they are locked: d" in note for note in first.notes)


@pytest.mark.parametrize(
    "ties",
    [
        {"after": cells(a="d", d="c")},
        {"position": cells(c="first"), "together": cells(a="x", c="x")},
    ],
)
def test_locks_that_contradict_newer_ties_are_no_error(ties):
    problem = longer_road(**ties, due=inf)
    old = with_locks(check(longer_road(due=inf), [[*"ac"]]), "ac")

    assert replanned(problem, 0, old).plan.violations == ()
    assert visits(solve(problem, initial=old, **QUICK))[1] == [*"ac"]


def test_locks_lapse_with_a_broken_vehicle():
    old = with_locks(check(road(), [[*"abc"]]), "ac")

    result = replanned(road(), 20, old, broken="Dave", keep=True)

    assert (result.feasible, result.plan.locked) == (True, ("a",))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lock": "Bob"}, "lock: 'Bob' is no vehicle's name"),
        ({"lock": [1], "broken": [1]}, r"lock: vehicle 1 \(van, Dave\) has broken down"),
        ({"keep": "yes"}, "keep: 'yes' is not True or False"),
    ],
)
def test_a_lock_that_cannot_hold_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        replan(road(), check(road(), [[*"abc"]]), 5, **arguments, **QUICK)
