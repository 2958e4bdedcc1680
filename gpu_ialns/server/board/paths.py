"""The board's paths. Its searches and look-ups are jobs, which it follows under /jobs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from gpu_ialns.model import EngineError, InputError
from gpu_ialns.model.errors import FieldError
from gpu_ialns.server import lanes
from gpu_ialns.server.board import days, downloads, files, look_up, sheets
from gpu_ialns.server.board.asked import Asked
from gpu_ialns.server.calls import Query, check_search
from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.jobs.kind import Kind
from gpu_ialns.server.lanes import Lane
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report
from gpu_ialns.server.workers import Workers

Task = Callable[[Asked], bytes]


def paths(workers: Workers, jobs: Jobs) -> APIRouter:
    router = APIRouter(include_in_schema=False)

    @router.post("/page/read")
    async def read(request: Request) -> Response:
        return JSONResponse(await workers.read(request, sheets.describe))

    @router.post("/page/search")
    async def search(request: Request) -> Response:
        return await jobs.accept(request, _SEARCH, {})

    @router.post("/page/look-up")
    async def look_up_addresses(request: Request) -> Response:
        return await jobs.accept(request, _LOOK_UP, {})

    @router.post("/page/judge")
    async def judge(request: Request) -> Response:
        answer = await workers.read(request, partial(_carry_out, days.judge))
        return Response(answer, media_type="application/json")

    @router.post("/page/streets")
    async def streets(request: Request) -> Response:
        answer = await workers.read(request, partial(_carry_out, days.streets))
        return Response(answer, media_type="application/json")

    @router.post("/page/download")
    async def download(request: Request) -> Response:
        call = partial(_carry_out, downloads.download)
        content = await workers.search(request, call, request.state.body, Lane.BULKY)
        return Response(content, media_type="application/octet-stream")

    router.include_router(files.paths())
    return router


def _carry_out(task: Task, work: Work, body: bytes, report: Report) -> bytes:
    return _run(task, work, Asked(work, body, report), report)


def _read(work: Work, body: bytes, _: Query, report: Report) -> Asked:
    with _in_page_words():
        asked = Asked(work, body, report)
        check_search(days.settings_of(asked), work.limits)
    return asked


def _run(task: Task, _: Work, asked: Asked, __: Report) -> bytes:
    with _in_page_words():
        return task(asked)


def _search_lane(asked: Asked) -> Lane:
    tasks = len(sheets.dry_run(asked.work, asked.form).customers)
    return lanes.for_search(tasks, days.settings_of(asked))


def _look_up_lane(_: Asked) -> Lane:
    return Lane.BRIEF  # It only waits for the geocoder, and does so in a twin of this lane.


@contextmanager
def _in_page_words() -> Iterator[None]:
    try:
        yield
    except (InputError, EngineError) as error:
        error.args = (sheets.as_sentence(sheets.in_page_words(str(error))), *error.args[1:])
        raise InputError(error.args[0]) if isinstance(error, FieldError) else error from None


_SEARCH = Kind("board search", _read, partial(_run, days.search), _search_lane)
_LOOK_UP = Kind("board look-up", _read, partial(_run, look_up.look_up), _look_up_lane)
