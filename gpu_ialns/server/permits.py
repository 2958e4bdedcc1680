"""Which other servers a call may ask from its present lane."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from gpu_ialns.roads import gate

T = TypeVar("T")


class Needs(NamedTuple):
    """What a call gives in place of its result, if it has reached for a server that it may not."""

    server: str


class _BarredError(Exception):
    pass


@dataclass(frozen=True)
class Permit:
    only: Collection[str] | None = None  # None is all but the barred.
    barred: Collection[str] = ()

    def make(self, call: Callable[..., T], *arguments: Any) -> T | Needs:
        """Make the call, in a worker. Whatever it makes of a barred request does not count."""
        needed: list[str] = []

        def check(server: str) -> None:
            if server in self.barred or (self.only is not None and server not in self.only):
                needed.append(server)
                raise _BarredError

        try:
            with gate.kept_by(check):
                result = call(*arguments)
        except Exception:
            if not needed:
                raise
        return Needs(needed[0]) if needed else result
