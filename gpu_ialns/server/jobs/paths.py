"""The paths of jobs."""

from typing import Annotated

from fastapi import APIRouter, Header, Path, Query, Request, Response

from gpu_ialns.server.jobs.answers import JOB
from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.jobs.stored_kinds import SOLVE
from gpu_ialns.server.programs import examples, openapi, solve
from gpu_ialns.server.programs.queries import Search

JobId = Annotated[str, Path(alias="id")]
Key = Annotated[
    str | None,
    Header(alias="Idempotency-Key", description="With it, a retry gives the same job."),
]
_REUSED_KEY = {"422": "The Idempotency-Key has been used for another request"}
_NO_JOB = {"404": "There is no such job, or it has expired"}
_CREATING = openapi.operation(
    "create_job",
    JOB,
    solve.REQUEST,
    examples.PROBLEM,
    status=202,
    refusals=openapi.POST_REFUSALS | _REUSED_KEY,
)


def paths(jobs: Jobs) -> APIRouter:
    router = APIRouter(tags=["jobs"])

    @router.post("/jobs", **_CREATING)
    async def create(
        request: Request, query: Annotated[Search, Query()], _: Key = None
    ) -> Response:
        """Take what /solve takes, and plan it in the background."""
        return await jobs.accept(request, SOLVE, query.model_dump(exclude_none=True))

    @router.get("/jobs/{id}", **openapi.operation("get_job", JOB, refusals=_NO_JOB))
    async def show(job_id: JobId) -> Response:
        """Return a job's status, and its best plan so far."""
        return jobs.show(job_id)

    @router.delete("/jobs/{id}", **openapi.operation("cancel_job", JOB, refusals=_NO_JOB))
    async def cancel(job_id: JobId) -> Response:
        """Stop a job, and return it with the plan that it has. An ended job stays as it is."""
        return await jobs.cancel(job_id)

    return router
