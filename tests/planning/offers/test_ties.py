"""Offers under bindings, preferences and relations, on a straight street."""

import pytest

from gpu_ialns import InputError, VehicleType, offer
from gpu_ialns.model.locks import with_locks
from gpu_ialns.planning.offers.offer import best_of
from tests.planning.offers.test_offer import NEW, figures, street

VANS = VehicleType(count=4, drivers=["Ann", "Bob"], fixed_cost=100)


def day(**changes):
    """Ann serves a at 10 and b at 20. A trip to the new order, at 15, costs 130."""
    return street(VANS, due=200, **changes)


@pytest.mark.parametrize(
    ("changes", "ties", "answer"),
    [
        ({}, {"driver": ["bob"]}, (2, 0, 15, 130)),
        ({}, {"vehicle": ["4"]}, (4, 0, 15, 130)),
        ({}, {"position": "first"}, (1, 0, 15, 10)),
        ({}, {"position": "last"}, (1, 2, 25, 0)),
        ({}, {"after": ["b"]}, (1, 2, 25, 0)),
        ({"apart": [None, "g", None, None]}, {"apart": ["g"]}, (2, 0, 15, 130)),
        ({"together": [None, "g", None, None]}, {"together": "g", "x": -50}, (1, 0, 50, 100)),
        ({"position": [None, "last", "last", None]}, {}, (1, 0, 15, 10)),
        ({"one_of": [None, None, None, "g"]}, {"one_of": "g"}, (1, 1, 15, 0)),
    ],
)
def test_the_place_keeps_the_ties_of_the_order_and_of_the_others(changes, ties, answer):
    (found,) = offer(*day(**changes), NEW | ties)
    assert figures(found) == answer
    assert found.accept()[1].violations == ()


@pytest.mark.parametrize(
    ("changes", "ties", "reason"),
    [
        ({}, {"after": ["c"]}, "it must be after c (vehicles 1, 2, 3)"),
        (
            {"apart": [None, "g", None, None]},
            {"apart": ["g"], "driver": ["Ann"]},
            "it must be apart from a (g) (vehicle 1); it must be with driver Ann (vehicles 2, 3)",
        ),
        (
            {"one_of": [None, "g", None, None]},
            {"one_of": "g"},
            "it is not needed, since a is served instead (vehicles 1, 2, 3)",
        ),
        (
            {"together": [None, None, None, "g"]},
            {"together": "g"},
            "it must be together with c (g) (vehicles 1, 2, 3)",
        ),
        (
            {},
            {"position": "last", "due": 14},
            "cannot be there in time (vehicles 1, 2, 3); it must be last on its route",
        ),
    ],
)
def test_the_reason_names_the_tie(changes, ties, reason):
    assert offer(*day(**changes), NEW | ties)[0].reason == reason


@pytest.mark.parametrize(
    ("price", "vehicle", "cost", "missed"), [(129, 1, 0, ("preferred_driver",)), (131, 2, 130, ())]
)
def test_a_preference_counts_at_its_price_but_is_no_cost(price, vehicle, cost, missed):
    (found,) = offer(*day(preference_cost=price), NEW | {"preferred_driver": ["Bob"]})
    assert (found.vehicle, found.extra_cost, found.missed) == (vehicle, cost, missed)


def test_the_best_slot_is_not_the_cheapest_if_that_misses_a_preference():
    fleet = VehicleType(count=1), VehicleType(count=1, drivers=["Bob"], shift_start=100)
    order = NEW | {"preferred_driver": ["Bob"]}
    early, late = offer(*street(*fleet, preference_cost=31), order, [(0, 20), (110, 120)])
    assert (early.extra_cost, late.extra_cost) == (0, 30)
    assert best_of([early, late]) is late


def test_locks_outlast_an_offer():
    problem, plan = day()
    assert offer(problem, with_locks(plan, ["b"]), NEW)[0].accept()[1].locked == ("b",)


def test_a_tie_to_what_the_problem_lacks_is_refused():
    with pytest.raises(InputError, match="order, driver: 'Cy' is no driver; the problem has 'Ann'"):
        offer(*day(), NEW | {"driver": ["Cy"]})
