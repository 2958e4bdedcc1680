"""The server's paths, put together."""

import json

from fastapi import Depends, FastAPI, Response
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from gpu_ialns.formats.vroom.codes import INPUT_ERROR, failure
from gpu_ialns.model import EngineError, InputError
from gpu_ialns.server.board import paths as board
from gpu_ialns.server.guard import Guard, RefusalError
from gpu_ialns.server.programs import openapi
from gpu_ialns.server.programs import paths as programs
from gpu_ialns.server.settings import Access, TooLargeError
from gpu_ialns.server.worker import OverdueError
from gpu_ialns.server.workers import Workers


def make_app(access: Access, workers: Workers) -> FastAPI:
    app = FastAPIOffline(title="gpu-ialns", version="1", redoc_url=None)
    openapi.describe(app)
    app.add_middleware(Guard, access=access, limits=workers.work.limits)
    for kind in (InputError, EngineError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, lambda _, error: _refusal(error))
    token = [Depends(HTTPBearer(auto_error=False))] * bool(access.token)  # for the OpenAPI page
    app.include_router(programs.paths(workers), dependencies=token)
    app.include_router(board.paths(workers))
    reader, searcher = workers.reader, workers.searcher

    @app.head("/health", include_in_schema=False)
    @app.get("/health")
    async def health() -> Response:
        """Answer 200 with no body, also during a search, or 500 while the engine cannot start."""
        reader.revive()
        searcher.revive()
        return Response(status_code=500 if reader.failure or searcher.failure else 200)

    return app


def _refusal(error: Exception) -> Response:
    """Return the response to an error, with vroom-express's status code."""
    if isinstance(error, HTTPException):
        return RefusalError(error.status_code, error.detail).response()
    if isinstance(error, RequestValidationError):
        faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
        return RefusalError(400, "\n".join(faults)).response()
    if isinstance(error, TooLargeError | OverdueError):
        return RefusalError(413 if isinstance(error, TooLargeError) else 503, str(error)).response()
    answer = failure(error)
    status = 400 if answer["code"] == INPUT_ERROR else 500
    return Response(json.dumps(answer), status, media_type="application/json")
