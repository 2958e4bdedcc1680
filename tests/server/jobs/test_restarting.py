"""Jobs in a folder, through kill -9 and SIGTERM."""

import os
import shutil
import sqlite3
from contextlib import closing
from threading import Event

import pytest

from gpu_ialns import InputError
from gpu_ialns.server.jobs.store import FILE, Store
from tests.paths import SAMPLES
from tests.server.jobs.clients import Client, by_road, day
from tests.server.running import Server

DONE, QUEUED = "/jobs/whwoEb4Izthg5zPZg_vI7xKj", "/jobs/hyZXu026x_tKqCet_BXb4Ero"  # in the sample
LOCKED = ["Kowalski 2", "Kowalski 1"]
ENDLESS = f"?iterations={10**12}"  # It ends at the server's --max-time.


def stored(folder):
    with closing(Store(folder)) as store:
        return {f"/jobs/{record.id}": record for record in store.take_found()}


@pytest.mark.slow
def test_accepted_jobs_finish_whatever_happens_to_the_server(tmp_path, osrm):
    shutil.copy(SAMPLES / "jobs-v1.sqlite", tmp_path / FILE)
    flags = "--data", tmp_path, "--keep-jobs", 1e11, "--threads", 1, "--roads", osrm.url
    env = os.environ | {"GPU_IALNS_CACHE": str(tmp_path)}
    server, asked, over = Server(*flags, "--max-time", 3600, env=env), Event(), Event()
    try:
        client = Client(server)
        assert client.ask(DONE).json["plan"]["feasible"]
        plan = client.ended(QUEUED)["plan"]
        assert (plan["seed"], plan["routes"][0]["customers"]) == (5, LOCKED)
        sample = {"problem": day(30), "initial": {"routes": [{"customers": LOCKED}]}, "lock": [1]}
        assert client.begin(sample, "?iterations=7000&seed=5", "monday") == QUEUED
        with pytest.raises(InputError, match="another server"):
            Store(tmp_path)

        osrm.tamper = lambda *_: asked.set() or over.wait()
        hanging = client.begin(by_road(3))
        assert asked.wait(60)
        running = client.begin(day(60), ENDLESS, "tuesday")
        best = client.once(running, "plan")["plan"]["cost"]
        client.cancel(cancelled := client.begin(day(60), ENDLESS))
        last = client.begin(day(60), ENDLESS)
    finally:
        server.kill()
        over.set()

    with Server(*flags, "--max-time", 0.5, env=env) as server:
        client = Client(server)
        assert client.ask(running).json["plan"]["cost"] <= best
        assert client.begin(day(60), ENDLESS, "tuesday") == running
        jobs = [client.ended(path) for path in (hanging, running, cancelled, last)]
        assert [job["status"] for job in jobs] == ["done", "done", "cancelled", "done"]
        assert jobs[1]["plan"]["cost"] <= best
        waiting = [client.begin(day(60), ENDLESS) for _ in range(3)]
    records = stored(tmp_path)
    assert (server.process.returncode, records[running].body) == (0, b"")
    assert {records[path].status for path in waiting} <= {"queued", "done"}


def test_only_its_owner_can_read_the_folder(tmp_path):
    with closing(Store(folder := tmp_path / "new" / "jobs")):
        assert {path.stat().st_mode & 0o77 for path in (folder, *folder.iterdir())} == {0}


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        ("PRAGMA user_version = 2", "has version 2, and this release reads up to 1"),
        ("PRAGMA application_id = 7", "is not a file of gpu-ialns's jobs"),
        ("DROP TABLE bodies", "no such table"),
        ("UPDATE jobs SET query = '{'", "jobs cannot be kept there"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_and_left_as_it_is(tmp_path, damage, words):
    shutil.copy(SAMPLES / "jobs-v1.sqlite", path := tmp_path / FILE)
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(damage)
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        Store(tmp_path)
    assert path.read_bytes() == before


def test_what_is_no_folder_or_no_database_is_refused(tmp_path):
    (tmp_path / FILE).write_text("id,lat,lon\n" * 20)
    for folder in (tmp_path, tmp_path / FILE):
        with pytest.raises(InputError, match="jobs cannot be kept there"):
            Store(folder)
