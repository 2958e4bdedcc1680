"""Starting and comparing batches of chains."""

import jax
import numpy as np

from gpu_ialns.engines.cpu import CpuEngine
from gpu_ialns.engines.links import to_routes
from gpu_ialns.engines.pure_jax import JaxEngine
from gpu_ialns.search.chains import new_chains
from gpu_ialns.search.construction import first_plan
from gpu_ialns.search.packing import pack
from gpu_ialns.search.settings import Settings


def start(problem, count=1, seed=0, **settings):
    packed = pack(problem, Settings(**settings))
    return packed, new_chains(packed, first_plan(packed.tables), count, seed)


def prepared(engine, packed, chains):
    # On the CPU, code for lockstep is only ever tested, and optimising it takes far longer.
    jax.config.update("jax_disable_most_optimizations", getattr(engine, "lockstep", False))
    try:
        engine.prepare(packed.tables, chains)
    finally:
        jax.config.update("jax_disable_most_optimizations", False)
    return engine


def kernel():
    return CpuEngine(threads=1)


def jax_engine(lockstep=False):
    """In lockstep, it runs on the CPU the code that it would run on an accelerator."""
    engine = JaxEngine("cpu")
    engine.lockstep = lockstep
    return engine


def differences(chains, others):
    """The fields that differ. Each engine counts its own work, which `paper` does not use."""
    names = set(chains.dtype.names) - {"work"}
    return sorted(name for name in names if not np.array_equal(chains[name], others[name]))


def judged(packed, links):
    return packed.judged(to_routes(packed.tables, links))
