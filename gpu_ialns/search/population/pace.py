"""How far the whole budget will take a chain, judging by the run so far."""

from dataclasses import dataclass


@dataclass
class Pace:
    began: float = -1.0  # the budget's fraction when the search began
    rounds: int = 0

    def spent(self, fraction: float) -> float:
        if self.began < 0:
            self.began = fraction
        return fraction - self.began

    def in_all(self, so_far: float, fraction: float) -> float:
        """What a count comes to over the whole budget."""
        return so_far / max(self.spent(fraction), 1e-9)
