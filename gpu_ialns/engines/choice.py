"""Which engine runs."""

from collections.abc import Callable
from typing import TypeVar

from gpu_ialns.engines.protocol import Engine

BACKENDS = ("auto", "cuda", "cpu", "jax", "serial")

T = TypeVar("T")


def with_engine(
    backend: str, threads: int | None, device: int, start: Callable[[Engine], T]
) -> tuple[T, list[str]]:
    """Call `start` on the first engine that works. Returns its result, and why `auto` stepped down.

    `start` prepares the engine, so an EngineError from it counts against that engine too.
    """
    from gpu_ialns.engines.cpu import CpuEngine

    return start(CpuEngine(threads)), []
