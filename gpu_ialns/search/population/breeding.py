"""Selection and crossover: the teams' best plans compete for an archive, which breeds starts."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.links import to_links, to_routes
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population.cooling import is_selective
from gpu_ialns.search.population.crossover import exchange_routes
from gpu_ialns.search.population.schedule import Schedule
from gpu_ialns.search.population.selection import RankedPlans, select
from gpu_ialns.search.population.trading import traded
from gpu_ialns.search.tuning import Tuning


@dataclass
class Breeding:
    tuning: Tuning
    archive: RankedPlans  # the best first
    candidates: RankedPlans  # that have yet to compete for it
    starts: Ints  # [starts, slots]
    route_limits: Ints  # [starts]

    def works_ahead(self, batch: Batch) -> bool:
        """Return whether starts are bred during the anneal before, so that no engine waits.

        They then miss the newest plans, so a narrow batch on a small problem does better to wait.
        """
        return batch.tables.is_large or len(batch) > self.tuning.most_starts

    def work_ahead(self, batch: Batch, schedule: Schedule) -> bool:
        """Do one small piece of the work for the next anneal. Return False if none is left."""
        tuning = self.tuning
        wanted = min(len(batch), tuning.most_starts) - len(self.starts)
        if self.candidates:
            apart = tuning.diversity * max(1 - schedule.began / tuning.last_begins, 0)
            plans, self.candidates = self.archive + self.candidates, self.candidates[:0]
            self.archive = select(batch.tables, plans, tuning.archive_size, apart)
        elif self.archive and wanted > 0:
            self._breed(batch, schedule, min(wanted, tuning.starts_per_round))
        else:
            return False
        return True

    def restart(self, batch: Batch, schedule: Schedule, ended: RankedPlans) -> None:
        """Give each team a start for the anneal that has just begun."""
        # The first starts have no earlier plans to come from, and the last no later chance.
        if is_urgent := schedule.is_last or not self.archive or not self.works_ahead(batch):
            self.candidates += ended
            self._drop_starts()
        while self.work_ahead(batch, schedule):
            pass
        turns = np.arange(len(batch)) % len(self.starts)
        batch.move_to(self.starts[turns])
        batch["route_limit"] = self.route_limits[turns]
        batch.begin_anew()
        batch["route_limit"][0] = batch.best.route_limit
        self._drop_starts()
        if not is_urgent:
            self.candidates = ended

    def _drop_starts(self) -> None:
        self.starts, self.route_limits = self.starts[:0], self.route_limits[:0]

    def _breed(self, batch: Batch, schedule: Schedule, count: int) -> None:
        tables, best, tuning = batch.tables, batch.best, self.tuning
        seed = [batch["key"][0], batch["iteration"][0], schedule.anneals, len(self.starts)]
        rng = np.random.default_rng(seed)
        plans = self.archive.plans[: tuning.last_parents if schedule.is_last else None]
        parent = cache(lambda number: to_routes(tables, plans[number]))
        most, fewer, may_trade = best.route_limit, best.routes - 1, is_selective(best, tuning)
        # One route fewer is no use after route elimination, if the load forbids it, or where the
        # fleet is far too small.
        is_settled = tables.header["route_cost"] or fewer < tables.routes_by_load
        has_fewest = is_settled and best.is_complete
        is_fleet_short = may_trade and best.routes == tables.header["routes"]
        may_reduce = fewer > 0 and not (schedule.is_last or has_fewest or is_fleet_short)
        limits = np.where(may_reduce & (rng.random(count) < tuning.reduced_share), fewer, most)
        # Descendants of the first plan all divide the map as it does, and long routes keep to that.
        is_early = schedule.began < tuning.afresh_until and not schedule.is_last
        is_afresh = is_early and best.is_complete and not tables.is_large
        starts = []
        for limit in limits:
            base, donor = _parents(len(plans), rng)
            child = [] if is_afresh else parent(base)
            if child and tuning.parameters.crossover:
                child = exchange_routes(tables, child, parent(donor), most, rng)
            child = sorted(child, key=lambda route: -len(route.customers))[:limit]
            starts.append(to_links(tables, child))
            if may_trade and limit == most and rng.random() < tuning.traded_share:
                starts[-1], _ = traded(tables, starts[-1], rng, tuning)
        self.starts = np.concatenate([self.starts, starts])
        self.route_limits = np.concatenate([self.route_limits, limits], dtype=np.int32)


def _parents(ranked: int, rng: np.random.Generator) -> tuple[int, int]:
    """Return the ranks of two plans, each the better of two drawn. They differ if they can."""
    base, donor = rng.integers(max(ranked - 1, 1), size=(2, 2)).min(axis=1).tolist()
    return base, min(donor + (donor >= base), ranked - 1)
