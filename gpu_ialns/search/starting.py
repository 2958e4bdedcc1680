"""Starting a run on this machine's engine, or on a cluster's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.packing.links import PackedRoute, to_links
from gpu_ialns.packing.pack import Packed
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.search.population.formation import default_chains
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.run import Run, State
from gpu_ialns.search.settings import Settings


def first_state(
    packed: Packed, routes: list[PackedRoute], engine: Engine, settings: Settings, seconds: float
) -> State:
    tables = packed.tables
    chains = settings.chains or default_chains(engine, tables, settings)
    # Each of Ray's workers needs a team, but a run that can repeat must be the same everywhere.
    repeats = settings.chains and settings.iterations is not None
    population = Population.new(tables, 1 if repeats else getattr(engine, "workers", 1))
    size = population.formation.team_size(engine, tables, chains)
    plan, temperature = to_links(tables, routes), packed.paper_temperature
    teams = new_teams(tables, plan, temperature, chains, settings.seed, size)
    return State(teams, population, seconds=seconds)


@contextmanager
def started(
    settings: Settings, tables: Tables, start: Callable[[Engine], Run]
) -> Iterator[tuple[Run, list[str]]]:
    """The run, whose engine works inside this context, and notes that are complete at its end."""
    if settings.ray is None:
        yield with_engine(settings.backend, settings.threads, settings.device, start)
        return

    from gpu_ialns.engines.ray.engine import ray_engine

    with ray_engine(settings.ray, settings.backend, settings.threads, tables) as engine:
        yield start(engine), engine.notes
