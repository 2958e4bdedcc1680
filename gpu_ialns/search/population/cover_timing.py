"""When set covering runs: on its own thread under a time limit, else at fixed points of a run."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from importlib.util import find_spec
from threading import Event
from time import perf_counter

from gpu_ialns.packing.links import PackedRoute
from gpu_ialns.search.tuning import Tuning

Covers = list[list[PackedRoute]]
ShouldStop = Callable[[], bool]
FindCovers = Callable[[ShouldStop], Covers]

NO_HIGHS = "Set covering was left out, so the plan may cost more. It needs: pip install highspy"


class StoppedError(Exception):
    """The run was stopped during a population step, which has then changed nothing."""


class Covering:
    """The runner of set covering. Without HiGHS it finds nothing, and leaves a note."""

    def __init__(
        self, tuning: Tuning, is_timed: bool, cores: int, stop: ShouldStop, notes: list[str]
    ) -> None:
        self._should_stop, self._notes = stop, notes
        self._is_timed, self._has_highs = is_timed, bool(find_spec("highspy"))
        self.interval = 0.0 if is_timed else tuning.cover_interval  # a share of the budget
        self._executor, self._closed = ThreadPoolExecutor(1, "gpu-ialns-covering"), Event()
        self._job: Future[Covers] | None = None
        self._pause = max(1 / (tuning.cover_time * cores) - 1, tuning.cover_pause)
        self._paused_until = 0.0

    def poll(self, find: FindCovers) -> Covers | None:
        """Return covers from this `find` or an earlier one, or None if none are ready."""
        if not self._has_highs:
            if NO_HIGHS not in self._notes:
                self._notes.append(NO_HIGHS)
        elif not self._is_timed:  # The search waits for the covers, so that the run repeats.
            covers = find(self._should_stop)
            if self._should_stop():
                raise StoppedError
            return covers
        elif self._job is None and perf_counter() >= self._paused_until:
            self._job = self._executor.submit(self._on_thread, find)
        elif self._job and self._job.done():
            job, self._job = self._job, None
            return job.result()
        return None

    def close(self) -> None:
        self._closed.set()
        self._executor.shutdown()

    def _on_thread(self, find: FindCovers) -> Covers:
        began = perf_counter()
        covers = find(self._closed.is_set)
        self._paused_until = perf_counter() + self._pause * (perf_counter() - began)
        return covers
