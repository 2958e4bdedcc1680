"""Serving under a proxy's path prefix, whether or not the proxy strips it."""

import re
from collections.abc import Iterable

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from gpu_ialns.model import InputError


def check_prefix(prefix: str, own_paths: Iterable[str]) -> None:
    """Refuse a prefix under which a stripped path could not be told from a whole one."""
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
        raise InputError(f"--root-path: {prefix!r} is not a path such as /planner")
    if prefix and any(f"{path}/".startswith(f"{prefix}/") for path in own_paths):
        raise InputError(f"--root-path: {prefix!r} is one of the server's own paths")


class Prefix:
    """Middleware that gives every path its prefix, as ASGI has it."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        prefix, path = self._prefix, scope["path"]
        if path == prefix and scope["method"] in ("GET", "HEAD"):
            # The board's addresses are relative, and so need the slash.
            return await RedirectResponse(f"{prefix}/")(scope, receive, send)
        if path == prefix:
            path += "/"
        elif not path.startswith(f"{prefix}/"):
            path = prefix + path
        scope.update(root_path=prefix, path=path)
        await self._app(scope, receive, send)
