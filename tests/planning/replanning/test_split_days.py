"""Re-planning a day with split orders."""

from math import inf

import numpy as np
import pytest

from gpu_ialns import InputError, VehicleType, check, replan, solve, write, write_driver_pages
from gpu_ialns.formats.plans.reading import read_plan
from tests.split_orders import amounts_of, line, shared, with_large_orders

BRIEFLY = {"iterations": 40, "chains": 1, "threads": 1}


def day(*amounts, **changes):
    """Return orders ten apart. Under `shared`, B's parts are served at 20 and at 25."""
    size = 1 + len(amounts)
    given = {"coordinates": [(10 * x, 0) for x in range(size)], "ids": ["depot", *"ABCD"][:size]}
    return line(**given, delivery=[0, *amounts], service=[0, 5, 0, 0, 0][:size], **changes)


def driven(**changes):
    return check(day(6, 8, 6, **changes), shared(4, 4))


def test_parts_on_board_stay_as_they_are():
    result = replan(day(6, 8, 6), driven(), 5, **BRIEFLY)
    assert result.feasible
    assert result.routes == driven().routes
    assert not (result.changes.new or result.changes.moved or result.changes.cancelled)
    assert [(change.id, change.part) for change in result.changes.fixed] == [("A", 1), ("B", 1)]


@pytest.mark.parametrize(
    ("now", "amount", "parts"),
    [(5, 11, [4, 4, 3]), (5, 6, [4, 2]), (5, 3, [3]), (22, 6, [4, 2]), (0, 15, [5, 10])],
)
def test_an_order_that_changes_gains_or_loses_at_its_last_parts(now, amount, parts):
    result = replan(day(6, amount, 6), driven(), now, **BRIEFLY)
    assert result.feasible
    assert sorted(amounts_of(result, "B")) == sorted(parts)


def test_a_new_large_order_is_served_in_parts_or_not_at_all():
    assert amounts_of(replan(day(6, 8, 6, 15), driven(), 5, **BRIEFLY), "D") == [10, 5]
    result = replan(day(6, 8, 6, 15, vehicles=3), driven(), 5, **BRIEFLY)
    assert [left.id for left in result.unserved] == ["D"]
    assert (amounts_of(result, "D"), result.plan.violations) == ([], ())


def test_a_part_that_cannot_follow_the_first_is_unserved():
    result = replan(day(6, 8, 6, vehicles=2), driven(vehicles=2), 12, broken=[1], **BRIEFLY)
    assert amounts_of(result, "B") == [4]
    assert [left.reason[:11] for left in result.unserved if left.id == "B"] == ["part 2 of 2"]
    later = replan(day(6, 8, 6, vehicles=3), result, 30, **BRIEFLY)
    assert (later.feasible, amounts_of(later, "B")) == (True, [4, 4])


def test_a_vehicle_is_reported_at_its_own_part():
    result = replan(day(6, 8, 6), driven(), 21, at={1: ("B", 40)}, **BRIEFLY)
    assert (result.routes[0].stops[1].part, result.routes[0].stops[1].arrival) == (2, 40)


def test_a_vehicle_is_late_for_the_part_that_it_is_driving_to():
    problem = day(20, capacity=inf, fleet=[VehicleType(count=1, capacity=10, max_trips=2)])
    plan = check(problem, [[("A", 10), "depot", ("A", 10)]])  # It gets there at 10 and at 32.5.
    result = replan(problem, plan, 5, at={1: ("A", 30)}, **BRIEFLY)
    assert (result.routes[0].stops[0].part, result.routes[0].stops[0].arrival) == (1, 30)


def test_a_broken_lorrys_order_is_cut_for_the_vans():
    fleet = [VehicleType(count=1, capacity=20), VehicleType(count=2, capacity=8)]
    problem = day(15, capacity=inf, fleet=fleet)
    result = replan(problem, check(problem, [["A"]]), 3, broken=[1], **BRIEFLY)
    assert (result.feasible, sorted(amounts_of(result, "A"))) == (True, [7, 8])


def test_an_order_that_is_left_out_is_listed_once_and_is_not_new():
    problem = day(30, capacity=inf, fleet=[VehicleType(count=1, capacity=20, max_trips=2)])
    plan = check(problem, [[("A", 20), "depot", ("A", 10)]])
    first = replan(problem, plan, 3, broken=[1], **BRIEFLY)
    assert [(each.id, each.part) for each in first.changes.unserved] == [("A", 1)]
    assert (len(first.changes.calls), "part 1" in first.unserved[0].reason) == (1, False)
    assert not replan(problem, first, 4, **BRIEFLY).changes.new


def test_a_locked_route_keeps_its_part_though_the_rest_is_left_out():
    plan = driven(vehicles=2)
    result = replan(day(6, 8, 6, vehicles=2), plan, 0, broken=[2], lock=[1], **BRIEFLY)
    assert [route.visits for route in result.routes] == [["A", "B"]]
    assert [fault.kind for fault in result.plan.violations] == ["split"]


def test_a_dropped_part_leaves_no_empty_trip():
    fleet = [VehicleType(count=1, capacity=10, max_trips=3, reload_time=1)]
    plan = check(day(10, 10, capacity=inf, fleet=fleet), [["A", "depot", "B"]])
    problem = day(10, 10, 15, capacity=inf, fleet=fleet, due=[inf, inf, inf, 60])
    problem = problem.replace(priority=[0, 0, 5, 0])
    result = replan(problem, plan, 20, **BRIEFLY)
    assert [route.visits for route in result.routes] == [["A", "depot", "B"]]


def test_the_orders_must_still_allow_it():
    with pytest.raises(InputError, match="the plan splits B, which the orders keep whole"):
        replan(day(6, 8, 6, split=False), driven(), 5, **BRIEFLY)


def saved_and_read(folder, problem, result):
    for suffix in (".json", ".csv", ".html", ".geojson"):
        write(folder / f"plan{suffix}", problem, result)
    write_driver_pages(folder / "pages", problem, result)
    stored = read_plan(folder / "plan.json", problem)
    again = stored.judged(problem)
    assert again.cost == pytest.approx(result.cost)
    assert len(again.violations) == len(result.plan.violations)
    return stored.as_planned


@pytest.mark.parametrize("pickup", [0, 2])
def test_a_part_is_collected_from_a_broken_vehicle(tmp_path, pickup):
    problem = day(6, 8, 6, pickup=[0, 0, pickup, 0])
    result = replan(problem, check(problem, shared(4, 4)), 12, broken={1: "collect"}, **BRIEFLY)
    assert (result.feasible, amounts_of(result, "B")) == (True, [4, 4])
    assert "B (part 2) (collect)" in [name for route in result.routes for name in route.visits]
    assert replan(problem, saved_and_read(tmp_path, problem, result), 45, **BRIEFLY).feasible


def test_a_cancelled_order_keeps_its_served_part(tmp_path):
    fleet = [VehicleType(capacity=10), VehicleType(capacity=5)]
    rest = line(
        coordinates=[(0, 0), (10, 0), (30, 0)],
        **{"ids": ["depot", "A", "C"], "delivery": [0, 6, 6], "capacity": inf, "fleet": fleet},
    )
    result = replan(rest, driven(capacity=inf, fleet=fleet), 22, **BRIEFLY)
    assert (result.feasible, amounts_of(result, "B")) == (True, [4, 0])
    assert [(change.id, change.part) for change in result.changes.cancelled] == [("B", 2)]
    assert replan(rest, saved_and_read(tmp_path, rest, result), 40, **BRIEFLY).feasible


def random_day(seed, names, folder):
    random, problem = np.random.default_rng(seed), with_large_orders(seed, 8, *names)
    plan, now = solve(problem, **BRIEFLY).plan, 0.0
    for _ in range(2):
        now += random.uniform(0.1, 0.4) * max([1, *(route.finish for route in plan.routes)])
        factors = random.choice([1, 1, 1, 2], (len(problem.ids), 1))
        factors[problem.shipments] = 1
        problem = problem.replace(delivery=problem.delivery * factors)
        going = [route.vehicle for route in plan.routes if not route.broken_down]
        going = [each for each in going if not (plan.underway and plan.underway.breakdown_of(each))]
        broken = {vehicle: random.choice(["depot", "collect"]).item() for vehicle in going[:1]}
        result = replan(problem, plan, now, broken=broken if seed % 2 else None, **BRIEFLY)
        assert not result.plan.violations
        plan = saved_and_read(folder, problem, result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "names"),
    [
        (0, ["trips", "windows"]),
        (1, ["types", "setups"]),
        (149, ["releases", "depot", "few-vehicles", "optional"]),
    ],
)
def test_a_changing_day_stays_sound(tmp_path, seed, names):
    random_day(seed, names, tmp_path)
