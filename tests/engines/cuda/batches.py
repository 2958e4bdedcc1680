"""Batches of chains, and comparing the cuda engine with the cpu engine on them."""

import numpy as np

from gpu_ialns.engines.cpu import CpuEngine
from gpu_ialns.engines.layout import WEIGHT_ONE
from gpu_ialns.search.chains import new_chains
from gpu_ialns.search.construction import first_plan
from gpu_ialns.search.packing import pack
from gpu_ialns.search.settings import Settings


def batch(problem, count, preset="tuned"):
    """Tables and chains, with every operator of the preset equally likely."""
    packed = pack(problem, Settings(preset=preset))
    chains = new_chains(packed, first_plan(packed.tables, ()), count, seed=1)
    chains["weights"] = WEIGHT_ONE * (chains["weights"] > 0)
    chains["temperature"] //= 100  # so that some candidates are refused
    return packed.tables, chains


def assert_same(found, expected):
    for field in expected.dtype.names:
        np.testing.assert_array_equal(found[field], expected[field], err_msg=field)


def assert_equals_cpu(engine, tables, chains, segments):
    """Returns the chains after the last segment."""
    cpu = CpuEngine(threads=1)
    cpu.prepare(tables, chains)
    engine.prepare(tables, chains)
    for iterations in segments:
        before = chains.copy()
        found = engine.advance(chains, iterations)
        assert_same(chains, before)
        chains = cpu.advance(chains, iterations)
        assert_same(found, chains)
    assert (chains["total_uses"].sum(axis=1) == 2 * sum(segments)).all()
    return chains
