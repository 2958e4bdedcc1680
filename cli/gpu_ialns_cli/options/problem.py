"""The flags of every command that reads a problem.

A command takes `file: ProblemFile, reading: ProblemOptions` and calls `reading.read(file)`.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from gpu_ialns.formats.problems.reading import read
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Rounding
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import flag

ProblemFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="A sheet of orders, a JSON problem or a benchmark file."),
]
PlanFile = Annotated[
    Path, typer.Argument(metavar="PLAN", help="A plan: .sol, .json, .csv or .xlsx.")
]
_flag = partial(flag, panel="Problem")


@dataclass(frozen=True)
class ProblemOptions:
    rounding: Annotated[
        Rounding | None,
        _flag(None, "How to round distances that come from coordinates.", "--round"),
    ] = None
    capacity: Annotated[
        str | None, _flag("Q[,Q]", "What a vehicle carries, in each load dimension.")
    ] = None
    vehicles: Annotated[int | None, _flag("N", "How many vehicles there are.")] = None
    speed: Annotated[
        float | None, _flag("V", "Distance for each unit of time; km/h with lat and lon.")
    ] = None
    fleet: Annotated[Path | None, _flag("PATH", "A sheet of vehicle types.")] = None
    depot: Annotated[str | None, _flag("ID", "The id of a sheet's depot.")] = None
    columns: Annotated[
        list[str] | None,
        _flag("FIELD=HEADER", "A field's column, as in ready=Opens. May repeat.", "--column"),
    ] = None
    distances: Annotated[
        Path | None, _flag("PATH", "Road distances: a CSV matrix labelled by id.")
    ] = None
    durations: Annotated[
        Path | None, _flag("PATH", "Travel times: a CSV matrix labelled by id.")
    ] = None
    matrix: Annotated[Path | None, _flag("PATH", "A saved OSRM table reply.")] = None
    encoding: Annotated[str | None, _flag("NAME", "The text encoding, such as cp1250.")] = None

    def read(self, file: Path, *, quiet: bool = False) -> Problem:
        """Read a problem. Unless quiet, remarks on how it was read go to stderr."""

        return read(file, **self.arguments(), notes=None if quiet else terminal.note)

    def files(self) -> list[Path]:
        """The further files that the problem is read from."""
        return [value for value in vars(self).values() if isinstance(value, Path)]

    def arguments(self) -> dict[str, Any]:
        """The flags as keyword arguments of `read`."""
        return vars(self) | {
            "capacity": None if self.capacity is None else _capacity(self.capacity),
            "columns": dict(map(_column, self.columns)) if self.columns else None,
        }


def _capacity(text: str) -> float | tuple[float, ...]:
    try:
        limits = tuple(float(part) for part in text.split(","))
    except ValueError:
        raise InputError(f"--capacity takes numbers, as in 800 or 800,12.5, not {text!r}") from None
    return limits[0] if len(limits) == 1 else limits


def _column(text: str) -> tuple[str, str]:
    field, _, header = (part.strip() for part in text.partition("="))
    if not field or not header:
        raise InputError(f"--column takes FIELD=HEADER, as in ready=Opens, not {text!r}")
    return field, header
