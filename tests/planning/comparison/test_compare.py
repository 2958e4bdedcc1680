from itertools import permutations

import numpy as np
import pytest

from gpu_ialns import Change, Problem, VehicleType, check, compare, replan
from gpu_ialns.model.plan import labelled
from gpu_ialns.model.rows import with_more_rows
from tests.report.examples import missing_road
from tests.report.test_costs import priced_day

PLACES = [(0, 0), (3, 4), (6, 8), (0, -5), (0, -10)]
DAY = Problem(ids=["depot", "a", "b", "c", "d"], coordinates=PLACES, delivery=1, capacity=2)
AB, CD = ["a", "b"], ["c", "d"]


def with_fleet(*types):
    return DAY.replace(fleet=[VehicleType(**kind) for kind in types])


def moved(problem, first, second):
    return "".join(change.id for change in compare(problem, first, second).moved)


def test_figures_and_their_differences():
    # With b first, nobody is late and the same legs are driven. Now "c" is left out, for 99.
    problem, plan = priced_day()
    found = compare(problem, plan, [["b", "a"]])
    assert {name: found.figures[name] for name in ("vehicles", "distance", "duration", "cost")} == {
        "vehicles": (2, 1, -1),
        "distance": (160, 120, -40),
        "duration": (190, 140, -50),
        "cost": (237, 286, 49),
    }
    parts = "fixed_cost", "distance_cost", "time_cost", "lateness_cost", "penalties"
    assert [found.figures[part].difference for part in parts] == [-8, -40, 0, -2, 99]
    assert (found.moved, found.dropped, found.added) == ((), (Change("c", 2, None),), ())
    assert found.notes == (
        "The first plan costs 49 less (17.1%).",
        "The second plan does not serve 1 order (c) that the other does; its cost has the "
        "penalties for 1 of them.",
        "Neither plan serves 1 order (far).",
    )


@pytest.mark.parametrize(
    ("cheaper", "catch"),
    [
        ([AB], "it leaves out 2 orders that the other serves, so that is no gain."),
        ([AB + CD], "it has 1 violation."),
        ([[*AB, "c"]], "other serves and has 1 violation, so that is no gain."),
    ],
)
def test_a_saving_comes_with_its_catch_whichever_plan_has_it(cheaper, catch):
    for side, plans in (("first", (cheaper, [AB, CD])), ("second", ([AB, CD], cheaper))):
        note = compare(DAY, *plans).notes[0]
        assert note.startswith(f"The {side} plan costs")
        assert note.endswith(catch)


def test_serving_as_many_is_not_serving_the_same():
    found = compare(DAY, [["b"]], [["a"]])
    assert (found.dropped, found.added) == ((Change("b", 1, None),), (Change("a", None, 1),))
    assert found.notes[0].endswith("but it leaves out 1 order that the other serves.")


def test_figures_that_leave_something_out_say_so():
    problem, plan = missing_road()
    assert "count as 0" in " ".join(compare(problem, plan, [[1], [2]]).notes)
    found = compare(DAY, check(DAY, [[*AB, "gone"], CD]), [AB, CD])
    assert found.figures["violations"] == (1, 0, -1)
    assert "visits 1 stop (gone) that the orders lack" in found.notes[2]


@pytest.mark.parametrize(
    ("types", "who"),
    [
        ([{"count": 2}], ""),
        ([{"name": "van", "count": 2}], ""),
        ([{"count": 1, "skills": ["x", "y"]}, {"count": 1, "skills": ["y", "x"]}], ""),
        ([{"name": "van", "count": 1}, {"name": "van", "count": 1}], ""),
        ([{"count": 1}, {"count": 1, "capacity": 9}], "abcd"),
        ([{"name": "Van A", "count": 1}, {"name": "Van B", "count": 1}], "abcd"),
        ([{"count": 2, "drivers": ["Dave", "Sue"]}], "abcd"),
    ],
)
def test_two_routes_that_swap_numbers(types, who):
    problem = with_fleet(*types)
    assert moved(problem, [AB, CD], [CD, AB]) == who
    assert moved(problem, [AB, CD], [["b", "a"], CD]) == ""


@pytest.mark.parametrize(
    ("first", "second", "who"),
    [
        (["North", "South"], ["", ""], ""),
        (["North", "South"], ["south", "north"], ""),
        (["North", "South"], ["North", "South"], "abcd"),
        (["North", "South"], ["East", "North"], "cd"),
        (["Route 1", "Route 2"], ["Route 1", "Route 2"], ""),
        (["Dave", "Sue"], ["", ""], "abcd"),
    ],
)
def test_a_free_label_does_not_say_who_drives(first, second, who):
    problem = with_fleet({"count": 2, "drivers": ["Dave", "Sue"]})
    plans = [
        labelled(check(problem, routes), dict(enumerate(labels, 1)))
        for routes, labels in (([AB, CD], first), ([CD, AB], second))
    ]
    assert moved(problem, *plans) == who


def test_a_driver_is_found_in_a_fleet_that_was_reordered():
    dave, sue = ({"count": 1, "drivers": [name]} for name in ("Dave", "Sue"))
    old = check(with_fleet(dave, sue), [AB, CD])
    assert moved(with_fleet(sue, dave), old, [CD, AB]) == ""


@pytest.mark.slow
def test_the_fewest_orders_move_as_by_brute_force():
    fleet = [VehicleType(count=3), VehicleType(count=3, drivers=["Dave"], capacity=99)]
    problem = Problem(coordinates=np.arange(26).reshape(13, 2), fleet=fleet)
    renumberings = [(*a, 3, *b) for a in permutations(range(3)) for b in permutations((4, 5))]
    for seed in range(60):
        before, after = np.random.default_rng(seed).integers(6, size=(2, 12))
        plans = [[np.flatnonzero(on == k) + 1 for k in range(6)] for on in (before, after)]
        fewest = min((np.take(new, before) != after).sum() for new in renumberings)
        assert len(compare(problem, *plans).moved) == fewest


@pytest.mark.slow
def test_a_replanned_day_whose_finished_order_is_gone():
    # At 7, both vans have served their first stop and drive to the second. Then d is cancelled.
    old = check(DAY, [AB, CD])
    rest = Problem(ids=["depot", "b", "c"], coordinates=[PLACES[k] for k in (0, 2, 3)], delivery=1)
    today = with_more_rows(rest, ["new"])
    new = replan(today, old, 7, iterations=5, chains=1)
    found = compare(today, old, new)
    assert (found.moved, found.dropped, [c.id for c in found.added]) == ((), (), ["new"])
    assert (found.figures["served"], found.figures["violations"]) == ((3, 4, 1), (0, 0, 0))
    assert found.figures["cost"][:2] == pytest.approx((old.cost, new.cost))
    assert "re-planned at 7" in found.notes[-2]
    assert found.notes[-1].endswith("served in neither: d.")


@pytest.mark.slow
def test_what_was_driven_has_not_moved():
    problem = Problem(coordinates=PLACES)
    started = replan(problem, check(problem, [[1], [2, 3, 4]]), 1, iterations=5, chains=1).plan
    swapped = check(problem, [[1, 3, 4], [2]], underway=started.underway)
    assert [change.id for change in compare(problem, [[1], [2, 3, 4]], swapped).moved] == [3, 4]


@pytest.mark.slow
def test_stops_at_a_broken_vehicle_are_no_orders():
    problem = Problem(ids=DAY.ids, coordinates=PLACES, delivery=1, pickup=1, service=1, vehicles=2)
    old, quick = check(problem, [AB, CD]), {"iterations": 20, "chains": 1}
    new = replan(problem, old, 5.5, broken={1: "collect"}, **quick).plan
    assert "b (collect)" in new.routes[1].visits
    later = replan(problem, new, 99, **quick).plan
    emptied = Problem(ids=["depot"], coordinates=PLACES[:1], vehicles=2)
    for orders, plan in ((problem, new), (problem, later), (emptied, later)):
        for found in (compare(orders, old, plan), compare(orders, plan, old)):
            assert (found.figures["served"], found.figures["violations"]) == ((4, 4, 0), (0, 0, 0))
            assert [change.id for change in (*found.moved, *found.added, *found.dropped)] == ["b"]
            assert sorted(found.figures["cost"][:2]) == pytest.approx(sorted([old.cost, plan.cost]))


def test_another_alternative_is_no_order_left_out():
    problem = DAY.replace(one_of=[None, None, None, "g", "g"])
    found = compare(problem, [AB, ["d"]], [AB, ["c"]])
    assert (found.dropped, found.added, found.figures["unserved"]) == ((), (), (0, 0, 0))
    assert found.notes[0] == "The second plan costs 10 less (25.0%)."
    assert found.notes[2:] == ("The second plan chooses other alternatives: c for d.",)
    assert [change.id for change in compare(problem, [AB, ["d"]], [AB]).dropped] == ["d"]


def test_a_saving_that_misses_preferences_says_so():
    problem = with_fleet({"count": 2, "drivers": ["Dave", "Sue"]})
    problem = problem.replace(preferred_driver=[None, "Dave", "Sue", "Dave", "Sue"])
    found = compare(problem, [["a", "c"], ["b", "d"]], [AB, CD])
    assert found.figures["missed_preferences"] == (0, 2, 2)
    assert found.notes[0].endswith("but it misses 2 preferences more.")
    assert (
        found.notes[2] == "The second plan misses 2 preferences (b, c), which its cost leaves out."
    )
