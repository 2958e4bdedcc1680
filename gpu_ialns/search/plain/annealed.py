"""One problem of a group whose anneals have ended, and its result."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Progress, Result
from gpu_ialns.packing.layout import Ints, Teams, from_words
from gpu_ialns.packing.links import PackedRoute, count_routes, to_routes
from gpu_ialns.packing.pack import Packed
from gpu_ialns.search.plain.anneals import Step
from gpu_ialns.search.results import operator_stats, unsearched
from gpu_ialns.search.settings import Settings


class Group(NamedTuple):
    """What the problems that were annealed together have in common."""

    batch: Ints  # [problems, chains, words]
    steps: list[Step]
    settings: Settings
    backend: str
    load_seconds: float
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Annealed:
    number: int  # among all the problems
    packed: Packed
    set_up_seconds: float
    group: Group
    row: int  # in the group

    def routes(self) -> list[PackedRoute]:
        """Return the best plan's routes, which no judge has seen yet."""
        leader = self._teams(self.group.steps[-1].leaders[self.row, None])
        return to_routes(self.packed.tables, leader["best"][0])

    def result(self) -> Result | None:
        """Return the result, or None if the judge faults its plan."""
        plan, group = self.packed.judged(self.routes()), self.group
        if plan.violations:
            return None
        history = self._history()
        return replace(
            unsearched(plan, group.settings, history[-1], stopped=history[-1].fraction < 1),
            history=history,
            operators=operator_stats(self._teams(group.batch[self.row])),
            backend=group.backend,
            chains=group.batch.shape[1],
            iterations=history[-1].iterations,
            load_seconds=group.load_seconds,
            notes=group.notes,
        )

    def _history(self) -> tuple[Progress, ...]:
        steps, chains = self.group.steps, self.group.batch.shape[1]
        leaders = self._teams(np.array([step.leaders[self.row] for step in steps]))
        costs = (leaders["best_cost"] / self.packed.cost_scale).tolist()
        routes = count_routes(self.packed.tables, leaders["best"]).tolist()

        def progress(at: int) -> Progress:
            fraction, seconds, iterations, _ = steps[at]
            spent, done = self.set_up_seconds + seconds[self.row], iterations[self.row] * chains
            return Progress(float(spent), int(done), fraction, costs[at], routes[at], 0)

        new_bests = [at for at, cost in enumerate(costs) if not at or cost != costs[at - 1]]
        return tuple(map(progress, [*new_bests, -1]))

    def _teams(self, rows: Ints) -> Teams:
        """Return this problem's teams, without the padding of their rows."""
        dtype = self.packed.tables.team_dtype(1)
        return from_words(np.ascontiguousarray(rows[:, : dtype.itemsize // 4]), dtype)
