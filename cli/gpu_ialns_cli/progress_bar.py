"""The live progress of a search, a road server or a geocoder, on stderr and only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter
from typing import Any

from gpu_ialns.model import Progress
from gpu_ialns.model.wording import counted, format_number
from gpu_ialns_cli.interrupts import Interrupts
from gpu_ialns_cli.overhead import disregard


@contextmanager
def watch(interrupts: Interrupts, *, quiet: bool) -> Iterator[Callable[[Progress], bool]]:
    """Yield a progress callback that draws the bar, and stops the search on a signal."""
    if quiet or not sys.stderr.isatty():
        yield lambda _: interrupts.requested
        return

    with _bar() as bar:
        task = bar.add_task("setting up", total=None)

        def update(progress: Progress) -> bool:
            bar.update(task, total=1, completed=progress.fraction, description=_describe(progress))
            return interrupts.requested

        yield update


class RoadBar(ExitStack):
    """A callback for road requests, which shows a bar from their first block to their last."""

    description = "asking the road server"

    def __init__(self, *, quiet: bool = False) -> None:
        super().__init__()
        self._is_shown = not quiet and sys.stderr.isatty()

    def __call__(self, done: int, total: int) -> None:
        if not self._is_shown:
            return
        if done == 0:
            self._bar = self.enter_context(_bar())
            self._task = self._bar.add_task(self.description, total=total)
        self._bar.update(self._task, completed=done)
        if done == total:
            self.close()


class AddressBar(RoadBar):
    """The same for a geocoder. Its time counts against no time limit, as it may take minutes."""

    description = "looking up addresses"

    def __call__(self, done: int, total: int) -> None:
        if done == 0:
            self._began = perf_counter()
        elif done == total:
            disregard(perf_counter() - self._began)
        super().__call__(done, total)


def _bar() -> Any:
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(24), bars.TaskProgressColumn(), bars.TextColumn("{task.description}")
    console = Console(stderr=True)
    return bars.Progress(*columns, console=console, transient=True, redirect_stdout=False)


def _describe(progress: Progress) -> str:
    unserved = f", {progress.unserved:,} unserved" if progress.unserved else ""
    return (
        f"{progress.seconds:.1f} s  cost {format_number(progress.cost)}, "
        f"{counted(progress.vehicles, 'vehicle')}{unserved}"
    )
