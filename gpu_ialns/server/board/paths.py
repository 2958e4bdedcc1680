"""The board's paths."""

import asyncio
import json
from collections.abc import AsyncIterator, Awaitable
from functools import partial
from string import Template
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, StreamingResponse
from starlette.requests import ClientDisconnect

from gpu_ialns.formats.vroom.codes import failure
from gpu_ialns.model import VEHICLE_FIELDS, EngineError, InputError, Kind
from gpu_ialns.report import page
from gpu_ialns.server.board import sheets
from gpu_ialns.server.workers import Workers


def paths(workers: Workers) -> APIRouter:
    router, work, home = APIRouter(include_in_schema=False), workers.work, _home_page()

    @router.get("/")
    async def page_for_people() -> Response:
        return HTMLResponse(home, headers={"X-Frame-Options": "DENY"})

    @router.post("/page/read")
    async def read_sheet(request: Request) -> Response:
        return JSONResponse(await workers.read(request, sheets.describe))

    @router.post("/page/plan")
    async def plan_sheet(request: Request) -> Response:
        form, on_roads = await workers.read(request, sheets.check_form)
        updates: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        call = partial(sheets.plan, work, form, on_roads)
        planning = workers.search(request, call, on_update=updates.put_nowait)
        return StreamingResponse(_json_lines(planning, updates), media_type="application/x-ndjson")

    return router


async def _json_lines(
    work: Awaitable[Any], updates: asyncio.Queue[dict[str, Any]]
) -> AsyncIterator[str]:
    """Yield a line for each update as it comes, and last the plan or the error."""

    async def finish() -> None:
        try:
            updates.put_nowait({"plan": await work})
        except (InputError, EngineError, ClientDisconnect) as error:
            updates.put_nowait(failure(error))

    working = asyncio.create_task(finish())
    try:
        while not (working.done() and updates.empty()):
            yield json.dumps(await updates.get()) + "\n"
    finally:
        working.cancel()


def _home_page() -> str:
    asset = partial(page.assets, package="gpu_ialns.server.board")
    script = asset("form.js", "planning.js", "main.js")
    return Template(asset("home.html")).substitute(
        style=page.assets("page.css") + asset("home.css"),
        times=",".join(each.heading for each in VEHICLE_FIELDS.values() if each.kind is Kind.TIME),
        script=script,
        # The plan's page is shown in a frame, which inherits this page's policy.
        scripts=" ".join(f"'sha256-{page.digest(each)}'" for each in (script, page.script())),
    )
