"""What each kind of request answers. `ask` holds every answer to its schema."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from gpu_ialns import InputError
from gpu_ialns.roads.roads import Roads
from gpu_ialns.server.programs import batch, check, offer, replan, solve
from gpu_ialns.server.settings import Limits, TooLargeError
from tests.cli.running import run
from tests.paths import SAMPLES
from tests.problems import random_problem
from tests.roads.mock import http
from tests.server.programs.asking import (
    DAY,
    WORK,
    ask,
    document_of,
    on_a_map,
    outline,
    read,
    routes_of,
)
from tests.split_orders import line

PLANNED = {"problem": DAY, "plan": outline("abc")}
REPLAN = PLANNED | {"now": "8:20"}
NEW = {"id": "n", "x": 30, "y": 10, "delivery": 1}
OFFER = PLANNED | {"order": NEW}
TIMINGS = ("search_seconds", "load_seconds", "history")


def sample(name):
    return json.loads((SAMPLES / name).read_text())


@pytest.fixture
def by_road(osrm):
    return replace(WORK, roads=Roads.of(osrm.url))


@pytest.mark.parametrize(
    ("kind", "keys", "command"),
    [
        (check, {"plan": outline("ba")}, "check day.json other.json"),
        (
            solve,
            {"initial": outline("ba"), "lock": [1]},
            "solve day.json --initial other.json --lock 1",
        ),
        (solve, {"like": outline("", "cb")}, "solve day.json --like sue.json"),
        (
            replan,
            REPLAN | {"late": {"Dave": 20}},
            "replan day.json plan.json --now 8:20 --late Dave=20",
        ),
        (
            replan,
            REPLAN | {"at": {"1": {"order": "b", "time": "8:28"}}, "broken": ["Sue"]},
            "replan day.json plan.json --now 8:20 --at 1=b@8:28 --broken Sue",
        ),
        (
            offer,
            OFFER | {"order": "c", "plan": outline("ba"), "slots": ["9-10"]},
            "offer day.json other.json c --slot 9-10",
        ),
    ],
    ids=lambda value: value.split()[0] if isinstance(value, str) else "",
)
def test_an_answer_is_what_the_command_prints(kind, keys, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"day": DAY, "plan": outline("abc"), "other": outline("ba"), "sue": outline("", "cb")}
    for name, document in files.items():
        Path(f"{name}.json").write_text(json.dumps(document))
    budget = "--iterations 20 --chains 2 --threads 1" if kind in (solve, replan) else ""
    printed = run(*command.split(), *budget.split(), "--json").json
    answer = ask(kind, {"problem": DAY} | keys, iterations=20)
    for key in printed.keys() - {*TIMINGS, "notes"}:
        assert answer[key] == printed[key], key
    assert {*answer.get("notes", ())} >= {*printed.get("notes", ())}


def test_a_start_is_kept_while_the_new_orders_join_it():
    plan = ask(solve, {"problem": DAY, "initial": outline("a", "b"), "keep": True}, iterations=20)
    assert routes_of(plan) == {1: ["a"], 2: ["b", "c"]}


def test_a_locked_number_is_the_plans_own_when_the_fleet_has_been_reordered():
    start = ask(check, {"problem": DAY, "plan": outline("b", "a")})
    swapped = DAY | {"fleet": DAY["fleet"][::-1]}
    plan = ask(solve, {"problem": swapped, "initial": start, "lock": [1]}, iterations=20)
    assert {r["driver"]: r["customers"] for r in plan["routes"]} == {
        "Dave": ["b"],
        "Sue": ["a", "c"],
    }


def test_a_plan_keeps_its_timetable_when_an_order_has_gone():
    plan, without_a = ask(check, PLANNED), DAY | {"places": [DAY["places"][0], *DAY["places"][2:]]}
    plan = ask(replan, {"problem": without_a, "plan": plan, "now": "8:20"}, iterations=5)
    assert [stop["arrival"] for stop in plan["routes"][0]["stops"]] == [490, 505, 520]


def test_split_orders_keep_their_parts_from_one_request_to_the_next():
    problem = document_of(line(vehicles=2))
    plan = ask(solve, problem, iterations=50)
    judged = ask(check, {"problem": problem, "plan": plan})
    assert (judged["feasible"], judged["routes"]) == (True, plan["routes"])
    assert judged["stated_cost"]["matches"]
    assert ask(replan, {"problem": problem, "plan": plan, "now": 0.5}, iterations=20)["feasible"]

    order = {"id": "N", "x": 2, "y": 0, "pickup": 1}
    accepted = ask(offer, {"problem": problem, "plan": plan, "order": order, "accept": True})
    assert ask(check, accepted["accepted"])["served"] == 4


@pytest.mark.parametrize("matrix", ["distances", "durations"])
def test_a_plan_with_a_missing_road_can_be_sent_back(matrix):
    problem = DAY | {matrix: [[0, None, 1, 1], *[[1] * 4] * 3]}
    plan = ask(check, {"problem": problem, "plan": outline("abc")})
    again = ask(check, {"problem": problem, "plan": plan})
    assert again["violations"] == plan["violations"] != []
    assert ask(solve, {"problem": problem, "initial": plan}, iterations=20)["violations"] == []


def test_the_plans_of_releases_are_read():
    stated = sample("plan-v1-rules.json")
    judged = ask(check, {"problem": sample("problem-v2-rules.json"), "plan": stated})
    assert judged["feasible"] and judged["cost"] == pytest.approx(stated["cost"])

    nameless = DAY | {"fleet": [{"capacity": 10, "count": 2}]}
    for name, problem in (("v1", nameless), ("v1-briefings", nameless), ("v2", DAY)):
        old = sample(f"replanned-{name}.json")
        plan = ask(replan, {"problem": problem, "plan": old, "now": "8:45"}, iterations=20)
        assert plan["routes"][0]["stops"][0] == old["routes"][0]["stops"][0]
    assert routes_of(plan) == {1: ["a"], 2: ["c (collect)", "c"]}


def test_an_accepted_offer_is_the_next_request():
    # From c at 08:45 it is 10 km to n, and 31.6 home instead of 30. Van B is there at 08:32.
    answer = ask(offer, OFFER | {"slots": ["8:00-8:20", [510, 520], "9-10"], "accept": True})
    assert [each["vehicle"] for each in answer["offers"]] == [None, 2, 1]
    assert (answer["best"], answer["offers"][2]["extra_cost"]) == (2, pytest.approx(11.62, 1e-3))
    problem, plan = answer["accepted"].values()
    assert problem["places"][-1].items() >= (NEW | {"ready": "09:00", "due": "10:00"}).items()
    assert (problem["fleet"], problem["speed"]) == (DAY["fleet"], 60)
    assert ask(check, answer["accepted"])["routes"] == plan["routes"]

    full = ask(
        offer, answer["accepted"] | {"order": NEW | {"id": "m", "delivery": 11}, "accept": True}
    )
    assert (full["best"], full["accepted"]) == (None, None)


def test_a_new_order_keeps_its_ties():
    (found,) = ask(offer, OFFER | {"order": NEW | {"apart": "x", "driver": "Sue"}})["offers"]
    assert (found["driver"], found["customers"]) == ("Sue", ["n"])


@pytest.mark.parametrize("fleet", [[{}], [{"profile": "car"}]])
def test_new_places_go_by_road_one_after_another(by_road, fleet):
    day = {"problem": on_a_map(fleet=fleet), "plan": outline("a")}
    assert ask(check, day, by_road)["distance"] == pytest.approx(6.5)
    for lat, distance in ((43.73, 8.5), (43.74, 10.5)):
        order = {"lon": 7.41, "lat": lat}
        day = ask(offer, day | {"order": order, "accept": True}, by_road)["accepted"]
        assert day["plan"]["distance"] == pytest.approx(distance)
    assert day["problem"].keys() == on_a_map(fleet=fleet).keys()
    assert ask(replan, day | {"now": 1}, by_road, iterations=5)["distance"] == pytest.approx(10.5)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [(check, {}), (replan, {"now": 1}), (offer, {"order": {"lon": 7.4, "lat": 43.8}})],
)
def test_reading_asks_no_road_server(by_road, osrm, kind, keys):
    read(kind, {"problem": on_a_map(), "plan": outline("a")} | keys, by_road)
    read(batch, {"problems": [on_a_map()]}, by_road)
    assert osrm.tables == []


@pytest.mark.slow
def test_each_problem_of_a_batch_has_its_own_plan_or_error(by_road, osrm):
    osrm.tamper = lambda *_: http(200, b"nonsense")
    work = replace(by_road, limits=Limits(vehicles=2))
    too_heavy = DAY | {"fleet": [{"capacity": 3}]}
    problems = [DAY, DAY | {"speed": 0}, on_a_map(), DAY | {"fleet": [{}] * 3}, too_heavy, 7]
    body = json.dumps({"problems": problems}).encode()
    asked = batch.read(work, body, {"iterations": 20}, print)
    outcomes = json.loads(batch.run(work, asked, lambda _: False))["problems"]

    assert [(each["status"], each["code"]) for each in outcomes] == [
        *(("feasible", 0), ("failed", 2), ("failed", 3)),
        *(("failed", 4), ("incomplete", 0), ("failed", 2)),
    ]
    assert outcomes[0]["plan"]["cost"] == 60
    assert "problems[1].speed" in outcomes[1]["error"]
    assert "problems[5]: must be a JSON problem" in outcomes[5]["error"]


def test_a_batch_ends_at_the_servers_limit_and_skips_the_rest():
    problems = [document_of(random_problem(seed, 20)) for seed in range(3)]
    work = replace(WORK, limits=Limits(seconds=1e-9))
    outcomes = ask(batch, {"problems": problems}, work, iterations=10**9)["problems"]
    assert [each["status"] for each in outcomes] == ["skipped"] * 3
    assert ask(batch, {"problems": []})["problems"] == []


def with_stop(**changes):
    plan = sample("replanned-v2.json")
    plan["routes"][1]["stops"][1] |= changes
    return plan


@pytest.mark.parametrize(
    ("kind", "body", "words"),
    [
        (check, DAY, 'must be of the form {"problem": ..., "plan": ...}'),
        (check, {"problem": DAY}, "plan: is missing"),
        (check, PLANNED | {"plan": "plan.json"}, "plan: must be a JSON plan, not 'plan.json'"),
        (check, PLANNED | {"plan": {"routes": [{}]}}, "plan.routes[0].customers: must be"),
        (check, PLANNED | {"plan": with_stop(start="")}, "plan.routes[1].stops[1].start: is"),
        (check, PLANNED | {"problem": DAY | {"places": [{"x": "1"}]}}, "problem.places[0].x: "),
        (solve, {"initial": outline("a")}, "problem: is missing"),
        (solve, PLANNED, "unknown key 'plan'; known are problem, initial"),
        (solve, {"problem": DAY, "keep": True}, "keep: needs an initial plan"),
        (solve, {"problem": DAY, "like": "yesterday.json"}, "like: must be a JSON plan"),
        (solve, {"problem": DAY, "like": {}}, "like.routes: must be a list"),
        (solve, {"problem": DAY, "checkpoint": "a.npz"}, "unknown key 'checkpoint'"),
        (solve, {"problem": DAY, "initial": outline("a"), "lock": ["Bob"]}, "lock: 'Bob' is no"),
        (replan, REPLAN | {"now": "soon"}, "now: 'soon' is not a clock time"),
        (replan, REPLAN | {"now": True}, "now: must be a number"),
        (replan, REPLAN | {"late": {"Dave": -1}}, "late: -1, for 'Dave', is not a number above"),
        (replan, REPLAN | {"late": {"Bob": 1}}, "late: 'Bob' is no vehicle's name"),
        (replan, REPLAN | {"at": {"Dave": ["b", 500]}}, "at: must be stops by vehicle"),
        (replan, REPLAN | {"at": {"Dave": {"order": "b", "time": []}}}, "at: must be stops"),
        (replan, REPLAN | {"at": {"Dave": {"order": "b", "time": "x"}}}, "at.Dave.time: 'x'"),
        (replan, REPLAN | {"broken": {"Dave": "tow"}}, "broken: must be a list of vehicles"),
        (replan, REPLAN | {"plan": outline("az")}, "plan: visits z, which the orders lack"),
        (offer, OFFER | {"order": "a"}, "order: 'a' is already on the route"),
        (offer, OFFER | {"order": NEW | {"x": None}}, "order, x and y: must say where"),
        (offer, OFFER | {"slots": ["9-noonish"]}, "slot '9-noonish'"),
        (batch, {"problems": DAY}, "problems: must be a list of JSON problems"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_by_its_path(kind, body, words):
    with pytest.raises(InputError) as refusal:
        ask(kind, body, iterations=1)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("kind", "body", "time_limit", "words"),
    [
        (check, PLANNED | {"problem": DAY | {"places": [{}] * 5}}, 1, "4 tasks"),
        (offer, OFFER, 1, "4 tasks"),
        (offer, OFFER | {"order": "c", "slots": ["9-10"] * 201}, 1, "201 slots"),
        (replan, REPLAN, 11, "up to 10 s"),
        (batch, {"problems": [DAY, on_a_map()]}, 1, "4 tasks"),
        (batch, {"problems": [{}] * 4}, 1, "4 tasks"),
        (batch, {"problems": [{}] * 3}, 4, "for each of 3 problems"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold_for_the_whole_request(kind, body, time_limit, words):
    work = replace(WORK, limits=Limits(tasks=3, seconds=10))
    with pytest.raises(TooLargeError, match=words):
        read(kind, body, work, time_limit=time_limit)
