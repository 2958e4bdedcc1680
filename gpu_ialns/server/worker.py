"""A process that stays warm and takes one call at a time.

Whatever a request does to it, the server itself goes on answering, and starts another.
"""

import asyncio
import os
import signal
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep
from typing import Any, NamedTuple, TypeVar

from gpu_ialns.model import EngineError, InputError
from gpu_ialns.planning.tasks.processes import STOP, start_process
from gpu_ialns.server.faults import Fault

POLL_SECONDS = 0.05
WARM_UP_SECONDS = 600.0  # A GPU's kernels may have to be compiled.
LEAST_GRACE = 3.0  # seconds. A call that has reported nothing has nothing to hand in.
ORPHAN_SECONDS = 0.5  # for a call to clear up after the server has died
CALLS_PER_CLEARING = 50

T = TypeVar("T")
# A call passes its progress to this, or None, and is told whether to stop.
Report = Callable[[Any], bool]


class OverdueError(EngineError):
    """A call took longer than it was given."""


class DiedError(EngineError):
    """The process ended during a call."""


@dataclass(frozen=True)
class Terms:
    """How long a call is waited for, and who hears of its progress."""

    seconds: float
    grace: float = LEAST_GRACE  # seconds for it to end once it is told to stop
    is_renewed: bool = False  # whether each update starts the seconds anew
    on_update: Callable[[Any], None] = lambda _: None


class _Update(NamedTuple):
    content: Any


class Worker:
    def __init__(self) -> None:
        self._connection, self._process = start_process(_serve)
        self._thread = ThreadPoolExecutor(1)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    async def run(self, call: Callable[[Report], T], terms: Terms) -> T:
        """Return the call's result. Cancelling stops the call, and waits until it has ended."""
        loop, stop = asyncio.get_running_loop(), Event()

        def forward(update: Any) -> None:
            loop.call_soon_threadsafe(terms.on_update, update)

        ending = loop.run_in_executor(self._thread, self._call, call, terms, stop, forward)
        try:
            await asyncio.wait([ending])
        except asyncio.CancelledError:
            stop.set()
            await asyncio.wait([ending])
            raise
        if isinstance(outcome := ending.result(), Fault):
            raise outcome.logged()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        self._end()
        self._thread.shutdown()
        self._connection.close()

    def _call(self, call: Any, terms: Terms, stop: Event, forward: Callable[[Any], None]) -> Any:
        """Send the call, and return its result or its error."""
        deadline, is_stopping, grace = monotonic() + terms.seconds, False, LEAST_GRACE
        try:
            self._connection.send(call)
            while monotonic() < deadline:
                if stop.is_set() and not is_stopping:
                    self._connection.send(STOP)
                    deadline, is_stopping = monotonic() + min(grace, terms.grace), True
                if not self._connection.poll(POLL_SECONDS):
                    continue
                if not isinstance(message := self._connection.recv(), _Update):
                    return message
                forward(message.content)
                grace = terms.grace
                if terms.is_renewed and not is_stopping:
                    deadline = monotonic() + terms.seconds
        except (EOFError, OSError):
            self._end()
            return DiedError("the worker died, perhaps for lack of memory")
        self._end()
        return OverdueError(f"the request was given up after {terms.seconds:g} s")

    def _end(self) -> None:
        self._process.kill()
        self._process.wait()


def _serve(descriptor: int) -> None:
    """Make the parent's calls until it goes away. Only the parent acts on signals."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # Be killed before the server.
    warnings.simplefilter("ignore")  # A library's warning may quote a customer's cell.
    Thread(target=_end_with, args=[os.getppid()], daemon=True).start()
    parent = Connection(descriptor)

    def report(update: Any) -> bool:
        if update is not None:
            parent.send(_Update(update))
        return parent.poll()

    with suppress(EOFError, ConnectionError):
        for number in count(1):
            if (call := parent.recv()) is not STOP:
                parent.send(_attempt(call, report))
            if number % CALLS_PER_CLEARING == 0 and "jax" in sys.modules:
                sys.modules["jax"].clear_caches()  # It keeps a program for every size of problem.


def _end_with(parent: int) -> None:
    """End this process once its parent has died, even if a call is waiting for something."""
    while os.getppid() == parent:
        sleep(ORPHAN_SECONDS)
    sleep(ORPHAN_SECONDS)
    os._exit(1)


def _attempt(call: Callable[[Report], Any], report: Report) -> Any:
    try:
        return call(report)
    except (InputError, EngineError) as error:
        return error
    except MemoryError:
        return EngineError("there is not enough memory")
    except Exception as error:
        return Fault.of(error)
