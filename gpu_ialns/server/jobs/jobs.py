"""All jobs: accepting one, finding it, and making room."""

import asyncio
import json
import re
from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from hashlib import sha256
from secrets import token_urlsafe
from time import time
from typing import Any

from fastapi import HTTPException, Request, Response

from gpu_ialns.model import InputError
from gpu_ialns.server.admission import BusyError
from gpu_ialns.server.calls import Query
from gpu_ialns.server.faults import warn
from gpu_ialns.server.jobs.answers import answer_of
from gpu_ialns.server.jobs.job import LEAST_BYTES, Job
from gpu_ialns.server.jobs.kind import Kind
from gpu_ialns.server.jobs.store import Record, Store, StoreError
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.settings import Keeping, TooLargeError
from gpu_ialns.server.workers import Workers

_KEY = re.compile("[ -~]{1,255}")


class Jobs:
    """Only jobs of the `stored` kinds go to the store. Any other kind is free to change."""

    def __init__(
        self, workers: Workers, store: Store, keeping: Keeping, stored: Collection[Kind[Any]]
    ) -> None:
        self._workers, self._store, self._keeping = workers, store, keeping
        self._stored, self._nowhere = {kind.name: kind for kind in stored}, Store(None)
        self._jobs = {record.id: Job(record, store) for record in store.take_found()}
        self._by_key = {job.record.key: job for job in self._jobs.values() if job.record.key}
        self._admitting, self._is_closed = asyncio.Lock(), False
        self.on_end: Callable[[Record], None] = lambda _: None

    async def resume(self) -> None:
        """Queue the jobs that an earlier server left unfinished, in their order."""
        if unknown := {job.record.kind for job in self._unfinished()} - self._stored.keys():
            raise InputError(f"stored jobs of the kind {min(unknown)!r} need a later gpu-ialns")
        await self.expire()
        for job in self._unfinished():
            job.start(self._stored[job.record.kind], Lane.LONG, self._workers, self.on_end)

    async def close(self) -> None:
        async with self._admitting:
            self._is_closed = True
        await asyncio.gather(*(job.interrupt() for job in self._unfinished()))

    async def accept(self, request: Request, kind: Kind[Any], query: Query) -> Response:
        """Check the request, store it, and answer 202. `query` must be made of JSON's types."""
        record = await _new_record(request, kind, query)
        if (job := self._earlier(record)) is None:
            wanted = await self._workers.read(request, partial(kind.check, query))
            lane = self._workers.lane_for(wanted, query)
            async with self._admitting:  # A retry may have overtaken this request.
                job = self._earlier(record) or await self._admit(record, kind, lane)
        response = answer_of(job, 202)
        response.headers["Location"] = f"{request.scope['root_path']}/jobs/{job.record.id}"
        return response

    def show(self, job_id: str) -> Response:
        return answer_of(self._find(job_id))

    async def cancel(self, job_id: str) -> Response:
        job = self._find(job_id)
        self._require_open()
        await job.cancel()
        return answer_of(job)

    async def expire(self) -> None:
        await self._drop([job for job in self._jobs.values() if self._has_expired(job)])

    def statuses(self) -> Counter[str]:
        return Counter(job.record.status for job in self._jobs.values())

    def size(self) -> int:
        return sum(job.size for job in self._jobs.values())

    def _find(self, job_id: str) -> Job:
        if (job := self._jobs.get(job_id)) is None or self._has_expired(job):
            raise HTTPException(404, "there is no such job; it may have expired")
        return job

    def _earlier(self, record: Record) -> Job | None:
        """Return the job that has the same key."""
        if (job := self._by_key.get(record.key or "")) is None or self._has_expired(job):
            return None
        if job.record.fingerprint != record.fingerprint:
            raise HTTPException(422, "Idempotency-Key: it has been used for another request")
        return job

    async def _admit(self, record: Record, kind: Kind[Any], lane: Lane) -> Job:
        self._require_open()
        job = Job(record, self._store if self._stored.get(kind.name) == kind else self._nowhere)
        await self._make_room(job.size)
        try:
            await job.store.add(record)
        except StoreError as error:
            warn(str(error))
            raise BusyError(str(error)) from None
        self._jobs[record.id] = job
        if record.key:
            self._by_key[record.key] = job
        job.start(kind, lane, self._workers, self.on_end)
        return job

    async def _make_room(self, size: int) -> None:
        """Drop what has expired, and if need be the oldest ended jobs that are not stored."""
        most, megabytes = self._keeping.unfinished, self._keeping.megabytes
        room = max(megabytes * 2**20, LEAST_BYTES) - size
        if room < 0:
            raise TooLargeError(f"all jobs together may hold up to {megabytes:g} MB")
        if len(self._unfinished()) >= most:
            raise BusyError(f"{most} jobs are unfinished; try again soon")
        await self.expire()
        lacking, dropped = self.size() - room, []
        for job in self._jobs.values():
            if lacking > 0 and job.is_over and job.store is self._nowhere:
                lacking -= job.size
                dropped.append(job)
        if lacking > 0:
            raise BusyError(f"jobs fill the {megabytes:g} MB that they may; try again later")
        await self._drop(dropped)

    async def _drop(self, jobs: Collection[Job]) -> None:
        for job in jobs:
            del self._jobs[job.record.id]
            if job.record.key and self._by_key.get(job.record.key) is job:
                del self._by_key[job.record.key]
        try:
            if ids := [job.record.id for job in jobs if job.store is self._store]:
                await self._store.delete(ids)
        except StoreError as error:
            warn(str(error))

    def _require_open(self) -> None:
        if self._is_closed:
            raise BusyError("the server is stopping; try again soon")

    def _unfinished(self) -> list[Job]:
        return [job for job in self._jobs.values() if not job.is_over]

    def _has_expired(self, job: Job) -> bool:
        return job.record.ended is not None and time() > job.record.ended + self._keeping.seconds


async def _new_record(request: Request, kind: Kind[Any], query: Query) -> Record:
    body, key, fingerprint = request.state.body, request.headers.get("idempotency-key"), None
    if key is not None:
        if not _KEY.fullmatch(key):
            raise InputError("Idempotency-Key: it must be 1 to 255 ASCII characters")
        digest = sha256(json.dumps([kind.name, query], sort_keys=True).encode())
        await asyncio.to_thread(digest.update, body)
        fingerprint = digest.hexdigest()
    return Record(token_urlsafe(18), kind.name, query, body, key, fingerprint)
