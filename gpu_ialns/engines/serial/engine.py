"""The serial engine: one chain after another."""

from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.serial.chain import Chain
from gpu_ialns.engines.serial.roads import Roads
from gpu_ialns.engines.tables import Tables
from gpu_ialns.model.errors import EngineError


class SerialEngine:
    name = "serial"
    parallel_chains = 1

    def prepare(self, tables: Tables, chains: Chains) -> None:
        if beyond := _beyond_the_paper(tables):
            raise EngineError(
                f"the serial engine runs the paper's method only, without {' or '.join(beyond)}: "
                "use another backend"
            )
        self._roads = Roads(tables)

    def advance(self, chains: Chains, iterations: int) -> Chains:
        chains = chains.copy()
        for record in chains:
            chain = Chain(self._roads, record)
            for _ in range(iterations):
                if chain.finished:
                    break
                chain.iterate()
            chain.store(record)
        return chains


def _beyond_the_paper(tables: Tables) -> list[str]:
    header = tables.header
    features = {
        "the tuned preset": header["tuned"],
        "several vehicle types": header["types"] > 1,
        "several load dimensions": header["dimensions"] > 1,
        "limits on distance, duration or work": header["limited"],
        "optional customers": tables["customer_table"]["optional"].any(),
        "vehicle restrictions": header["restricted"],
    }
    return [name for name, present in features.items() if present]
