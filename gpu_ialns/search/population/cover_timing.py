"""When set covering runs: beside the search under a time limit, else at fixed points of it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from importlib.util import find_spec
from threading import Event
from time import perf_counter

from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.population.route_pool import RoutePool
from gpu_ialns.search.population.set_cover import cheap_covers

Covers = list[list[PackedRoute]]

REST = 0.5  # seconds without covering for each second of it, which leaves the chains their share
NO_HIGHS = "Set covering was left out, so the plan may cost more. It needs: pip install highspy"


class StoppedError(Exception):
    """The run was stopped during a population step, which has then changed nothing."""


class InlineCovering:
    """The search waits for the covers, so a run under an iteration limit repeats."""

    spacing = 0.1  # of the budget

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop

    def poll(self, tables: Tables, pool: RoutePool, most_routes: int) -> Covers | None:
        covers = cheap_covers(tables, pool, most_routes, self._should_stop)
        if self._should_stop():
            raise StoppedError
        return covers

    def close(self) -> None:
        pass


class BackgroundCovering:
    """HiGHS runs on a thread of its own, and the chains never wait for it."""

    spacing = 0.0

    def __init__(self) -> None:
        self._executor = ThreadPoolExecutor(1, "gpu-ialns-covering")
        self._closed = Event()
        self._job: Future[Covers] | None = None
        self._rested_at = 0.0

    def poll(self, tables: Tables, pool: RoutePool, most_routes: int) -> Covers | None:
        """The covers of an earlier pool once they are ready; until then None."""
        if self._job is None:
            if perf_counter() >= self._rested_at:
                self._job = self._executor.submit(self._cover, tables, pool, most_routes)
        elif self._job.done():
            job, self._job = self._job, None
            return job.result()
        return None

    def _cover(self, tables: Tables, pool: RoutePool, most_routes: int) -> Covers:
        began = perf_counter()
        covers = cheap_covers(tables, pool, most_routes, self._closed.is_set)
        self._rested_at = perf_counter() + REST * (perf_counter() - began)
        return covers

    def close(self) -> None:
        self._closed.set()
        self._executor.shutdown()


class NoCovering:
    """Without HiGHS there are no covers. A run that asks for some gets a note."""

    spacing = 0.0

    def __init__(self, notes: list[str]) -> None:
        self._notes = notes

    def poll(self, tables: Tables, pool: RoutePool, most_routes: int) -> None:
        if NO_HIGHS not in self._notes:
            self._notes.append(NO_HIGHS)

    def close(self) -> None:
        pass


Covering = InlineCovering | BackgroundCovering | NoCovering


def choose_covering(timed: bool, should_stop: Callable[[], bool], notes: list[str]) -> Covering:
    if not find_spec("highspy"):
        return NoCovering(notes)
    return BackgroundCovering() if timed else InlineCovering(should_stop)
