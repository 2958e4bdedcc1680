"""Pooling the routes that the teams have seen, and starting teams from covers of the pool."""

from dataclasses import dataclass
from functools import partial
from math import ceil

import numpy as np

from gpu_ialns.packing.links import to_links
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population.cover_timing import Covering
from gpu_ialns.search.population.crossover import without_repeats
from gpu_ialns.search.population.route_pool import RoutePool
from gpu_ialns.search.population.selection import RankedPlans
from gpu_ialns.search.population.set_cover import cheap_covers
from gpu_ialns.search.tuning import Tuning


@dataclass
class Pooling:
    tuning: Tuning
    pool: RoutePool
    samples: RankedPlans  # of this anneal
    waiting: RankedPlans  # of the one before, not yet pooled
    covers_running: int = 0  # in the last teams
    next_covering: float = 0.0  # a fraction of the budget

    def sample(self, batch: Batch) -> None:
        some = slice(self.tuning.most_sampled)
        self.samples += RankedPlans(batch.plans("current", some), batch.merits("current")[some])

    def end_anneal(self, ended: RankedPlans) -> None:
        cheapest = ended.costs.argsort(kind="stable")[: self.tuning.most_ended]
        self.waiting += ended[cheapest] + self.samples
        self.samples, self.covers_running = self.samples[:0], 0

    def work_ahead(self, tables: Tables) -> None:
        if self.waiting and self.tuning.parameters.covering:  # An empty pool is never covered.
            seen = RoutePool.from_plans(tables, self.waiting.plans, self.waiting.costs)
            self.pool = self.pool.merged(seen).best(self.tuning.pool_stops * tables.customers)
        self.waiting = self.waiting[:0]

    def start_covers(
        self, batch: Batch, fraction: float, covering: Covering, is_last: bool
    ) -> None:
        """Move the last teams to covers of the pool, if any are due and ready."""
        if not self.pool or fraction < self.next_covering:
            return
        tables, most, tuning = batch.tables, batch.best.route_limit, self.tuning
        covers = covering.poll(partial(cheap_covers, tables, self.pool, most, tuning))
        if covers is None:
            return
        self.next_covering = fraction + covering.interval
        covers = covers[: ceil(tuning.cover_share * len(batch))]
        self.covers_running = len(covers)
        for team, cover in zip(reversed(range(len(batch))), covers, strict=False):
            batch.move_to(np.array([to_links(tables, without_repeats(tables, cover)[:most])]), team)
            batch["route_limit"][team] = most if is_last else min(len(cover), most)
