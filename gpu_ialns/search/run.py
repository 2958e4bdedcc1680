"""A search under way: the batch, its budget and its clock."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from time import perf_counter

from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.engines.protocol import Engine, HostWork
from gpu_ialns.model import EngineError, Plan, Progress
from gpu_ialns.packing.layout import Teams
from gpu_ialns.packing.links import to_routes
from gpu_ialns.packing.pack import Packed
from gpu_ialns.packing.ranks import best_first
from gpu_ialns.search.batch import Batch
from gpu_ialns.search.budget import FEWEST_LONG_ROUNDS, Budget
from gpu_ialns.search.population.cover_timing import Covering, StoppedError
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tracing import Sample, Sampler, chain_figures


@dataclass
class State:
    """All that a run needs to go on. It is consistent between any two segments."""

    teams: Teams
    population: Population
    budget: Budget = field(default_factory=Budget)
    history: list[Progress] = field(default_factory=list)
    seconds: float = 0.0  # of the time limit that have gone


class Run:
    def __init__(self, packed: Packed, engine: Engine, state: State, settings: Settings) -> None:
        self._began = perf_counter() - state.seconds
        self.packed, self.engine, self._state, self.settings = packed, engine, state, settings
        self._ends = settings.seconds  # on the run's own clock
        self.stopped = self.failed = False
        self.notes: list[str] = []
        self.batch = Batch(packed.tables, engine, state.teams)
        self._sampler = Sampler(settings) if settings.trace else None
        self._figures: dict[str, float] = {}  # for the trace, until they are reported

    def state(self) -> State:
        """Return the state, with the teams read from their engine unless that has failed."""
        if not self.failed:
            try:
                self._state.teams = self.batch.whole()
            except EngineError as error:
                self._fail(error)
        return self._state

    def end_within(self, seconds: float) -> None:
        """End the search by then, whatever its budget. A timed one cools that much sooner."""
        self._ends = min(self._ends, self._clock() + seconds)
        if self.settings.iterations is None:
            self.settings = self.settings.lasting(self._ends)

    def search(self, watch: Callable[[Progress], object]) -> None:
        """Spend the budget, unless `watch` returns True first."""
        budget, settings = self._state.budget, self.settings

        def should_stop() -> bool:
            if not self.stopped:
                now, figures, self._figures = self.progress(), self._figures, {}
                self.stopped = bool(watch(Sample(**vars(now), figures=figures) if figures else now))
            return self.stopped

        timed, tuning = settings.iterations is None, self._state.population.tuning
        covering = Covering(
            tuning, timed, settings.threads or usable_cores(), should_stop, self.notes
        )
        with closing(covering), suppress(StoppedError):
            while not should_stop() and not self._is_over():
                try:
                    self._run_segment(covering)
                except EngineError as error:
                    if not budget.done:
                        raise
                    self._fail(error)

    def _run_segment(self, covering: Covering) -> None:
        budget = self._state.budget
        # An empty segment changes nothing if it follows another segment, and not a population step.
        if budget.is_empty_due():
            budget.spend_empty(self._timed(0))
            if self._is_over():
                return
        least_call = min(self.engine.round_seconds, self.settings.seconds / FEWEST_LONG_ROUNDS)
        work = self._begin_round(covering, least_call) if budget.done == budget.round_end else None
        iterations = budget.next_segment(self._ends - self._clock(), least_call)
        if self._sampler:
            iterations = min(iterations, self._sampler.longest_segment(budget, least_call))
        budget.spend(iterations, self._timed(iterations, work))
        sampler, seconds = self._sampler, self._state.seconds
        if sampler and (sampler.is_due(budget.done, seconds) or self._is_over()):
            self._figures = chain_figures(self.batch, self.packed.cost_scale)

    def _timed(self, iterations: int, meanwhile: HostWork | None = None) -> float:
        """Run a segment, and return the seconds that it took."""
        before = self._clock()
        self.batch.advance(iterations, meanwhile)
        return self._clock() - before

    def _fail(self, error: EngineError) -> None:
        self.failed = True
        self.notes.append(f"The search ended early, as its engine failed: {error}")

    def _clock(self) -> float:
        self._state.seconds = perf_counter() - self._began
        return self._state.seconds

    def _fraction(self) -> float:
        """Return where the schedule stands. Convergence hastens it, until a new best is found."""
        return max(self._spent(), self._convergence())

    def _spent(self) -> float:
        return self._state.budget.fraction(self.settings, self._state.seconds)

    def _convergence(self) -> float:
        history, customers = self._state.history, self.packed.tables.customers
        if not (self.settings.may_end_early and self.settings.preset == "tuned" and history):
            return 0.0
        return self._state.budget.convergence(customers, self.batch.chains, history[-1].iterations)

    def _is_over(self) -> bool:
        is_spent = self._fraction() >= 1 or self._state.seconds >= self._ends
        return self.failed or is_spent or bool(self.batch["finished"].all())

    def _begin_round(self, covering: Covering, least_call: float) -> HostWork | None:
        """Take the population step, and return the host's work for while the engine runs."""
        budget, population = self._state.budget, self._state.population
        if self.settings.preset == "paper":
            budget.round_end = self.settings.iterations or 2**62
            return None
        wanted = population.step(self.batch, self._fraction(), covering)
        budget.begin_round(self.settings, wanted, least_call)
        return partial(population.work_ahead, self.batch)

    def progress(self) -> Progress:
        """Return the run's progress, which joins the history if its best plan is new."""
        batch, best, history = self.batch, self.batch.best, self._state.history
        cost, unserved = best.cost / self.packed.cost_scale, best.unserved
        seconds, iterations = self._clock(), int(batch["iteration"].sum()) * batch.size
        now = Progress(seconds, iterations, self._spent(), cost, best.routes, unserved)
        if not history or (history[-1].cost, history[-1].unserved) != (cost, unserved):
            history.append(now)
        return replace(now, fraction=1.0) if self._convergence() >= 1 else now

    def best_plan(self) -> Plan:
        """Return the best plan that the judge passes; failing that, the routes that it passes."""
        teams = self._state.teams
        runners_up = teams["best"][best_first(teams)[:16]]
        for links in (self.batch.best.plan, *runners_up):
            plan = self.packed.judged(to_routes(self.packed.tables, links))
            if not plan.violations:
                return plan
        return self.packed.without_faults(plan)
