"""Errors that are our own fault, and how they are logged."""

import sys
import traceback
from contextlib import suppress
from contextvars import ContextVar
from typing import NamedTuple

from gpu_ialns.model import EngineError

REQUEST_ID = ContextVar("request_id", default="none")


class Fault(NamedTuple):
    """Where an error arose. Its message is left out, since that may quote a customer's data."""

    kind: str
    frames: str

    @staticmethod
    def of(error: BaseException) -> "Fault":
        return Fault(type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))

    def logged(self) -> EngineError:
        """Write the fault to the log, and return the error for the client."""
        warn(f"{self.kind} in request {REQUEST_ID.get()}:\n{self.frames.rstrip()}")
        return EngineError(f"internal error ({self.kind}); the server's log has more")


def warn(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)
