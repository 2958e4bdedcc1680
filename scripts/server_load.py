"""How quickly a server answers short requests beside slow ones, and how it bears many clients.

    python -m scripts.server_load

It needs Linux, and starts its own server, with default limits, and a mock of OSRM. The routes of
each answer to the crowd are sent back in plan mode, which must find the same cost and no violation.
"""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from time import perf_counter, sleep
from typing import Any

import numpy as np

from tests.formats.vroom.requests import random_request, with_routes
from tests.roads.mock import MockOsrm
from tests.server.jobs.clients import by_road, day, with_matrix
from tests.server.running import Reply, Server

TIMED = 100  # requests of each kind
CLIENTS, REQUESTS = 50, 500
HANGING, UPLOADS = 20, 50


def latency(server: Server, beside: str, on_roads: bool = True) -> None:
    """Time ten-stop requests with default settings. VROOM's use all of its rules at random."""
    kinds = {
        "VROOM": ("/", partial(random_request, jobs=10, shipments=0)),
        "/solve": ("/solve", partial(day, 10)),
    }
    if on_roads:
        kinds["/solve by road"] = "/solve", partial(by_road, 10)
    for name, (path, request) in kinds.items():
        seconds = []
        for body in map(request, range(TIMED)):
            began = perf_counter()
            assert server.ask(path, body).status == 200
            seconds.append(perf_counter() - began)
        median, high, most = np.percentile(seconds, [50, 95, 100])
        print(f"{beside:<28}{name:<16}median {median:.3f}  95% {high:.3f}  most {most:.3f} s")


@contextmanager
def long_search(server: Server) -> Iterator[None]:
    began = perf_counter()
    with closing(server.begin_search("/solve?time_limit=60", day(1000))):
        yield
    assert perf_counter() < began + 60, "the search has ended too soon"


@contextmanager
def silent_roads(server: Server, roads: MockOsrm) -> Iterator[None]:
    with roads.silent(), ExitStack() as clients:
        for seed in range(HANGING):
            clients.enter_context(closing(server.begin("/solve", by_road(10, TIMED + seed))))
        yield


@contextmanager
def slow_and_huge_uploads(server: Server) -> Iterator[None]:
    """Some clients send a byte a second, and one keeps sending 2,000 places with a matrix."""
    head = b"POST /solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000\r\n\r\n"
    huge, over = json.dumps(with_matrix(2000)).encode(), Event()

    def trickle() -> None:
        with ExitStack() as stack:
            uploads = [stack.enter_context(server.send(head)) for _ in range(UPLOADS)]
            while not over.wait(1):
                for upload in uploads:
                    upload.sendall(b" ")

    def send_huge() -> None:
        while not over.is_set():
            assert server.ask("/solve?iterations=0", huge).status == 200

    with ThreadPoolExecutor(2) as threads:
        sending = [threads.submit(trickle), threads.submit(send_huge)]
        try:
            yield
        finally:
            over.set()
    for each in sending:
        each.result()


def outcome(server: Server, number: int) -> str:
    request = random_request(number, jobs=2 + number % 12, vehicles=2 + number % 4, is_whole=True)
    body = json.dumps(request).encode()
    if number % 20 == 0:
        head = f"POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        server.send(head.encode() + body[: None if number % 40 else len(body) // 2]).close()
        return "cut off"
    if number % 20 == 10:
        reply = patiently(
            server, body[:-9] if number % 40 == 10 else body.replace(b"service", b"x")
        )
        return "refused" if (reply.status, reply.json["code"]) == (400, 2) else "WRONG"
    if is_clean_503(reply := server.ask("/", body)):
        sleep(1)
        return "503"
    if reply.status != 200:
        return f"WRONG: HTTP {reply.status}"
    again = patiently(server, with_routes(request, reply.json) | {"options": {"c": True}}).json
    keys = "cost", "unassigned", "violations"
    is_same = all(again["summary"][key] == reply.json["summary"][key] for key in keys)
    return "right" if is_same and not again["summary"]["violations"] else "WRONG"


def is_clean_503(reply: Reply) -> bool:
    return reply.status == 503 and reply.json["code"] == 1 and "Retry-After" in reply.headers


def patiently(server: Server, body: Any) -> Reply:
    while is_clean_503(reply := server.ask("/", body)):
        sleep(1)
    return reply


def print_memory(server: Server) -> None:
    processes = server.process.pid, *server.workers()
    states = [Path(f"/proc/{pid}/status").read_text() for pid in processes]
    megabytes = [int(re.findall(r"VmRSS:\s*(\d+)", state)[0]) // 1024 for state in states]
    print(f"MB of the server and each worker: {megabytes}")


def measure(server: Server, roads: MockOsrm) -> None:
    print_memory(server)
    latency(server, "alone")
    with long_search(server):
        latency(server, "beside a 60 s search")
    with silent_roads(server, roads):
        latency(server, "beside a silent OSRM", on_roads=False)
    with slow_and_huge_uploads(server):
        latency(server, "beside slow, huge uploads")
    with ThreadPoolExecutor(CLIENTS) as clients:
        outcomes = Counter(clients.map(partial(outcome, server), range(REQUESTS)))
    print(f"{CLIENTS} clients at once: {dict(outcomes)}")
    print_memory(server)


def main() -> None:
    roads = MockOsrm()
    with TemporaryDirectory() as cache:
        env = os.environ | {"GPU_IALNS_CACHE": cache}
        with Server("--roads", roads.url, env=env) as server:
            measure(server, roads)


if __name__ == "__main__":
    main()
