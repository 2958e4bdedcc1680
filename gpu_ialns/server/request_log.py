"""A line on standard output for each request. It holds nothing of the request but its id."""

import json
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from http import HTTPMethod
from secrets import token_hex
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
_SANE_ID = re.compile(r"[\w.:=-]{1,128}", re.ASCII)


class Entry(NamedTuple):
    id: str
    method: str
    route: str  # the template, such as /jobs/{id}
    status: int
    seconds: float


def write(entry: Entry) -> None:
    line = {"time": datetime.now(UTC).isoformat(timespec="milliseconds"), **entry._asdict()}
    with suppress(OSError):  # A log that has gone is no reason to stop answering.
        print(json.dumps(line), file=sys.stdout, flush=True)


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
