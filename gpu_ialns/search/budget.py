"""How a run's budget is spent: in rounds, which are cut into short segments.

The population step comes between rounds. Under an iteration limit their length does not depend on
the clock, so the run repeats exactly. Segments are sized by the clock, so that progress and
signals are seen on any engine, and where they end changes nothing.
"""

from dataclasses import dataclass

from gpu_ialns.search.settings import Settings

FEWEST_ROUNDS = 60
SHORTEST_ROUND = 10  # iterations
SEGMENT_SECONDS = 0.1

# A search has converged after this many iterations, times the cube of its customers,
PATIENCE, LEAST_PATIENCE = 3, 30_000
COUNTED_CHAINS = 32  # by at most so many chains, since width is no substitute for depth,
CONFIRMATION = 3  # and after this many times what it took to find its best plan


@dataclass
class Budget:
    """`slowest` is the seconds that a far-off engine wants a call to last, to hide its latency."""

    done: int = 0  # iterations of each chain
    round_end: int = 0
    rate: float = 0.0  # iterations of each chain a second, as last measured
    last_segment: int = 0

    def fraction(self, settings: Settings, seconds: float) -> float:
        if settings.iterations is None:
            return min(seconds / settings.seconds, 1.0)
        return self.done / settings.iterations if settings.iterations else 1.0

    def convergence(self, customers: int, chains: int, best_found: int) -> float:
        """From 0 to 1. `best_found` is the iterations of all chains until the last improvement."""
        patience = max(PATIENCE * customers**3, LEAST_PATIENCE) / min(chains, COUNTED_CHAINS)
        return min(self.done / max(patience, CONFIRMATION * best_found / chains), 1.0)

    def begin_round(self, settings: Settings, wanted: int, slowest: float) -> None:
        if (limit := settings.iterations) is None:
            length = min(
                max(wanted, self.rate * slowest), self.rate * settings.seconds / FEWEST_ROUNDS
            )
            self.round_end = self.done + max(int(length), SHORTEST_ROUND)
        else:
            length = max(min(wanted, limit // FEWEST_ROUNDS), SHORTEST_ROUND)
            self.round_end = min(self.done + int(length), limit)

    def next_segment(self, seconds_left: float, slowest: float) -> int:
        affordable = self.rate * min(max(SEGMENT_SECONDS, slowest), seconds_left)
        # A rate measured on a few iterations is a rough guide, so segments grow step by step.
        return max(1, min(int(affordable), 8 * self.last_segment, self.round_end - self.done))

    def spend(self, iterations: int, seconds: float) -> None:
        self.done += iterations
        # The short end of a round is mostly overhead, and says little about the rate.
        if 2 * iterations >= self.last_segment or seconds > SEGMENT_SECONDS / 2:
            self.rate = iterations / max(seconds, 1e-6)
            self.last_segment = iterations
