"""The workers, as the paths use them."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect, Request

from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report, Worker

READING_SECONDS = 60.0
OVERHEAD_SECONDS = 300.0  # for roads, set-up and writing

T = TypeVar("T")


@dataclass(frozen=True)
class Workers:
    """One reads requests while the other searches, so refusals are quick."""

    work: Work
    reader: Worker
    searcher: Worker

    async def read(self, request: Request, call: Callable[[Work, bytes, Report], T]) -> T:
        """Make a call on the request's body that neither searches nor asks another server."""
        reading = self.reader.run(partial(call, self.work, request.state.body), READING_SECONDS)
        return await _while_connected(request, reading)

    async def search(self, request: Request, call: Callable[[Report], T], **options: Any) -> T:
        seconds = self.work.limits.seconds + OVERHEAD_SECONDS
        return await _while_connected(request, self.searcher.run(call, seconds, **options))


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
