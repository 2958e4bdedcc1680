"""VROOM's request, answered as VROOM does."""

from functools import partial

from gpu_ialns.formats.vroom import reading, schema
from gpu_ialns.formats.vroom.answering import Program, wanted_seconds
from gpu_ialns.formats.vroom.request import Request
from gpu_ialns.planning.large_loads import search_within
from gpu_ialns.server import lanes
from gpu_ialns.server.calls import Query, as_json, length_of, load_json, reporting
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report

REQUEST, ANSWER = schema.REQUEST, schema.ANSWER


def read(work: Work, body: bytes, _query: Query, _: Report) -> Request:
    document, source = load_json(body)
    tasks, vehicles = reading.count_tasks(document), length_of(document, "vehicles")
    work.limits.require(tasks=tasks, vehicles=vehicles)
    return reading.parse(document, source, work.ignored_keys)


def lane(request: Request) -> Lane:
    tasks, options = len(request.tasks), request.options
    if options.get("c"):
        return Lane.QUICK if tasks <= lanes.QUICK_TASKS else Lane.READING
    return lanes.for_seconds(tasks, wanted_seconds(tasks, options), may_end_early=True)


def run(work: Work, request: Request, report: Report) -> bytes:
    searching = partial(search_within, **work.search, progress=lambda _: report(None))
    program = Program(searching, reporting(work.roads, report), most_seconds=work.limits.seconds)
    return as_json(program.answer(request))
