"""A search's live progress, on stderr and only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gpu_ialns.model.result import Progress
from gpu_ialns.model.wording import counted, format_number
from gpu_ialns_cli.interrupts import Interrupts


@contextmanager
def watch(interrupts: Interrupts, *, quiet: bool) -> Iterator[Callable[[Progress], bool]]:
    """A progress callback for `solve` that draws the bar, and stops the search on a signal."""
    if quiet or not sys.stderr.isatty():
        yield lambda _: interrupts.requested
        return

    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(24), bars.TaskProgressColumn(), bars.TextColumn("{task.description}")
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("setting up", total=None)

        def update(progress: Progress) -> bool:
            bar.update(task, total=1, completed=progress.fraction, description=_describe(progress))
            return interrupts.requested

        yield update


def _describe(progress: Progress) -> str:
    unserved = f", {progress.unserved:,} unserved" if progress.unserved else ""
    return (
        f"{progress.seconds:.1f} s  cost {format_number(progress.cost)}, "
        f"{counted(progress.vehicles, 'vehicle')}{unserved}"
    )
