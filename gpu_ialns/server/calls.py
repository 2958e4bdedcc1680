"""What the calls of the board and of programs share, in the workers."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from time import monotonic
from typing import Any, TypeVar

from gpu_ialns.formats import json_file
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import decode
from gpu_ialns.formats.vroom.answering import LEAST_SECONDS
from gpu_ialns.model import EngineError, Problem, Progress, Result
from gpu_ialns.roads import timeouts
from gpu_ialns.roads.roads import Roads
from gpu_ialns.search.settings import DEFAULT_SECONDS, AtMost, Settings
from gpu_ialns.search.solve import solve
from gpu_ialns.server.settings import Limits, TooLargeError, Work
from gpu_ialns.server.worker import Report

BODY = "the request"
UPDATE_SECONDS = 0.15
NICENESS = 5

T = TypeVar("T")
Query = Mapping[str, Any]  # the arguments of `solve` that a request may choose


def warm_reader(_: Report) -> None:
    """Do nothing, since importing this module is all the warm-up that the reader needs."""


def warm_searcher(work: Work, _: Report) -> Result:
    """Load both builds of the kernel, if the engine has them."""
    problem = Problem(coordinates=[(0, 0), (1, 0), (0, 1), (1, 1)])
    result = solve(problem, iterations=10, **work.search)
    if result.backend in ("cpu", "cuda"):
        solve(problem.replace(shipments=[(1, 2)]), iterations=10, **work.search)
    return result


def warm_long_searcher(work: Work, report: Report) -> Result:
    """Warm up, and from then on let the other workers have the cores first."""
    trial = warm_searcher(work, report)
    os.nice(NICENESS)
    return trial


def read_with(read: Callable[..., T], query: Query, work: Work, body: bytes, report: Report) -> T:
    """Read a body with its query. This is no path's own, or workers would import FastAPI."""
    return read(work, body, query, report)


def load_json(body: bytes) -> tuple[json_file.Record, Source]:
    source = Source(BODY)
    return json_file.load(decode(body, BODY), source), source


def check_search(asked: Query, limits: Limits) -> None:
    Settings(**asked)
    if asked.get("time_limit", 0) > limits.seconds:
        raise TooLargeError(f"time_limit: this server searches for up to {limits.seconds:g} s")


def require_size(problem: Problem, limits: Limits) -> None:
    limits.require(tasks=len(problem.customers), vehicles=len(problem.fleet))


def search(work: Work, problem: Problem, asked: Query, report: Report) -> Result:
    return solve(problem, **search_arguments(work, asked, report))


def search_arguments(work: Work, asked: Query, report: Report) -> dict[str, Any]:
    """Return the settings of a search that begins now, and keeps to the server's limit."""
    reported_at = 0.0

    def progress(now: Progress) -> bool:
        nonlocal reported_at
        is_due = monotonic() > reported_at + UPDATE_SECONDS
        reported_at = monotonic() if is_due else reported_at
        is_overdue = "iterations" in asked and now.seconds > work.limits.seconds
        return report({"search": asdict(now)} if is_due else None) or is_overdue

    if not asked.keys() & {"time_limit", "iterations"}:
        asked = {**asked, "time_limit": AtMost(min(DEFAULT_SECONDS, work.limits.seconds))}
    elif (roads := timeouts.current()).problems and "time_limit" in asked:
        asked = {**asked, "time_limit": max(roads.left, LEAST_SECONDS)}
    return {**work.search, **asked, "progress": progress}


def reporting(roads: Roads, report: Report) -> Roads:
    """Return roads that report their progress, and stop when the client has gone."""

    def progress(done: int, total: int) -> None:
        if report({"roads": done / total}):
            raise EngineError("nobody waits for the answer")

    return replace(roads, progress=progress)


def length_of(document: json_file.Record, key: str) -> int:
    return len(value) if isinstance(value := document.get(key), list) else 0


def as_json(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()
