"""The paths that answer a program while it waits."""

from functools import partial
from types import ModuleType
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from gpu_ialns.server.calls import read_with
from gpu_ialns.server.programs import batch, check, examples, offer, openapi, replan, solve, vroom
from gpu_ialns.server.programs.queries import Search, Token
from gpu_ialns.server.workers import Workers

# The paths of vroom-express, and of the openrouteservice client before and since its version 2.4.
VROOM_PATHS = {"/": "vroom", "/optimization": "vroom_optimization", "/vroom/v0": "vroom_v0"}


def paths(workers: Workers) -> APIRouter:
    router = APIRouter()

    def post(path: str, name: str, kind: ModuleType, example: object) -> Any:
        described = openapi.operation(name, kind.ANSWER, kind.REQUEST, example)
        tag = "vroom" if kind is vroom else "planning"
        return router.post(path, tags=[tag], **described)

    async def answer(request: Request, kind: ModuleType, query: Token) -> Response:
        asked = query.model_dump(exclude_none=True)
        read = await workers.read(request, partial(read_with, kind.read, asked))
        lane = kind.lane(read)
        if kind not in (check, offer):  # They only judge, and so need no engine.
            lane = workers.lane_for(lane, asked)
        document = await workers.search(request, kind.run, read, lane)
        return Response(document, media_type="application/json")

    @post("/solve", "solve", solve, examples.PROBLEM)
    async def _solve(request: Request, query: Annotated[Search, Query()]) -> Response:
        """Return a JSON plan for a JSON problem. Check its `feasible` before using it."""
        return await answer(request, solve, query)

    @post("/check", "check", check, examples.CHECK)
    async def _check(request: Request, query: Annotated[Token, Query()]) -> Response:
        """Recompute a plan's times and cost, and name every violation and missing customer."""
        return await answer(request, check, query)

    @post("/replan", "replan", replan, examples.REPLAN)
    async def _replan(request: Request, query: Annotated[Search, Query()]) -> Response:
        """Plan the rest of a day anew. The problem has the orders as they are now."""
        return await answer(request, replan, query)

    @post("/offer", "offer", offer, examples.OFFER)
    async def _offer(request: Request, query: Annotated[Token, Query()]) -> Response:
        """Say where an order would fit in each slot, without moving any other stop."""
        return await answer(request, offer, query)

    @post("/batch", "batch", batch, examples.BATCH)
    async def _batch(request: Request, query: Annotated[Search, Query()]) -> Response:
        """Solve many problems. The budget is for each, and one failure stops no other."""
        return await answer(request, batch, query)

    async def _vroom(request: Request) -> Response:
        """Answer a request to VROOM, as VROOM does."""
        return await answer(request, vroom, Token(api_key=None))

    for path, name in VROOM_PATHS.items():
        post(path, name, vroom, examples.VROOM)(_vroom)

    return router
