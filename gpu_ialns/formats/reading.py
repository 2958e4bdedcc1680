"""Reading a problem, whichever format it is in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, get_args

from gpu_ialns.formats import jd, json_file, keywords, wang_chen
from gpu_ialns.formats.problem_json import reading as problem_json
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import (
    FilePath,
    Notes,
    check_rereadable,
    decode,
    is_workbook,
    read_bytes,
)
from gpu_ialns.formats.vrp import reading as vrp
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.travel import Rounding

if TYPE_CHECKING:
    from pandas import DataFrame

_HEAD_CHARACTERS = 20_000  # a format shows itself within these, even below a long title


def read(
    source: "FilePath | DataFrame",
    *,
    rounding: Rounding | None = None,
    capacity: float | Sequence[float] | None = None,
    vehicles: int | None = None,
    speed: float | None = None,
    fleet: FilePath | None = None,
    depot: Id | None = None,
    columns: Mapping[str, str] | None = None,
    distances: FilePath | None = None,
    durations: FilePath | None = None,
    matrix: FilePath | None = None,
    encoding: str | None = None,
    notes: Notes | None = None,
) -> Problem:
    """Read a problem from a file, whose format is told by its content, or from a DataFrame.

    An option replaces what the file says. One that could have no effect is refused.

    Args:
        source: Wang-Chen, Solomon, JD, VRPLIB, LKH-3, a JSON problem, or a sheet of orders.
        rounding: Of distances that come from x and y: "none", "nearest" or "dimacs".
        capacity: Of each vehicle; one number for each load dimension.
        vehicles: How many there are.
        speed: Distance for each unit of time; km/h with latitude and longitude.
        fleet: A sheet of vehicle types.
        depot: The depot's id, in a sheet.
        columns: A sheet's own headings for our columns, such as {"ready": "Opens"}.
        distances, durations: CSV matrices, labelled by id.
        matrix: A saved OSRM table reply.
        encoding: Of a text file, if it is not Unicode.
        notes: Called with each remark on how the source was read.

    Raises:
        InputError: With the file, line and field of each fault.
    """
    is_path = isinstance(source, str | PathLike)
    label = str(source) if is_path else "the DataFrame"
    vehicle_options: dict[str, Any] = {"capacity": capacity, "vehicles": vehicles, "fleet": fleet}
    road_options: dict[str, Any] = {
        "speed": speed,
        "distances": distances,
        "durations": durations,
        "matrix": matrix,
    }
    problem = _read_unless_sheet(source, encoding, notes) if is_path else None
    if problem is None:
        from gpu_ialns.formats.sheets.orders import read_orders

        if is_path:
            check_rereadable(source)
        problem = read_orders(
            source,
            depot=depot,
            columns=columns,
            encoding=encoding,
            notes=notes,
            **vehicle_options,
            **road_options,
        )
    elif depot is not None or columns:
        option = "--column" if columns else "--depot"
        raise InputError(f"{label}: {option} is for sheets of orders, and this is not one")
    else:
        problem = _with_vehicles(problem, label, **vehicle_options)
        problem = _with_roads(problem, label, **road_options)
    return _with_rounding(problem, label, rounding)


def _read_unless_sheet(path: FilePath, encoding: str | None, notes: Notes | None) -> Problem | None:
    data = read_bytes(path)
    if is_workbook(data):
        return None
    remarks: list[str] = []  # held back, because the sheet reader makes its own
    text = decode(data, path, encoding, remarks.append)
    del data
    head, source = text[:_HEAD_CHARACTERS], Source(path)
    if not text or text.isspace():
        source.refuse(None, "", "is empty")
    if json_file.recognises(head):
        problem = problem_json.parse(text, source)
    elif wang_chen.recognises(head):
        problem = wang_chen.parse(text, source)
    elif keywords.recognises(head):
        file = keywords.Keywords(text, source)
        problem = jd.parse(file) if jd.recognises(file) else vrp.parse(file)
    else:
        return None
    if notes:
        for remark in remarks:
            notes(remark)
    return problem


def _with_vehicles(
    problem: Problem,
    label: str,
    capacity: float | Sequence[float] | None,
    vehicles: int | None,
    fleet: FilePath | None,
) -> Problem:
    options: dict[str, Any] = {"capacity": capacity, "count": vehicles}
    changes = {field: value for field, value in options.items() if value is not None}
    if fleet is not None:
        if changes:
            raise InputError("--fleet describes the vehicles; leave out --capacity and --vehicles")
        if problem.allowed is not None:
            raise InputError(f"{label}: ties customers to its own vehicles; leave out --fleet")
        from gpu_ialns.formats.sheets.fleet import read_fleet

        return problem.replace(fleet=read_fleet(fleet, problem))
    if not changes:
        return problem
    if len(problem.fleet) > 1:
        raise InputError(
            f"{label}: has {len(problem.fleet)} vehicle types, so one --capacity or --vehicles "
            "cannot describe them; use --fleet"
        )
    return problem.replace(fleet=[replace(problem.fleet[0], **changes)])


def _with_roads(
    problem: Problem,
    label: str,
    speed: float | None,
    distances: FilePath | None,
    durations: FilePath | None,
    matrix: FilePath | None,
) -> Problem:
    if distances or durations or matrix:
        raise InputError("matrices")
    if speed is None:
        return problem
    if problem.durations is not None:
        raise InputError(f"{label}: travel times come from a matrix, so --speed has no effect")
    return problem.replace(speed=speed)


def _with_rounding(problem: Problem, label: str, rounding: Rounding | None) -> Problem:
    if rounding is None or rounding == problem.rounding:
        return problem
    if rounding not in get_args(Rounding):
        raise InputError(f"rounding must be one of {', '.join(get_args(Rounding))}: {rounding!r}")
    if problem.distances is not None or problem.geographic:
        raise InputError(f"{label}: --round applies only to distances that come from x and y")
    return problem.replace(rounding=rounding)
