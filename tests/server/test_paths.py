"""What a server answers to programs."""

import gzip
import json
import os
import signal
import zlib

import openrouteservice
import pytest
from openrouteservice import optimization

from gpu_ialns.server.programs.examples import PROBLEM
from tests.formats.vroom.requests import small, steps
from tests.roads.mock import http
from tests.server.running import Server, finish, wait_until

ENDLESS = "/solve?time_limit=3600"  # a test that waited for it would fail by its time-out


@pytest.fixture(scope="module")
def server(roads, env):
    limits = "--max-tasks", 5, "--max-vehicles", 2, "--max-size", 0.1, "--max-queue", 2
    with Server("--roads", roads.url, "--max-time", 3600, *limits, env=env) as running:
        yield running


@pytest.mark.parametrize("path", ["/", "/optimization"])
def test_vrooms_request_gets_vrooms_answer(server, path):
    reply = server.ask(path, small(options={"t": 64, "x": 1, "l": 9e9}))
    assert (reply.status, reply.json["code"], reply.json["summary"]["cost"]) == (200, 0, 460)


@pytest.mark.parametrize(
    ("encoding", "pack"),
    [
        ("gzip", gzip.compress),
        ("GZip", lambda body: gzip.compress(body[:9]) + gzip.compress(body[9:])),
        ("deflate", zlib.compress),
        ("identity", bytes),
        ("utf-8", bytes),
    ],
)
def test_a_body_may_be_compressed(server, encoding, pack):
    headers = {"Content-Encoding": encoding}
    assert server.ask("/", pack(json.dumps(small()).encode()), headers).json["code"] == 0
    assert (
        server.ask("/solve?iterations=5", pack(json.dumps(PROBLEM).encode()), headers).status == 200
    )


@pytest.mark.parametrize(
    ("encoding", "pack"), [("gzip", gzip.compress), ("deflate", zlib.compress)]
)
def test_a_compressed_body_is_held_to_the_size_that_it_unpacks_to(server, encoding, pack):
    def status(body):
        return server.ask("/", body, {"Content-Encoding": encoding}).status

    request, most = json.dumps(small()).encode(), int(0.1 * 2**20)
    sizes = [most, most + 1, 100 * most]
    assert [status(pack(request.ljust(size))) for size in sizes] == [200, 413, 413]
    assert [status(body) for body in (pack(request)[:-3], request, b"")] == [400] * 3
    assert server.ask("/", pack(request), {"Content-Encoding": "br"}).status == 415


@pytest.mark.parametrize("path", ["/", "/solve?time_limit=0.1"])
def test_silent_roads_are_given_up_at_the_time_limit(server, roads, path):
    here, there = [7.3, 43.6], [7.31, 43.6]
    request = {"vehicles": [{"id": 1, "start": here}], "jobs": [{"id": 1, "location": there}]}
    day = PROBLEM | {"places": [{"lon": lon, "lat": lat} for lon, lat in (here, there)]}
    with roads.silent():
        reply = server.ask(path, request | {"options": {"l": 0.1}} if path == "/" else day)
    assert reply.json["code"] == 3 and "within the time limit of 0.1 s" in reply.json["error"]


def test_options_choose_plan_mode(server):
    request = small({"steps": steps("job 2", "job 1"), "max_tasks": 1}, options={"c": True})
    assert server.ask("/", request).json["summary"]["violations"] == [{"cause": "max_tasks"}]


def test_the_openrouteservice_client_works(server):
    client = openrouteservice.Client(base_url=server.url, key="any", retry_over_query_limit=False)
    ends = [optimization.ShipmentStep(1, [7.41, north]) for north in (43.71, 43.72)]
    asked = {
        "jobs": [optimization.Job(1, [7.41, 43.7], service=60, amount=[2])],
        "shipments": [optimization.Shipment(*ends, amount=[1], skills=[], priority=0)],
        "vehicles": [optimization.Vehicle(1, start=[7.4, 43.7], end=[7.4, 43.7], capacity=[2])],
    }
    (route,) = client.optimization(**asked, geometry=True)["routes"]
    assert (route["distance"], route["delivery"]) == (6500, [3])
    line = openrouteservice.convert.decode_polyline(route["geometry"])["coordinates"]
    assert line[0] == line[-1] == [7.4, 43.7]
    assert client.request("/optimization", {}, post_json=small())["summary"]["cost"] == 460
    with pytest.raises(openrouteservice.exceptions.ApiError, match="400"):
        client.optimization(vehicles=asked["vehicles"])


def test_a_json_problem_gets_a_json_plan(server):
    plan = server.ask("/solve?iterations=50&seed=3", PROBLEM).json
    assert (plan["format"], plan["feasible"], plan["cost"]) == ("gpu-ialns-plan", True, 20)
    assert plan["seed"] == 3


def test_places_on_a_map_go_by_road_unless_they_have_matrices(server):
    day = PROBLEM | {"places": [{"lon": 7.4, "lat": 43.7}, {"lon": 7.41, "lat": 43.72}]}
    assert server.ask("/solve?iterations=5", day).json["distance"] == pytest.approx(6.5)
    day["durations"] = day["distances"] = [[0, 1], [1, 0]]
    assert server.ask("/solve?iterations=5", day).json["distance"] == 2


@pytest.mark.parametrize(
    ("path", "body", "status", "code", "words"),
    [
        ("/", b"", 400, 2, "not valid JSON"),
        ("/", b'{"vehicles": [', 400, 2, "line 1"),
        ("/", b"\xff\xfe\x00", 400, 2, "text"),
        ("/", b"[" * 50_000, 400, 2, "nested too deeply"),
        ("/", b'{"\\ud800": 1}', 400, 2, "unknown key"),
        ("/", {"jobs": []}, 400, 2, "vehicles"),
        ("/", small(options={"a": "car:elsewhere"}), 400, 2, "unknown key 'a'"),
        ("/", small(options={"i": "request.json"}), 400, 2, "unknown key 'i'"),
        ("/", small(jobs=[{}] * 2, shipments=[{}] * 2), 413, 4, "6 tasks, and this server takes 5"),
        ("/", small(vehicles=[{}] * 3), 413, 4, "3 vehicles"),
        ("/", b" " * 3_000_000, 413, 4, "up to 0.1 MB"),
        ("/", [b" " * 60_000] * 3, 413, 4, "up to 0.1 MB"),
        ("/solve", small(), 400, 2, "format"),
        ("/solve", PROBLEM | {"distances": "matrix.csv"}, 400, 2, "distances"),
        ("/solve", PROBLEM | {"places": [{}] * 7}, 413, 4, "6 tasks"),
        ("/solve?roads=elsewhere", PROBLEM, 400, 2, "roads"),
        ("/solve?time_limit=nan", PROBLEM, 400, 2, "time limit"),
        ("/solve?time_limit=3601", PROBLEM, 413, 4, "up to 3600 s"),
        ("/page/read", {"form": {"matrix": "table.json"}}, 400, 2, "unknown key"),
        ("/page/read", {"form": {"fleet": "vans.csv"}}, 400, 2, "must be an object"),
        ("/nowhere", b"{}", 404, 2, "Not Found"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals_have_vroom_expresss_codes(server, path, body, status, code, words):
    reply = server.ask(path, body)
    assert (reply.status, reply.json["code"]) == (status, code)
    assert words in reply.json["error"]


def test_a_fault_of_the_roads_is_a_500_with_code_3(server, roads, monkeypatch):
    monkeypatch.setattr(roads, "tamper", lambda *_: http(200, b"nonsense"))
    request = {"vehicles": [{"id": 1, "start": [1, 2]}], "jobs": [{"id": 1, "location": [1, 3]}]}
    reply = server.ask("/", request)
    assert (reply.status, reply.json["code"]) == (500, 3)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8080"}, 200),
        ({"Host": "[::1]"}, 200),
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "shop.example"}, 403),
        ({"Host": "localhost.shop.example"}, 403),
        ({"Host": "192.0.2.1"}, 403),
        ({"Origin": "https://shop.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_names_and_pages_are_refused(server, headers, status):
    assert server.ask("/health", headers=headers).status == status
    assert server.ask("/", b"{}", headers).status == {200: 400, 403: 403}[status]


def test_during_a_search_it_answers_and_a_client_that_leaves_stops_its_own(server):
    workers, first = server.workers(), server.begin_search(ENDLESS, PROBLEM)
    assert server.ask("/health")[:2] == (200, b"")
    assert server.ask("/", small(jobs=[{}] * 6)).status == 413
    second = server.begin(ENDLESS, PROBLEM)
    wait_until(lambda: server.ask("/health").status == 200 and server.ask("/", b"{").status == 503)
    second.close()
    first.close()
    wait_until(lambda: server.ask("/", small()).status == 200)
    assert set(workers) <= set(server.workers())


def test_requests_that_are_cut_off_keep_no_place_in_the_queue(server):
    for data in (
        b"POST / HT",
        b"\x00\x01\r\n\r\n",
        b"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 90\r\n\r\n{",
    ) * 3:
        server.send(data).close()
    wait_until(lambda: server.ask("/", small()).status == 200)


def test_a_worker_that_dies_is_replaced(server):
    asking = server.begin_search(ENDLESS, PROBLEM)
    for worker in server.workers():
        os.kill(worker, signal.SIGKILL)
    reply = finish(asking)
    assert (reply.status, reply.json["code"]) == (500, 1)
    assert server.ask("/", small()).status == 200
