"""The board's paths."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from gpu_ialns.server.board import files, sheets
from gpu_ialns.server.workers import Workers


def paths(workers: Workers) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.post("/page/read")
    async def read_sheet(request: Request) -> Response:
        return JSONResponse(await workers.read(request, sheets.describe))

    router.include_router(files.paths())
    return router
