"""The paths that answer a program while it waits."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from gpu_ialns.server import calls
from gpu_ialns.server.programs import schemas
from gpu_ialns.server.workers import Workers

# The paths of vroom-express, and of the openrouteservice client before and since its version 2.4.
VROOM_PATHS = ("/", "/optimization", "/vroom/v0")


class Search(BaseModel, extra="forbid"):
    time_limit: float | None = Field(None, description="Seconds. By default until it converges.")
    iterations: int | None = Field(None, description="For each chain, instead of a time limit.")
    seed: int = 0
    objective: Literal["cost", "distance", "vehicles"] = "cost"
    api_key: str | None = Field(None, exclude=True, description="The token, if not in a header.")


def paths(workers: Workers) -> APIRouter:
    router, work = APIRouter(), workers.work
    post = partial(router.post, responses=schemas.REFUSALS)

    async def vroom(request: Request) -> Response:
        """Answer a request to VROOM, as VROOM does."""
        asked = await workers.read(request, calls.read_vroom)
        answer = await workers.search(request, partial(calls.answer_vroom, work, asked))
        return Response(answer, media_type="application/json")

    for path in VROOM_PATHS:
        post(path, openapi_extra=schemas.VROOM_REQUEST)(vroom)

    @post("/solve", openapi_extra=schemas.PROBLEM)
    async def solve(request: Request, query: Annotated[Search, Query()]) -> Response:
        """Return a JSON plan for a JSON problem. Check its `feasible` before using it."""
        calls.check_search(asked := query.model_dump(exclude_none=True), work.limits)
        problem, on_roads = await workers.read(request, calls.read_problem)
        plan = await workers.search(
            request, partial(calls.plan_problem, work, asked, problem, on_roads)
        )
        return Response(plan, media_type="application/json")

    return router
