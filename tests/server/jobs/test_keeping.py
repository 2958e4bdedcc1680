"""How jobs are kept, retried and dropped, with scripted runs in place of workers."""

import asyncio
import json
import sqlite3
from contextlib import asynccontextmanager, closing
from time import time

import pytest
from fastapi import HTTPException, Request

from gpu_ialns import InputError
from gpu_ialns.server.admission import BusyError
from gpu_ialns.server.jobs.job import LEAST_BYTES, MOST_ATTEMPTS
from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.jobs.kind import Draft, Kind
from gpu_ialns.server.jobs.store import Store
from gpu_ialns.server.settings import Keeping, TooLargeError
from gpu_ialns.server.worker import DiedError, Terms

KEPT, FLEETING = (Kind(name, None, None, None) for name in ("kept", "fleeting"))
DEATH, HANG = DiedError("died"), object()


def draft(cost):
    return Draft(b'{"cost": %d}' % cost, (cost,))


class Scripted:
    """Each run takes the next list of steps: drafts to report, and perhaps a way to end."""

    search_terms = Terms(60)

    def __init__(self, *runs):
        self.runs, self.hangs = list(runs), asyncio.Event()

    async def read(self, *_):
        return None

    def lane_for(self, *_):
        return None

    async def run(self, _call, _body, _lane, terms, job):
        await job.on_start()
        for step in self.runs.pop(0) if self.runs else [draft(1)]:
            if step is HANG:
                self.hangs.set()
                await asyncio.Event().wait()
            if isinstance(step, Exception):
                raise step
            terms.on_update(step)


@asynccontextmanager
async def started(folder, workers=None, **keeping):
    with closing(Store(folder)) as store:
        jobs = Jobs(workers or Scripted(), store, Keeping(**keeping), [KEPT])
        await jobs.resume()
        yield jobs
        await jobs.close()


async def accept(jobs, kind=KEPT, body=b"Kowalski", key=None):
    headers = [(b"idempotency-key", key)] if key else []
    scope = {"type": "http", "headers": headers, "root_path": "", "state": {"body": body}}
    return json.loads((await jobs.accept(Request(scope), kind, {})).body)["id"]


async def ended(jobs, job_id):
    async with asyncio.timeout(60):
        while (job := json.loads(jobs.show(job_id).body))["status"] in ("queued", "running"):
            await asyncio.sleep(0.001)
    return job


def is_gone(jobs, job_id):
    try:
        return not jobs.show(job_id)
    except HTTPException as refusal:
        return refusal.status_code == 404


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


@pytest.mark.parametrize(("later", "kept"), [((9, 7), 5), ((9, 5, 3), 3), ((4, 6), 6)])
def test_a_second_attempt_must_beat_the_first_before_its_plans_count(tmp_path, later, kept):
    async def story():
        async with started(tmp_path, workers := Scripted([draft(8), draft(5), HANG])) as jobs:
            job_id = await accept(jobs)
            await workers.hangs.wait()
        async with started(tmp_path, Scripted(list(map(draft, later)))) as jobs:
            return await ended(jobs, job_id)

    job = asyncio.run(story())
    assert (job["status"], job["plan"]) == ("done", {"cost": kept})


@pytest.mark.parametrize(("deaths", "status"), [(MOST_ATTEMPTS - 1, "done"), (99, "failed")])
def test_deaths_count_through_a_restart_and_interruptions_do_not(tmp_path, deaths, status):
    workers = Scripted([DEATH], [draft(3), HANG], *[[DEATH]] * (deaths - 1))

    async def story():
        async with started(tmp_path, workers) as jobs:
            job_id = await accept(jobs)
            await workers.hangs.wait()
        async with started(tmp_path, workers) as jobs:
            return await ended(jobs, job_id)

    job = asyncio.run(story())
    assert job["status"] == status and len(workers.runs) == max(deaths - MOST_ATTEMPTS, 0)
    assert job["plan"] == {"cost": 1 if status == "done" else 3}


def test_a_failure_is_kept_whatever_its_words(tmp_path):
    async def story():
        async with started(tmp_path, Scripted([InputError("no \ud800")])) as jobs:
            await ended(jobs, job_id := await accept(jobs))
        async with started(tmp_path) as jobs:
            return await ended(jobs, job_id)

    job = asyncio.run(story())
    assert (job["status"], job["code"], job["error"]) == ("failed", 2, r"no \ud800")


def test_a_job_expires_after_its_end_and_leaves_nothing(tmp_path, monkeypatch):
    async def story():
        async with started(tmp_path, Scripted([draft(987654)], [HANG]), seconds=60) as jobs:
            await ended(jobs, done := await accept(jobs, key=b"monday"))
            assert b"987654" in on_disk(tmp_path) and b"Kowalski" not in on_disk(tmp_path)
            running = await accept(jobs)
            monkeypatch.setattr("gpu_ialns.server.jobs.jobs.time", lambda: time() + 61)
            assert is_gone(jobs, done) and not is_gone(jobs, running)
            assert await accept(jobs, body=b"another", key=b"monday") != done
            assert b"987654" not in on_disk(tmp_path)

    asyncio.run(story())


def test_other_kinds_stay_off_the_disk_and_give_way_when_room_is_short(tmp_path):
    async def story():
        async with started(tmp_path, megabytes=3 * LEAST_BYTES / 2**20) as jobs:
            kinds = KEPT, FLEETING, FLEETING
            ids = [(await ended(jobs, await accept(jobs, kind)))["id"] for kind in kinds]
            assert [each.encode() in on_disk(tmp_path) for each in ids] == [True, False, False]
            await accept(jobs)
            assert [is_gone(jobs, each) for each in ids] == [False, True, False]
            await accept(jobs)
            with pytest.raises(BusyError):
                await accept(jobs)
            with pytest.raises(TooLargeError):
                await accept(jobs, body=bytes(4 * LEAST_BYTES))

    asyncio.run(story())


def test_a_job_that_the_disk_has_no_room_for_is_not_accepted(tmp_path, monkeypatch, capsys):
    def connect(*arguments, usual=sqlite3.connect, **options):
        database = usual(*arguments, **options)
        database.execute("PRAGMA max_page_count = 20")
        return database

    async def story():
        async with started(tmp_path) as jobs:
            with pytest.raises(BusyError, match="full"):
                await accept(jobs, body=bytes(2**20), key=b"monday")
            assert not jobs.statuses()
            assert (await ended(jobs, await accept(jobs, key=b"monday")))["status"] == "done"

    monkeypatch.setattr(sqlite3, "connect", connect)
    asyncio.run(story())
    assert "jobs cannot be stored" in capsys.readouterr().err
