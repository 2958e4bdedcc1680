"""`/solve`: a JSON problem, alone or with plans to start from and to resemble."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.model import Plan, Problem, Result
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.search.solve import solve
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, check_search, load_json, search_arguments
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.programs.envelope import LOCKS, PLAN, PROBLEM, Envelope, Within, documented
from gpu_ialns.server.programs.given import GivenPlan, GivenProblem, with_notes
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

_ENVELOPE = Envelope(
    "SolveRequest",
    {"problem": PROBLEM},
    {
        "initial": documented(PLAN, "Start from this plan, repaired if need be."),
        **LOCKS,
        "like": documented(PLAN, "Prefer the drivers that customers had in this earlier plan."),
    },
)
REQUEST, ANSWER = {"oneOf": [PROBLEM.schema, _ENVELOPE.schema]}, json_schema.PLAN


class Solving(NamedTuple):
    given: GivenProblem
    query: Query
    initial: GivenPlan | None
    arguments: dict[str, Any]  # further ones of `solve`


def read(work: Work, body: bytes, query: Query, _: Report) -> Solving:
    check_search(query, work.limits)
    document, source = load_json(body)
    if "format" in document or document.keys().isdisjoint(["problem", *_ENVELOPE.optional]):
        return Solving(GivenProblem.read(work, document, source), query, None, {})

    values = _ENVELOPE.values(document, source)
    given = GivenProblem.read(work, values.pop("problem"), Within(source, "problem"))
    plans = {
        key: GivenPlan.read(values.pop(key), source, key, given.problem)
        for key in ("initial", "like")
        if key in values
    }
    for key in LOCKS:
        if values.get(key) and "initial" not in plans:
            source.refuse(document.line, key, "needs an initial plan")
    if "like" in plans:
        values["like"] = plans["like"].stored
    return Solving(given, query, plans.get("initial"), values)


def lane(solving: Solving) -> Lane:
    return lanes.for_search(lanes.tasks_of(solving.given.problem), solving.query)


def run(work: Work, solving: Solving, report: Report) -> bytes:
    with prepared(work, solving, report) as problem:
        result = search(work, solving, problem, report)
    return answer(solving, problem, result.plan, result)


@contextmanager
def prepared(work: Work, solving: Solving, report: Report) -> Iterator[Problem]:
    """Yield the problem with its travel and all its warnings."""
    given, query, initial, _ = solving
    with given.for_a_search(work, query, report) as problem:
        yield with_warnings(problem, initial.stored.warnings) if initial else problem


def search(work: Work, solving: Solving, problem: Problem, report: Report) -> Result:
    _, query, initial, arguments = solving
    if initial:
        lock = initial.stored.as_judged(arguments.get("lock", ()), problem)
        arguments = arguments | {"initial": initial.stored.judged(problem), "lock": lock}
    return solve(problem, **search_arguments(work, query, report), **arguments)


def answer(solving: Solving, problem: Problem, plan: Plan, result: Result | None) -> bytes:
    document = plan_to_dict(problem, plan, result)
    return as_json(with_notes(document, solving.initial.notes) if solving.initial else document)
