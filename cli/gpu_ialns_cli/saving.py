"""Saving plans, for every command that does."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from os.path import realpath
from pathlib import Path
from typing import Annotated

from gpu_ialns.formats.atomic import check_writable, make_folder, write_atomically
from gpu_ialns.formats.plans.plan_json import plan_to_dict
from gpu_ialns.formats.plans.writing import (
    SUFFIXES,
    PlanWithHistory,
    check_output,
    write,
    write_driver_pages,
)
from gpu_ialns.model import InputError, Plan, Problem, Result
from gpu_ialns.report.tiles import Tiles
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import flag, output_flag


@dataclass(frozen=True)
class Outputs:
    """The flags that say which files to write."""

    outputs: Annotated[
        list[Path] | None, output_flag("PATH", f"Save as {', '.join(SUFFIXES)}. May repeat.")
    ] = None
    driver_pages: Annotated[
        Path | None, flag("DIR", "Save a page for each driver's phone in this folder.")
    ] = None
    tiles: Annotated[
        str | None, flag("URL", "A street map for .html: .../{z}/{x}/{y}.png, or a folder.")
    ] = None
    tiles_credit: Annotated[
        str | None, flag("TEXT", "That map's attribution, if it is not OpenStreetMap's.")
    ] = None

    @property
    def paths(self) -> list[Path]:
        return self.outputs or []

    def check(self, problem: Problem, inputs: Sequence[Path]) -> None:
        """Refuse now what could not be written after a search."""
        for path in self.paths:
            refuse_to_overwrite(path, inputs)
            check_output(path, problem)
        if self.tiles is not None:
            Tiles.of(self.tiles, self.tiles_credit, problem)
            if not any(path.suffix.lower() == ".html" for path in self.paths):
                raise InputError("--tiles is for a page; add --output plan.html")
        if self.driver_pages is not None:
            make_folder(self.driver_pages)
            check_writable(self.driver_pages / "vehicle-1.html")

    def save(self, problem: Problem, found: Result | PlanWithHistory) -> list[Path]:
        """Write the outputs, and return the paths that failed, whose errors are printed."""
        writers: dict[Path, Callable[..., None]] = dict.fromkeys(
            self.paths, partial(write, tiles=self.tiles, tiles_credit=self.tiles_credit)
        )
        if self.driver_pages is not None:
            writers[self.driver_pages] = write_driver_pages
        failed = []
        for path, writer in writers.items():
            try:
                writer(path, problem, found)
            except (InputError, OSError) as cause:
                terminal.error(cause)
                failed.append(path)
        return failed


def refuse_to_overwrite(
    output: Path, others: Iterable[Path | None], what: str = "the problem"
) -> None:
    """Refuse an output that is one of these files, which need not have been written yet."""
    for other in filter(None, others):
        is_linked = output.exists() and other.exists() and output.samefile(other)
        if is_linked or realpath(output) == realpath(other):
            raise InputError(f"{output}: it would overwrite {what}; choose another name")


def check_trace(path: Path, others: Sequence[Path | None]) -> None:
    """Refuse a trace that could not be written, or that would replace another of these files."""
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: a trace's file name must end in .csv")
    refuse_to_overwrite(path, others, "another file")
    check_writable(path)


def save_trace(path: Path, result: Result) -> bool:
    """Write a result's trace, and return whether that worked. An error is printed."""
    rows = zip(*(column.tolist() for column in result.trace.values()), strict=True)
    lines = (",".join(map(str, row)) + "\n" for row in (result.trace, *rows))
    try:
        write_atomically(path, "".join(lines))
    except InputError as cause:
        terminal.error(cause)
        return False
    return True


def print_unsaved(problem: Problem, plan: Plan) -> None:
    """Print the whole of a plan that could not be saved, since the route table is abridged."""
    terminal.note("The whole plan follows on stdout, as one line. Save it as a .json file.")
    terminal.print_json(plan_to_dict(problem, plan))
