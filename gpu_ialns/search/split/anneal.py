"""A stretch of an anneal that goes on through many cuts."""

from dataclasses import replace

import numpy as np

from gpu_ialns.engines.protocol import Engine, HostWork
from gpu_ialns.model import Plan, Result
from gpu_ialns.packing.construction import quick_plan
from gpu_ialns.packing.layout import OPERATORS, UNTIMED, Ints
from gpu_ialns.packing.links import PackedRoute, to_links, to_routes
from gpu_ialns.packing.pack import Packed
from gpu_ialns.packing.rule_tables import all_reload_depots
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import new_teams
from gpu_ialns.search.best import cost_scale
from gpu_ialns.search.population.cooling import cool
from gpu_ialns.search.population.cover_timing import Covering
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.results import operator_stats, unsearched
from gpu_ialns.search.run import Run, State
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning

TAILS_RARER = 8  # times; full trips can seldom exchange their ends


class Stretch(Run):
    """A run at one temperature, which is a multiple of the cost of a leg between two orders."""

    def __init__(
        self,
        packed: Packed,
        routes: list[tuple[int, list[int]]],
        engine: Engine,
        settings: Settings,
        temperature: float,
    ) -> None:
        plan = _links(packed, routes)
        if settings.destroy is None:  # A round is too short for the weights to adapt.
            packed.tables.header["priors"][OPERATORS.index("tails")] //= TAILS_RARER
        state = _first_state(packed, plan, engine, settings)
        engine.prepare(packed.tables, state.teams)
        super().__init__(packed, engine, state, settings)
        self.first_rank = self.batch.best.rank
        cool(self.batch, _leg_cost(packed.tables, plan), temperature, temperature, 0)

    def _begin_round(self, covering: Covering, least_call: float) -> HostWork | None:
        self._state.budget.round_end = self.settings.iterations or 2**62
        return None

    def result(self, plan: Plan) -> Result:
        """Return the run's effort, beside a plan that the caller has judged."""
        end, teams = self.progress(), self.state().teams
        return replace(
            unsearched(plan, self.settings, stopped=self.stopped or self.failed),
            operators=operator_stats(teams),
            backend=self.engine.name,
            chains=self.batch.chains,
            iterations=end.iterations,
            search_seconds=end.seconds,
            notes=tuple(self.notes),
        )

    def found(self, gain: float) -> list[tuple[int, list[int]]]:
        """Return the best routes if they have gained more than this, or else the current ones."""
        best, (shortfall, cost) = self.batch.best, self.first_rank
        if best.rank < (shortfall, cost - gain * self.packed.cost_scale - 1):
            plan = best.plan
        else:
            plan = self.batch.plans("current")[self.batch.merits("current").argmin()]
        return self.packed.typed_rows(to_routes(self.packed.tables, plan))


def _links(packed: Packed, routes: list[tuple[int, list[int]]]) -> Ints:
    """Return the routes as the kernel takes them.

    Rounding the pieces' times up may make a route late, which only the kernel with rules mends.
    """
    tables = packed.tables
    number = dict(zip(packed.rows.tolist(), range(len(packed.rows)), strict=True))
    number |= {row: ~k for k, row in enumerate(all_reload_depots(packed.problem))}
    given = [PackedRoute(kind, tuple(number[row] for row in rows)) for kind, rows in routes]
    is_sound = tables.has_rules or tables.header["times"] == UNTIMED
    return to_links(tables, given if is_sound else quick_plan(packed, given))


def _leg_cost(tables: Tables, plan: Ints) -> float:
    """Return the plan's cost scale, without the legs between the pieces of one visit."""
    following = plan[: tables.customers]
    inner = np.flatnonzero(
        (following < tables.customers) & (following != np.arange(len(following)))
    )
    moves = np.count_nonzero(tables.distance[inner, following[inner]])
    return cost_scale(tables, plan) * (len(inner) / moves if moves else 1)


def _first_state(packed: Packed, plan: Ints, engine: Engine, settings: Settings) -> State:
    """Return chains that all work on one plan, where the problem is large enough for that."""
    tables, population = packed.tables, Population.new(packed.tables, Tuning())
    parallel = engine.parallel_chains(tables)
    chains = settings.chains or (
        population.sizing.default_chains(engine, tables, settings) if tables.is_large else parallel
    )
    size = population.sizing.team_size(engine, tables, chains)
    return State(new_teams(tables, plan, 0, chains, settings.seed, size), population)
