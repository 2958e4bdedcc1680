"""The picture that a notebook shows of a plan."""

import json
import pickle
from dataclasses import asdict
from xml.etree import ElementTree

import numpy as np
import pytest

from gpu_ialns import Problem, VehicleType, check, replan, solve
from tests.model.test_notebook import PLAN, PROBLEM


def shapes(shown):
    picture = ElementTree.fromstring(shown._repr_svg_())
    return [path.get("d") for path in picture.iterfind(".//{*}path")]


def test_the_picture_has_routes_depots_and_the_unserved_with_north_up():
    # A unit is 250 of the picture's, beyond a margin of 30.
    legs, route, _, _, _, _, unserved, depots = shapes(PLAN)
    assert (legs, route) == ("M30,2030 780,1030M1530,30 30,2030", "M780,1030 1530,30")
    assert (unserved.split("m")[0], depots.split("m")[0]) == ("M2030,2030", "M30,2030")
    assert shapes(pickle.loads(pickle.dumps(PLAN))) == shapes(PLAN)


def test_a_plan_as_a_dict_is_still_json():
    assert json.loads(json.dumps(asdict(PLAN)))["cost"] == PLAN.cost


def test_an_open_route_has_no_leg_home():
    plan = check(PROBLEM.replace(fleet=[VehicleType(open_route=True)]), [["a", "b"]])
    assert shapes(plan)[0] == "M30,2030 780,1030M1530,30"


def test_a_map_goes_the_short_way_round():
    problem = Problem(coordinates=[(179.9, -0.1), (-179.9, 0.1)], geographic=True)
    assert shapes(check(problem, [[1]]))[1] == "M2030,30"


def test_the_picture_holds_no_text_of_the_users():
    text = "<script>"
    fleet = [VehicleType(name=text)]
    plan = check(PROBLEM.replace(ids=[text + c for c in "01234"], name=text, fleet=fleet), [[text]])
    assert "script" not in plan._repr_svg_()


def test_without_coordinates_there_is_no_picture_and_one_place_has_one():
    assert check(Problem(distances=np.ones((2, 2))), [[1]])._repr_svg_() is None
    assert shapes(check(Problem(coordinates=[(5, 5)] * 2), [[1]]))[1] == "M30,30"


@pytest.mark.parametrize("routes", [0, 1, 200])
def test_a_huge_plan_is_thinned(monkeypatch, routes):
    monkeypatch.setattr("gpu_ialns.model.sketch.MOST_ROUTES", 5)
    monkeypatch.setattr("gpu_ialns.model.sketch.MOST_STOPS", 20)
    problem = Problem(coordinates=np.random.default_rng(0).random((201, 2)))
    plan = check(problem, np.arange(1, 201).reshape(routes, -1) if routes else [])
    assert len(plan._repr_svg_()) < 2000
    assert "(thinned)" in plan._repr_svg_()


def test_a_result_and_a_replan_show_their_plan():
    problem, settings = PROBLEM.replace(capacity=200), {"iterations": 5, "backend": "cpu"}
    result = solve(problem, **settings)
    assert shapes(replan(problem, result, 1, **settings)) == shapes(result) == shapes(result.plan)
