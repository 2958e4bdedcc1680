"""The search with split orders, in rounds that share one budget. `Kind` lists them."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from pathlib import Path
from random import Random
from time import perf_counter

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.judge.check import check
from gpu_ialns.model import Plan, Problem, Progress, Result
from gpu_ialns.packing.kernel_files import has_library
from gpu_ialns.packing.pack import pack
from gpu_ialns.search import so_far
from gpu_ialns.search.balance import BALANCED, with_balance, without_balance
from gpu_ialns.search.checkpoint import Saver
from gpu_ialns.search.deadline import current_deadline
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.results import unsearched
from gpu_ialns.search.single_search import Search
from gpu_ialns.search.split import admission
from gpu_ialns.search.split.anneal import Stretch
from gpu_ialns.search.split.cutting import Cutter, vehicle_loads, without_lightest
from gpu_ialns.search.split.drafts import Draft, Orders, Pieces, Tour
from gpu_ialns.search.split.saving import State, as_arrays, saved_state
from gpu_ialns.search.split.schedule import INSTANT, Kind, Round, Schedule
from gpu_ialns.search.split.shifting import shifted
from gpu_ialns.search.tracing import Sample, chain_figures

Usual = Callable[[Search], Result]  # the search of a problem without split orders
FINE_CUTS = 4  # in each visit, for the usual search
EMPTYING_CHANCE = 0.3  # that a round which admits nobody begins with a vehicle fewer
JUDGINGS = 2  # of the plan that the usual search finds: as a draft, and as the result
NO_TIME = "Only orders too large for any vehicle were split: the time limit is too short for more."


def search_in_parts(search: Search, usual: Usual) -> Result:
    rounds = _Rounds(search, usual)
    with so_far.given_by(rounds.best_so_far):
        return rounds.run()


class _Rounds:
    def __init__(self, search: Search, usual: Usual) -> None:
        began = perf_counter()
        self.search, self.usual, settings = search, usual, search.settings
        self.orders = Orders(without_balance(search.problem), settings.objective)
        self.cutter, self.deadline = Cutter(self.orders), current_deadline()
        self.state = saved_state(search.saved, self.orders) if search.saved else self._first_state()
        self.began = began - self.state.seconds
        anneals = settings.preset == "tuned" and settings.backend not in ("jax", "serial")
        self.schedule = Schedule(self.orders, search, anneals and has_library())
        path, rows = search.checkpoint, search.problem.customers
        self.saver = Saver(Path(path), rows, search.whole, None) if path else None
        self.result = unsearched(self.state.best.plan, settings)
        self.plan_notes: list[str] = []
        self.engine: Engine | None = None

    def run(self) -> Result:
        state, saver = self.state, self.saver
        while not self.result.stopped:
            state.seconds = self._clock()
            if saver and saver.is_due():
                saver.write(as_arrays(state))
            before = replace(state, history=list(state.history))
            if (coming := self.schedule.next_round(state, self.deadline.left)) is None:
                break
            self._play(coming, Random(f"{self.search.settings.seed} {state.rounds}"))
            state.rounds, state.stage = state.rounds + 1, coming.kind
            # Under an iteration limit, a round that is cut short is made again when resumed.
            if saver and self.result.stopped and self.search.settings.iterations is not None:
                saver.write(as_arrays(before))
                saver = None
        state.seconds = self._clock()
        if saver:
            saver.write(as_arrays(state))
        return self._ended()

    def best_so_far(self, first_round: so_far.Source) -> Plan | None:
        """Return the best draft's plan, or that of the first round while there is no draft."""
        best = self.state.best
        return first_round() if best.cost == inf else self.orders.as_plan(best)

    def _first_state(self) -> State:
        orders, initial = self.orders, self.search.initial
        # Any plan is better than this one, whose reasons would take long to find.
        nothing = Draft([], orders.pieces([]), Plan((), (), (), inf), (inf, 0, 0, inf))
        if initial is None:
            return State(nothing, nothing)
        start = orders.judged(orders.tours_of(check(orders.problem, initial)))
        return State(start, nothing if start.plan.violations else start)

    def _play(self, coming: Round, random: Random) -> None:
        orders, current = self.orders, self.state.current
        if coming.kind is Kind.FIRST:
            waiting = vehicle_loads(orders, current.tours)
            self._search_as_usual(coming, orders.pieces(current.tours, waiting))
        elif coming.kind is Kind.UNSPLIT:
            self._search_as_usual(coming, orders.pieces([]))
        elif coming.kind is Kind.FINE:
            waiting = admission.waiting_pieces(orders, current, self.cutter, random)
            tours = self.cutter.cut(current, random, FINE_CUTS)
            self._search_as_usual(coming, orders.pieces(tours, waiting))
        elif coming.kind is Kind.BALANCE:
            self._search_as_usual(coming, self.state.best.pieces)
        else:
            self._anneal(coming, random)

    def _search_as_usual(self, coming: Round, pieces: Pieces) -> None:
        orders, state, problem = self.orders, self.state, pieces.parts.problem
        if coming.kind is Kind.FINE and self.schedule.anneals:
            problem = admission.ranked_problem(orders, pieces, admits=True)
        if balances := coming.kind is Kind.BALANCE:
            problem = with_balance(admission.ranked_problem(orders, pieces, admits=False))
        initial = pieces.judged().routes if pieces.routes else None
        whole, watch = (problem, coming.settings), self._watcher(coming)
        search = Search(*whole, self.search.tuning, initial, None, None, watch, whole)
        is_as_given = problem is pieces.parts.problem and not pieces.parts.amounts

        def tours_of(plan: Plan) -> list[Tour]:
            routes = ((route.vehicle_type, [s.row for s in route.stops]) for route in plan.routes)
            return orders.complete(pieces.tours(routes))

        with (
            self.deadline.within(None, 0 if is_as_given else JUDGINGS).in_force(),
            so_far.turned_by(lambda plan: orders.as_plan(orders.without_faults(tours_of(plan)))),
        ):
            found = self.usual(search)
        if coming.kind is Kind.FIRST:
            state.history += [self._overall(coming, now) for now in found.history[:-1]]
        tours = tours_of(found.plan)
        if is_as_given:  # It has just been judged.
            ranked = rank(problem, found.plan, orders.objective)
            draft = Draft(tours, orders.pieces(tours), found.plan, ranked)
        else:
            draft = self._tidied(tours) or orders.without_faults(tours)
        if balances and draft.rank[:2] <= state.best.rank[:2]:
            state.best = draft
            self.plan_notes += [note for note in found.plan.notes if note.startswith(BALANCED)]
        self._spend(coming, found)
        self._go_on_from(draft)
        state.current = state.best

    def _anneal(self, coming: Round, random: Random) -> None:
        orders, state, began = self.orders, self.state, perf_counter()
        if coming.anneal != state.anneal:
            state.current, state.anneal = state.best, coming.anneal
        admits = state.rounds % 2 == 0
        start = self._upset(admits, random) or state.current
        waiting = admission.waiting_pieces(orders, start, self.cutter, random) if admits else []
        pieces = orders.pieces(self.cutter.cut(start, random), waiting)
        favoured = admission.favoured(waiting, random)
        problem = admission.ranked_problem(orders, pieces, admits, favoured)

        run = self._stretch(coming, problem, pieces, random)
        found = run.result(state.best.plan)
        if not run.failed:
            # A round that changes who is served, or by how many, is kept only if that pays.
            is_trial = bool(waiting) or start is not state.current
            gain = 0.0 if is_trial else start.cost - state.best.cost
            if draft := self._tidied(orders.complete(pieces.tours(run.found(gain))), random):
                self._go_on_from(draft, must_gain=is_trial)
        self._spend(coming, found)
        self.schedule.overhead = perf_counter() - began - found.search_seconds

    def _upset(self, admits: bool, random: Random) -> Draft | None:
        """Now and then, return the current draft without a few orders, or without a vehicle."""
        orders, current, tours = self.orders, self.state.current, None
        if admits:
            tours = admission.released(orders, current, random)
        elif self.schedule.saves_vehicles and random.random() < EMPTYING_CHANCE:
            tours = without_lightest(orders, current.tours)
        return None if tours is None else self._sound(tours)

    def _stretch(self, coming: Round, problem: Problem, pieces: Pieces, random: Random) -> Stretch:
        """Return a round's run, once it has ended."""
        settings = replace(coming.settings, seed=random.getrandbits(62), trace=False)
        packed, watch = pack(problem, settings), self._watcher(coming)
        run = Stretch(packed, pieces.routes, self._engine(), settings, coming.temperature)
        run.end_within(max(self.schedule.seconds_left(self._clock(), self.deadline.left), INSTANT))
        run.search(watch)
        if self.search.settings.trace and not run.failed:
            figures = chain_figures(run.batch, packed.cost_scale)
            watch(Sample(**vars(run.progress()), figures=figures))
        return run

    def _tidied(self, tours: list[Tour], random: Random | None = None) -> Draft | None:
        """Return the tours with their pieces joined, and amounts shifted, as far as is feasible."""
        orders = self.orders
        joined = orders.joined(tours, anywhere=True)
        moved = shifted(orders, joined, random) if random else joined
        if moved is not joined and (draft := self._sound(orders.joined(moved, anywhere=True))):
            return draft
        return self._sound(joined) or self._sound(orders.joined(tours, anywhere=False))

    def _sound(self, tours: list[Tour]) -> Draft | None:
        draft = self.orders.judged(tours)
        return None if draft.plan.violations else draft

    def _go_on_from(self, draft: Draft, must_gain: bool = False) -> None:
        """Take a draft as the current one, even at a higher cost, unless it serves fewer."""
        state = self.state
        compared = slice(None if must_gain else -1)
        if draft.rank[compared] <= state.current.rank[compared] or state.current.plan.violations:
            state.current = draft
        if draft.rank < state.best.rank:
            state.best = draft
            state.history.append(self._now())

    def _spend(self, coming: Round, found: Result) -> None:
        state, before = self.state, self.result
        state.done += coming.settings.iterations or 0
        state.iterations += found.iterations
        state.chains = state.chains or found.chains
        self.result = replace(
            found if found.chains else before,
            stopped=found.stopped,
            load_seconds=before.load_seconds + found.load_seconds,
            notes=tuple(dict.fromkeys((*before.notes, *found.notes))),
        )

    def _engine(self) -> Engine:
        """Return the anneal's engine. Its rounds are too short for a GPU to be chosen unasked."""
        settings = self.search.settings
        if self.engine is None and settings.backend == "cuda":
            self.engine = with_engine("cuda", None, settings.device, lambda engine: engine)[0]
        self.engine = self.engine or DirectCpuEngine(settings.threads)
        return self.engine

    def _watcher(self, coming: Round) -> Callable[[Progress], object]:
        progress = self.search.progress
        return lambda now: progress and progress(self._overall(coming, now, self._clock()))

    def _overall(self, coming: Round, now: Progress, seconds: float | None = None) -> Progress:
        """Return a round's progress as that of the whole search."""
        state = self.state
        seconds = state.seconds + now.seconds if seconds is None else seconds
        done = state.done + now.fraction * (coming.settings.iterations or 0)
        best = now if coming.kind is Kind.FIRST else self._now()
        return replace(
            now,
            seconds=seconds,
            iterations=state.iterations + now.iterations,
            fraction=self.schedule.fraction(done, seconds),
            cost=best.cost,
            vehicles=best.vehicles,
            unserved=best.unserved,
        )

    def _now(self) -> Progress:
        state, seconds = self.state, self._clock()
        fraction = self.schedule.fraction(state.done, seconds)
        _, unserved, _, cost = state.best.rank
        return Progress(seconds, state.iterations, fraction, cost, len(state.best.tours), unserved)

    def _clock(self) -> float:
        return perf_counter() - self.began - self.result.load_seconds

    def _ended(self) -> Result:
        state, result, end = self.state, self.result, self._now()
        end = end if result.stopped else replace(end, fraction=1.0)
        if self.search.progress and not result.stopped:
            self.search.progress(end)
        failure = [self.saver.failure] if self.saver and self.saver.failure else []
        is_cut_short = state.stage == Kind.FIRST and self.search.settings.iterations is None
        remarks = [NO_TIME] if is_cut_short and not result.stopped else []
        return replace(
            result,
            plan=self.orders.as_plan(state.best, self.plan_notes),
            history=(*state.history, end),
            seed=self.search.settings.seed,
            iterations=state.iterations,
            search_seconds=end.seconds,
            notes=(*result.notes, *remarks, *failure),
        )
