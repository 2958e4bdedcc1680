"""What the search asks of an engine for many problems."""

from collections.abc import Callable, Hashable
from typing import Protocol

from gpu_ialns.model import Floats
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.tables import Tables

# It waits for a launch to end, and returns the seconds that each problem's chains took, on average.
Wait = Callable[[], Floats]
# It takes each problem's iterations, and starts to run its chains that much further, in place.
Launch = Callable[[Ints], Wait]


class ManyEngine(Protocol):
    """A way to run teams of one. Making or using one raises EngineError if it cannot run here."""

    name: str

    def class_of(self, tables: Tables) -> Hashable:
        """Return a key that is equal for the problems that can share a launch."""

    def parallel_chains(self, tables: Tables) -> int:
        """Return how many chains it takes to keep its hardware busy."""

    def load(self, words: Ints, batch: Ints) -> Launch:
        """Load the tables, [problems, words], of a batch, [problems, chains, words].

        Rows are padded to the longest. The host may change the batch between launches.
        """
