"""The first plan by savings."""

import numpy as np
import pytest

from gpu_ialns import Problem, VehicleType
from gpu_ialns.packing import construction, point_legs
from gpu_ialns.packing.construction import first_plan, quick_plan
from gpu_ialns.packing.pack import pack
from gpu_ialns.search.settings import Settings
from tests.problems import FEATURES, FLEET_FEATURES, random_problem


@pytest.fixture(autouse=True, params=[0, 1000], ids=["computed", "stored"])
def always_savings(request, monkeypatch):
    monkeypatch.setattr(construction, "SAVINGS_FROM", 0)
    monkeypatch.setattr(point_legs, "MATRICES_UP_TO", request.param)


@pytest.mark.parametrize(
    "features",
    [*((each,) for each in FEATURES), ("windows", *FLEET_FEATURES), FEATURES],
    ids="+".join,
)
def test_it_keeps_every_rule_and_serves_as_many_as_nearest_neighbour(features):
    packed = pack(random_problem(0, 60, *features), Settings())
    plan = packed.judged(first_plan(packed))
    assert plan.violations == ()
    assert len(plan.unserved) <= len(packed.judged(quick_plan(packed)).unserved)


def test_it_is_shorter_than_nearest_neighbour():
    packed = pack(random_problem(0, 300), Settings())
    assert packed.judged(first_plan(packed)).cost < 0.9 * packed.judged(quick_plan(packed)).cost


def test_its_routes_are_long_in_the_direction_of_the_depot():
    points = np.array([(0, 0), *np.random.default_rng(0).uniform((10, 0), (11, 1), (600, 2))])
    packed = pack(Problem(coordinates=points, delivery=1, capacity=30), Settings())
    rows = (packed.rows[list(route.customers)] for route in first_plan(packed))
    length, width = np.median([np.ptp(points[own], axis=0) for own in rows], axis=0)
    assert length > 1.5 * width


def test_villages_far_from_the_depot_share_a_vehicle():
    # Each village has more customers than a list of neighbours holds.
    villages = np.repeat([(1000, 0), (1000, 100), (1100, 0), (1100, 100)], 150, axis=0)
    points = [(0, 0), *villages + np.random.default_rng(0).random(villages.shape)]
    packed = pack(Problem(coordinates=points, delivery=[0] + [1] * 600, capacity=600), Settings())
    assert [sorted(route.customers) for route in first_plan(packed)] == [list(range(600))]


def test_many_types_each_join_only_some_and_still_serve_all(monkeypatch):
    monkeypatch.setattr(construction, "SAVINGS_WORK", 0)
    sizes, join = [], construction.routes_by_savings
    monkeypatch.setattr(
        construction,
        "routes_by_savings",
        lambda *given: sizes.append(len(given[2])) or join(*given),
    )
    fleet = [VehicleType(count=2, capacity=10)] * 5
    points = random_problem(0, 100).coordinates
    packed = pack(Problem(coordinates=points, delivery=[0] + [1] * 100, fleet=fleet), Settings())
    assert packed.judged(first_plan(packed)).feasible
    assert (sizes[:4], len(sizes)) == ([40] * 4, 5)
