"""`/batch`: many problems, each with its own plan or its own error."""

from functools import partial
from math import inf
from time import monotonic
from typing import Any, NamedTuple

from gpu_ialns.formats.json_file import LIST, Record, ValueKind
from gpu_ialns.formats.json_schemas import (
    TEXT,
    WHOLE,
    array_of,
    described,
    one_word_of,
    or_null,
    record,
)
from gpu_ialns.formats.plans import json_schema
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.vroom.codes import OK, TOO_LARGE, failure
from gpu_ialns.model import InputError, Problem
from gpu_ialns.planning.many import Outcome, solve_many
from gpu_ialns.planning.many_json import FORMAT, STATUSES, outcomes_to_dict
from gpu_ialns.roads import timeouts
from gpu_ialns.search.settings import DEFAULT_SECONDS, AtMost
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, check_search, load_json
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.programs.envelope import PROBLEM, Envelope, Within
from gpu_ialns.server.programs.given import GivenProblem, count_tasks
from gpu_ialns.server.settings import Limits, TooLargeError, Work
from gpu_ialns.server.worker import Report

SLACK_SECONDS = 60.0  # for the roads and the processes of a batch whose searches are timed

_PROBLEMS = ValueKind("a list of JSON problems", LIST.accepts, array_of(PROBLEM.schema))
_ENVELOPE = Envelope("BatchRequest", {"problems": _PROBLEMS}, {})
REQUEST = _ENVELOPE.schema

_OUTCOME = record(
    "Outcome",
    "What became of one problem. It is skipped if the batch ran out of time before its turn.",
    {
        "status": one_word_of(*STATUSES),
        "code": described(WHOLE, "As in a refusal if it failed, and otherwise 0."),
        "error": or_null(TEXT),
        "plan": or_null(json_schema.PLAN),
    },
)
ANSWER = record(
    "Plans",
    "The outcomes of a batch, in the order of its problems.",
    {"format": TEXT | {"const": FORMAT}, "version": WHOLE, "problems": array_of(_OUTCOME)},
)


class Batch(NamedTuple):
    problems: list[GivenProblem | InputError]
    query: Query


def read(work: Work, body: bytes, query: Query, _: Report) -> Batch:
    check_search(query, work.limits)
    document, source = load_json(body)
    entries = _ENVELOPE.values(document, source)["problems"]
    _require_size(entries, query, work.limits)
    sources = (Within(source, f"problems[{index}]") for index in range(len(entries)))
    return Batch(list(map(partial(_problem_or_error, work), entries, sources)), query)


def lane(batch: Batch) -> Lane:
    """Return the lane of one search that is as large and as long as all of these together."""
    sound = [given.problem for given in batch.problems if isinstance(given, GivenProblem)]
    query = dict(batch.query)
    if "time_limit" in query:
        query["time_limit"] *= len(sound)
    together = lanes.for_search(sum(map(lanes.tasks_of, sound)), query)
    return Lane.BRIEF if together is Lane.QUICK else together  # Its processes have to start.


def run(work: Work, batch: Batch, report: Report) -> bytes:
    (problems, query), seconds = batch, work.limits.seconds
    deadline = monotonic() + seconds + (0 if "iterations" in query else SLACK_SECONDS)
    share = AtMost(min(DEFAULT_SECONDS, seconds / max(len(problems), 1)))
    budget = {} if query.keys() & {"time_limit", "iterations"} else {"time_limit": share}

    def with_travel(given: GivenProblem | InputError) -> Problem:
        if isinstance(given, InputError):
            raise given
        return given.with_travel(work, report)

    with timeouts.within(query.get("time_limit", inf)):
        outcomes = solve_many(
            [partial(with_travel, given) for given in problems],
            should_stop=lambda: report(None) or monotonic() > deadline,
            **{**work.search, **query, **budget},
        )
    return as_json(outcomes_to_dict((each, {"code": _code(each)}) for each in outcomes))


def _require_size(entries: list[Any], query: Query, limits: Limits) -> None:
    """Hold the whole batch to the limits of one request. No problem counts as less than a task."""
    sizes = (count_tasks(each, limits) if isinstance(each, Record) else 0 for each in entries)
    limits.require(tasks=sum(max(size, 1) for size in sizes))
    if round(len(entries) * query.get("time_limit", 0), 9) > limits.seconds:
        raise TooLargeError(
            f"time_limit: is for each of {len(entries):,} problems, and this server searches for "
            f"up to {limits.seconds:g} s in all"
        )


def _problem_or_error(work: Work, entry: object, source: Source) -> GivenProblem | InputError:
    try:
        if not isinstance(entry, Record):
            source.refuse(None, "", f"must be {PROBLEM.description}")
        return GivenProblem.read(work, entry, source)
    except InputError as error:
        return error


def _code(outcome: Outcome) -> int:
    if outcome.error is None:
        return OK
    return TOO_LARGE if isinstance(outcome.error, TooLargeError) else failure(outcome.error)["code"]
