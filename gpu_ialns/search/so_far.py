"""The best plan of the search under way, which a progress callback may ask for.

A search is wrapped in several layers, each of which solves another problem than its caller's. So
each says how a plan from within it is turned into a plan for its own problem.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from gpu_ialns.model import Plan

# It returns a judged plan, or None if there is none yet.
Source = Callable[[], Plan | None]

_Layer = Callable[[Source], Plan | None]
_LAYERS: ContextVar[tuple[_Layer, ...]] = ContextVar("layers", default=())


def best_so_far() -> Plan | None:
    """Return the judged plan for the outermost problem. Asking does not change the search."""

    def within(layers: tuple[_Layer, ...]) -> Plan | None:
        return layers[0](lambda: within(layers[1:])) if layers else None

    return within(_LAYERS.get())


@contextmanager
def given_by(layer: _Layer) -> Iterator[None]:
    """Within the block, the best plan is what `layer` gives, which may ask the search inside."""
    token = _LAYERS.set((*_LAYERS.get(), layer))
    try:
        yield
    finally:
        _LAYERS.reset(token)


def turned_by(turn: Callable[[Plan], Plan | None]) -> AbstractContextManager[None]:
    """Within the block, the best plan is the inner search's, turned by this function."""
    return given_by(lambda inner: None if (plan := inner()) is None else turn(plan))
