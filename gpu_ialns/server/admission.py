"""How many requests are under way or waiting."""

from collections.abc import Iterator
from contextlib import contextmanager

from gpu_ialns.model import EngineError


class BusyError(EngineError):
    """There is no room now, but there may be soon."""


class Admission:
    """Requests that need another server have a queue of their own, since it may be silent."""

    def __init__(self, most: int) -> None:
        self.most, self._admitted, self.aside = most, 0, 0

    @property
    def queued(self) -> int:
        return max(self._admitted - self.aside, 0)

    @property
    def has_room(self) -> bool:
        return self.queued < self.most

    def require_room(self) -> None:
        if not self.has_room:
            raise BusyError(f"{self.queued} requests are under way; try again soon")

    @contextmanager
    def admitted(self) -> Iterator[None]:
        self.require_room()
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """Count an admitted request among those that need another server."""
        if self.aside >= self.most:
            raise BusyError(f"{self.aside} requests wait for another server; try again soon")
        self.aside += 1
        try:
            yield
        finally:
            self.aside -= 1
