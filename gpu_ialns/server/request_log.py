"""A line on standard output for each request. It holds nothing of the request but its id."""

import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from http import HTTPMethod
from queue import Full, Queue
from secrets import token_hex
from threading import Thread
from time import perf_counter
from typing import NamedTuple

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.routing import compile_path
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gpu_ialns.formats.vroom.codes import failure
from gpu_ialns.server.faults import REQUEST_ID, Fault

CLIENT_LEFT = 499  # as in nginx's log
OTHER = "other"
MOST_WAITING_LINES, CLOSING_SECONDS = 10_000, 1.0
_SANE_ID = re.compile(r"[\w.:=-]{1,128}", re.ASCII)


class Entry(NamedTuple):
    id: str
    method: str
    route: str  # the template, such as /jobs/{id}
    status: int
    seconds: float


class Lines:
    """A thread writes the lines. If nobody reads them, they are dropped, and requests go on."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._lines = descriptor, Queue[bytes | None](MOST_WAITING_LINES)
        self._writer = Thread(target=self._write, daemon=True)
        self._writer.start()

    def add(self, entry: Entry) -> None:
        line = {"time": datetime.now(UTC).isoformat(timespec="milliseconds"), **entry._asdict()}
        with suppress(Full):
            self._lines.put_nowait(f"{json.dumps(line)}\n".encode())

    def close(self) -> None:
        with suppress(Full):
            self._lines.put(None, timeout=CLOSING_SECONDS)
        self._writer.join(CLOSING_SECONDS)

    def _write(self) -> None:
        while line := self._lines.get():
            with suppress(OSError):
                os.write(self._descriptor, line)


class RequestLog:
    """Middleware that gives each request an id, and tells the listeners how it went."""

    def __init__(
        self,
        app: ASGIApp,
        templates: Sequence[str],
        listeners: Sequence[Callable[[Entry], None]],
    ) -> None:
        self._app, self._listeners = app, listeners
        self._templates = {each: compile_path(each)[0] for each in templates}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        given = Headers(scope=scope).get("x-request-id", "")
        REQUEST_ID.set(request_id := given if _SANE_ID.fullmatch(given) else token_hex(8))
        began, status = perf_counter(), CLIENT_LEFT

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)["X-Request-Id"] = request_id
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except Exception as error:  # uvicorn would log its message too.
            answer = failure(Fault.of(error).logged())
            if status == CLIENT_LEFT:
                await JSONResponse(answer, 500)(scope, receive, send_with_id)
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else OTHER
        seconds = round(perf_counter() - began, 4)
        for listener in self._listeners:
            listener(Entry(request_id, method, self._template(scope), status, seconds))

    def _template(self, scope: Scope) -> str:
        """Return the route's path, even if the request was refused before it got there."""
        if route := scope.get("route"):
            return route.path
        path = scope["path"].removeprefix(scope["root_path"])
        return next((each for each, form in self._templates.items() if form.match(path)), OTHER)
