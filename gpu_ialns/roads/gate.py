"""A say for this process before any other server is asked.

It holds for the whole process, since blocks are asked for from several threads.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_keepers: list[Callable[[str], None]] = []


@contextmanager
def kept_by(keeper: Callable[[str], None]) -> Iterator[None]:
    """Within the block, call `keeper` with the address of each server that is about to be asked."""
    _keepers.append(keeper)
    try:
        yield
    finally:
        _keepers.remove(keeper)


def before_asking(address: str) -> None:
    """Let the keepers forbid a request to this server, which they do by raising."""
    for keeper in _keepers:
        keeper(address)
