"""The outcomes of several problems in JSON's types."""

from collections.abc import Iterable
from typing import Any

from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.planning.many import Outcome

FORMAT = "gpu-ialns-plans"
VERSION = 1
STATUSES = ("feasible", "incomplete", "failed", "skipped")


def outcomes_to_dict(outcomes: Iterable[tuple[Outcome, dict[str, Any]]]) -> dict[str, Any]:
    """Return the document of these outcomes, each of which comes with its caller's own keys."""
    entries = [own | _entry(outcome) for outcome, own in outcomes]
    return {"format": FORMAT, "version": VERSION, "problems": entries}


def status_of(outcome: Outcome) -> str:
    if outcome.result is None:
        return "skipped" if outcome.error is None else "failed"
    return "feasible" if outcome.result.feasible else "incomplete"


def _entry(outcome: Outcome) -> dict[str, Any]:
    problem, result = outcome.problem, outcome.result
    return {
        "status": status_of(outcome),
        "error": None if outcome.error is None else str(outcome.error),
        "plan": plan_to_dict(problem, result.plan, result) if problem and result else None,
    }
