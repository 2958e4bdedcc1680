"""What the search asks of an engine."""

from typing import Protocol

from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.tables import Tables


class Engine(Protocol):
    """Making one loads its libraries. Any step raises EngineError if it cannot run here."""

    name: str
    parallel_chains: int  # how many chains it takes to keep its hardware busy

    def prepare(self, tables: Tables, chains: Chains) -> None:
        """Take the problem, and compile for a batch like this one. Not part of the time limit."""

    def advance(self, chains: Chains, iterations: int) -> Chains:
        """Run each chain that many iterations further, and return the batch as a new array.

        First, even for 0 iterations, `cost` is worked out from `current`, which becomes `best`
        if it is under `best_cost`; so the host may put any sound plan there. The result does not
        depend on how a run is cut into calls.
        """
