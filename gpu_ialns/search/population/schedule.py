"""Where a search stands in its budget, and the temperatures and prices that follow from that."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from gpu_ialns.packing.layout import UNTIMED
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.population import cooling
from gpu_ialns.search.population.long_anneal import Stage
from gpu_ialns.search.tuning import Tuning

TOLERANCE = 1e-9  # A smaller share of the budget counts as none.


class Phase(IntEnum):
    """A part of the search. `Population.step` says which follows which."""

    ELIMINATION = auto()  # Fit everyone into the fleet, or into ever fewer routes.
    LONG_ANNEAL = auto()  # Wide teams cool a large plan once, in stages, or as a race.
    SHORT_ANNEALS = auto()  # Teams restart again and again, from crossed plans and set covers.
    LAST_ANNEAL = auto()  # Cross the best plans, and quench them.
    PLAIN_ANNEAL = auto()  # All that a short budget gets. It takes no population step.


@dataclass
class Schedule:
    """The phase and the anneal that are under way. Moments are fractions of the budget."""

    tuning: Tuning
    phase: Phase = Phase.ELIMINATION
    search_began: float = -1.0  # negative before the first round
    began: float = 0.0  # when the present anneal did
    anneals: int = 0  # that have ended
    rounds: int = 0

    @property
    def is_last(self) -> bool:
        return self.phase is Phase.LAST_ANNEAL

    def extrapolated(self, count: float, fraction: float) -> float:
        """Return what a count since the first round comes to over the whole budget."""
        if self.search_began < 0:
            self.search_began = fraction
        return count / max(fraction - self.search_began, TOLERANCE)

    def begin_next(self, fraction: float) -> None:
        self.anneals, self.began = self.anneals + 1, fraction

    def cool_long(
        self, batch: Batch, stage: Stage, part: float, iterations: float, heating: np.ndarray
    ) -> None:
        """Set temperatures and prices, `part` of the way through a stage of so many iterations.

        `heating` has each team's factor on its first temperature.
        """
        tuning = self.tuning
        hot, cold = stage.cooling[0] * heating, stage.cooling[1]
        if cooling.is_selective(batch.best, tuning) and not self.anneals:
            hot *= tuning.selective_long_heating
        chains = batch.chains if stage.is_race else batch.size  # that work towards one plan
        factor = self._temperature_factor(batch, iterations * chains)
        first, last = tuning.last_cooling_after_long if self.is_last else (hot, cold)
        cooling.cool(batch, factor * batch.best.scale, first, last, part)
        self._price(batch, part)

    def cool_short(self, batch: Batch, part: float, covers: int, heating: np.ndarray) -> None:
        """Do the same for a short anneal, whose last `covers` teams began from set covers."""
        tuning = self.tuning
        usual, cold = tuning.short_cooling if self.anneals else tuning.first_cooling
        hot = usual * heating
        if cooling.is_selective(batch.best, tuning):
            hot *= tuning.selective_short_heating
        hot[len(batch) - covers :] = tuning.cover_temperature
        first, last = tuning.last_cooling if self.is_last else (hot, cold)
        cooling.cool(batch, batch.best.scale, first, last, part)
        self._price(batch, part)

    def _price(self, batch: Batch, part: float) -> None:
        if cooling.is_selective(batch.best, self.tuning):
            cooling.price_selectively(batch, 1 if self.is_last else part, self.tuning)
        elif self.phase is Phase.SHORT_ANNEALS:
            is_reduced = batch["route_limit"] < batch.tables.header["routes"]
            cooling.price_absences(batch.tables, batch, batch.best.scale, is_reduced, self.tuning)
        else:
            cooling.price_strictly(batch.tables, batch)

    def _temperature_factor(self, batch: Batch, iterations: float) -> float:
        """Return how far a small budget and long routes lower the long anneal's temperatures."""
        tables, tuning = batch.tables, self.tuning
        ample = min(iterations / tables.customers / tuning.ample_iterations, 1)
        by_routes = min(tuning.short_route * batch.best.routes / tables.customers, 1)
        if tables.header["times"] != UNTIMED:
            by_routes **= tuning.timed_route_exponent
        return max(ample**tuning.ample_exponent * by_routes, tuning.least_factor)
