"""`/check`: the judge's verdict on a plan."""

from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, load_json
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.programs.envelope import PLAN, PROBLEM, Envelope, Within
from gpu_ialns.server.programs.given import GivenPlan, GivenProblem, with_notes
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

_ENVELOPE = Envelope("CheckRequest", {"problem": PROBLEM, "plan": PLAN}, {})
REQUEST, ANSWER = _ENVELOPE.schema, json_schema.PLAN

Checking = tuple[GivenProblem, GivenPlan]


def read(work: Work, body: bytes, _query: Query, _: Report) -> Checking:
    document, source = load_json(body)
    values = _ENVELOPE.values(document, source)
    given = GivenProblem.read(work, values["problem"], Within(source, "problem"))
    return given, GivenPlan.read(values["plan"], source, "plan", given.problem)


def lane(checking: Checking) -> Lane:
    given, plan = checking
    return lanes.for_judging(plan.tasks(given.problem))


def run(work: Work, checking: Checking, report: Report) -> bytes:
    given, (stored, notes) = checking
    problem = with_warnings(given.with_travel(work, report), stored.warnings)
    plan = stored.judged(problem)
    stated = stored.stated_cost(problem, plan)
    answer = with_notes(plan_to_dict(problem, plan), notes)
    return as_json(answer | {"stated_cost": stated and vars(stated)})
