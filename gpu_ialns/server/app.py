"""The server's paths, put together."""

import json

from fastapi import Depends, FastAPI, Response
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from gpu_ialns.formats.vroom.codes import INPUT_ERROR, failure
from gpu_ialns.model import EngineError, InputError
from gpu_ialns.server import status
from gpu_ialns.server.admission import BusyError
from gpu_ialns.server.board import paths as board
from gpu_ialns.server.guard import Guard, RefusalError
from gpu_ialns.server.jobs import paths as job_paths
from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.metrics import Metrics
from gpu_ialns.server.prefix import Prefix, check_prefix
from gpu_ialns.server.programs import openapi
from gpu_ialns.server.programs import paths as programs
from gpu_ialns.server.request_log import Lines, RequestLog
from gpu_ialns.server.settings import Access, TooLargeError
from gpu_ialns.server.worker import OverdueError
from gpu_ialns.server.workers import Workers


def make_app(access: Access, workers: Workers, jobs: Jobs, log: Lines) -> FastAPI:
    app = FastAPIOffline(title="gpu-ialns", version="1", redoc_url=None)
    openapi.describe(app)
    for kind in (InputError, EngineError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, lambda _, error: _refusal(error))
    metrics = Metrics(workers, jobs)
    token = [Depends(HTTPBearer(auto_error=False))] * bool(access.token)  # for the OpenAPI page
    routes = list(app.routes)
    for router, needs in (
        (programs.paths(workers), token),
        (job_paths.paths(jobs), token),
        (status.paths(workers, metrics, token), []),
        (board.paths(workers, jobs), []),
    ):
        app.include_router(router, dependencies=needs)
        routes += router.routes
    templates = [route.path for route in routes if hasattr(route, "path")]
    check_prefix(access.root_path, templates)

    # A request passes these from the last to the first.
    app.add_middleware(Guard, access, workers.work.limits, workers.admission)
    app.add_middleware(Prefix, access.root_path)
    app.add_middleware(RequestLog, templates, [log.add, metrics.count])
    return app


def _refusal(error: Exception) -> Response:
    """Return the response to an error, with vroom-express's status code."""
    if isinstance(error, HTTPException):
        return RefusalError(error.status_code, error.detail).response()
    if isinstance(error, RequestValidationError):
        faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
        return RefusalError(400, "\n".join(faults)).response()
    if isinstance(error, TooLargeError | OverdueError | BusyError):
        return RefusalError(413 if isinstance(error, TooLargeError) else 503, str(error)).response()
    answer = failure(error)
    status_code = 400 if answer["code"] == INPUT_ERROR else 500
    return Response(json.dumps(answer), status_code, media_type="application/json")
