"""The workers, as paths and jobs use them.

A call waits in its lane, and then for a worker. One that reaches for another server is broken off,
and made again in a twin of its lane, which only calls to that server share. So a call must bear
being made twice.
"""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request

from gpu_ialns.model import Result
from gpu_ialns.packing.kernel_files import has_library
from gpu_ialns.server import calls, lanes
from gpu_ialns.server.admission import Admission
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.permits import Needs, Permit
from gpu_ialns.server.pool import Pool
from gpu_ialns.server.road_watch import RoadWatch
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report, Terms

READING_SECONDS = 60.0
OVERHEAD_SECONDS = 300.0  # for roads, set-up and writing
MOST_LIGHT_CHAINS = 32  # More are meant for a GPU.
WIDEST_TWIN = 2  # calls of one lane that may wait for the same servers at once

T = TypeVar("T")
R = TypeVar("R")
Call = Callable[[Work, R, Report], T]


@dataclass(frozen=True)
class Background:
    """What the call of a job has, and that of a request has not."""

    kind: str  # The jobs of one kind queue among themselves, and so take turns with all else.
    on_start: Callable[[], Awaitable[None]]


class Workers:
    """One worker has the engine, for the long searches. The others need no GPU."""

    def __init__(self, work: Work) -> None:
        self.work, self.admission = work, Admission(work.limits.queue)
        self.road_watch = RoadWatch(work.roads)
        backend = work.search.get("backend", "auto")
        self._searches_on_cpu = backend in ("auto", "cuda", "cpu") and has_library()
        self._has_many_chains = (work.search.get("chains") or 0) > MOST_LIGHT_CHAINS
        on_cpu = {"backend": "cpu"} | ({"chains": None} if self._has_many_chains else {})
        self._light_work = replace(work, search={**work.search, **on_cpu})
        warm_up = partial(calls.warm_searcher, self._light_work)
        self.light = Pool(warm_up if self._searches_on_cpu else calls.warm_reader, least=2)
        self.searcher = Pool(partial(calls.warm_long_searcher, work), least=1)
        self._places: dict[tuple[Lane, frozenset[str]], asyncio.Semaphore] = {}
        self._turnstiles: dict[Any, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def start(self) -> Result:
        """Warm up, and return the engine's trial search."""
        trial, _ = await asyncio.gather(self.searcher.start(), self.light.start())
        return trial

    def close(self) -> None:
        self.light.close()
        self.searcher.close()

    def tend(self) -> None:
        self.light.tend()
        self.searcher.tend()

    def can_start(self) -> bool:
        """Return False while workers cannot start, and try again in the background."""
        self.tend()
        return not (self.light.failure or self.searcher.failure)

    def lane_for(self, wanted: Lane, query: calls.Query) -> Lane:
        """Return a search's lane. It is the long one if a light worker would search otherwise."""
        needs_all_chains = self._has_many_chains and "iterations" in query
        return wanted if self._searches_on_cpu and not needs_all_chains else Lane.LONG

    async def read(self, request: Request, call: Call[bytes, T]) -> T:
        """Return `call(work, body, report)`, which must not search."""
        body = request.state.body
        reading = self.run(call, body, lanes.for_reading(body), Terms(READING_SECONDS))
        return await _while_connected(request, reading)

    async def search(self, request: Request, call: Call[R, T], given: R, lane: Lane) -> T:
        """Return `call(work, given, report)`. If it searches, its lane must be `lane_for`'s."""
        return await _while_connected(request, self.run(call, given, lane, self.search_terms))

    @property
    def search_terms(self) -> Terms:
        return Terms(self.work.limits.seconds + OVERHEAD_SECONDS)

    async def run(
        self, call: Call[R, T], given: R, lane: Lane, terms: Terms, job: Background | None = None
    ) -> T:
        """Return `call(work, given, report)`, made in its turn. Cancelling stops it."""
        servers = frozenset[str]()
        while True:
            # Long searches ask a sound server from their own lane, so that only one runs at a time.
            has_engine = lane is Lane.LONG and not servers
            pool = self.searcher if has_engine else self.light
            # No call that may be slow takes the last of the light workers.
            may_take_last = has_engine or (lane is Lane.QUICK and not servers)
            leaving = 0 if may_take_last else 1
            async with self._turn(lane, servers, job), pool.worker(leaving) as worker:
                if job:
                    await job.on_start()
                work = self.work if has_engine else self._light_work
                permit = Permit(barred=await self._silent()) if has_engine else Permit(only=servers)
                outcome = await worker.run(partial(permit.make, call, work, given), terms)
            if not isinstance(outcome, Needs):
                return outcome
            servers |= {outcome.server}

    async def _silent(self) -> Collection[str]:
        return await self.road_watch.silent() if self._searches_on_cpu else ()

    @asynccontextmanager
    async def _turn(
        self, lane: Lane, servers: frozenset[str], job: Background | None
    ) -> AsyncIterator[None]:
        """Hold a place in the lane, or in its twin for these servers."""
        if (key := (lane, servers)) not in self._places:
            width = min(lane.width, WIDEST_TWIN) if servers else lane.width
            self._places[key] = asyncio.Semaphore(width)
        with self.admission.set_aside() if servers and not job else nullcontext():
            async with AsyncExitStack() as place:
                async with self._turnstiles[key, job.kind] if job else nullcontext():
                    await place.enter_async_context(self._places[key])
                yield


async def _while_connected(request: Request, work: Awaitable[T]) -> T:
    """Return the work's result, or cancel it if the client goes away first."""
    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()
