"""Jobs, on a server that has a token and no folder."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.server.jobs.clients import ENDLESS, Client, day
from tests.server.running import Server, wait_until

TOKEN = "s3cret"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def server(folder):
    env = os.environ | dict.fromkeys(("HOME", "TMPDIR", "GPU_IALNS_CACHE"), str(folder))
    flags = "--token", TOKEN, "--max-time", 3600, "--max-jobs", 3, "--threads", 1
    with Server(*flags, env=env, cwd=folder) as running:
        yield running


@pytest.fixture
def client(server):
    return Client(server, TOKEN)


def untimed(plan):
    return {key: plan[key] for key in ("routes", "cost", "notes", "seed", "iterations")}


def test_a_job_gives_what_solve_gives(client):
    problem, query = day(30), "?iterations=200&seed=4"
    first = client.ask("/solve?iterations=5", problem).json
    for body in (problem, {"problem": problem, "initial": first, "lock": [1], "like": first}):
        accepted = client.ask(f"/jobs{query}", body)
        assert accepted.headers["Location"] == f"/jobs/{accepted.json['id']}"
        assert (accepted.status, accepted.json["status"]) == (202, "queued")
        job = client.ended(accepted.headers["Location"])
        assert (job["status"], job["error"]) == ("done", None)
        assert untimed(job["plan"]) == untimed(client.ask(f"/solve{query}", body).json)


@pytest.mark.parametrize(
    ("query", "body"),
    [
        ("", b"{"),
        ("", {"problem": day(2), "keep": True}),
        ("?time_limit=3601", day(2)),
        ("?x=1", b""),
    ],
)
def test_what_solve_refuses_is_refused_at_once(client, query, body):
    refusal = client.ask(f"/jobs{query}", body)
    assert refusal.status >= 400 and refusal[:2] == client.ask(f"/solve{query}", body)[:2]


def test_what_is_found_only_later_fails_the_job(client):
    plan = {"routes": [{"customers": ["Kowalski 1"]}]}
    job = client.ended(client.begin({"problem": day(3), "initial": plan, "lock": ["Nobody"]}))
    assert (job["status"], job["code"], job["plan"]) == ("failed", 2, None)
    assert "Nobody" in job["error"]


def test_a_running_job_shows_a_judged_plan_and_keeps_it_when_cancelled(client):
    problem = day(40)
    running, queued, last = (client.begin(problem, ENDLESS) for _ in range(3))
    shown = client.once(running, "plan")
    verdict = client.ask("/check", {"problem": problem, "plan": shown["plan"]}).json
    assert shown["status"] == "running" and client.once(running, "progress")["progress"]["search"]
    assert verdict["feasible"] and verdict["cost"] == shown["plan"]["cost"]

    full = client.ask("/jobs", day(2))
    assert (full.status, full.json["code"], full.headers["Retry-After"]) == (503, 1, "1")
    for path in (queued, last):
        assert client.ask(path).json["status"] == "queued"
        job = client.cancel(path)
        assert (job["status"], job["plan"]) == ("cancelled", None)
    assert client.ended(client.begin(day(5)))["status"] == "done"  # A short job does not wait.

    job = client.cancel(running)
    assert (job["status"], job["plan"]["stopped"]) == ("cancelled", True)
    assert job["plan"]["cost"] <= shown["plan"]["cost"]
    assert client.cancel(running) == client.ask(running).json == job


def test_cancelling_a_job_that_is_done_changes_nothing(client):
    job = client.ended(path := client.begin(day(3)))
    assert client.cancel(path) == job and job["status"] == "done"


def test_a_key_gives_one_job_even_to_racing_retries(client):
    with ThreadPoolExecutor(6) as threads:
        (path,) = set(threads.map(lambda _: client.begin(day(4), "?seed=1", "k"), range(6)))
    client.ended(path)
    assert client.begin(day(4), f"?api_key={TOKEN}&seed=1", "k") == path
    assert client.ended(client.begin(day(4), "?seed=1", "other"))["id"] not in path
    assert client.ask("/jobs?seed=2", day(4), key="k").status == 422
    assert client.ask("/jobs?seed=1", day(5), key="k").status == 422
    assert [client.ask("/jobs", day(4), key=key).status for key in ("", "k" * 256)] == [400, 400]


def test_a_refused_request_does_not_use_up_its_key(client):
    assert client.ask("/jobs", b"{", key="mended").status == 400
    assert client.ended(client.begin(day(2), key="mended"))["status"] == "done"


def test_every_method_needs_the_token(client):
    client.ended(path := client.begin(day(2)))
    stranger = Client(client.server, "guess")
    for asked in (path, "/jobs/none", "/jobs", path.replace("j", "%6a", 1), "/metrics"):
        assert {stranger.ask(asked, method=m).status for m in ("GET", "HEAD", "DELETE")} == {401}
    assert stranger.ask("/jobs", day(2)).status == 401
    assert stranger.ask(f"{path}?api_key={TOKEN}").status == stranger.ask("/ready").status == 200
    assert [client.ask("/jobs/none", method=m).status for m in ("GET", "DELETE")] == [404, 404]


def test_a_job_outlives_its_worker(client):
    client.once(path := client.begin(day(40), ENDLESS), "plan")
    (killed,) = client.server.searchers()
    os.kill(killed, signal.SIGKILL)
    wait_until(lambda: killed not in client.server.workers())
    assert client.ask(path).json["plan"]["feasible"]
    wait_until(lambda: len(client.server.searchers()) == 1)
    assert client.once(path, "progress")["status"] == "running"
    assert client.cancel(path)["plan"]["feasible"]


def test_the_log_and_the_disk_get_nothing_of_a_job(client, folder):
    client.ended(path := client.begin(day(3), f"?api_key={TOKEN}&seed=918273", "private"))
    client.ask("/Kowalski")
    client.server.ask(path, headers={"X-Request-Id": "last"})
    wait_until(lambda: '"last"' in client.server.log())
    log = client.server.log()
    last = json.loads(log.splitlines()[-1])
    assert (last["method"], last["route"], last["status"]) == ("GET", "/jobs/{id}", 401)
    for secret in (TOKEN, "Kowalski", "918273", "private", path.removeprefix("/jobs/")):
        assert secret not in log + client.ask("/metrics").body.decode()
    assert not list(folder.iterdir())
