"""Several searches that answer one question, and share its settings and its time limit."""

from dataclasses import replace
from typing import Any

from gpu_ialns.model import Plan, Problem, Result
from gpu_ialns.model.usage import rules_of
from gpu_ialns.search.balance import without_balance
from gpu_ialns.search.deadline import current_deadline
from gpu_ialns.search.settings import Callback, Settings
from gpu_ialns.search.solve import solve

SHORTEST_SEARCH = 1e-3  # seconds; with no time left, a search still returns its first plan


class Searches:
    def __init__(self, settings: dict[str, Any], progress: Callback) -> None:
        self.settings = Settings(**settings)
        # The caller judges the plan once more, as a plan for its own problem.
        self.deadline = current_deadline().within(self.settings.time_limit, judgings=1)
        self.progress = progress
        self.results: list[Result] = []

    @property
    def stopped(self) -> bool:
        return any(result.stopped for result in self.results)

    def run(self, problem: Problem, initial: Plan | None, share: float, **changes: Any) -> Result:
        """Search for this share of the time that is left, or for the given iterations."""
        settings = self.settings
        if settings.iterations is None:
            left = settings.seconds - sum(result.search_seconds for result in self.results)
            settings = settings.lasting(max(share * min(left, self.deadline.left), SHORTEST_SEARCH))
        progress = (lambda _: True) if self.stopped else self.progress
        with self.deadline.in_force():
            result = solve(problem, **vars(settings) | changes, initial=initial, progress=progress)
        self.results.append(result)
        return result

    def brief(self, problem: Problem, initial: Plan, iterations: int = 100, **changes: Any) -> Plan:
        """Return the plan of a very short search. With no iterations, it only repairs `initial`."""
        problem = without_balance(problem)
        changes |= {"time_limit": None, "iterations": iterations, "chains": 2}
        if self.settings.backend == "jax" and rules_of(problem):  # It has only the plain rules.
            changes["backend"] = "cpu"
        return self.run(problem, initial, 0, **changes).plan

    def total(self) -> Result:
        """Return the last result, with the iterations and seconds of all."""
        return replace(
            self.results[-1],
            iterations=sum(result.iterations for result in self.results),
            load_seconds=sum(result.load_seconds for result in self.results),
            search_seconds=sum(result.search_seconds for result in self.results),
            stopped=self.stopped,
        )
