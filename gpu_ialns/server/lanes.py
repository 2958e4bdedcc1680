"""The lanes in which calls wait for their turn, so that each waits only for calls like itself."""

from collections.abc import Mapping
from enum import Enum
from typing import Any

from gpu_ialns.model import Problem
from gpu_ialns.model.split import splittable
from gpu_ialns.search.exact.optimum import MOST_SHARED
from gpu_ialns.search.settings import DEFAULT_SECONDS

QUICK_BYTES, READING_BYTES = 2**16, 2**21
QUICK_SECONDS, BRIEF_SECONDS = 0.3, 2.0
QUICK_TASKS, BRIEF_TASKS = 25, 200  # More take longer to set up, however short the search is.
CONVERGING_TASKS = 40  # So few converge within a brief search.
# A low guess at one chain's speed, as its iterations a second times the problem's tasks.
TASK_ITERATIONS_PER_SECOND = 100_000


class Lane(Enum):
    QUICK = "quick"  # reading a small body, and a search that ends at once
    READING = "reading"  # a day's sheet or plan
    BULKY = "bulky"  # reading a huge body
    BRIEF = "brief"
    LONG = "long"

    @property
    def width(self) -> int:
        """The number of calls that may run in it at once."""
        return {Lane.QUICK: 3, Lane.READING: 2}.get(self, 1)


def for_reading(body: bytes) -> Lane:
    if len(body) <= QUICK_BYTES:
        return Lane.QUICK
    return Lane.READING if len(body) <= READING_BYTES else Lane.BULKY


def for_judging(tasks: int) -> Lane:
    return Lane.QUICK if tasks <= BRIEF_TASKS else Lane.READING


def tasks_of(problem: Problem) -> int:
    """Return a problem's size for a search, in which an order that may be split counts twice."""
    return len(problem.customers) + int(splittable(problem).sum())


def for_search(tasks: int, asked: Mapping[str, Any]) -> Lane:
    """Return the lane of a search with these arguments of `solve`."""
    if "iterations" in asked:
        effort = asked["iterations"] * max(tasks, MOST_SHARED)
        return for_seconds(tasks, effort / TASK_ITERATIONS_PER_SECOND)
    if "time_limit" in asked:
        return for_seconds(tasks, asked["time_limit"])
    return for_seconds(tasks, DEFAULT_SECONDS, may_end_early=True)


def for_seconds(tasks: int, seconds: float, may_end_early: bool = False) -> Lane:
    if may_end_early and tasks <= CONVERGING_TASKS:
        seconds = min(seconds, QUICK_SECONDS if tasks <= MOST_SHARED else BRIEF_SECONDS)
    if seconds <= QUICK_SECONDS and tasks <= QUICK_TASKS:
        return Lane.QUICK
    return Lane.BRIEF if seconds <= BRIEF_SECONDS and tasks <= BRIEF_TASKS else Lane.LONG
