"""How a run's budget is spent: in rounds, which are cut into short segments.

The population step comes between rounds. Under an iteration limit their length depends on that
limit alone, so the run repeats exactly. Segments are sized by the clock, so that progress and
signals are seen on any engine, and where they end changes nothing.
"""

from dataclasses import dataclass
from math import ceil

from gpu_ialns.search.knobs import K
from gpu_ialns.search.settings import Settings

ROUNDS = K("ROUNDS", 200)
SHORTEST_ROUND = 16  # iterations
SEGMENT_SECONDS = 0.1


@dataclass
class Budget:
    settings: Settings
    done: int = 0  # iterations of each chain
    round_end: int = 0
    rate: float = 0.0  # iterations of each chain a second, as last measured
    last_segment: int = 0

    def fraction(self, seconds: float) -> float:
        if self.settings.iterations is None:
            return min(seconds / self.settings.seconds, 1.0)
        return self.done / self.settings.iterations if self.settings.iterations else 1.0

    def begin_round(self) -> None:
        if (limit := self.settings.iterations) is None:
            length = int(self.rate * min(self.settings.seconds / ROUNDS, 1.0))
            self.round_end = self.done + max(length, SHORTEST_ROUND)
        else:
            self.round_end = min(self.done + max(ceil(limit / ROUNDS), SHORTEST_ROUND), limit)

    def next_segment(self, seconds: float) -> int:
        affordable = self.rate * min(SEGMENT_SECONDS, self.settings.seconds - seconds)
        # A rate measured on a few iterations is a rough guide, so segments grow step by step.
        return max(1, min(int(affordable), 8 * self.last_segment, self.round_end - self.done))

    def spend(self, iterations: int, seconds: float) -> None:
        self.done += iterations
        if 2 * iterations >= self.last_segment or seconds > SEGMENT_SECONDS / 2:
            self.rate = iterations / max(seconds, 1e-6)
            self.last_segment = iterations
