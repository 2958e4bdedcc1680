"""A sheet of distances or durations, labelled by id along its top and down its side."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np

from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.numbers import choose_decimal_marks, decimal_marks, parse_number
from gpu_ialns.formats.sheets.sheet import is_empty
from gpu_ialns.formats.sheets.table import Table, stream_tables
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.units import METRES, length_among, split_length
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import Floats, InputError, Kind
from gpu_ialns.model.arrays import NO_ROAD_FROM
from gpu_ialns.model.wording import first_few

_NO_ROAD = ("null", "none", "nan", "na", "n/a")
_LETTER = re.compile("[mM]")  # Every unit of length has one.


class Matrix(NamedTuple):
    """Legs as they are written, and what the sheet says of their unit of length."""

    legs: Floats  # [from, to], with inf for no road
    unit: str  # in its corner or its cells
    caption: str  # its title and its tab's name


def read_matrix(path: FilePath, ids: Sequence[str], encoding: str | None = None) -> Matrix:
    """Return the matrix in the order of `ids`. Other ids are ignored."""
    index = {label: row for row, label in enumerate(ids)}
    streams = stream_tables(path, index.__contains__, encoding)
    table, rows = max(streams, key=lambda stream: len(index.keys() & stream[0].header))
    positions = _positions(table, ids)
    source = Source(table.source)
    matrix = np.full((len(ids), len(ids)), inf)
    lines: dict[str, int] = {}
    marks: set[str] = set()
    corner = [] if table.header[0] in index else words(table.header[0])
    unit = length_among(corner) or next(filter(None, map(METRES.get, corner)), "")
    doubtful: list[Row] = []  # rows with a number like 1,200, until the whole sheet has been seen

    def fill(row: Row, roles: dict[str, bool]) -> Iterator[tuple[str, str]]:
        """Fill a row, and yield the column and the fault of each cell that cannot be read."""
        values = matrix[index[row.cells[0]]]
        for place, position in enumerate(positions):
            try:
                values[place] = _entry(row.cells[position], roles)
            except InputError as error:
                yield f"column {ids[place]!r}", str(error)

    def without_units(row: Row) -> Row:
        nonlocal unit
        cells = list(row.cells)
        for place, position in enumerate(positions):
            cells[position], own = split_length(cells[position], Kind.DISTANCE)
            unit = unit or own
            if own not in ("", unit):
                message = f"{row.cells[position]!r} is not in {unit}, as the matrix is"
                source.fault(row.line, f"column {ids[place]!r}", message)
        return Row(row.line, tuple(cells))

    for row in rows:
        label = row.cells[0]
        if label not in index:
            continue
        if label in lines:
            source.fault(row.line, "", f"{label!r} is also on line {lines[label]}")
        elif any(row.cells[len(table.header) :]):
            source.fault(row.line, "", "has more cells than the header")
        elif table.delimiter and len(row.cells) <= max(positions):
            source.fault(row.line, "", "has fewer cells than the header")
        row = row.padded(len(table.header))
        if _LETTER.search("".join(row.cells[1:])):
            row = without_units(row)
        lines[label] = row.line
        marks = marks or decimal_marks(row.cells[1:])
        roles = choose_decimal_marks(marks, marks, table.delimiter) if marks else {}
        is_plain = _fill_quickly(matrix[index[label]], [row.cells[at] for at in positions], marks)
        if not is_plain and any(fill(row, roles)):
            doubtful.append(row)
    for row in doubtful:
        for fault in fill(row, choose_decimal_marks(marks, marks, table.delimiter)):
            source.fault(row.line, *fault)
    source.raise_faults()
    _require_all(f"{table.source}: no row starts with", [i for i in ids if i not in lines])
    return Matrix(matrix, unit, f"{table.title} {table.tab}")


def _positions(table: Table, ids: Sequence[str]) -> list[int]:
    where = f"{table.source}, line {table.header_line}"
    positions: dict[str, int] = {}
    wanted = set(ids)
    for position, label in enumerate(table.header[1:], 1):
        if positions.setdefault(label, position) != position and label in wanted:
            raise InputError(f"{where}: two columns are headed {label!r}")
    _require_all(f"{where}: no column is headed", [i for i in ids if i not in positions])
    return [positions[label] for label in ids]


def _require_all(complaint: str, missing: Sequence[str]) -> None:
    if missing:
        raise InputError(
            f"{complaint} {first_few([*map(repr, missing)])}; a matrix has a corner cell, "
            "then the orders' ids along its first row and down its first column"
        )


def _fill_quickly(values: Floats, cells: list[str], marks: set[str]) -> bool:
    """Convert a whole row at once if it holds plain numbers only, as nearly all do."""
    joined = "".join(cells)
    if not joined.replace(".", "").isdecimal() or ("." in joined and marks != {"."}):
        return False
    try:
        values[:] = np.array(cells, float)
    except ValueError:
        return False
    return True


def _entry(text: str, is_decimal: dict[str, bool]) -> float:
    if is_empty(text) or text.lower() in _NO_ROAD:
        return inf
    with suppress(ValueError):
        if float(text) >= NO_ROAD_FROM:
            return inf
    if ":" in text and (minutes := Timeline(clock=True).minutes(text)) is not None:
        return minutes
    value = parse_number(text, is_decimal)
    if value < 0:
        raise InputError(f"{text} is negative; leave the cell empty where there is no road")
    return value
