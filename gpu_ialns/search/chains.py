"""A new batch of chains."""

import numpy as np

from gpu_ialns.engines.layout import TEMPERATURE_ONE, Chains
from gpu_ialns.engines.links import PackedRoute, to_links
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.model.errors import InputError
from gpu_ialns.search.packing import Packed
from gpu_ialns.search.population import FEWEST_ANNEALS, anneal_length
from gpu_ialns.search.settings import Settings

PAPER_TEMPERATURE = 500
MAX_TEMPERATURE = 2**47  # times -ln u, it must fit an int64
MAX_BATCH_BYTES = 4 << 30
USUAL_RATE = 200_000  # iterations a second on one core
ANNEALS_A_CHAIN = 25
MOST_CHAINS_A_CORE = 16
GPU_CHAINS = 1024


def default_chains(engine: Engine, settings: Settings, customers: int) -> int:
    """Enough to fill the hardware; on a CPU more, as long as each still gets many anneals."""
    if engine.parallel_chains >= GPU_CHAINS or settings.preset == "paper":
        return engine.parallel_chains
    iterations = (
        USUAL_RATE * settings.seconds if settings.iterations is None else settings.iterations
    )
    anneals = iterations / anneal_length(customers)
    a_core = anneals / ANNEALS_A_CHAIN if anneals * engine.parallel_chains >= FEWEST_ANNEALS else 1
    return engine.parallel_chains * int(np.clip(a_core, 1, MOST_CHAINS_A_CORE))


def new_chains(packed: Packed, routes: list[PackedRoute], count: int, seed: int) -> Chains:
    """All start from the same routes. Chain k's random numbers depend on the seed and k alone."""
    tables, header = packed.tables, packed.tables.header
    if count > (most := MAX_BATCH_BYTES // tables.chain_dtype.itemsize):
        raise InputError(f"chains: {count:,} do not fit in memory; {most:,} is the most")
    chains = np.zeros(count, tables.chain_dtype)
    chains["current"] = chains["best"] = to_links(tables, routes)
    chains["best_cost"] = np.iinfo(np.int64).max
    temperature = PAPER_TEMPERATURE * packed.cost_scale * TEMPERATURE_ONE
    chains["temperature"] = min(round(temperature), MAX_TEMPERATURE)
    chains["price"] = header["missing_cost"]
    chains["weights"] = header["priors"]
    chains["key"] = np.random.SeedSequence(seed).generate_state(count)
    chains["route_limit"] = header["routes"]
    chains["q"] = header["q_levels"][1]
    chains["kept_seed"] = -1
    return chains
