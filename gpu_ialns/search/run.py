"""A search under way: the batch, its budget and its clock."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from time import perf_counter

from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.links import count_routes, missing, to_routes
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.model.errors import EngineError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.result import Progress
from gpu_ialns.search.budget import Budget
from gpu_ialns.search.covering import BackgroundCovering, Covering, InlineCovering, StoppedError
from gpu_ialns.search.packing import Packed
from gpu_ialns.search.population import Population
from gpu_ialns.search.settings import Settings


@dataclass
class State:
    """All that a run needs to go on. It is whole between any two segments."""

    chains: Chains
    population: Population
    budget: Budget = field(default_factory=Budget)
    history: list[Progress] = field(default_factory=list)
    seconds: float = 0.0  # of the time limit that have gone


class Run:
    def __init__(self, packed: Packed, engine: Engine, state: State, settings: Settings) -> None:
        self._began = perf_counter() - state.seconds
        self.packed, self.engine, self.state, self.settings = packed, engine, state, settings
        self.stopped = False
        self.notes: list[str] = []
        state.chains = engine.advance(state.chains, 0)

    def search(self, watch: Callable[[Progress], object]) -> None:
        """Spend the budget, unless `watch` returns True first."""
        state, settings = self.state, self.settings

        def should_stop() -> bool:
            self.stopped = self.stopped or bool(watch(self.progress()))
            return self.stopped

        timed = settings.iterations is None
        covering = BackgroundCovering() if timed else InlineCovering(should_stop)
        slowest = min(getattr(self.engine, "round_seconds", 0.0), settings.seconds / 20)
        with closing(covering), suppress(StoppedError):
            while not should_stop() and not self._is_over():
                if state.budget.done == state.budget.round_end:
                    self._begin_round(covering, slowest)
                before = self._clock()
                iterations = state.budget.next_segment(settings.seconds - before, slowest)
                try:
                    state.chains = self.engine.advance(state.chains, iterations)
                except EngineError as error:
                    if not state.budget.done:
                        raise
                    self.notes.append(f"The search ended early, as its engine failed: {error}")
                    return
                state.budget.spend(iterations, self._clock() - before)

    def _clock(self) -> float:
        self.state.seconds = perf_counter() - self._began
        return self.state.seconds

    def _fraction(self) -> float:
        return self.state.budget.fraction(self.settings, self.state.seconds)

    def _is_over(self) -> bool:
        return self._fraction() >= 1 or bool(self.state.chains["finished"].all())

    def _begin_round(self, covering: Covering, slowest: float) -> None:
        state, tables = self.state, self.packed.tables
        if self.settings.preset == "paper":
            state.budget.round_end = self.settings.iterations or 2**62
            return
        state.population.step(tables, state.chains, self._fraction(), covering)
        state.budget.begin_round(self.settings, state.population.round_length(tables), slowest)

    def progress(self) -> Progress:
        """The state of the run, which joins the history if its best plan is new."""
        tables, chains, history = self.packed.tables, self.state.chains, self.state.history
        leader = chains[chains["best_cost"].argmin()]
        vehicles = int(count_routes(tables, leader["best"]))
        unserved = int(missing(tables, leader["best"]).sum())
        ranking = unserved * tables.header["missing_cost"] + vehicles * tables.header["route_cost"]
        cost = float(leader["best_cost"] - ranking) / self.packed.cost_scale
        seconds, iterations = self._clock(), int(chains["iteration"].sum())
        now = Progress(seconds, iterations, self._fraction(), cost, vehicles, unserved)
        if not history or (history[-1].cost, history[-1].unserved) != (cost, unserved):
            history.append(now)
        return now

    def best_plan(self) -> Plan:
        """The best plan that the judge passes; failing that, the routes that it passes."""
        chains = self.state.chains
        for chain in chains["best_cost"].argsort(kind="stable")[:16]:
            plan = self.packed.judged(to_routes(self.packed.tables, chains["best"][chain]))
            if not plan.violations:
                return plan
        faulty = {violation.vehicle for violation in plan.violations}
        routes = [route for route in plan.routes if route.vehicle not in faulty]
        return self.packed.judged(self.packed.packed_routes(routes))
