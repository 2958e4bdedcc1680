"""Locked routes, locked stops and `keep`, on plans that can be worked out by hand."""

from dataclasses import replace

import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, solve, solve_many
from gpu_ialns.model.locks import with_locks

# Two customers lie to the east of the depot, and two to the north. The best plan costs 80.
PLACES = [(0, 0), (10, 0), (20, 0), (0, 10), (0, 20)]
VANS = VehicleType(name="van", count=3, drivers=["Dave", "Sue", "Ann"], capacity=2)
DAY = Problem(ids=["depot", *"abcd"], coordinates=PLACES, delivery=1, fleet=[VANS])


def planned(problem=DAY, routes=("ac", "bd"), locked="", **arguments):
    visits = [["depot" if name == "|" else name for name in route] for route in routes]
    initial = with_locks(check(problem, visits), locked)
    return solve(problem, initial=initial, threads=1, **{"iterations": 100} | arguments)


def routes_of(found):
    return {r.vehicle: "".join(r.visits).replace("depot", "|") for r in found.routes}


def reasons(found):
    return {left.id: left.reason for left in found.unserved}


def column(**cells):
    return [cells.get(name) for name in DAY.ids]


@pytest.mark.parametrize("name", ["Sue", "sue", 2, "2", "Van 2", "vehicle 2", ["Sue", 2]])
def test_a_locked_route_stays_and_the_rest_is_planned(name):
    found = planned(routes=["b", "ca", "d"], lock=name)
    assert routes_of(found)[2] == "ca" and found.feasible and found.vehicles == 2
    assert "Locked, and unchanged: vehicle 2 (van, Sue)." in found.plan.notes


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lock": "Bob"}, "lock: 'Bob' is no vehicle's name"),
        ({"lock": "van"}, "lock: 'van' may be vehicle 1"),
        ({"lock": [9]}, "lock: 9 is no vehicle's name"),
        ({"keep": "yes"}, "not True or False"),
        ({"keep": True, "routes": ["ab", "ac"]}, "visits a twice"),
    ],
)
def test_what_cannot_be_locked_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        planned(**arguments)


@pytest.mark.parametrize("arguments", [{"lock": ["Dave"]}, {"keep": True}])
def test_locks_need_one_problem_and_its_plan(arguments):
    with pytest.raises(InputError, match="needs an initial plan"):
        solve(DAY, **arguments)
    with pytest.raises(InputError, match=next(iter(arguments))):
        solve_many([DAY], **arguments)


def test_a_locked_route_that_breaks_a_rule_stays_with_its_violation():
    found = planned(routes=["abc"], lock="Dave")
    assert routes_of(found) == {1: "abc", 2: "d"}
    assert {(fault.kind, fault.vehicle) for fault in found.plan.violations} == {("load", 1)}


def test_with_all_locked_nothing_is_searched():
    found = planned(lock=["Dave", "Sue"], trace=True)
    assert routes_of(found) == {1: "ac", 2: "bd"} and found.feasible and not found.iterations


def test_a_locked_vehicle_with_no_route_stays_idle():
    found = planned(routes=["ac"], lock=["Dave", "Sue", "Ann"])
    assert reasons(found) == dict.fromkeys("bd", "every vehicle that could serve it is locked")
    assert "and so idle: vehicle 2 (van, Sue), vehicle 3 (van, Ann)." in found.plan.notes[-1]
    (reason,) = reasons(planned(routes=["a"], lock=["Dave", "Sue"])).values()
    assert "2 locked vehicles could not be used" in reason and "is free" not in reason


def test_a_cancelled_order_comes_off_a_locked_route_with_its_reload():
    problem = DAY.replace(fleet=[replace(VANS, max_trips=3)])
    found = planned(problem, ["a|z|c"], lock="Dave")
    assert routes_of(found)[1] == "a|c" and found.feasible
    assert "No longer among the orders, and so taken off: z." in found.plan.notes


@pytest.mark.parametrize("tie", [{"after": column(b="a")}, {"together": column(a="g", b="g")}])
def test_an_order_that_needs_one_on_a_locked_route_is_left_out(tie):
    found = planned(DAY.replace(**tie), ["a"], lock="Dave")
    assert list(reasons(found)) == ["b"] and routes_of(found)[1] == "a"
    assert reasons(found)["b"] == "it must share a route with a, which is on a locked route"
    kept = planned(DAY.replace(**tie), ["a"], keep=True)
    assert kept.feasible and "b" in routes_of(kept)[1]


@pytest.mark.parametrize("locks", [{"lock": "Dave"}, {"keep": True}, {"locked": "b"}])
def test_a_locked_alternative_bars_the_cheaper_one(locks):
    found = planned(DAY.replace(one_of=column(a="g", b="g")), ["b"], **locks)
    assert found.feasible and reasons(found)["a"].startswith("not needed: b")


def test_numbers_in_bindings_still_mean_the_same_vehicles():
    problem = DAY.replace(vehicle=column(b="3", c="1"), preferred_driver=column(d="2"))
    found = planned(problem, ["a"], lock=1)
    assert routes_of(found) == {1: "a", 2: "d", 3: "b"}
    assert reasons(found) == {"c": "every vehicle that could serve it is locked"}


def test_numbers_stay_after_a_type_with_no_count():
    fleet = [VehicleType(capacity=1), VehicleType(name="lorry", count=2, fixed_cost=500)]
    found = planned(DAY.replace(fleet=fleet), ["", "a", "", "", "", "c"], "c", lock=2)
    assert routes_of(found)[2] == "a" and "c" in routes_of(found)[6] and found.feasible


def test_a_locked_route_counts_against_the_fleet_whatever_its_number():
    problem = DAY.replace(fleet=[VehicleType(count=2, capacity=2)])
    found = planned(problem, ["", "", "", "a"], lock=4)
    assert found.vehicles == 2 and len(found.unserved) == 1 and not found.plan.violations


def test_a_route_follows_its_driver_into_an_edited_fleet():
    plan = check(DAY, [["a", "c"], ["b", "d"]])
    today = DAY.replace(fleet=[replace(VANS, drivers=["Sue", "Ann"], count=2)])
    assert routes_of(solve(today, initial=plan, lock="Sue", iterations=9, threads=1))[1] == "bd"


def test_a_stop_that_was_moved_to_a_full_vehicle_and_locked_pushes_others_out():
    found = planned(routes=["abc", "d"], locked="c")
    assert found.cost == 80 and set(routes_of(found)[1]) == {"c", "d"}
    assert found.plan.locked == ("c",)


@pytest.mark.parametrize(
    ("changes", "kept"),
    [({"due": [99, 99, 5, 99, 99]}, "ab"), ({"after": column(a="b")}, "ab"), ({}, "abc")],
)
def test_a_kept_route_that_cannot_be_mended_is_held(changes, kept):
    found = planned(DAY.replace(**changes), [kept], keep=True)
    assert routes_of(found)[1] == kept and not found.unserved
    assert {fault.vehicle for fault in found.plan.violations} == {1}
    assert "found for the locked stops of vehicle 1 (van, Dave)" in found.plan.notes[-1]


def test_kept_reloads_stay_though_they_are_not_needed():
    problem = DAY.replace(fleet=[VehicleType(count=1, capacity=4, max_trips=2)])
    assert (
        routes_of(planned(problem, ["a|b"], keep=True))[1].replace("c", "").replace("d", "")
        == "a|b"
    )
    assert routes_of(planned(problem, ["a|bcd"], keep=True)) == {1: "a|bcd"}


def test_a_reload_that_has_to_move_is_reported():
    fleet = [VehicleType(count=1, capacity=4, max_trips=2)]
    found = planned(DAY.replace(fleet=fleet, delivery=[0, 1, 1, 1, 4]), ["a|bc"], keep=True)
    assert found.feasible and "Reloads were moved, to make room: vehicle 1." in found.plan.notes


def test_a_kept_stop_need_not_gain_a_margin():
    problem = DAY.replace(fleet=[VehicleType(count=1)], due=[999, 31, 999, 999, 999], margin=10)
    found = planned(problem, ["ba"], keep=True)
    assert found.feasible and routes_of(found)[1].startswith("ba")


def test_the_figures_of_the_search_are_those_of_the_whole_plan():
    seen = []
    found = planned(lock="Dave", progress=seen.append, trace=True)
    for last in (seen[-1], found.history[-1]):
        assert (last.cost, last.vehicles) == (pytest.approx(found.cost, abs=0.01), 2)
    assert found.trace["cost"][-1] == pytest.approx(found.cost, abs=0.01)


def test_the_other_routes_are_balanced():
    found = planned(DAY.replace(balance=True), ["a"], lock="Dave")
    assert routes_of(found)[1] == "a" and any("Balanced" in note for note in found.plan.notes)


def test_a_search_is_resumed_with_the_same_locks(tmp_path):
    locks, path = {"routes": ["abc", "d"], "locked": "c", "lock": "Sue"}, tmp_path / "run.npz"
    first = planned(**locks, checkpoint=path)
    assert routes_of(planned(**locks, resume=path, iterations=200)) == routes_of(first)
    with pytest.raises(InputError, match="problem"):
        solve(DAY, resume=path)


def amounts_of(found):
    return {r.vehicle: [(stop.id, stop.delivery) for stop in r.stops] for r in found.routes}


def split_day(**changes):
    fleet = [replace(VANS, capacity=10)]
    given = {"delivery": [0, 15, 1, 1, 1], "split": [False, True, False, False, False]}
    return DAY.replace(fleet=fleet, **given | changes)


@pytest.mark.parametrize("locks", [{"lock": "Dave"}, {"keep": True}])
def test_locked_parts_of_a_split_order_keep_their_amounts(locks):
    initial = [[("a", 7), "c"], [("a", 8)]]
    found = solve(split_day(), initial=initial, iterations=100, threads=1, **locks)
    stops = [stop for route in amounts_of(found).values() for stop in route]
    assert found.feasible and {*amounts_of(found)[1]} >= {("a", 7), ("c", 1)} and ("a", 8) in stops


@pytest.mark.parametrize("locks", [{"lock": "Dave"}, {"keep": True}, {"locked": "c"}])
def test_a_new_order_is_split_around_the_locks(locks):
    found = planned(split_day(), ["c"], **locks)
    parts = [
        amount for stops in amounts_of(found).values() for name, amount in stops if name == "a"
    ]
    assert found.feasible and sum(parts) == 15 and "c" in routes_of(found)[1]
    assert not any("lacks amounts" in note for note in found.plan.notes)


def test_a_tie_to_a_locked_order_still_keeps_an_order_whole():
    found = planned(split_day(apart=column(a="g", c="g")), ["c"], lock="Dave")
    assert list(reasons(found)) == ["a"] and not found.plan.violations
