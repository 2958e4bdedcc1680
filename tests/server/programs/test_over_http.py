"""The programs' paths on a real server, and a client that is generated from its description."""

import json
import shutil
import subprocess
import sys
from contextlib import closing
from importlib import import_module
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from tests.problems import random_problem
from tests.roads.mock import http
from tests.server.programs.asking import DAY, closed, document_of, on_a_map, outline, routes_of
from tests.server.running import Server, wait_until

TOKEN = {"Authorization": "Bearer secret"}
ON_A_MAP = {"problem": on_a_map(), "plan": outline("a")}


@pytest.fixture(scope="module")
def server(roads, env):
    flags = "--roads", roads.url, "--token", "secret", "--max-time", 3600, "--backend", "cpu"
    with Server(*flags, "--threads", 1, env=env) as running:
        yield running


@pytest.fixture(scope="module")
def description(server):
    return server.ask("/openapi.json").json


def operations(description):
    return {
        operation["operationId"]: operation
        for methods in description["paths"].values()
        for operation in methods.values()
    }


def test_the_description_is_valid_and_names_its_types(description):
    OpenAPIV31SpecValidator(description).validate()
    for operation in operations(description).values():
        assert operation["tags"] and operation["description"]
        for response in operation["responses"].values():
            if typed := response.get("content", {}).get("application/json"):
                assert typed["schema"].keys() == {"$ref"}


def test_every_example_works_and_needs_the_token(server, description):
    for path, methods in description["paths"].items():
        if "post" in methods:
            example = methods["post"]["requestBody"]["content"]["application/json"]["example"]
            assert server.ask(path, example).status == 401
            assert server.ask(f"{path}?api_key=secret", example).status in (200, 202)


def test_a_day_is_replanned_twice(server):
    def ask(path, body):
        return server.ask(f"{path}?iterations=50", body, TOKEN).json

    plan = ask("/solve", DAY)
    assert routes_of(plan) == {1: ["a", "b", "c"]}
    plan = ask("/replan", {"problem": DAY, "plan": plan, "now": "8:12", "late": {"Dave": 20}})
    assert [(call["id"], call["lateness"]) for call in plan["changes"]["calls"]] == [("b", 15)]
    plan = ask("/replan", {"problem": DAY, "plan": plan, "now": "8:50", "broken": ["Dave"]})
    assert routes_of(plan) == {1: ["a", "b"], 2: ["c"]}
    judged = server.ask("/check", {"problem": DAY, "plan": plan}, TOKEN).json
    assert (judged["routes"], judged["violations"]) == (plan["routes"], plan["violations"])


@pytest.mark.parametrize(
    ("path", "keys"),
    [("/check", {}), ("/offer", {"order": {"lon": 7.4, "lat": 43.8}}), ("/replan", {"now": 1})],
)
def test_a_fault_of_the_roads_is_a_500_with_code_3(server, roads, monkeypatch, path, keys):
    monkeypatch.setattr(roads, "tamper", lambda *_: http(200, b"nonsense"))
    reply = server.ask(path, ON_A_MAP | keys, TOKEN)
    assert (reply.status, reply.json["code"]) == (500, 3)


def test_silent_roads_hold_up_only_what_needs_them(server, roads):
    with roads.silent():
        waiting = server.begin("/check", ON_A_MAP, TOKEN)
        assert server.ask("/check", {"problem": DAY, "plan": outline("abc")}, TOKEN).status == 200
        waiting.close()
        reply = server.ask("/replan?time_limit=0.1", ON_A_MAP | {"now": 1}, TOKEN)
        assert "within the time limit of 0.1 s" in reply.json["error"]
        reply = server.ask("/batch?time_limit=0.1", {"problems": [on_a_map(), DAY]}, TOKEN)
        assert [each["code"] for each in reply.json["problems"]] == [3, 0]


def test_a_client_that_leaves_stops_its_search(server):
    problem, (searcher,) = document_of(random_problem(0, 30)), server.searchers()
    plan = server.ask("/solve?iterations=5", problem, TOKEN).json
    endless, body = "time_limit=3600&api_key=secret", {"problem": problem, "plan": plan, "now": 0}
    server.begin_search(f"/replan?{endless}", body).close()

    children = Path(f"/proc/{searcher}/task/{searcher}/children")
    with closing(server.begin(f"/batch?{endless}", {"problems": [problem]})):
        wait_until(children.read_text)
    wait_until(lambda: not children.read_text())
    assert server.searchers() == [searcher]


@pytest.fixture(scope="module")
def generated(server, tmp_path_factory):
    """The package of a generated client."""
    if not (generator := shutil.which("openapi-python-client")):
        pytest.skip("there is no openapi-python-client on PATH")
    folder = tmp_path_factory.mktemp("client")
    (folder / "openapi.json").write_bytes(server.ask("/openapi.json").body)
    (folder / "config.yaml").write_text("post_hooks: []")  # It would format the code.
    flags = "--path openapi.json --config config.yaml --meta none --output-path generated"
    command = [generator, "generate", "--fail-on-warning", *flags.split()]
    subprocess.run(command, cwd=folder, check=True)
    sys.path.append(str(folder))
    yield import_module("generated")
    sys.path.remove(str(folder))


class Caller:
    """Calls the generated client's operations by their ids, and holds each answer to its type."""

    def __init__(self, description, client):
        self.client, self.operations = client, operations(description)
        self.components, self.called = closed(description["components"]), set()

    def __call__(self, name, *arguments, **keywords):
        operation = self.operations[name]
        module = import_module(f"generated.api.{operation['tags'][0]}.{name}")
        reply = module.sync_detailed(*arguments, client=self.client, **keywords)
        self.called.add(name)
        content = operation["responses"][str(reply.status_code.value)].get("content", {})
        if typed := content.get("application/json"):
            sent = json.loads(reply.content)
            Draft202012Validator(typed["schema"] | {"components": self.components}).validate(sent)
            assert reply.parsed.to_dict() == sent
        return reply.parsed


def test_a_generated_client_calls_every_path(server, description, generated):
    models = import_module("generated.models")
    client = generated.AuthenticatedClient(server.url, "secret", httpx_args={"trust_env": False})
    call = Caller(description, client)
    problem = models.Problem(
        format_="gpu-ialns-problem",
        version=2,
        fleet=[models.VehicleType(count=2, capacity=10, drivers=["Dave", "Sue"])],
        places=[
            models.Place(id="depot", lon=7.4, lat=43.7, ready="08:00"),
            models.Place(id=1, lon=7.41, lat=43.72, delivery=4, windows=[["09:00", "10:00"]]),
        ],
    )
    plan = call("solve", body=problem, iterations=10)
    assert (plan.routes[0].driver, plan.routes[0].stops[0].start) == ("Dave", 540)
    sues = models.PlanOutline([models.RouteOutline(customers=[1], vehicle=2)])
    start = models.SolveRequest(problem, initial=sues, lock=["Sue"])
    assert call("solve", body=start, iterations=10).routes[0].driver == "Sue"
    assert call("check", body=models.CheckRequest(problem, plan)).stated_cost.matches

    order = models.Place(id="new", lon=7.41, lat=43.73, delivery=1)
    asked = models.OfferRequest(problem, plan, order, slots=["9-11", [0, 1]], accept=True)
    offers = call("offer", body=asked)
    assert [each.fits for each in offers.offers] == [True, False]
    day = offers.accepted
    asked = models.ReplanRequest(day.problem, day.plan, "8:00", broken=["Dave"])
    replanned = call("replan", body=asked, iterations=10)
    assert {(each.before, each.after) for each in replanned.changes.moved} == {(1, 2)}

    empty = models.Problem("gpu-ialns-problem", 1, places=[])
    good, bad = call("batch", body=models.BatchRequest([problem, empty]), iterations=10).problems
    assert (good.plan.cost, bad.status) == (plan.cost, models.OutcomeStatus.FAILED)
    assert call("solve", body=empty) == models.Refusal(2, bad.error.replace("problems[1].", ""))

    request = models.VroomRequest(
        vehicles=[models.VroomVehicle(id=1, start=[7.4, 43.7], end=[7.4, 43.7])],
        jobs=[models.VroomJob(id=7, location=[7.41, 43.72])],
        options=models.VroomOptions(g=True),
    )
    for name in ("vroom", "vroom_optimization", "vroom_v0"):
        (route,) = call(name, body=request).routes
        assert (route.distance, route.steps[1].id) == (6500, 7)

    job = call("create_job", body=start, iterations=10, idempotency_key="first")
    wait_until(lambda: call("get_job", job.id).status == "done")
    assert call("cancel_job", job.id).plan.routes[0].driver == "Sue"
    assert call("get_job", "unknown").code == 2
    assert call("create_job", body=problem, idempotency_key="first").code == 2

    assert call("get_readiness").engine
    assert "# TYPE" in call("get_metrics")
    call("get_health")
    assert call.called == call.operations.keys()
