"""Starting the server, and stopping it."""

import asyncio
import re
import signal
import socket
from collections.abc import Callable
from contextlib import closing

import uvicorn
from fastapi import FastAPI

from gpu_ialns.model import InputError
from gpu_ialns.server.app import make_app
from gpu_ialns.server.guard import is_loopback
from gpu_ialns.server.jobs.jobs import Jobs
from gpu_ialns.server.jobs.store import Store
from gpu_ialns.server.jobs.stored_kinds import STORED_KINDS
from gpu_ialns.server.request_log import Lines
from gpu_ialns.server.settings import Access, Keeping, Work
from gpu_ialns.server.workers import Workers

STANDARD_OUTPUT = 1
TIDYING_SECONDS = 30.0
MOST_CONNECTIONS = 900  # under the usual limit on open files


def serve(access: Access, work: Work, keeping: Keeping, notes: Callable[[str], None]) -> None:
    """Serve until SIGTERM or Ctrl-C, and then finish the requests under way."""
    if access.token is not None and not re.fullmatch("[!-~]+", access.token):
        raise InputError("the token must be some ASCII letters, digits or signs, with no spaces")
    if access.token is None and not is_loopback(access.host):
        raise InputError(
            f"other machines could reach {access.host!r}, so it needs a token: "
            "set GPU_IALNS_TOKEN, or give --token"
        )
    with (
        _bound(access) as listener,
        closing(Store(keeping.folder)) as store,
        closing(Lines(STANDARD_OUTPUT)) as log,
    ):
        workers = Workers(work)
        jobs = Jobs(workers, store, keeping, STORED_KINDS)
        server = _Server(make_app(access, workers, jobs, log), jobs)
        asyncio.run(_serve(server, access.host, listener, workers, jobs, notes))


async def _serve(
    server: uvicorn.Server,
    host: str,
    listener: socket.socket,
    workers: Workers,
    jobs: Jobs,
    notes: Callable[[str], None],
) -> None:
    with closing(workers):
        trial = await workers.start()
        for note in trial.notes:
            notes(note)
        # uvicorn passes a signal on when it has finished, which must not end this process at once.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
        await jobs.resume()
        listener.listen()
        name, port = f"[{host}]" if ":" in host else host, listener.getsockname()[1]
        notes(f"Listening on http://{name}:{port} with the {trial.backend} engine")
        tidying = asyncio.create_task(_tidy(workers, jobs))
        await server.serve([listener])
        tidying.cancel()


class _Server(uvicorn.Server):
    def __init__(self, app: FastAPI, jobs: Jobs) -> None:
        config = uvicorn.Config(
            app,
            lifespan="off",
            log_level="error",  # Its own log of requests would hold tokens.
            limit_concurrency=MOST_CONNECTIONS,
            proxy_headers=False,
            server_header=False,
        )
        super().__init__(config)
        self._jobs = jobs

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Stop the jobs at once, since the requests under way may be waiting behind them."""
        await asyncio.gather(self._jobs.close(), super().shutdown(sockets))


async def _tidy(workers: Workers, jobs: Jobs) -> None:
    while True:
        await asyncio.sleep(TIDYING_SECONDS)
        workers.tend()
        await jobs.expire()


def _bound(access: Access) -> socket.socket:
    """Return a socket that does not listen yet, so that no client waits through the warm-up."""
    family = socket.AF_INET6 if ":" in access.host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((access.host, access.port))
    except (OSError, TypeError) as error:
        listener.close()
        why = getattr(error, "strerror", error)
        raise InputError(f"cannot listen on {access.host}, port {access.port}: {why}") from None
    return listener
