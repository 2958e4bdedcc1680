"""A server in service: its lanes, its log, its figures, its readiness and its prefix."""

import json
import os
import re
from contextlib import ExitStack, closing
from select import select
from urllib.parse import urljoin

import pytest
from prometheus_client.parser import text_string_to_metric_families

from gpu_ialns import InputError
from gpu_ialns.server.prefix import check_prefix
from gpu_ialns.server.request_log import MOST_WAITING_LINES, Entry, Lines
from tests.formats.vroom.requests import small
from tests.server.jobs.clients import ENDLESS, Client, by_road, day
from tests.server.proxy import Proxy
from tests.server.running import Server, finish, wait_until

PREFIX, QUEUE = "/depot/planner", 4


@pytest.fixture(scope="module")
def server(roads, env):
    limits = "--max-time", 3600, "--max-queue", QUEUE, "--max-size", 0.1, "--threads", 1
    with Server("--roads", roads.url, "--root-path", f"{PREFIX}/", *limits, env=env) as running:
        yield running


def metric(server, name, **labels):
    families = text_string_to_metric_families(server.ask("/metrics").body.decode())
    own = (s for family in families for s in family.samples if s.name == f"gpu_ialns_{name}")
    return sum(sample.value for sample in own if labels.items() <= sample.labels.items())


def is_waiting(connection):
    return not select([connection.sock], [], [], 0)[0]


def short_ones_are_answered(server):
    asked = ("/", small()), ("/solve", day(10)), ("/solve?time_limit=0.01", day(50))
    return all(server.ask(path, body).status == 200 for path, body in asked)


def test_short_requests_pass_long_ones_which_take_turns(server):
    first = server.begin_search(f"/solve{ENDLESS}", day(30))
    second = server.begin("/solve?iterations=1", day(201))
    assert short_ones_are_answered(server) and server.ask("/solve", by_road(10)).status == 200
    assert is_waiting(first) and is_waiting(second)
    first.close()
    assert finish(second).status == 200


def test_a_full_queue_is_not_ready(server):
    with ExitStack() as clients:
        for _ in range(QUEUE):
            clients.enter_context(closing(server.begin(f"/solve{ENDLESS}", day(3))))
        wait_until(lambda: server.ask("/ready").status == 503)
        assert server.ask("/ready").json["queue"] is False
        assert metric(server, "queued", queue="main") == QUEUE
    wait_until(lambda: server.ask("/ready").status == 200)
    expected = {"ready": True, "engine": True, "roads": {"car": True}, "queue": True}
    assert server.ask("/ready").json == expected


def test_a_silent_road_server_holds_up_only_those_who_need_it(server, roads):
    with roads.silent():
        wait_until(lambda: server.ask("/ready").json["roads"] == {"car": False})
        assert (server.ask("/ready").status, server.ask("/health").status) == (503, 200)
        hanging = [server.begin("/solve", by_road(size, seed=9)) for size in (3, 3, 3, 41)]
        wait_until(lambda: metric(server, "queued", queue="other_servers") == QUEUE)
        assert server.ask("/solve", by_road(3)).status == 503
        assert short_ones_are_answered(server)
        assert server.ask("/solve?iterations=1", day(201)).status == 200
        assert all(map(is_waiting, hanging))
    assert [finish(each).status for each in hanging] == [200] * QUEUE


def test_slow_uploads_take_no_place_but_their_memory_is_bounded(server):
    head = b"POST /solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000\r\n\r\n"
    with ExitStack() as clients:
        for _ in range(2 * QUEUE):
            clients.enter_context(server.send(head + bytes(60_000)))
        wait_until(lambda: server.ask("/solve", bytes(100_000)).status == 503)
        assert short_ones_are_answered(server)
    wait_until(lambda: server.ask("/solve", bytes(100_000)).status == 400)


@pytest.mark.parametrize(
    ("path", "method", "headers", "logged"),
    [
        ("/health?api_key=x", "GET", {"X-Request-Id": "Root=1-f0"}, ("GET", "/health", 200)),
        ("/jobs/Kowalski", "DELETE", {"X-Request-Id": 'a "b"'}, ("DELETE", "/jobs/{id}", 404)),
        ("/Kowalski", "KOWALSKI", {"X-Request-Id": "x" * 200}, ("other", "other", 404)),
        ("/solve", "POST", {"Host": "Kowalski.example"}, ("POST", "/solve", 403)),
    ],
)
def test_each_request_has_an_id_a_line_and_a_count(server, path, method, headers, logged):
    labels = dict(zip(("method", "route", "status"), map(str, logged), strict=True))
    before = metric(server, "requests_total", **labels)
    given = server.ask(path, None, headers, method).headers["X-Request-Id"]
    assert re.fullmatch("Root=1-f0" if "health" in path else "[0-9a-f]{16}", given)
    wait_until(lambda: given in server.log())
    (line,) = (json.loads(line) for line in server.log().splitlines() if given in line)
    assert list(line) == ["time", "id", "method", "route", "status", "seconds"]
    assert (line["method"], line["route"], line["status"]) == logged
    assert metric(server, "requests_total", **labels) == before + 1


def test_a_log_that_nobody_reads_holds_nothing_up(monkeypatch):
    monkeypatch.setattr("gpu_ialns.server.request_log.CLOSING_SECONDS", 0)
    reading, writing = os.pipe()
    with closing(Lines(writing)) as log:
        for _ in range(MOST_WAITING_LINES + 2000):
            log.add(Entry("1", "GET", "/", 200, 0))
    assert os.read(reading, 9) == b'{"time": '


@pytest.mark.parametrize("strips", [False, True])
def test_it_all_works_behind_a_proxy(server, strips):
    with Proxy(server, PREFIX, strips) as proxy:
        for page in (f"{PREFIX}/", f"{PREFIX}/docs"):
            links = re.findall(r"""(?:src=|href=|url: )["'](?!data:)(.+?)["']""", text(proxy, page))
            assert {proxy.ask(urljoin(page, link)).status for link in links} == {200}
        assert proxy.ask(f"{PREFIX}/openapi.json").json["servers"] == [{"url": PREFIX}]
        assert proxy.ask(f"{PREFIX}/", small()).json["code"] == 0

        done = metric(server, "jobs_ended_total", status="done")
        path = proxy.ask(f"{PREFIX}/jobs", day(3)).headers["Location"]
        assert Client(proxy).ended(path)["plan"]["feasible"]
        assert metric(server, "jobs_ended_total", status="done") == done + 1


def test_the_prefix_needs_no_slash(server):
    reply = server.ask(PREFIX)
    assert (reply.status, reply.headers["Location"]) == (307, f"{PREFIX}/")
    assert server.ask(PREFIX, small()).json["code"] == 0
    assert server.ask(f"{PREFIX}s/health").status == 404


@pytest.mark.parametrize("prefix", ["planner", "/a b", "//a", "/a/../b", "/jobs", "/vroom"])
def test_a_prefix_must_be_a_path_and_none_of_ours(prefix):
    check_prefix("/job", own := ["/", "/jobs", "/vroom/v0"])
    with pytest.raises(InputError, match="--root-path"):
        check_prefix(prefix, own)


def text(server, path):
    return server.ask(path).body.decode()
