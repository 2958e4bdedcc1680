"""Problems that share launches, a group at a time.

While one group is annealed, the host hands over the group before it and packs the one after it.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from math import inf
from time import perf_counter
from typing import NamedTuple

import numpy as np

from gpu_ialns.engines.cuda.driver import NoCudaError
from gpu_ialns.engines.many.protocol import ManyEngine
from gpu_ialns.model import EngineError, InputError, Problem
from gpu_ialns.packing.layout import Ints, as_words
from gpu_ialns.packing.pack import Packed, outline
from gpu_ialns.packing.rows import stacked
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.planning.tasks.pool import ShouldStop
from gpu_ialns.search.exact.optimum import is_tiny
from gpu_ialns.search.plain import schedule, sharing
from gpu_ialns.search.plain.annealed import Annealed, Group
from gpu_ialns.search.plain.anneals import Anneals
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning

ProblemAt = Callable[[int], Problem | None]  # by its number; None if it cannot be read
LEAST_SHARE = 0.5  # of a time limit that is left to the kernel, however long packing took


def solve_together(
    problem_at: ProblemAt,
    count: int,
    settings: Settings,
    accept: Callable[[Annealed], bool],
    should_stop: ShouldStop,
    proves: bool = True,
) -> Sequence[int]:
    """Anneal the problems that this suits, and offer each to `accept`.

    Return the numbers of those that are left to searches of their own. Such a search says what is
    wrong with its problem, its settings or its engine. Tiny problems are among them if it `proves`
    their optima.
    """
    tuning, notes = Tuning(parameters=settings.parameters), tuple[str, ...]()
    pipeline_on = partial(_Pipeline, count, settings, tuning, accept, should_stop, proves)
    left: Sequence[int] = range(count)
    for make_engine in sharing.shared_engines(settings, tuning, count):
        try:
            engine = make_engine()
        except EngineError as error:
            failure = error
        else:
            pipeline = pipeline_on(engine, notes)
            left = pipeline.run((number, problem_at(number)) for number in left)
            if not pipeline.failure:
                break
            failure = pipeline.failure
        if settings.device or not isinstance(failure, NoCudaError):
            why = str(failure).rstrip(".")
            notes = (f"The cuda engine cannot run: {why}. The cpu engine ran instead.",)
    return left


class _Entry(NamedTuple):
    """A problem that is ready to be annealed."""

    number: int
    packed: Packed
    first_plan: Ints
    seconds: float  # that this took


@dataclass
class _Pipeline:
    """One engine's pass over the problems."""

    count: int
    settings: Settings
    tuning: Tuning
    accept: Callable[[Annealed], bool]
    should_stop: ShouldStop
    proves: bool
    engine: ManyEngine
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        self.failure: EngineError | None = None
        self._left: list[int] = []
        self._ready: list[_Entry] = []
        self._room = inf  # for problems in the next group
        self._ended: deque[Annealed] = deque()

    def run(self, problems: Iterable[tuple[int, Problem | None]]) -> list[int]:
        """Return the problems that are left, which after a failure are all that had not ended."""
        self._unread = ((number, problem) for number, problem in problems if problem is not None)
        self._pack(share=1)
        while self._ready:
            classes: dict[Hashable, list[_Entry]] = defaultdict(list)
            for entry in self._ready:
                classes[self.engine.class_of(entry.packed.tables)].append(entry)
            self._ready, self._room = [], inf
            for group in classes.values():
                if self.failure or self.should_stop() or not self._anneal(group):
                    self._left += [entry.number for entry in group]
            self._pack(share=1)
        self._hand_over(leaving=0)
        return sorted(self._left)

    def _pack(self, share: float) -> None:
        """Pack problems until the next group is filled to this share."""
        while (not self._ready or len(self._ready) < share * self._room) and not self.should_stop():
            if (numbered := next(self._unread, None)) is None:
                return
            entry = None
            with self._unless_it_fails():
                entry = None if self.failure else self._entry(*numbered)
            if entry:
                self._ready.append(entry)
            else:
                self._left.append(numbered[0])

    def _entry(self, number: int, problem: Problem) -> _Entry | None:
        """Return None if the problem needs more than the plain anneal."""
        began, engine, settings = perf_counter(), self.engine, self.settings
        if not schedule.suits(problem, settings, self.tuning) or (self.proves and is_tiny(problem)):
            return None
        tables = (packed := outline(problem, settings)).tables
        chains = sharing.filling_chains(engine, tables, self.count)
        if not schedule.suits_packed(tables, settings, chains):
            return None
        deque(packed.fill_in(), maxlen=0)
        if (plan := schedule.first_plan(tables)) is None:
            return None
        self._room = min(self._room, sharing.group_size(engine, tables, settings))
        return _Entry(number, packed, plan, perf_counter() - began)

    def _anneal(self, entries: list[_Entry]) -> bool:
        """Return whether these problems were annealed, at least until the run was stopped."""
        earlier = len(self._ended)
        with closing(self._launches(entries)) as launches:
            for fraction in launches:
                self._hand_over(leaving=(1 - fraction) * earlier)
                self._pack(share=fraction)
                if self.should_stop():
                    break
        return bool(self._ended) and self._ended[-1].number == entries[-1].number

    def _launches(self, entries: list[_Entry]) -> Generator[float, None, None]:
        """Yield while each launch runs. What the caller raises meanwhile is not seen in here."""
        settings, tuning = self.settings, self.tuning
        starts = [(entry.packed.tables, entry.first_plan) for entry in entries]
        packing = sum(entry.seconds for entry in entries) / len(entries)
        with self._unless_it_fails():
            share = sharing.share_of(self.engine, starts[0][0], settings, len(starts), self.count)
            seconds = share.seconds * max(1 - packing / settings.seconds, LEAST_SHARE)
            teams = (new_teams(*start, 0, share.chains, settings.seed) for start in starts)
            batch = stacked(list(map(as_words, teams)))
            words = stacked([tables.words for tables, _ in starts])
            scales = [schedule.temperature_scale(*start, settings, tuning) for start in starts]
            began = perf_counter()
            anneals = Anneals(self.engine, words, batch, np.array(scales), tuning)
            loading = perf_counter() - began
            with suppress(GeneratorExit):
                yield from anneals.run(settings.iterations, seconds)
            group = Group(batch, anneals.steps, settings, self.engine.name, loading, self.notes)
            for row, (number, packed, _, set_up) in enumerate(entries):
                self._ended.append(Annealed(number, packed, set_up, group, row))

    def _hand_over(self, leaving: float) -> None:
        while len(self._ended) > leaving:
            if not self.accept(annealed := self._ended.popleft()):
                self._left.append(annealed.number)

    @contextmanager
    def _unless_it_fails(self) -> Iterator[None]:
        """Give up the work in hand on an error, and all further work if that is the engine's."""
        try:
            with suppress(InputError, MemoryError):
                yield
        except EngineError as error:
            self.failure = error
