"""Learning how hot an anneal should begin, from teams that begin at different temperatures."""

from dataclasses import dataclass

import numpy as np

from gpu_ialns.packing.ranks import Wide
from gpu_ialns.search.tuning import Tuning


@dataclass
class Thermostat:
    """A factor on the schedule's first temperatures. It stays 1 unless they are self-tuning."""

    tuning: Tuning
    level: float = 0.0  # the factor's base-2 logarithm

    def factors(self, teams: int) -> np.ndarray:
        return 2 ** (self.level + self._offsets(teams))

    def learn(self, merits: Wide, counts: np.ndarray | bool = True, *, rate: float) -> None:
        """Move towards the temperatures of the teams that did best, among those that count."""
        counts = np.broadcast_to(counts, merits.shape)
        offsets, merits = self._offsets(len(merits))[counts], merits[counts]
        if offsets.any():
            leads = np.sign(merits - merits[:, None]).mean(axis=1)  # from -1 to 1; ties give none
            level = self.level + rate * float((leads * offsets).mean())
            self.level = float(np.clip(level, -self.tuning.most_heating, self.tuning.most_heating))

    def _offsets(self, teams: int) -> np.ndarray:
        is_trying = self.tuning.parameters.self_tuning and teams > 1
        return is_trying * np.resize(self.tuning.heatings, teams)
