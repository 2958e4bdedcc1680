"""The user's own sheet, with the coordinates that were found for it."""

import re
from dataclasses import replace

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.addresses.columns import MATCH, MATCHED
from gpu_ialns.formats.problems.orders.addresses.locating import (
    Places,
    find_places,
    position_of,
    with_cells,
    with_column,
    with_places,
)
from gpu_ialns.formats.problems.orders.amendments import drop_cancelled
from gpu_ialns.formats.problems.orders.days import choose_day
from gpu_ialns.formats.problems.orders.merged import OPENING_OF, merged_window
from gpu_ialns.formats.problems.orders.reading import in_one_form
from gpu_ialns.formats.problems.orders.tabs import find_tables
from gpu_ialns.formats.sheets.addresses import Located
from gpu_ialns.formats.sheets.cells import (
    Cell,
    Covered,
    Numeral,
    escape,
    render_text,
    render_workbook,
)
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS
from gpu_ialns.formats.source import is_plain_integer
from gpu_ialns.model import InputError

SUFFIXES = (".csv", ".tsv", ".xlsx")
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


def located_sheet(source: object, options: Options, suffix: str) -> tuple[bytes, Places]:
    """Return a file of the orders with their coordinates and matches, and what was found."""
    if suffix not in SUFFIXES:
        raise InputError(f"a sheet is saved as {', '.join(SUFFIXES)}, and not as {suffix!r}")
    orders, fleet, traffic = find_tables(source, options)
    if fleet and fleet.source == orders.source:
        orders, fleet = _with_fleet_on_its_row(orders, fleet), None
    others = list(filter(None, (fleet, traffic)))
    if others and suffix != ".xlsx":
        raise InputError(f"{others[0].source}: a {suffix} file has no room for this tab; use .xlsx")
    places = find_places(orders, options)
    cancelled = _cancelled_lines(orders, places, options)
    orders = _with_matches(with_places(orders, places), places)
    orders = replace(orders, rows=tuple(row for row in orders.rows if row.line not in cancelled))
    if suffix == ".xlsx":
        tabs = {table.tab or "Orders": _workbook_rows(table) for table in (orders, *others)}
        return render_workbook(tabs), places
    # The delimiter stays, since it tells which mark is the decimal one.
    delimiter = "\t" if suffix == ".tsv" else orders.delimiter or ","
    rows = [[_text_cell(cell, delimiter) for cell in row] for row in _rows(orders)]
    return render_text(rows, delimiter), places


def _with_fleet_on_its_row(orders: Table, fleet: Table) -> Table:
    """Put back the cells of the depot's row that describe the vehicles."""
    line, cells = fleet.rows[0]
    row = [each.line for each in orders.rows].index(line)
    filled = ((heading, cell) for heading, cell in zip(fleet.header, cells, strict=True) if cell)
    return with_cells(orders, {orders.header.index(h): {row: cell} for h, cell in filled})


def _cancelled_lines(orders: Table, places: Places, options: Options) -> set[int]:
    if not orders.cancelled:
        return set()
    sheet = in_one_form(orders, places, None, options)
    choose_day(sheet, options)
    lines = set(sheet.lines)
    drop_cancelled(sheet, options)
    return lines - set(sheet.lines)


def _with_matches(table: Table, places: Places) -> Table:
    for stop, pins in zip(places.stops, places.pins, strict=True):
        columns = {
            stop.prefix + MATCH: {row: pin.match.quality.value for row, pin in pins.items()},
            stop.prefix + MATCHED: {row: pin.match.label for row, pin in pins.items()},
        }
        for heading, cells in columns.items() if pins else ():
            if (position := position_of(table, heading)) is None:
                table, position = with_column(table, heading), len(table.header)
            table = with_cells(table, {position: cells})
    return table


def _rows(table: Table) -> list[list[str]]:
    """Return the header and the rows. A time that is merged over a window goes to both its ends."""
    meanings = (ORDERS.meaning(heading) or FLEET.meaning(heading) for heading in table.header)
    closing = [at for at, meaning in enumerate(meanings) if meaning and meaning.field in OPENING_OF]
    rows = [["" if _is_lost(cell) else cell for cell in row.cells] for row in table.rows]
    for row in rows:
        for at in closing:
            cell = row[at]
            if isinstance(cell, Covered) and cell.first == at - 1 and merged_window(cell):
                row[at - 1 : at + 1] = merged_window(cell) or ()
    return [list(table.header), *rows]


def _is_lost(cell: str) -> bool:
    return isinstance(cell, Located) and not cell.pin.match.is_found


def _workbook_rows(table: Table) -> list[list[Cell]]:
    def value(cell: str) -> Cell:
        is_number = isinstance(cell, Numeral) and "," not in cell
        if is_plain_integer(cell) and (is_number or table.delimiter):
            return int(cell)
        return float(cell) if is_number else str(cell) or None

    return [list(map(value, row)) for row in _rows(table)]


def _text_cell(cell: str, delimiter: str) -> str:
    if not _PLAIN_NUMBER.fullmatch(cell):
        return escape(cell)
    return cell.replace(".", ",") if isinstance(cell, Numeral) and delimiter == ";" else cell
