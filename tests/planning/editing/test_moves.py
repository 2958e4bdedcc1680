"""Moving stops by hand."""

from dataclasses import replace

import numpy as np
import pytest

from gpu_ialns import InputError, Problem, VehicleType, check, replan, solve
from gpu_ialns.model.changes import Notice
from gpu_ialns.model.plan import changes_of, fixed_stops
from gpu_ialns.model.roster import Roster
from gpu_ialns.planning.editing.moves import Move, moved
from tests.rules.problems import RULES, ruled_problem
from tests.rules.ties import TIES
from tests.split_orders import amounts_of, with_large_orders


def street(**changes):
    """Orders A to D lie 10, 20, 30 and 40 along a street from the depot."""
    fleet = [VehicleType(name="van", count=3, capacity=10)]
    points = [(10 * k, 0) for k in range(5)]
    given = {"ids": ["depot", *"ABCD"], "coordinates": points, "delivery": [0, 1, 1, 1, 1]}
    return Problem(**given | {"fleet": fleet} | changes)


def routes_of(plan):
    return {route.vehicle: "".join(route.visits) for route in plan.routes}


def after(problem, routes, *moves, now=None):
    plan = check(problem, [list(route) for route in routes])
    for move in moves:
        plan = moved(problem, plan, move, now)
    return plan


@pytest.mark.parametrize(
    ("move", "routes"),
    [
        (Move("A", vehicle=1, before=3), {1: "BCA", 2: "D"}),
        (Move("A", vehicle=1, before=2), {1: "BAC", 2: "D"}),
        (Move("C", vehicle=1, before=0), {1: "CAB", 2: "D"}),
        (Move("B", vehicle=1, before=1), {1: "ABC", 2: "D"}),
        (Move("D", vehicle=1, before=1), {1: "ADBC"}),
        (Move("B", vehicle=3), {1: "AC", 2: "D", 3: "B"}),
        (Move("B"), {1: "AC", 2: "D"}),
    ],
)
def test_a_stop_goes_where_it_is_put(move, routes):
    assert routes_of(after(street(), ["ABC", "D"], move)) == routes


def test_an_unserved_order_can_be_put_on_a_vehicle():
    plan = after(street(due=[500, 500, 20, 30, 500]), ["ABD"], Move("C", 0, vehicle=1))
    assert (routes_of(plan), plan.feasible) == ({1: "ABCD"}, True)


def test_where_no_place_fits_it_takes_the_one_that_does_least_harm():
    # C cannot be reached before 30. Only as the first stop is it just 5 late, with A still on time.
    plan = after(street(due=[500, 500, 500, 25, 500], service=5), ["AB", "C"], Move("C", vehicle=1))
    assert routes_of(plan) == {1: "CAB"}
    assert [(fault.kind, fault.amount) for fault in plan.violations] == [("window", 5)]


def test_a_shipment_changes_vehicles_whole_but_may_be_put_out_of_order_on_its_own():
    problem = street(shipments=[(1, 3)], delivery=0, pickup=[0, 1, 0, 0, 0])
    plan = after(problem, ["ABC", "D"], Move("C", vehicle=2, before=1))
    assert (routes_of(plan), plan.feasible) == ({1: "B", 2: "ADC"}, True)
    plan = after(problem, ["ABC", "D"], Move("C", vehicle=1, before=0))
    assert "shipment" in {fault.kind for fault in plan.violations}
    assert routes_of(after(problem, ["ABC", "D"], Move("A"))) == {1: "B", 2: "D"}


def test_trips_come_and_go_with_their_stops():
    problem = street(fleet=[VehicleType(count=2, capacity=2, max_trips=2)])
    plan = after(problem, ["CD", "AB"], Move("A", vehicle=1))
    assert (plan.routes[0].trips, plan.feasible) == (2, True)
    assert routes_of(moved(problem, plan, Move("A", vehicle=2)))[1] == "CD"


def test_what_has_been_driven_stays_and_goods_stay_on_their_vehicle():
    with pytest.raises(InputError, match="B is served or being driven to by 15"):
        after(street(), ["ABC", "D"], Move("B", vehicle=2), now=15)
    plan = after(street(), ["ABC", "D"], Move("C", vehicle=2, before=0), now=15)
    assert routes_of(plan) == {1: "AB", 2: "DC"}
    assert [fault.kind for fault in plan.violations] == ["cargo"]
    with pytest.raises(InputError, match="re-planned at 15, so it cannot be 5 now"):
        moved(street(), plan, Move("C", vehicle=1), now=5)


def test_a_vehicle_that_is_home_goes_out_again_only_if_it_may():
    with pytest.raises(InputError, match="does no more today"):
        after(street(), ["A", "D"], Move("B", 0, vehicle=1), now=25)
    problem = street(fleet=[VehicleType(count=2, capacity=10, max_trips=2)])
    for before in (None, 1):
        plan = after(problem, ["A", "D"], Move("B", 0, 1, before), now=25)
        assert (routes_of(plan)[1], plan.violations) == ("AdepotB", ())
    assert routes_of(moved(problem, plan, Move("B"), now=25))[1] == "A"


def test_edits_add_to_the_changes_of_the_replanning():
    pickups = street(delivery=0, pickup=[0, 1, 1, 1, 1])
    morning = check(pickups, [list("ABC"), ["D"]])
    today = pickups.replace(ids=["depot", *"ABND"])  # C is cancelled, and N is new.
    plan = replan(today, morning, 5, lock=[2], iterations=20, threads=1).plan
    plan = moved(today, moved(today, plan, Move("B", vehicle=2)), Move("N", vehicle=2))
    changes = changes_of(plan)
    assert [(c.id, c.before, c.after) for c in changes.new] == [("N", None, 2)]
    assert [(c.id, c.before, c.after) for c in changes.moved] == [("B", 1, 2)]
    assert ([c.id for c in changes.cancelled], changes.cancelled_earlier) == (["C"], ())
    told = {notice.id for notice in changes.briefings[0].notices if notice.id}
    assert (told, changes.briefings[0].earlier) == ({"B", "C", "N"}, ())
    assert changes_of(moved(today, plan, Move("B", vehicle=1))).moved == ()


def test_a_notice_of_a_kind_from_a_later_release_comes_last():
    problem = street(delivery=0)
    plan = after(problem, ["ABC", "D"], Move("C", vehicle=2), now=5)
    changes = changes_of(plan)
    odd = replace(changes.briefings[0], notices=(Notice(5, "weather", "Snow."),))
    underway = replace(plan.underway, changes=replace(changes, briefings=(odd,)))
    plan = moved(problem, replace(plan, underway=underway), Move("B", vehicle=2))
    assert changes_of(plan).briefings[0].notices[-1].kind == "weather"


def test_an_order_with_no_place_cannot_be_put_on_a_vehicle():
    with pytest.raises(InputError, match="D has no place to go to: lost"):
        after(street(unlocated=[None] * 4 + ["lost"]), ["ABC"], Move("D", 0, vehicle=1))


def test_a_part_of_a_split_order_keeps_its_amounts():
    problem = street(delivery=[0, 1, 1, 1, 14], split=True)
    plan = check(problem, [["A", ("D", 8)], ["B", "C", ("D", 6)]])
    second = next(stop for stop in plan.routes[1].stops if stop.id == "D")
    plan = moved(problem, plan, Move("D", second.part, vehicle=3))
    assert (plan.routes[2].load, plan.feasible) == (6, True)
    with pytest.raises(InputError, match="can only go to another place"):
        moved(problem, plan, Move("D"))


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (Move("X", vehicle=1), "no order has the id 'X'"),
        (Move("depot", vehicle=1), "no order has the id"),
        (Move("A", 2, vehicle=1), "no such part"),
        (Move("A", vehicle=4), "no vehicle 4"),
    ],
)
def test_a_move_that_means_nothing_is_refused(move, message):
    with pytest.raises(InputError, match=message):
        after(street(), ["ABC", "D"], move)


def random_day(seed):
    rng = np.random.default_rng(seed)
    names = [*rng.choice(RULES, 4, replace=False), *rng.choice(TIES, seed % 3, replace=False)]
    problem = with_large_orders(seed, 7) if seed % 5 == 0 else ruled_problem(seed, 8, *names)
    return problem, solve(problem, iterations=20, chains=1, threads=1).plan, rng


def others_in_order(plan, moving):
    routes = {r.vehicle: [n for n in r.customers if n not in moving] for r in plan.routes}
    return {vehicle: names for vehicle, names in routes.items() if names}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_random_moves_change_nothing_else(seed):
    problem, plan, rng = random_day(seed)
    starts = [stop.start for route in plan.routes for stop in route.stops]
    now = float(np.quantile(starts, 0.3)) if seed % 2 and starts else None
    if now is not None and seed % 4 == 1:
        broken = {plan.routes[0].vehicle: "collect"}
        plan = replan(problem, plan, now, broken=broken, iterations=10, threads=1).plan
    for _ in range(6):
        fixed = fixed_stops(plan)
        stops = [s for route in plan.routes for s in route.stops if not s.reload]
        if not stops:
            return
        stop, vehicle = rng.choice(stops), int(rng.integers(min(Roster(problem).size, 4))) + 1
        before = None if rng.random() < 0.5 else int(rng.integers(4))
        try:
            new = moved(problem, plan, Move(str(stop.id), stop.part, vehicle, before), now)
        except InputError as refusal:
            assert now is not None and str(refusal).endswith(("so it stays", "no more today"))
            continue
        moving = {stop.id, stop.partner}
        assert others_in_order(new, moving) == others_in_order(plan, moving)
        assert stop.id in next(r for r in new.routes if r.vehicle == vehicle).customers
        assert sorted(amounts_of(new, stop.id)) == sorted(amounts_of(plan, stop.id))
        assert not {fault.kind for fault in new.violations} & {"fixed", "repeated", "unknown"}
        assert fixed.keys() <= fixed_stops(new).keys() and check(problem, new) == new
        plan = new


@pytest.mark.slow
@pytest.mark.parametrize("seed", [seed for seed in range(30) if seed % 5])
def test_the_best_place_is_as_good_as_any(seed):
    problem, plan, _ = random_day(seed)
    stops = [s for route in plan.routes for s in route.stops if not s.reload and not s.partner]
    for stop, route in ((stop, route) for stop in stops[:2] for route in plan.routes[-2:]):
        places = [None, *range(len(route.stops) + 1)]
        best, *others = (
            moved(problem, plan, Move(str(stop.id), 1, route.vehicle, k)) for k in places
        )
        if sound := [each.cost for each in others if not each.violations]:
            assert not best.violations and best.cost <= min(sound) + 1e-6
