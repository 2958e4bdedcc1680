"""A search's trace: its current cost, temperature and weights at intervals.

A run adds these to the `Progress` that it reports, from which `solve` collects them. Taking them
only reads the teams and ends some segments sooner, so it does not change the plan.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import inf

import numpy as np

from gpu_ialns.model import Progress
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, TEMPERATURE_ONE
from gpu_ialns.packing.links import count_routes
from gpu_ialns.packing.presets import schedule_length
from gpu_ialns.packing.ranks import count_missing
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.budget import SEGMENT_COSTS, Budget
from gpu_ialns.search.settings import Callback, Settings

Row = dict[str, float]

BEST_COLUMNS = tuple(field.name for field in fields(Progress))
CHAIN_COLUMNS = ("current_cost", "current_unserved", "temperature")  # The weights follow.
FEWEST_ROWS = 100  # of a known number of iterations, which gets under ten times as many
TIMED_ROWS = 200  # of a time limit, where segments are cheap enough


@dataclass(frozen=True)
class Sample(Progress):
    """Progress for which a row of the trace is due."""

    figures: Row


class Sampler:
    """Says when a run's next row is due."""

    def __init__(self, settings: Settings) -> None:
        length = settings.iterations or inf
        if settings.preset == "paper":
            length = min(length, schedule_length(settings.parameters))
        # A power of ten gives the runs of all seeds their rows at the same iterations.
        self._stride = 2**62 if length == inf else 10 ** (len(str(length // FEWEST_ROWS)) - 1)
        self._interval, self._next_second = settings.seconds / TIMED_ROWS, 0.0

    def longest_segment(self, budget: Budget, least_call: float) -> int:
        most = self._stride - budget.done % self._stride
        seconds = max(self._interval, least_call, SEGMENT_COSTS * budget.fixed)
        return most if seconds == inf else min(most, max(int(budget.rate * seconds), 1))

    def is_due(self, done: int, seconds: float) -> bool:
        """Return whether a row is due after these iterations and seconds. It is then taken."""
        is_due = done % self._stride == 0 or (self._interval < inf and seconds >= self._next_second)
        if is_due and self._interval < inf:
            self._next_second = (seconds // self._interval + 1) * self._interval
        return is_due


def chain_figures(batch: Batch, cost_scale: float) -> Row:
    """Return the means over all chains, in the problem's own units."""
    tables, costs = batch.tables, batch["cost"]
    if route_cost := tables.header["route_cost"]:
        costs = costs - route_cost * count_routes(tables, batch.plans("current"))
    unserved, temperatures = count_missing(tables, batch["shortfall"]), batch["temperature"]
    means = np.mean([costs / cost_scale, unserved, temperatures / TEMPERATURE_ONE / cost_scale], 1)
    wheels = np.split(batch.records()["weights"], [len(DESTROYS)], axis=1)
    shares = np.hstack([(w / w.sum(axis=1, keepdims=True)).mean(axis=0) for w in wheels])
    weights = {f"weight_{OPERATORS[op]}": shares[op] for op in np.flatnonzero(shares)}
    return dict(zip(CHAIN_COLUMNS, means, strict=True)) | weights


def collecting(rows: list[Row], progress: Callback) -> Callback:
    """Return a callback that keeps the rows, and shows `progress` what it would see anyway."""

    def watch(now: Progress) -> object:
        best = {name: getattr(now, name) for name in BEST_COLUMNS}
        if isinstance(now, Sample):
            rows.append(best | now.figures)
        return progress and progress(Progress(**best))

    return watch


def columns(rows: Sequence[Row]) -> dict[str, np.ndarray]:
    """Return the trace as a result has it."""
    names = rows[0] if rows else (*BEST_COLUMNS, *CHAIN_COLUMNS)
    return {name: np.array([row[name] for row in rows]) for name in names}
