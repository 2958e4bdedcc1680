"""Starting and comparing batches of teams."""

import pytest

from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.engines.pure_jax.engine import JaxEngine
from gpu_ialns.packing.construction import first_plan
from gpu_ialns.packing.layout import WEIGHT_ONE, differing_fields
from gpu_ialns.packing.links import to_links, to_routes
from gpu_ialns.packing.pack import pack
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool, price_absences
from gpu_ialns.search.settings import Settings

SEEDS = [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 40))]


def start(problem, chains=1, seed=0, size=1, **settings):
    packed = pack(problem, Settings(**settings))
    plan = to_links(packed.tables, first_plan(packed))
    return packed, new_teams(packed.tables, plan, packed.paper_temperature, chains, seed, size)


def in_mid_search(problem, chains, size, temperature=0.5):
    """Return a start with every operator equally likely, and missing customers at a soft price."""
    packed, teams = start(problem, chains, seed=1, size=size)
    teams["chains"]["weights"] = WEIGHT_ONE * (teams["chains"]["weights"] > 0)
    scale = cost_scale(packed.tables, teams["best"][0])
    cool(teams, scale, temperature, temperature, 0)
    price_absences(packed.tables, teams, scale, soft=True)
    return packed, teams


def prepared(engine, packed, teams):
    engine.prepare(packed.tables, teams)
    return engine


def kernel():
    return DirectCpuEngine(threads=1)


def jax_engine(lockstep=False):
    """Return the jax engine on the CPU. In lockstep it runs the code meant for an accelerator."""
    engine = JaxEngine("cpu")
    engine.lockstep = lockstep
    return engine


def differences(teams, others):
    """Return the fields that differ, but for `work`, which each engine counts its own way."""
    return [name for name in differing_fields(teams, others) if name != "chains.work"]


def judged(packed, links):
    return packed.judged(to_routes(packed.tables, links))
