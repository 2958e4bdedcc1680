"""Warm workers. More are started when calls need them, and ended when they have long been idle."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from time import monotonic
from typing import Any

from gpu_ialns.model import EngineError, InputError
from gpu_ialns.server.worker import WARM_UP_SECONDS, Report, Terms, Worker

IDLE_SECONDS = 600.0


class Pool:
    """It has no limit of its own, since the lanes bound how many calls ask for a worker."""

    def __init__(self, warm_up: Callable[[Report], Any], least: int) -> None:
        self._warm_up, self._least = warm_up, least
        self._workers: set[Worker] = set()  # also those that are busy, or warming up
        self._idle: dict[Worker, float] = {}  # since when; the most recently used is last
        self._growing: asyncio.Task[None] | None = None
        self._changed = asyncio.Event()
        self.failure: Exception | None = None  # why the last warm-up failed

    def __len__(self) -> int:
        return len(self._workers)

    async def start(self) -> Any:
        """Start the first workers, and return what a warm-up returns."""
        results = await asyncio.gather(*(self._add() for _ in range(self._least)))
        return results[0]

    @asynccontextmanager
    async def worker(self, leaving: int = 0) -> AsyncIterator[Worker]:
        """Lend the worker that was last used, whose caches are warmest, but leave so many idle."""
        self.tend()
        while len(self._idle) <= leaving:
            self._grow()
            await self._changed.wait()
            if self.failure and len(self._idle) <= leaving:
                raise EngineError(str(self.failure))
        worker, _ = self._idle.popitem()
        try:
            yield worker
        finally:
            self._idle[worker] = monotonic()
            self.tend()
            self._announce()

    def tend(self) -> None:
        """Replace the workers that have died, and end those that are no longer needed."""
        for worker, since in list(self._idle.items()):
            is_surplus = len(self._idle) > self._least and monotonic() > since + IDLE_SECONDS
            if is_surplus or not worker.is_alive:
                self._end(worker)
        if self._least and (self.failure or len(self._workers) < self._least):
            self._grow()

    def close(self) -> None:
        self._least = 0
        for worker in list(self._workers):
            self._end(worker)

    def _grow(self) -> None:
        async def grow() -> None:
            try:
                await self._add()
            except (InputError, EngineError, OSError) as error:
                self.failure = error
            self._growing = None
            self._announce()

        self._growing = self._growing or asyncio.create_task(grow())

    async def _add(self) -> Any:
        self._workers.add(worker := Worker())
        try:
            result = await worker.run(self._warm_up, Terms(WARM_UP_SECONDS, grace=0))
        except (InputError, EngineError):
            self._end(worker)
            raise
        self._idle, self.failure = {worker: monotonic(), **self._idle}, None
        return result

    def _end(self, worker: Worker) -> None:
        self._workers.discard(worker)
        self._idle.pop(worker, None)
        worker.close()

    def _announce(self) -> None:
        """Wake all calls that wait for a worker."""
        self._changed.set()
        self._changed.clear()
