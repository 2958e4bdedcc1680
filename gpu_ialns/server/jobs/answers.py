"""A job, as a client sees it."""

from typing import get_args

from fastapi import Response

from gpu_ialns.formats.json_schemas import TEXT, WHOLE, described, one_word_of, or_null, record
from gpu_ialns.formats.plans.json_schema import PLAN, PROGRESS
from gpu_ialns.report.json_values import plain
from gpu_ialns.server.calls import as_json
from gpu_ialns.server.jobs.job import Job
from gpu_ialns.server.jobs.store import Status

_PROGRESS = record(
    "JobProgress",
    "The last word from the roads or from the search.",
    {},
    {"roads": described({"type": "number"}, "The share that is known."), "search": PROGRESS},
)
JOB = record(
    "Job",
    "A search in the background.",
    {
        "id": TEXT,
        "status": one_word_of(*get_args(Status)),
        "progress": or_null(_PROGRESS),
        "code": described(or_null(WHOLE), "If it has failed, the code that a refusal would have."),
        "error": described(or_null(TEXT), "If it has failed, why."),
        "plan": described(or_null(PLAN), "The best plan so far."),
    },
)


def answer_of(job: Job, status: int = 200) -> Response:
    kept = job.record
    shown = {"id": kept.id, "status": kept.status, "progress": plain(job.progress)}
    shown |= {"code": kept.code, "error": kept.error}
    # The plan is JSON already, and parsing a large one for each poll would hold up the server.
    content = b'%s,"plan":%s}' % (as_json(shown).removesuffix(b"}"), kept.plan or b"null")
    return Response(content, status, {"Cache-Control": "no-store"}, "application/json")
