"""How many chains a run has, how wide its teams are, and how long its anneals and rounds last."""

from dataclasses import dataclass

import numpy as np

from gpu_ialns.engines.protocol import Engine
from gpu_ialns.packing.tables import Tables
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population.long_anneal import Stage, count_racers
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning


@dataclass
class Sizing:
    """The sizes that suit a budget.

    A large problem begins with the widest teams. Once the rate is known, they split as far as the
    budget pays for rivals in the long anneal, or even for many short anneals.
    """

    tuning: Tuning
    is_long: bool  # whether the sizes are those of the long anneal
    fewest_teams: int = 1
    anneals: float = 0.0  # the whole budget, in short ones; 0 until the rate is known
    long_share: float = 1.0  # of the budget before the last anneal; short ones get the rest
    served: float = 1.0  # the share of the customers that fit, in a selective search

    @property
    def long_ends(self) -> float:
        return self.tuning.last_begins * self.long_share

    def anneal_length(self, tables: Tables) -> float:
        """Return the iterations of a short anneal, by a team's chains together."""
        tuning = self.tuning
        growth = (tables.customers / tuning.anneal_customers) ** tuning.anneal_exponent
        return tuning.anneal_iterations * max(growth * self.served**2, tuning.shortest_anneal)

    def round_length(self, batch: Batch, ended: int, iterations: float) -> int:
        """Return each chain's iterations in the next round, out of so many in the whole run."""
        tuning = self.tuning
        if not self.is_long:
            return int(self.anneal_length(batch.tables) / batch.size / tuning.rounds_per_anneal)
        is_race = self.stage(batch, ended).is_race
        return int(iterations / (tuning.race_rounds if is_race else tuning.long_rounds))

    def default_chains(self, engine: Engine, tables: Tables, settings: Settings) -> int:
        """Return enough chains to fill the hardware, or more on a CPU where the budget allows."""
        tuning, parallel = self.tuning, engine.parallel_chains(tables)
        if parallel > tuning.gpu_above or settings.preset == "paper":
            return parallel
        if tables.is_large and engine.has_teams:
            return parallel * tuning.chains_per_core
        stated = settings.iterations
        iterations = tuning.usual_rate * settings.seconds if stated is None else stated
        anneals = iterations / self.anneal_length(tables)
        if tables.is_large and anneals * parallel < tuning.short_anneals_from:
            return parallel
        return parallel * int(np.clip(anneals / tuning.anneals_per_team, 1, tuning.chains_per_core))

    def team_size(self, engine: Engine, tables: Tables, chains: int, rivals: int = 1) -> int:
        """Return the size of the widest teams that are useful and equal."""
        if not (tables.is_large and engine.has_teams):
            return 1
        teams = max(self.fewest_teams, rivals)
        most = max(min(self._useful_size(chains), self.tuning.widest_team, chains // teams), 1)
        return next(size for size in range(int(most), 0, -1) if chains % size == 0)

    def decide(self, batch: Batch, iterations: float, spent: float) -> None:
        """Choose the kind of anneal, once enough is `spent` to tell all chains' `iterations`."""
        tuning = self.tuning
        if self.anneals or spent < tuning.measure_for:
            return
        self.anneals = iterations / self.anneal_length(batch.tables)
        fewest = tuning.short_anneals_from
        if self.stage(batch, 0).is_race:
            fewest = tuning.short_anneals_from_race
        elif self.served != 1:
            fewest = tuning.selective_short_anneals_from
        if self.is_long and self.anneals >= fewest:
            self.is_long = batch.tables.has_fixed_costs
            self.long_share = tuning.long_share if self.is_long else 1.0

    def affords_covers(self, tables: Tables) -> bool:
        """Return whether set covering pays. It has a row for each customer, however few fit."""
        in_full = self.anneals * self.served**2
        return self.served == 1 or not tables.is_large or in_full >= self.tuning.short_anneals_from

    def stage(self, batch: Batch, ended: int) -> Stage:
        """Return the long anneal's stage, after so many anneals have `ended`."""
        customers, tuning = batch.tables.customers, self.tuning
        if not tuning.parameters.self_tuning:  # It needs the rivals of the first stage.
            if self.anneals * self.anneal_length(batch.tables) / customers < tuning.stages_from:
                return Stage(1, 1, tuning.long_cooling)
            if batch.engine.has_teams and (racers := count_racers(customers, batch.chains, tuning)):
                return Stage(1, racers, tuning.race_cooling, is_race=True)
        at = min(ended, len(tuning.stage_shares) - 1)
        return Stage(tuning.stage_shares[at], tuning.stage_rivals[at], tuning.stage_coolings[at])

    def regroup(self, batch: Batch, ended: int) -> None:
        rivals = self.stage(batch, ended).rivals if self.is_long else 1
        batch.regroup(self.team_size(batch.engine, batch.tables, batch.chains, rivals))

    def _useful_size(self, chains: int) -> float:
        if not self.anneals:
            return chains
        for_one_anneal = chains / self.long_share / self.anneals
        if self.is_long:
            return max(self.tuning.longest_anneal * for_one_anneal, self.tuning.crowded_team)
        return self.tuning.anneals_per_team * for_one_anneal
