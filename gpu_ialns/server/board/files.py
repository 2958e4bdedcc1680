"""The page's own files, which need no token."""

import re
from base64 import b64encode
from importlib.resources import files
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse

from gpu_ialns.report.page import digest

ASSETS = Path(str(files("gpu_ialns.server.board") / "assets"))
_FOLDERS = {"assets": ASSETS, "report": Path(str(files("gpu_ialns.report") / "assets"))}
# The system's own table may have a wrong type for scripts, and browsers then refuse them.
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_FRESH = {"Cache-Control": "no-cache"}  # so that an upgrade mixes no old files with new ones


def paths() -> APIRouter:
    router = APIRouter()
    page = (ASSETS / "index.html").read_text("utf-8")
    headers = _FRESH | {"Content-Security-Policy": _policy(page), "X-Frame-Options": "DENY"}
    known = {
        f"{name}/{path.relative_to(folder).as_posix()}": path
        for name, folder in _FOLDERS.items()
        for path in folder.rglob("*")
        if path.suffix in _TYPES
    }

    @router.get("/")
    async def home() -> Response:
        return HTMLResponse(page, headers=headers)

    @router.get("/page/sample")
    async def sample() -> Response:
        """Return a form. Its speed keeps it off the server's roads, whose map may be elsewhere."""
        orders, fleet = map(_as_uploaded, ("sample.csv", "sample-vehicles.csv"))
        return JSONResponse({"orders": orders, "fleet": fleet, "speed": "35"})

    @router.get("/page/{name:path}")
    async def asset(name: str) -> Response:
        if (path := known.get(name)) is None:
            raise HTTPException(404)
        return FileResponse(path, media_type=_TYPES[path.suffix], headers=_FRESH)

    return router


def _as_uploaded(name: str) -> dict[str, str]:
    return {"name": name, "data": b64encode((ASSETS / name).read_bytes()).decode()}


def _policy(page: str) -> str:
    """Return the policy under which the page can load nothing from elsewhere."""
    (import_map,) = re.findall('<script type="importmap">(.*?)</script>', page)
    return f"default-src 'self'; img-src data:; script-src 'self' 'sha256-{digest(import_map)}'"
