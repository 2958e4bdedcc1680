"""The plans that a job hands in while it searches."""

from time import monotonic
from typing import Any

from gpu_ialns.model import Plan, Problem, Result
from gpu_ialns.model.rules import BALANCE
from gpu_ialns.model.usage import rules_of
from gpu_ialns.search.ranking import rank
from gpu_ialns.search.so_far import best_so_far
from gpu_ialns.server.jobs.kind import Draft
from gpu_ialns.server.programs import solve
from gpu_ialns.server.worker import Report

LEAST_INTERVAL = 1.0  # seconds between drafts
TIME_SHARE = 0.02  # of the search that judging and writing drafts may take


class Drafter:
    def __init__(self, solving: solve.Solving, problem: Problem, report: Report) -> None:
        self._solving, self._problem, self._report = solving, problem, report
        self._due, self._drafted = 0.0, tuple[float, ...]()

    def report(self, update: Any) -> bool:
        """Pass an update on, and a draft too if one is due and the search has a new best plan."""
        if update and (now := update.get("search")) and (began := monotonic()) > self._due:
            figures = now["unserved"], now["vehicles"], now["cost"]
            if figures != self._drafted and (plan := best_so_far()) is not None:
                self._report(self._draft(plan, now["fraction"]))
                interval = max(LEAST_INTERVAL, (monotonic() - began) / TIME_SHARE)
                self._due, self._drafted = began + interval, figures
        return self._report(update)

    def last(self, result: Result) -> Draft:
        fraction = result.history[-1].fraction if result.stopped and result.history else 1.0
        return self._draft(result.plan, fraction, result)

    def _draft(self, plan: Plan, fraction: float, result: Result | None = None) -> Draft:
        solving, problem = self._solving, self._problem
        text = solve.answer(solving, problem, plan, result)
        # These pay for more than the plan's cost shows, so the plan of the longer search wins.
        if BALANCE in rules_of(problem) or "like" in solving.arguments:
            return Draft(text, (-fraction,))
        objective = solving.query.get("objective", "cost")
        return Draft(text, (bool(plan.violations), *map(float, rank(problem, plan, objective))))
