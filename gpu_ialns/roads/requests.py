"""Asking a server for JSON, with time-outs and a few retries."""

import json
import re
from concurrent.futures import Future
from http.client import HTTPException, HTTPResponse, IncompleteRead
from threading import Thread
from time import monotonic, sleep
from typing import Any
from urllib.error import URLError
from urllib.parse import urlsplit
from urllib.request import HTTPHandler, HTTPSHandler, OpenerDirector, ProxyHandler, Request

from gpu_ialns.model import InputError
from gpu_ialns.model.errors import RoadError
from gpu_ialns.roads import gate
from gpu_ialns.roads.timeouts import Timeouts

TIMEOUT = 30.0  # seconds, for one answer
PAUSES = (0.2, 1.0)  # the seconds before each further try
OPTIONAL_SHARE = 0.25  # of the time left, for an answer that can be done without
MOST_BYTES = 64 * 2**20
USER_AGENT = "gpu-ialns"
_TOO_LONG = (413, 414, 431)  # A gateway refuses a request so, before OSRM sees it.
_ADDRESS = re.compile(r"https?://(\[[0-9a-f:.]+\]|[\w.-]+)(:\d{1,5})?(/[\w.~%/-]*)?", re.I | re.A)
_LOOPBACK = re.compile(r"localhost|127\.[\d.]+|::1")


def checked_address(address: object, whose: str = "a road server") -> str:
    parts = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if parts and (not parts[2] or 0 < int(parts[2][1:]) < 2**16):
        return parts[0].rstrip("/")
    raise InputError(f"{whose}'s address is http://HOST:PORT or the like, not {address!r}")


def is_loopback(url: str) -> bool:
    return bool(_LOOPBACK.fullmatch(urlsplit(url).hostname or ""))


def get_json(
    server: str, path: str, timeouts: Timeouts, *, is_optional: bool = False
) -> dict[str, Any]:
    """Return an object with a `code`, which is how OSRM both answers and refuses.

    An optional answer is asked for only once, and not waited for long.
    """
    gate.before_asking(server)
    pauses = [] if is_optional else list(PAUSES)
    deadline = monotonic() + timeouts.seconds(OPTIONAL_SHARE if is_optional else 1)
    while server not in timeouts.given_up:
        try:
            return _document(*get_within(server + path, min(deadline - monotonic(), TIMEOUT)))
        except (OSError, HTTPException) as error:
            left = deadline - monotonic()
            if left <= 0 and not is_optional:
                timeouts.given_up.add(server)
            elif not pauses or left <= pauses[0]:
                raise RoadError(f"the road server {server} failed: {why(error)}") from None
            else:
                sleep(pauses.pop(0))
        except ValueError as error:
            raise RoadError(f"{server} does not answer as OSRM does: {error}") from None
    raise RoadError(
        f"the road server {server} failed: no answer within the time limit of {timeouts.limit:g} s"
    )


def get_within(url: str, seconds: float) -> tuple[int, bytes]:
    """Return an answer's status and body. A failure that may pass raises an HTTPException.

    A thread asks, since a socket's time-out covers neither DNS nor a trickle of headers.
    """
    answer: Future[tuple[int, bytes]] = Future()

    def get() -> None:
        try:
            answer.set_result(_get_once(url))
        except Exception as error:
            answer.set_exception(error)

    Thread(target=get, daemon=True).start()
    return answer.result(timeout=max(seconds, 0))


def _get_once(url: str) -> tuple[int, bytes]:
    # With no handler for redirects, the places go only where the user said.
    opener = OpenerDirector()
    opener.add_handler(HTTPHandler())
    if url.lower().startswith("https:"):
        opener.add_handler(HTTPSHandler())
    if not is_loopback(url):
        opener.add_handler(ProxyHandler())
    with opener.open(Request(url, headers={"User-Agent": USER_AGENT}), timeout=TIMEOUT) as reply:
        status, body = reply.status, _body(reply)
    if status >= 500 or status == 429:
        raise HTTPException(f"HTTP {status}")
    return status, body


def _document(status: int, body: bytes) -> dict[str, Any]:
    if status in _TOO_LONG:
        return {"code": "TooBig", "message": f"HTTP {status}"}
    try:
        document = json.loads(body, parse_constant=str)
    except (ValueError, RecursionError):
        document = None
    if not (isinstance(document, dict) and "code" in document):
        raise ValueError(described(status, body))
    return document


def described(status: int, body: bytes) -> str:
    found = "a redirect, which is not followed" if 300 <= status < 400 else repr(body[:60])[1:]
    return f"HTTP {status}, {found}"


def _body(reply: HTTPResponse) -> bytes:
    """Return the whole body, under a deadline that a slow trickle cannot extend."""
    body, deadline = bytearray(), monotonic() + TIMEOUT
    while chunk := reply.read1(2**20):
        body += chunk
        if monotonic() > deadline:
            raise TimeoutError
        if len(body) > MOST_BYTES:
            raise ValueError(f"its answer is over {MOST_BYTES >> 20} MB")
    if reply.length:
        raise IncompleteRead(b"")
    return bytes(body)


def why(error: Exception) -> str:
    cause = error.reason if isinstance(error, URLError) else error
    if isinstance(cause, TimeoutError):
        return f"no answer in {TIMEOUT:g} s"
    if isinstance(cause, IncompleteRead):
        return "its answer was cut off"
    return getattr(cause, "strerror", None) or f"{cause!s:.100}".strip()
