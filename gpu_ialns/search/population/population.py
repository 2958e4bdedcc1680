"""The population's main loop, which alone decides the order of the phases:

route elimination → [long anneal] → [short anneals] → last anneal
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gpu_ialns.packing.layout import NEAR_ROUTES
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population.breeding import Breeding
from gpu_ialns.search.population.cooling import is_selective
from gpu_ialns.search.population.cover_timing import Covering
from gpu_ialns.search.population.elimination import Elimination
from gpu_ialns.search.population.long_anneal import promote_best, replace_laggards
from gpu_ialns.search.population.pooling import Pooling
from gpu_ialns.search.population.route_pool import RoutePool
from gpu_ialns.search.population.schedule import TOLERANCE, Phase, Schedule
from gpu_ialns.search.population.selection import RankedPlans
from gpu_ialns.search.population.sizing import Sizing
from gpu_ialns.search.population.thermostat import Thermostat
from gpu_ialns.search.population.trading import Trading
from gpu_ialns.search.tuning import Tuning


@dataclass
class Population:
    """The host's state between rounds. A checkpoint stores all but the tuning, by field name."""

    tuning: Tuning
    schedule: Schedule
    sizing: Sizing
    elimination: Elimination
    trading: Trading
    breeding: Breeding
    pooling: Pooling
    thermostat: Thermostat

    @classmethod
    def new(cls, tables: Tables, tuning: Tuning, fewest_teams: int = 1) -> Self:
        sizing = Sizing(tuning, tables.is_large, fewest_teams)
        none = RankedPlans(np.zeros((0, tables.header["slots"]), np.int32), np.zeros(0, np.int64))
        breeding = Breeding(tuning, none, none, none.plans, np.zeros(0, np.int32))
        pooling = Pooling(tuning, RoutePool.empty(), none, none)
        phases = Schedule(tuning), sizing, Elimination(tuning)
        return cls(tuning, *phases, Trading(tuning), breeding, pooling, Thermostat(tuning))

    def step(self, batch: Batch, fraction: float, covering: Covering) -> int:
        """Set each team's plan, temperature and prices for a round, and return its iterations.

        `fraction` is the share of the budget that is spent.
        """
        schedule, sizing = self.schedule, self.sizing
        if fraction < schedule.began:  # The budget has grown, so the last anneal is not due yet.
            schedule.search_began, schedule.began, self.pooling.next_covering = 0.0, fraction, 0.0
            if schedule.phase is Phase.LAST_ANNEAL:
                schedule.phase = Phase.LONG_ANNEAL if sizing.is_long else Phase.SHORT_ANNEALS
        iterations = schedule.extrapolated(int(batch["iteration"][0]), fraction)  # of each chain
        self._size_teams(batch, fraction, iterations)

        if schedule.phase is Phase.ELIMINATION:
            self.elimination.step(batch, fraction)
            if self.elimination.is_over(batch, fraction):
                self._end_elimination(batch)
                schedule.phase = Phase.LONG_ANNEAL if sizing.is_long else Phase.SHORT_ANNEALS
        else:
            if not batch.best.is_complete:
                self.trading.step(batch)
            # The budget has proved ample for short anneals, or the long one has had its share.
            has_had_share = sizing.long_share < 1 and fraction >= sizing.long_ends
            if schedule.phase is Phase.LONG_ANNEAL and (not sizing.is_long or has_had_share):
                schedule.phase, sizing.is_long = Phase.SHORT_ANNEALS, False
                sizing.regroup(batch, schedule.anneals)

        if schedule.phase is not Phase.ELIMINATION:
            part = self._part_done(batch, fraction, iterations)
            if part >= 1 and fraction >= self.tuning.last_begins - TOLERANCE:
                schedule.phase = Phase.LAST_ANNEAL
            if sizing.is_long:
                self._anneal_long(batch, fraction, part, iterations)
            else:
                self._anneal_short(batch, fraction, part, covering)

        _order_routes(batch)
        schedule.rounds += 1
        return sizing.round_length(batch, schedule.anneals, iterations)

    def work_ahead(self, batch: Batch) -> None:
        """Do one round's pooling and breeding, while the engine runs."""
        self.pooling.work_ahead(batch.tables)
        if not self.schedule.is_last and self.breeding.works_ahead(batch):
            self.breeding.work_ahead(batch, self.schedule)

    def _size_teams(self, batch: Batch, fraction: float, iterations: float) -> None:
        schedule, sizing, was_long = self.schedule, self.sizing, self.sizing.is_long
        sizing.decide(batch, iterations * batch.chains, fraction - schedule.search_began)
        sizing.regroup(batch, schedule.anneals)
        if was_long != sizing.is_long or schedule.phase is Phase.ELIMINATION:
            schedule.began = fraction

    def _end_elimination(self, batch: Batch) -> None:
        batch.begin_anew()  # The teams have wandered far apart, so their plans are good starts.
        batch["route_limit"] = batch.best.route_limit
        if is_selective(batch.best, self.tuning):  # Anneals get shorter, so sizes are chosen anew.
            self.sizing.served = 1 - self.elimination.fewest_missing / batch.tables.customers
            self.sizing.anneals = 0.0

    def _part_done(self, batch: Batch, fraction: float, iterations: float) -> float:
        """Return the share of the present anneal that is over."""
        schedule, sizing = self.schedule, self.sizing
        if schedule.is_last:
            length = 1 - schedule.began
        elif sizing.is_long:
            stage = sizing.stage(batch, schedule.anneals)
            length = stage.share * (sizing.long_ends - schedule.began)
        else:
            affordable = min(
                iterations * batch.size / sizing.anneal_length(batch.tables),
                schedule.extrapolated(schedule.rounds, fraction) / self.tuning.fewest_rounds,
            )
            left = self.tuning.last_begins - schedule.began
            length = left / max(1, round(left * affordable))
        return (fraction - schedule.began) / length if length > 0 else 1.0

    def _anneal_long(self, batch: Batch, fraction: float, part: float, iterations: float) -> None:
        schedule, sizing = self.schedule, self.sizing
        stage = sizing.stage(batch, schedule.anneals)
        if part >= 1 and stage.share < 1 and not schedule.is_last:
            self._learn_from_rivals(batch)
            schedule.begin_next(fraction)
            sizing.regroup(batch, schedule.anneals)
            stage, part = sizing.stage(batch, schedule.anneals), 0
            promote_best(batch)
        elif part >= 1:
            self._restart(batch, fraction)
            part = 0
        elif stage.is_race and part > 0:
            replace_laggards(batch, self.tuning)
        length = iterations * stage.share * sizing.long_share
        schedule.cool_long(batch, stage, part, length, self.thermostat.factors(len(batch)))

    def _anneal_short(self, batch: Batch, fraction: float, part: float, covering: Covering) -> None:
        if part >= 1:
            if self.tuning.parameters.self_tuning:
                self._learn_from_children(batch)
            self.pooling.end_anneal(self._restart(batch, fraction))
            part = 0
        elif part < self.tuning.covers_until and self.sizing.affords_covers(batch.tables):
            self.pooling.start_covers(batch, fraction, covering, self.schedule.is_last)
        if part > self.tuning.samples_from and not self.schedule.is_last:
            self.pooling.sample(batch)
        heating = self.thermostat.factors(len(batch))
        self.schedule.cool_short(batch, part, self.pooling.covers_running, heating)

    def _learn_from_rivals(self, batch: Batch) -> None:
        """Compare their last plans, since the first team's best may be an earlier one."""
        self.thermostat.learn(batch.merits("current"), rate=self.tuning.long_learning)

    def _learn_from_children(self, batch: Batch) -> None:
        """Compare the teams that began from crossed plans. One that ends at an archived plan
        comes last, or the coldest would win by finding nothing new."""
        merits, teams = batch.merits("best"), np.arange(len(batch))
        merits = np.where(np.isin(merits, self.breeding.archive.costs), merits.max() + 1, merits)
        is_child = (teams > 0) & (teams < len(batch) - self.pooling.covers_running)
        self.thermostat.learn(merits, is_child, rate=self.tuning.short_learning)

    def _restart(self, batch: Batch, fraction: float) -> RankedPlans:
        """Begin an anneal from crossed plans, and return the best plans of the one before."""
        ended = RankedPlans(batch.plans("best"), batch.merits("best"))
        self.schedule.begin_next(fraction)
        self.breeding.restart(batch, self.schedule, ended)
        return ended


def _order_routes(batch: Batch) -> None:
    """Sort routes by their first customers, if they are so many that a sweep takes only some."""
    if batch.best.routes > NEAR_ROUTES:
        plans = batch.plans("current")
        plans[:, batch.tables.first_start :][:, : batch.tables.header["routes"]].sort()
        batch.move_to(plans)
