"""What every request passes first: who may ask, how much, and how many at once."""

import asyncio
import re
import socket
import sys
from contextlib import suppress
from hmac import compare_digest
from ipaddress import ip_address
from urllib.parse import parse_qs

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from gpu_ialns.formats.vroom.codes import INPUT_ERROR, INTERNAL_ERROR, TOO_LARGE
from gpu_ialns.model import InputError
from gpu_ialns.server import encodings
from gpu_ialns.server.admission import Admission, BusyError
from gpu_ialns.server.settings import Access, Limits

UPLOAD_SECONDS = 60.0
SILENT_SECONDS = 10.0  # the longest pause within an upload
SMALL_BYTES = 2**16  # An upload may hold so much, whatever the others hold.
_PRIVATE = re.compile("/(jobs|metrics)(/|$)")  # Here every method needs the token.
_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::\d{1,5})?")


class RefusalError(Exception):
    def __init__(self, status: int, message: str) -> None:
        self.status, self.message = status, message

    def response(self) -> JSONResponse:
        code = {413: TOO_LARGE, 503: INTERNAL_ERROR}.get(self.status, INPUT_ERROR)
        headers = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}.get(self.status)
        return JSONResponse({"code": code, "error": self.message}, self.status, headers)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


class Guard:
    """Middleware that admits a request, and leaves a POST's body in `request.state.body`."""

    def __init__(self, app: ASGIApp, access: Access, limits: Limits, admission: Admission) -> None:
        self._app, self._access, self._limits, self._admission = app, access, limits, admission
        self._uploaded = 0  # the bytes of all uploads under way
        own = [] if is_loopback(access.host) else [access.host, socket.gethostname()]
        self._names = {name.lower() for name in (*own, *access.names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            self._check_sender(request.headers)
            path = scope["path"].removeprefix(self._access.root_path)
            if request.method == "POST" or _PRIVATE.match(path):
                self._check_token(request)
            if request.method != "POST":
                return await self._app(scope, receive, send)
            self._admission.require_room()
            body = await self._body(request)  # A slow upload must not take a place in the queue.
            with self._admission.admitted():
                request.state.body = await self._unpacked(request, body)
                await self._app(scope, receive, send)
        except (RefusalError, BusyError) as error:
            if "expect" not in request.headers and request.method == "POST":
                await _discard(receive)
            refusal = error if isinstance(error, RefusalError) else RefusalError(503, str(error))
            await refusal.response()(scope, receive, send)
        except ClientDisconnect:
            pass

    def _check_sender(self, headers: Headers) -> None:
        """Refuse a foreign Host or Origin, by which any web page could use this server."""
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._is_ours(name := _name_in(host)):
            raise RefusalError(403, f"this server is not called {name!r:.80}; see --allow-host")
        if origin is None:
            return
        scheme, _, authority = origin.lower().partition("://")
        is_same = authority == host or _name_in(authority) in map(str.lower, self._access.names)
        if scheme not in ("http", "https") or not is_same:
            raise RefusalError(403, "requests from other sites' pages are refused")

    def _is_ours(self, name: str) -> bool:
        with suppress(ValueError):  # Unlike a name, an address cannot be rebound.
            return (
                ip_address(name).is_loopback
                or not is_loopback(self._access.host)
                or name in self._names
            )
        return name == "localhost" or name in self._names

    def _check_token(self, request: Request) -> None:
        if (token := self._access.token) is None:
            return
        header = re.sub("(?i)^bearer +", "", request.headers.get("authorization", ""))
        in_address = parse_qs(request.url.query).get("api_key", [])
        offered = [header.encode("latin-1"), *(text.encode() for text in in_address)]
        if not any(compare_digest(each, token.encode()) for each in offered):
            raise RefusalError(401, "this server needs its token: Authorization: Bearer TOKEN")

    async def _body(self, request: Request) -> bytes:
        most, body = self._limits.megabytes * 2**20, bytearray()
        too_large = RefusalError(413, f"a request may be up to {self._limits.megabytes:g} MB")
        if int(request.headers.get("content-length", 0)) > most:
            raise too_large
        chunks = request.stream()
        try:
            async with asyncio.timeout(UPLOAD_SECONDS):
                while chunk := await asyncio.wait_for(anext(chunks, b""), SILENT_SECONDS):
                    body += chunk
                    self._uploaded += len(chunk)
                    if len(body) > most:
                        raise too_large
                    if len(body) > SMALL_BYTES and self._uploaded > self._limits.queue * most:
                        raise BusyError("too many large uploads are under way; try again soon")
        except TimeoutError:
            raise RefusalError(408, "the request did not arrive in time") from None
        finally:
            self._uploaded -= len(body)
        return bytes(body)

    async def _unpacked(self, request: Request, body: bytes) -> bytes:
        encoding = request.headers.get("content-encoding", "").strip().lower()
        if encoding in encodings.UNSUPPORTED or "," in encoding:
            raise RefusalError(415, f"a request may be gzip or deflate, but not {encoding!r:.40}")
        if encoding not in encodings.PACKED:
            return body
        most = int(min(self._limits.megabytes * 2**20, sys.maxsize // 2))
        try:
            content = await asyncio.to_thread(encodings.unpacked, body, encoding, most + 1)
        except InputError as error:
            raise RefusalError(400, str(error)) from None
        if len(content) > most:
            raise RefusalError(413, f"a request may unpack to {self._limits.megabytes:g} MB")
        return content


def _name_in(authority: str) -> str:
    parts = _AUTHORITY.fullmatch(authority)
    return parts[1] or parts[2] if parts else ""


async def _discard(receive: Receive) -> None:
    """Read and drop the body, or a client that is still sending would miss the refusal."""
    with suppress(TimeoutError):
        async with asyncio.timeout(1):
            while (await asyncio.wait_for(receive(), 0.1)).get("more_body"):
                pass
