"""Batches of teams, and comparing the cuda engine with the cpu engine on them."""

from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.engines.protocol import ALL
from gpu_ialns.packing.layout import WEIGHT_ONE, differing_fields, from_words
from tests.engines.batches import start


def batch(problem, chains, preset="tuned", size=1):
    """Return tables and teams, with every operator of the preset equally likely."""
    packed, teams = start(problem, chains, seed=1, size=size, preset=preset)
    teams["chains"]["weights"] = WEIGHT_ONE * (teams["chains"]["weights"] > 0)
    teams["temperature"] //= 100  # so that some candidates are refused
    return packed.tables, teams


def assert_equals_cpu(engine, tables, teams, segments):
    """Compare every field after each segment, and return the last teams."""
    cpu = DirectCpuEngine(threads=1)
    cpu.prepare(tables, teams)
    engine.prepare(tables, teams)
    store = engine.store(teams)
    for iterations in segments:
        store.advance(iterations)
        teams = cpu.advance(teams, iterations)
        wrong = differing_fields(from_words(store.read(ALL, ALL), teams.dtype), teams)
        assert not wrong, wrong
    assert (teams["chains"]["total_uses"].sum(axis=-1) == 2 * sum(segments)).all()
    return teams
