"""A job, as a client sees it."""

from typing import Any

from fastapi import Response
from pydantic import BaseModel, Field

from gpu_ialns.server.jobs.job import Job as LiveJob
from gpu_ialns.server.jobs.store import Status


class Job(BaseModel):
    id: str
    status: Status
    progress: dict[str, Any] | None = Field(description="The last word from the roads or search.")
    code: int | None = Field(description="If it has failed, the code that a refusal would have.")
    error: str | None = Field(description="If it has failed, why.")
    plan: dict[str, Any] | None = Field(description="The best plan so far.")


def answer_of(job: LiveJob, status: int = 200) -> Response:
    record = job.record
    shown = Job(
        id=record.id,
        status=record.status,
        progress=job.progress,
        code=record.code,
        error=record.error,
        plan=None,
    )
    # The plan is JSON already, and parsing a large one for each poll would hold up the server.
    head = shown.model_dump_json(exclude={"plan"}).encode().removesuffix(b"}")
    content = b'%s,"plan":%s}' % (head, record.plan or b"null")
    return Response(content, status, {"Cache-Control": "no-store"}, "application/json")
