"""Starting a run on this machine's engine, or on a cluster's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.search.run import Run
from gpu_ialns.search.settings import Settings


@contextmanager
def started(settings: Settings, start: Callable[[Engine], Run]) -> Iterator[tuple[Run, list[str]]]:
    """The run, whose engine works inside this context, and notes that are complete at its end."""
    if settings.ray is None:
        yield with_engine(settings.backend, settings.threads, settings.device, start)
        return

    from gpu_ialns.engines.ray.engine import ray_engine

    with ray_engine(settings.ray, settings.backend, settings.threads) as engine:
        yield start(engine), engine.notes
