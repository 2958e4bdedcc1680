"""Starting the server, and stopping it."""

import re
import signal
import socket
from collections.abc import Callable
from contextlib import closing
from functools import partial

import uvicorn

from gpu_ialns.model import InputError
from gpu_ialns.server import calls
from gpu_ialns.server.app import make_app
from gpu_ialns.server.guard import is_loopback
from gpu_ialns.server.settings import Access, Work
from gpu_ialns.server.worker import Worker
from gpu_ialns.server.workers import Workers

MOST_CONNECTIONS = 900  # under the usual limit on open files


def serve(access: Access, work: Work, notes: Callable[[str], None]) -> None:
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
        closing(Worker(calls.warm_reader)) as reader,
        closing(Worker(partial(calls.warm_searcher, work))) as searcher,
    ):
        reader.make_warm()
        trial = searcher.make_warm()
        for note in trial.notes:
            notes(note)
        config = uvicorn.Config(
            make_app(access, Workers(work, reader, searcher)),
            lifespan="off",
            log_level="error",  # A log of requests would hold tokens.
            limit_concurrency=MOST_CONNECTIONS,
            proxy_headers=False,
            server_header=False,
        )
        server = uvicorn.Server(config)
        # uvicorn passes a signal on when it has finished, which must not end this process at once.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
        listener.listen()
        host = f"[{access.host}]" if ":" in access.host else access.host
        port = listener.getsockname()[1]
        notes(f"Listening on http://{host}:{port} with the {trial.backend} engine")
        server.run([listener])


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
