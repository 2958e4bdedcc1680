"""One job, from its queue to its end."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import time
from typing import Any

from gpu_ialns.formats.vroom.codes import failure
from gpu_ialns.model import EngineError, InputError
from gpu_ialns.server.faults import Fault, warn
from gpu_ialns.server.jobs.kind import Draft, Kind
from gpu_ialns.server.jobs.store import Record, Store, StoreError
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.worker import DiedError
from gpu_ialns.server.workers import Background, Workers

MOST_ATTEMPTS = 5  # or a job that kills its worker, or the server, would never end
GRACE_SECONDS = 10.0  # for a stopped job to hand in its plan
LEAST_BYTES = 2**14  # that a job counts for, which bounds their number too


class Job:
    def __init__(self, record: Record, store: Store) -> None:
        self.record, self.store = record, store
        self.progress: Any = None
        self._rank_to_beat = record.rank  # that of an earlier attempt's plan
        self._is_cancelled = False
        self._running: asyncio.Task[None] | None = None
        self._ending: asyncio.Task[None] | None = None
        self._saving: asyncio.Task[None] | None = None

    @property
    def is_over(self) -> bool:
        return self.record.ended is not None

    @property
    def size(self) -> int:
        return max(len(self.record.body) + len(self.record.plan or b""), LEAST_BYTES)

    def start(
        self, kind: Kind[Any], lane: Lane, workers: Workers, on_end: Callable[[Record], None]
    ) -> None:
        self._running = asyncio.create_task(self._run(kind, lane, workers))
        self._ending = asyncio.create_task(self._end(self._running, on_end))

    async def cancel(self) -> None:
        """End the job, and return once the plan that it has is stored."""
        self._is_cancelled = True
        await self.interrupt()

    async def interrupt(self) -> None:
        """Stop the job, and store it as queued, with the plan that it has."""
        if self._running and self._ending:
            if not self._running.cancelling():
                self._running.cancel()
            await asyncio.shield(self._ending)

    async def _run(self, kind: Kind[Any], lane: Lane, workers: Workers) -> None:
        terms = replace(
            workers.search_terms, grace=GRACE_SECONDS, is_renewed=True, on_update=self._hear
        )
        call, turn = partial(kind.carry_out, self.record.query), Background(kind.name, self._begin)
        while self.record.attempts < MOST_ATTEMPTS:
            self.record, self._rank_to_beat = (
                replace(self.record, status="queued"),
                self.record.rank,
            )
            try:
                return await workers.run(call, self.record.body, lane, terms, turn)
            except DiedError:
                self.progress = None
        raise EngineError(
            f"the job was begun {MOST_ATTEMPTS} times, and each time its process died, "
            "perhaps for lack of memory"
        )

    async def _begin(self) -> None:
        """Count the attempt on the disk before it can kill anything."""
        if self.record.status == "queued":
            self.record = replace(self.record, status="running", attempts=self.record.attempts + 1)
            await self._save(self.record)

    def _hear(self, update: Any) -> None:
        if not isinstance(update, Draft):
            self.progress = update
        elif not self._rank_to_beat or update.rank <= self._rank_to_beat:
            self.record = replace(self.record, plan=update.plan, rank=update.rank)
            self._rank_to_beat = ()
            self._saving = self._saving or asyncio.create_task(self._save_drafts())

    async def _save_drafts(self) -> None:
        """Store the latest plan. A slow disk skips some, and holds nothing up."""
        saved = None
        while saved is not self.record:
            await self._save(saved := self.record)
        self._saving = None

    async def _end(self, running: asyncio.Task[None], on_end: Callable[[Record], None]) -> None:
        """Store the job's last state before any client sees it."""
        await asyncio.wait([running])
        if self._saving:
            await self._saving
        record = self._last_record(running)
        await self._save(record)
        self.record, self._running = record, None
        if self.is_over:
            on_end(record)

    def _last_record(self, running: asyncio.Task[None]) -> Record:
        record = self.record
        if running.cancelled() and not self._is_cancelled:
            attempts = record.attempts - (record.status == "running")
            return replace(record, status="queued", attempts=attempts)
        record = replace(record, ended=time(), body=b"")
        if running.cancelled():
            return replace(record, status="cancelled")
        if (error := running.exception()) is None:
            return replace(record, status="done")
        known = error if isinstance(error, InputError | EngineError) else Fault.of(error).logged()
        return replace(record, status="failed", **failure(known))

    async def _save(self, record: Record) -> None:
        """Store the record if possible. If not, the job goes on, and a restart does it again."""
        try:
            await self.store.save(record)
        except StoreError as error:
            warn(str(error))
