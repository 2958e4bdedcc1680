"""The schemas describe every key of real answers, and no key that none has."""

from dataclasses import replace
from datetime import date

import pytest

from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.programs import check, replan, solve, vroom
from tests.formats.vroom.requests import random_request, small, steps, with_routes
from tests.problems import FLEET_FEATURES
from tests.rules.problems import RULES_IN_TRAFFIC, example_day, ruled_problem
from tests.rules.ties import TIES
from tests.server.programs.asking import DAY, WORK, ask, document_of, outline
from tests.split_orders import line


def keys_in(value):
    """Return the keys of a document, each with the key that it is under."""
    if isinstance(value, list):
        return set().union(*map(keys_in, value))
    if not isinstance(value, dict):
        return set()
    return {path for key, each in value.items() for path in _under(key, keys_in(each))}


def keys_of(schema):
    """Return the keys that a schema describes, as `keys_in` does."""
    below = [*schema.get("anyOf", ()), *[schema.get("items", {})] * ("items" in schema)]
    own = (_under(key, keys_of(each)) for key, each in schema.get("properties", {}).items())
    return set().union(*own, *map(keys_of, below))


def _under(key, paths):
    return {key, *(f"{key}.{path}" for path in paths)}


def plans():
    ruled = ruled_problem(1, 9, *RULES_IN_TRAFFIC, "traffic")
    tied = ruled_problem(2, 9, *TIES, *FLEET_FEATURES, "soft")
    for problem in (ruled, tied, line(vehicles=2, day=date(2030, 1, 1), clock=True), example_day()):
        document = document_of(problem)
        yield (plan := ask(solve, document, iterations=10))
        everyone = [problem.ids[row] for row in problem.customers]
        yield ask(check, {"problem": document, "plan": outline([*everyone, "?"]) | {"cost": 1}})
        now = plan["routes"][0]["stops"][0]["arrival"] - 0.1
        first = str(plan["routes"][0]["vehicle"])
        for report in ({"late": {first: 300}}, {"broken": {first: "collect"}}):
            yield ask(
                replan, {"problem": document, "plan": plan, "now": now} | report, iterations=1
            )

    plan = ask(
        check, {"problem": DAY, "plan": {"routes": [{"customers": [*"abc"], "locked": ["c"]}]}}
    )
    without_b = DAY | {"places": DAY["places"][:2] + DAY["places"][3:]}
    for now in ("8:20", "8:21"):
        body = {"problem": without_b, "plan": plan, "now": now, "late": {"Dave": 1}}
        yield (plan := ask(replan, body, iterations=1))
    either = DAY | {"places": [DAY["places"][0], *(p | {"one_of": "x"} for p in DAY["places"][2:])]}
    yield ask(check, {"problem": either, "plan": outline("c")})
    yield ask(replan, {"problem": DAY, "plan": plan, "now": "8:22", "broken": [1]}, iterations=1)
    no_road = DAY | {"durations": [[0, None, 1, 1]] + [[1] * 4] * 3}
    yield ask(check, {"problem": no_road, "plan": outline("abc")})


@pytest.mark.slow
def test_plans_of_every_kind_are_described():
    # Each group of changes, and each list of notices, has the same schema as the others.
    unseen = keys_of(solve.ANSWER) - keys_in(list(plans()))
    assert {
        path for path in unseen if not path.startswith("changes.") or path.count(".") < 2
    } == set()


@pytest.mark.slow
def test_vrooms_answers_of_every_kind_are_described(osrm):
    request = random_request(3) | {"options": {"l": 0.02}}
    answers = [
        found := ask(vroom, request),
        ask(vroom, with_routes(request, found) | {"options": {"c": True}}),
    ]

    late = {"description": "late", "time_windows": [[0, 1]]}
    answers.append(ask(vroom, small({"steps": steps("job 2", "job 1")}, late, options={"c": True})))
    answers.append(ask(vroom, small(job={"skills": [1]}, options={"l": 0.02})))
    jobs = [{"id": n, "location": [7.41, 43.7], "description": "x", "skills": [n]} for n in (1, 2)]
    van = {"id": 1, "start": [7.4, 43.7], "description": "van", "skills": [1]}
    request = {"vehicles": [van], "jobs": jobs, "options": {"g": True, "l": 0.02}}
    answers.append(ask(vroom, request, replace(WORK, roads=Roads.of(osrm.url))))
    assert keys_of(vroom.ANSWER) - keys_in(answers) == set()
