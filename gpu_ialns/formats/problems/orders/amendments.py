"""Orders that a planner adds to a sheet, or cancels, without editing its file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.depots import marked_depots
from gpu_ialns.formats.problems.orders.layout import ends_in_totals
from gpu_ialns.formats.problems.orders.shipments import row_ids, shipment_rows
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.columns import column_names
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.model.relations import ONE_OF
from gpu_ialns.model.wording import first_few

FIRST_ADDED_LINE = 10**9  # No file has so many, so a message shows which added order it means.


class Added(NamedTuple):
    line: int
    id: str
    cells: Mapping[str, str]  # by the names of their columns


def with_added(table: Table, orders: Sequence[Added]) -> Table:
    """Return the table with a row for each order, and a column for each heading that it lacks."""
    names = column_names(table.header)
    filled = dict.fromkeys(name for order in orders for name, cell in order.cells.items() if cell)
    more = [name for name in filled if name not in names]
    rows = [Row(line, cells[: len(names)]).padded(len(names + more)) for line, cells in table.rows]
    end = len(rows) - (len(rows) > 1 and ends_in_totals(table, Options()))
    rows[end:end] = [
        Row(order.line, tuple(order.cells.get(name, "") for name in names + more))
        for order in orders
    ]
    ids = {order.line: order.id for order in orders}
    return replace(table, header=(*table.header, *more), rows=tuple(rows), added=ids)


def drop_cancelled(sheet: Sheet, options: Options) -> Sequence[int]:
    """Take out the cancelled orders, with both stops of a shipment, and return the rows kept.

    Until now they have had their say in how columns and times are read, and in the rows' numbers.
    """
    if not (cancelled := sheet.table.cancelled):
        return range(len(sheet))
    ids = row_ids(sheet)
    named = {row for row, name in enumerate(ids) if name in cancelled}
    depots = {*marked_depots(sheet, ids, options)} or {0}
    dropped = _with_partners(sheet, named) - _with_partners(sheet, depots)
    if gone := sorted({*cancelled} - {ids[row] for row in dropped}):
        names = first_few([f"{name!r:.60}" for name in gone])
        options.notes(f"Cancelled, but not among the day's orders anyway: {names}.")
    if dropped:
        names = first_few([f"{ids[row]!r:.60}" for row in sorted(dropped)])
        options.notes(f"Cancelled: {names}, on {sheet.lines_of(sorted(dropped))}.")
    _warn_of_alternatives(sheet, dropped, options)
    kept = [row for row in range(len(sheet)) if row not in dropped]
    sheet.put("id", ids)
    sheet.keep(kept)
    return kept


def _with_partners(sheet: Sheet, rows: set[int]) -> set[int]:
    return rows.union(*(ends for ends in shipment_rows(sheet) if rows & {*ends}))


def _warn_of_alternatives(sheet: Sheet, dropped: set[int], options: Options) -> None:
    for column in (column for column in sheet.unused if column.field == ONE_OF):
        groups = [cell.casefold() for cell in column.cells]
        of_dropped = {groups[row] for row in dropped if not is_empty(groups[row])}
        if rows := [
            r for r, group in enumerate(groups) if group in of_dropped and r not in dropped
        ]:
            options.ask_to_check(
                f"the orders on {sheet.lines_of(rows)} are still wanted: column "
                f"{column.heading!r} makes them alternatives to one that is cancelled."
            )
