"""The flags of every command that reads a problem.

A command takes `file: ProblemFile, reading: ProblemOptions` and calls `reading.read(file)`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from gpu_ialns.formats.mild_warnings import is_mild
from gpu_ialns.formats.problems.options import Times
from gpu_ialns.formats.problems.orders.addresses.customer_list import locator_of
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.formats.sheets.unused import is_about
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import InputError, Problem, Rounding
from gpu_ialns.model.problem import with_warnings
from gpu_ialns.places.address import is_address
from gpu_ialns.roads.roads import Roads
from gpu_ialns_cli import terminal
from gpu_ialns_cli.options.flags import flag
from gpu_ialns_cli.options.places import GeocoderFlag, PlacesFlag, RateFlag
from gpu_ialns_cli.options.roads import ROADS_HELP, addresses
from gpu_ialns_cli.progress_bar import AddressBar, RoadBar

ProblemFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A sheet of orders, a JSON problem, a request to VROOM or a benchmark."
    ),
]
PlanFile = Annotated[
    Path, typer.Argument(metavar="PLAN", help="A plan: .sol, .json, .csv or .xlsx.")
]
_COLUMN_HELP = "A field's column, as in ready=Opens; due= for none. May repeat."
_OWN_HELP = "Some vehicles' own travel: an OSRM reply, or durations and distances. May repeat."
_TRAFFIC_HELP = "Travel takes so many times as long, as in 07:30-09:30=1.5. May repeat."
_flag = partial(flag, panel="Problem")

Tab = Annotated[str | None, _flag("NAME", "Which tab of a workbook to plan.")]
Columns = Annotated[list[str] | None, _flag("FIELD=HEADER", _COLUMN_HELP, "--column")]
Ignored = Annotated[
    list[str] | None,
    _flag("HEADER", "An unused column of any sheet, not to be warned of. May repeat."),
]
Encoding = Annotated[str | None, _flag("NAME", "The text encoding, such as cp1250.")]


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
        str | None,
        _flag("V", "Distance for each unit of time; with lat and lon km/h, or as 30mph."),
    ] = None
    fleet: Annotated[Path | None, _flag("PATH", "A sheet of vehicle types.")] = None
    depot: Annotated[str | None, _flag("ID", "The id of a sheet's depot.")] = None
    depot_at: Annotated[
        str | None, _flag("LAT,LON", "Where a sheet's depot is, or its address.")
    ] = None
    geocoder: GeocoderFlag = None
    geocoder_rate: RateFlag = None
    places: PlacesFlag = None
    sheet: Tab = None
    day: Annotated[str | None, _flag("DATE", "Which day's orders to plan.")] = None
    times: Annotated[
        Times | None, _flag(None, "What a sheet's times are, if they are plain numbers.")
    ] = None
    margin: Annotated[
        float | None, _flag("MINUTES", "Start each service this long before its window closes.")
    ] = None
    balance: Annotated[
        bool, _flag(None, "Even out the routes' work, and say what that costs.", "--balance")
    ] = False
    split: Annotated[
        bool, _flag(None, "Let any order be shared among several visits.", "--split")
    ] = False
    preference_cost: Annotated[
        float | None, _flag("COST", "The price of missing a territory or a preferred driver.")
    ] = None
    columns: Columns = None
    ignore: Ignored = None
    roads: Annotated[list[str] | None, _flag("[PROFILE=]URL", ROADS_HELP, "--roads")] = None
    distances: Annotated[
        Path | None, _flag("PATH", "Road distances: a CSV matrix labelled by id.")
    ] = None
    durations: Annotated[
        Path | None, _flag("PATH", "Travel times: a CSV matrix labelled by id.")
    ] = None
    matrix: Annotated[Path | None, _flag("PATH", "A saved OSRM table reply.")] = None
    profiles: Annotated[list[str] | None, _flag("NAME=PATH[,PATH]", _OWN_HELP, "--profile")] = None
    traffic: Annotated[list[str] | None, _flag("FROM-TO=FACTOR", _TRAFFIC_HELP)] = None
    encoding: Encoding = None
    strict: Annotated[
        bool, _flag(None, "Stop at any warning but a 'Check that', with exit code 2.", "--strict")
    ] = False

    def read(self, file: Path, notes: Notes = terminal.note) -> Problem:
        arguments, quiet = self.arguments(), notes is not terminal.note
        locator = locator_of(self.geocoder, self.geocoder_rate, self.places, self.encoding, notes)
        with RoadBar(quiet=quiet) as bar, AddressBar(quiet=quiet) as address_bar:
            arguments["geocoder"] = locator.reporting(address_bar)
            roads = Roads(arguments.pop("roads"), bar)
            problem = read(file, **arguments, roads=roads if self.roads else None, notes=notes)
        return self.with_warnings(problem, [], notes)

    def with_warnings(self, problem: Problem, more: Sequence[str], notes: Notes) -> Problem:
        """Return the problem with more warnings. Under --strict, any but a mild one is refused."""
        more = [w for w in more if not any(is_about(w, heading) for heading in self.ignore or ())]
        problem = with_warnings(problem, more)
        if self.strict and (grave := [w for w in problem.warnings if not is_mild(w)]):
            raise InputError("\n".join(["--strict allows no warnings:", *grave]))
        for warning in more:
            notes(f"Warning: {warning}")
        return problem

    def files(self) -> list[Path]:
        """Return the further files that the problem is read from."""
        paths = [value for value in vars(self).values() if isinstance(value, Path)]
        return paths + [path for _, own in map(_profile, self.profiles or ()) for path in own]

    def arguments(self) -> dict[str, Any]:
        """Return the flags as keyword arguments of `read`."""
        flags = {name: value for name, value in vars(self).items() if name != "strict"}
        capacity = _numbers("--capacity", self.capacity, "800 or 800,12.5")
        return flags | {
            "capacity": capacity[0] if capacity and len(capacity) == 1 else capacity,
            "depot_at": _depot_at(self.depot_at),
            "columns": chosen_columns(self.columns) or None,
            "profiles": dict(map(_profile, self.profiles)) if self.profiles else None,
            "roads": addresses(self.roads),
        }


def _numbers(name: str, text: str | None, example: str) -> tuple[float, ...] | None:
    try:
        return None if text is None else tuple(float(part) for part in text.split(","))
    except ValueError:
        raise InputError(f"{name} takes numbers, as in {example}, not {text!r}") from None


def _depot_at(text: str | None) -> tuple[float, ...] | str | None:
    return text if is_address(text) else _numbers("--depot-at", text, "52.2,-2.19")


def _profile(text: str) -> tuple[str, list[Path]]:
    name, _, paths = text.partition("=")
    if not (name and paths):
        raise InputError(f"--profile takes NAME=PATH, as in bike=bike.json, not {text!r}")
    return name, list(map(Path, paths.split(",")))


def chosen_columns(texts: Sequence[str] | None) -> dict[str, str | None]:
    return dict(map(_column, texts or ()))


def _column(text: str) -> tuple[str, str | None]:
    field, equals, header = (part.strip() for part in text.partition("="))
    if not field or not equals:
        raise InputError(f"--column takes FIELD=HEADER, as in ready=Opens, not {text!r}")
    return field, header or None
