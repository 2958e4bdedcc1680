"""Reading a problem, whichever format it is in."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING

from gpu_ialns.formats import json_file
from gpu_ialns.formats.problems import jd, keywords, overrides, solomon
from gpu_ialns.formats.problems.orders.reading import read_orders
from gpu_ialns.formats.problems.problem_json import reading as problem_json
from gpu_ialns.formats.problems.roads.travel import RoadFiles
from gpu_ialns.formats.problems.vrp import reading as vrp
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import (
    FilePath,
    Notes,
    check_rereadable,
    decode,
    is_workbook,
    read_bytes,
)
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
        speed: Distance for each unit of time; for each hour with clock times or lat and lon.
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
    notes = notes or (lambda _: None)
    roads = RoadFiles(distances, durations, matrix)
    problem = None
    if isinstance(source, str | PathLike):
        is_timed = any(option is not None for option in (speed, durations, matrix))
        problem = _read_unless_sheet(source, encoding, notes, is_timed)
    if problem is None:
        problem = read_orders(
            source,
            capacity=capacity,
            vehicles=vehicles,
            speed=speed,
            fleet=fleet,
            depot=depot,
            columns=columns,
            distances=distances,
            durations=durations,
            matrix=matrix,
            encoding=encoding,
            notes=notes,
        )
    elif depot is not None or columns:
        option = "--column" if columns else "--depot"
        raise InputError(f"{source}: {option} is for sheets of orders, and this is not one")
    else:
        if fleet is None:
            problem = overrides.with_vehicle_options(problem, capacity, vehicles)
        elif capacity is None and vehicles is None:
            problem = overrides.with_fleet_sheet(problem, fleet, encoding, notes)
        else:
            raise InputError("--fleet describes the vehicles; leave out --capacity and --vehicles")
        if roads:
            problem = overrides.with_roads(problem, roads, encoding, notes)
        if speed is not None:
            problem = overrides.with_speed_option(problem, speed, notes)
    return problem if rounding is None else overrides.with_rounding(problem, rounding)


def _read_unless_sheet(
    path: FilePath, encoding: str | None, notes: Notes, is_timed: bool
) -> Problem | None:
    data = read_bytes(path)
    remarks: list[str] = []  # held back, because the sheet reader makes its own
    text = None if is_workbook(data) else decode(data, path, encoding, remarks.append)
    del data  # it may be hundreds of megabytes
    problem = None if text is None else _parse(text, Source(path), is_timed)
    if problem is None:
        check_rereadable(path)
    else:
        for remark in remarks:
            notes(remark)
    return problem


def _parse(text: str, source: Source, is_timed: bool) -> Problem | None:
    if not text or text.isspace():
        source.refuse(None, "", "is empty")
    head = text[:_HEAD_CHARACTERS]
    if json_file.recognises(head):
        return problem_json.parse(text, source, is_timed)
    if solomon.recognises(head):
        return solomon.parse(text, source)
    if keywords.recognises(head):
        file = keywords.Keywords(text, source)
        return jd.parse(file) if jd.recognises(file) else vrp.parse(file)
    return None
