"""VROOM as a peer: its deepest level, on its own reading of the request."""

import json
from datetime import timedelta
from time import perf_counter

from gpu_ialns.bench.runs import Found, Job
from gpu_ialns.formats import json_file
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import read_unless_workbook
from gpu_ialns.formats.vroom.answering import DEEPEST_LEVEL
from gpu_ialns.formats.vroom.reading import is_request
from gpu_ialns.formats.vroom.routes import parse_routes
from gpu_ialns.model import EngineError, InputError


def require(job: Job) -> None:
    """Refuse all but a request in VROOM's format, with cost as the objective."""
    assert job.path
    if job.objective != "cost":
        raise InputError(f"VROOM minimises cost, so it is no peer for --objective {job.objective}")
    text = read_unless_workbook(job.path) or ""
    if not (json_file.recognises(text) and is_request(json_file.load(text, Source(job.path)))):
        raise InputError(f"{job.path}: VROOM is given only requests in its own format")


def search(job: Job) -> Found:
    """Run one search, on all of the job's cores."""
    import vroom

    cores, time_limit = job.contender.options["cores"], job.contender.options["time_limit"]
    try:
        request, began = vroom.Input.from_json(job.path), perf_counter()
        found = request.solve(DEEPEST_LEVEL, cores, timedelta(seconds=time_limit))
    except Exception as error:  # Its errors have no other common base.
        raise EngineError(str(error)) from None
    seconds, source = perf_counter() - began, Source("VROOM's answer")
    answer = json_file.load(json.dumps(found.to_dict()), source)
    routes, vehicles, _ = parse_routes(answer, source, job.problem)
    return Found(routes, vehicles, seconds)
