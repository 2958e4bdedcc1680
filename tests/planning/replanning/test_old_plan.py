"""A JSON plan that is already loaded, as the server has it."""

import json

import pytest

from gpu_ialns import InputError, Problem, check
from gpu_ialns.formats import json_file
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.source import Source
from gpu_ialns.planning.replanning.old_plan import parse_old_plan

MORNING = Problem(coordinates=[(0, 0), (3, 0), (3, 4)], ids=["depot", "inn", "shop"])
NOON = Problem(coordinates=[(0, 0), (3, 4)], ids=["depot", "shop"])


def parsed(plan, problem):
    source = Source("plan")
    return parse_old_plan(json_file.load(json.dumps(plan), source), source, problem, print)[0]


def test_a_plan_keeps_its_timetable_when_an_order_has_gone():
    written = plan_to_dict(MORNING, check(MORNING, [["inn", "shop"]]))
    assert [stop.arrival for stop in parsed(written, NOON).routes[0].stops] == [3, 7]


def test_a_typed_plan_is_timed_by_the_orders_which_must_have_all_of_its_stops():
    typed = {"routes": [{"customers": ["inn", "shop"]}]}
    assert [stop.arrival for stop in parsed(typed, MORNING).routes[0].stops] == [3, 7]
    with pytest.raises(InputError, match=r"plan: visits inn, .* check it against the orders"):
        parsed(typed, NOON)
