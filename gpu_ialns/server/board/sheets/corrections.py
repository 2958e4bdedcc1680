"""A planner's corrections of columns, which hold for every sheet with much the same headings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from gpu_ialns.formats.problems.orders.addresses.columns import MATCH, MATCHED
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.table import Table, with_header
from gpu_ialns.formats.sheets.vocabulary import ORIGIN

_LEAST_SHARED = 0.7  # of all the headings of two sheets. So a column or two may come or go.


class Correction(NamedTuple):
    headings: Sequence[str]  # of the sheet on which it was made
    fields: Sequence[str | None]  # for each: "" to have it only shown, None to leave it as read


def corrected(table: Table, corrections: Sequence[Correction], line: int | None = None) -> Table:
    """Return the table with its header on this line, or else where a correction knows it to be."""
    chosen = [row for row in table.first_rows if row.line == line]
    fits = [
        (shared, row, correction)
        for correction in corrections
        for row in chosen or _possible_headers(table, correction)
        if (shared := _shared(correction.headings, row.cells)) >= _LEAST_SHARED
    ]
    if not fits:
        return replace(with_header(table, chosen[0]) if chosen else table, choices={})
    _, header, correction = max(fits, key=lambda fit: fit[0])
    table = with_header(table, header)
    return replace(table, choices=dict(_choices(correction, table.header)))


def _possible_headers(table: Table, correction: Correction) -> list[Row]:
    """Return the rows that it may make the header. One that has been undone moves none."""
    is_undone = all(field is None for field in correction.fields)
    return [Row(table.header_line, table.header), *(() if is_undone else table.first_rows)]


def _shared(headings: Sequence[str], cells: Sequence[str]) -> float:
    ours, theirs = _own_headings(headings), _own_headings(cells)
    return (ours & theirs).total() / ((ours | theirs).total() or 1)


def _own_headings(cells: Sequence[str]) -> Counter[str]:
    """Count the headings, but for those that a sheet gains when it is saved with coordinates."""
    gained = ("lat", "lon", MATCH, MATCHED) if MATCH in cells else ()
    return Counter(cell for cell in cells if cell and cell.removeprefix(f"{ORIGIN} ") not in gained)


def _choices(correction: Correction, header: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Yield positions and fields. Namesakes go by their order, if there are as many as before."""
    for heading in set(correction.headings):
        fields = [field for name, field in zip(*correction, strict=True) if name == heading]
        positions = [position for position, name in enumerate(header) if name == heading]
        if len(positions) == len(fields):
            pairs = zip(positions, fields, strict=True)
            yield from ((position, field) for position, field in pairs if field is not None)
