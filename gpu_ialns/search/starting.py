"""Starting a run on this machine's engine, or on a cluster's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.hybrid.engine import HybridEngine
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.pack import Packed
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.plain.alone import PlainRun
from gpu_ialns.search.plain.schedule import is_short, suits_packed
from gpu_ialns.search.population.cooling import cool
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.population.schedule import Phase
from gpu_ialns.search.run import Run, State
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning


def first_run(
    packed: Packed, plan: Ints, engine: Engine, settings: Settings, tuning: Tuning, seconds: float
) -> Run:
    """Return a run from this plan, of whose time so many seconds have gone."""
    tables = packed.tables

    def first_state(engine: Engine) -> State:
        # Each of Ray's workers needs a team, but a run that can repeat must be the same everywhere.
        repeats = settings.chains and settings.iterations is not None
        population = Population.new(tables, tuning, 1 if repeats else getattr(engine, "workers", 1))
        chains = settings.chains or population.sizing.default_chains(engine, tables, settings)
        size = population.sizing.team_size(engine, tables, chains)
        teams = new_teams(tables, plan, packed.paper_temperature, chains, settings.seed, size)
        if settings.preset == "tuned":  # Rounds set their own, but engines are timed at this one.
            cool(teams, cost_scale(tables, plan), *tuning.short_cooling, part=0.5)
        return State(teams, population, seconds=seconds)

    state = first_state(engine)
    engine.prepare(tables, state.teams)
    # Under an iteration limit the chains never depend on a measurement, so the plan repeats.
    if isinstance(engine, HybridEngine) and not settings.chains and settings.iterations is None:
        narrow = first_state(engine.cpu)
        gain = engine.split.rate / engine.cpu_rate(narrow.teams)
        if not engine.split.on_gpu or gain < tuning.gpu_margin:
            engine.notes.append(
                "The GPU was measured on this problem, and was not clearly faster than the cores. "
                "The cpu engine ran instead."
            )
            return Run(packed, engine.cpu, narrow, settings)
    return Run(packed, engine, state, settings)


def plain_chains(engine: Engine, tables: Tables, settings: Settings, tuning: Tuning) -> int:
    """Return a plain anneal's chains, or 0 if this engine's default ones call for a population."""
    if settings.chains and (settings.ray is None or settings.iterations is not None):
        return settings.chains
    parallel = engine.parallel_chains(tables)
    is_local_cpu = settings.ray is None and parallel <= tuning.gpu_above
    suits = is_short(settings, tuning, parallel) and suits_packed(tables, settings, parallel)
    return parallel if is_local_cpu and suits else 0


def plain_run(
    packed: Packed,
    plan: Ints,
    engine: Engine,
    settings: Settings,
    tuning: Tuning,
    seconds: float,
    chains: int,
) -> Run:
    """Return a plain anneal from this plan, of whose time so many seconds have gone."""
    teams = new_teams(packed.tables, plan, 0, chains, settings.seed)
    population = Population.new(packed.tables, tuning)
    population.schedule.phase = Phase.PLAIN_ANNEAL
    return resumed_run(packed, plan, engine, settings, State(teams, population, seconds=seconds))


def resumed_run(
    packed: Packed, plain_start: Ints | None, engine: Engine, settings: Settings, state: State
) -> Run:
    """Return a run that goes on. A plain anneal whose budget has grown becomes a population."""
    engine.prepare(packed.tables, state.teams)
    schedule = state.population.schedule
    if schedule.phase is Phase.PLAIN_ANNEAL:
        if plain_start is not None:
            return PlainRun(packed, engine, state, settings, plain_start)
        schedule.phase = Phase.ELIMINATION
    return Run(packed, engine, state, settings)


@contextmanager
def started(
    settings: Settings, tables: Tables, start: Callable[[Engine], Run]
) -> Iterator[tuple[Run, list[str]]]:
    """Yield the run, whose engine works only in this context, and notes, complete at its end."""
    if settings.ray is None:
        yield with_engine(settings.backend, settings.threads, settings.device, start)
        return

    from gpu_ialns.engines.ray.engine import ray_engine

    with ray_engine(settings.ray, settings.backend, settings.threads, tables) as engine:
        yield start(engine), engine.notes
