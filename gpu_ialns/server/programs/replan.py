"""`/replan`: the rest of a day that has begun."""

from pathlib import Path
from typing import Any, NamedTuple

from gpu_ialns.formats import json_schemas
from gpu_ialns.formats.json_file import (
    Record,
    ValueKind,
    is_id,
    is_number,
    is_text,
    object_of,
    object_schema,
)
from gpu_ialns.formats.json_schemas import map_of, one_word_of
from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.model import InputError
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.planning.replanning.old_plan import as_driven
from gpu_ialns.planning.replanning.replan import replan
from gpu_ialns.planning.replanning.reports import RECOVERIES
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, check_search, load_json, search_arguments
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.programs.envelope import (
    LOCKS,
    PLAN,
    PROBLEM,
    VEHICLES,
    Envelope,
    Within,
    documented,
)
from gpu_ialns.server.programs.given import GivenPlan, GivenProblem, with_notes
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report


def _is_position(value: Any) -> bool:
    if not (isinstance(value, Record) and value.keys() <= {"order", "time"}):
        return False
    return is_id(value.get("order")) and (value.get("time") is None or _TIME.accepts(value["time"]))


_TIME = ValueKind(
    'a number, or a clock time such as "10:30"',
    lambda time: is_number(time) or is_text(time),
    {"type": ["number", "string"]},
)
_POSITION = object_schema(
    {"order": json_schemas.ID, "time": _TIME.schema},
    title="Position",
    description="The stop that a vehicle is at or driving to. By default it gets there now.",
    required=["order"],
)
_LATE = ValueKind(
    'minutes by vehicle, as in {"Dave": 30}',
    object_of(is_number),
    map_of({"type": "number", "exclusiveMinimum": 0}),
)
_AT = ValueKind(
    'stops by vehicle, as in {"Dave": {"order": "P-7", "time": "10:15"}}',
    object_of(_is_position),
    map_of(_POSITION),
)
_BROKEN = ValueKind(
    'a list of vehicles, or an object such as {"Dave": "collect"}',
    lambda value: VEHICLES.accepts(value) or object_of(RECOVERIES.__contains__)(value),
    {"oneOf": [VEHICLES.schema, map_of(one_word_of(*RECOVERIES))]},
)
_ENVELOPE = Envelope(
    "ReplanRequest",
    {
        "problem": PROBLEM,
        "plan": documented(PLAN, "The plan being driven."),
        "now": documented(_TIME, "The time now, as the problem writes times."),
    },
    {
        "late": documented(_LATE, "By name, driver or number: how long a vehicle is held up."),
        "at": documented(_AT, "By name, driver or number: where a vehicle is."),
        "broken": documented(_BROKEN, "Those that do no more, and perhaps where their goods are."),
        **LOCKS,
    },
)
REQUEST, ANSWER = _ENVELOPE.schema, json_schema.PLAN


class Replanning(NamedTuple):
    given: GivenProblem
    query: Query
    plan: GivenPlan
    arguments: dict[str, Any]  # further ones of `replan`


def read(work: Work, body: bytes, query: Query, _: Report) -> Replanning:
    check_search(query, work.limits)
    document, source = load_json(body)
    values = _ENVELOPE.values(document, source)
    given = GivenProblem.read(work, values.pop("problem"), Within(source, "problem"))
    plan = GivenPlan.read(values.pop("plan"), source, "plan", given.problem)

    def moment(record: Record, key: str, path: str) -> float:
        try:
            return parse_time(time, given.problem) if is_text(time := record[key]) else time
        except InputError as cause:
            source.refuse(record.line, path + key, str(cause))

    now, at = moment(document, "now", ""), {}
    for name, place in values.get("at", {}).items():
        time = now if place.get("time") is None else moment(place, "time", f"at.{name:.40}.")
        at[name] = place["order"], time
    return Replanning(given, query, plan, values | {"now": now, "at": at})


def lane(replanning: Replanning) -> Lane:
    return lanes.for_search(replanning.plan.tasks(replanning.given.problem), replanning.query)


def run(work: Work, replanning: Replanning, report: Report) -> bytes:
    given, query, (stored, notes), arguments = replanning
    with given.for_a_search(work, query, report) as problem:
        old, warnings = as_driven(stored, Path("plan"), problem, notes.append)
        problem = with_warnings(problem, warnings)
        result = replan(problem, old, **search_arguments(work, query, report), **arguments)
    return as_json(with_notes(plan_to_dict(problem, result.plan, result), notes))
