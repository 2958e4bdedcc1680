"""The plain anneal of many problems at once, in array code."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.engines.many.protocol import ManyEngine
from gpu_ialns.model import Floats
from gpu_ialns.packing.layout import TEAM, Ints
from gpu_ialns.packing.ranks import Wide, best_first
from gpu_ialns.search.budget import SHORTEST_ROUND
from gpu_ialns.search.plain.schedule import step_from
from gpu_ialns.search.population.cooling import cool
from gpu_ialns.search.tuning import Tuning

LONGEST_LAUNCH = 4096  # iterations, so that a stop is seen
MOST_GROWTH = 8  # from launch to launch, since a rate that few iterations gave is a rough guide
LAST_STEP = 1.25  # times the usual length, at most, so that no sliver of the budget is left over


class Step(NamedTuple):
    """Where the problems stood after a launch."""

    fraction: float  # of the budget
    seconds: Floats  # of each chain
    iterations: Wide  # likewise
    leaders: Ints  # [problems, words] the teams with the best plans


class Anneals:
    """A group of problems on an engine. Its `batch`, [problems, chains, words], is run in place."""

    def __init__(
        self, engine: ManyEngine, words: Ints, batch: Ints, scales: Floats, tuning: Tuning
    ) -> None:
        self.batch, self._scales, self._tuning = batch, scales[:, None], tuning
        self._heads: Any = batch[..., : TEAM.itemsize // 4].view(TEAM)[..., 0]
        self._launch = engine.load(words, batch)
        self.steps: list[Step] = []

    def run(self, iterations: int | None, seconds: float) -> Iterator[float]:
        """Run each chain for these iterations, or else these seconds.

        While a launch runs, it yields the share of the budget that will then be spent. Closing it
        ends the anneals after that launch.
        """
        fraction, spent = 0.0, np.zeros(len(self.batch))
        while fraction < 1:
            counts, part, fraction = (
                self._timed(seconds, spent) if iterations is None else self._counted(iterations)
            )
            cool(self._heads, self._scales, *self._tuning.plain_cooling, part)
            wait = self._launch(np.full(len(self.batch), counts, np.int32))
            try:
                yield fraction
            finally:
                spent = spent + wait()
                leaders = self.batch[np.arange(len(spent)), best_first(self._heads)[:, 0]]
                self.steps.append(Step(fraction, spent, self._done().copy(), leaders))

    def _done(self) -> Wide:
        return self._heads["iteration"][:, 0]

    def _counted(self, iterations: int) -> tuple[Any, float, float]:
        """Return the next launch's iterations, its part of the anneal, and where it ends."""
        done = int(self._done()[0])
        end, part = step_from(done, iterations, self._tuning)
        end = min(end, done + LONGEST_LAUNCH)
        return end - done, part, end / iterations

    def _timed(self, seconds: float, spent: Floats) -> tuple[Any, float, float]:
        """Return the same, with iterations that bring all problems to the same seconds."""
        if not (done := self._done()).any():
            return SHORTEST_ROUND, 0.0, 0.0
        now, step = spent.mean() / seconds, 1 / self._tuning.plain_steps
        rates = done / spent.clip(1e-9)
        most = np.minimum(MOST_GROWTH * done, LONGEST_LAUNCH)
        step = min(step, (most / rates).mean() / seconds)
        end = 1.0 if now + LAST_STEP * step >= 1 else now + step
        return (rates * (end * seconds - spent)).clip(1, 2 * most), (now + end) / 2, end
