"""A search under way: the batch, its budget and its clock."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.links import count_routes, missing, to_routes
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.result import Progress
from gpu_ialns.search.budget import Budget
from gpu_ialns.search.packing import Packed
from gpu_ialns.search.population import Population
from gpu_ialns.search.settings import Settings


class Run:
    def __init__(
        self, packed: Packed, engine: Engine, chains: Chains, settings: Settings, spent: float
    ) -> None:
        """`spent` is how many seconds of the time limit have gone already."""
        self._began = perf_counter() - spent
        self.packed, self.engine, self.settings = packed, engine, settings
        self.chains = engine.advance(chains, 0)
        self.budget = Budget(settings)
        self.population = Population(packed.tables) if settings.preset == "tuned" else None
        self.history: list[Progress] = []

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def search(self, should_stop: Callable[[Progress], object]) -> bool:
        """Spend the budget. Returns whether `should_stop` ended the run before that."""
        budget = self.budget
        while not should_stop(self.progress()):
            if budget.fraction(self.seconds) >= 1 or self.chains["finished"].all():
                return False
            if budget.done == budget.round_end:
                budget.begin_round()
                if self.population:
                    left = self.settings.seconds - self.seconds
                    self.population.step(self.chains, budget.fraction(self.seconds), left)
            iterations, before = budget.next_segment(self.seconds), self.seconds
            self.chains = self.engine.advance(self.chains, iterations)
            budget.spend(iterations, self.seconds - before)
        return True

    def progress(self) -> Progress:
        """The state of the run, which joins the history if its best plan is new."""
        tables = self.packed.tables
        leader = self.chains[self.chains["best_cost"].argmin()]
        vehicles = int(count_routes(tables, leader["best"]))
        unserved = int(missing(tables, leader["best"]).sum())
        ranking = unserved * tables.header["missing_cost"] + vehicles * tables.header["route_cost"]
        now = Progress(
            seconds=self.seconds,
            iterations=int(self.chains["iteration"].sum()),
            fraction=self.budget.fraction(self.seconds),
            cost=float(leader["best_cost"] - ranking) / self.packed.cost_scale,
            vehicles=vehicles,
            unserved=unserved,
        )
        last = self.history[-1] if self.history else None
        if last is None or (last.cost, last.vehicles, last.unserved) != (
            now.cost,
            vehicles,
            unserved,
        ):
            self.history.append(now)
        return now

    def best_plan(self) -> Plan:
        """The best plan that the judge passes."""
        for chain in self.chains["best_cost"].argsort(kind="stable"):
            routes = to_routes(self.packed.tables, self.chains["best"][chain])
            plan = self.packed.judged(routes)
            if not plan.violations:
                return plan
        faulty = {violation.vehicle for violation in plan.violations}
        sound = replace(plan, routes=tuple(r for r in plan.routes if r.vehicle not in faulty))
        return self.packed.judged(self.packed.routes_of(sound))
