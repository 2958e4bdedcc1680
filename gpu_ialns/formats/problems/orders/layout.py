"""Which columns of a sheet of orders are used, and for what."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.evidence import with_evidence
from gpu_ialns.formats.problems.orders.kinds import NAME_HEADINGS
from gpu_ialns.formats.problems.orders.ties.columns import mark_ties
from gpu_ialns.formats.sheets import vocabulary
from gpu_ialns.formats.sheets.addresses import address_part
from gpu_ialns.formats.sheets.cells import Covered
from gpu_ialns.formats.sheets.columns import Column, all_columns, best_columns
from gpu_ialns.formats.sheets.headings import CHOSEN, LOOSE, NAMED, HeadingPattern, words
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import (
    MATCHED,
    ORDERS,
    POSITION_FIELDS,
    POSITIONS,
    TIES,
    WHEN,
)
from gpu_ialns.formats.sheets.weekdays import weekdays_in
from gpu_ialns.model import InputError
from gpu_ialns.model.limits import MAX_CUSTOMERS, MAX_PLACES

_DAYS = HeadingPattern("", "days weekdays", f"{WHEN} open opening allowed possible week")


def orders_sheet(table: Table, types: Sheet | None, options: Options) -> Sheet:
    """Return the orders with their columns chosen. Some count only if the fleet has them too."""
    if len(table.rows) > MAX_PLACES:
        limit = f"the limit is {MAX_CUSTOMERS:,} customers"
        raise InputError(f"{table.source}: has {len(table.rows):,} rows; {limit}")
    if len(table.rows) > 1 and ends_in_totals(table, options):
        options.notes(f"Line {table.rows[-1].line} holds totals, and is passed over.")
        table = replace(table, rows=table.rows[:-1])
    elif len(table.rows) > 1 and vocabulary.says_total(table.rows[-1].cells):
        options.ask_to_check(f"line {table.rows[-1].line} is an order, as it is read, and no sum.")
    columns = with_evidence(all_columns(table, ORDERS, options.columns, options.ignore))
    if any(column.field in TIES or ORDERS.tie(column.heading) for column in columns):
        ids = [cell for column in _id_column(columns) for cell in column.cells]
        columns = mark_ties(columns, ids, types, options)
    if options.day is not None:
        columns = list(map(_as_days, columns))
    capacities = len(types.all("capacity") if types else []) or np.asarray(options.capacity).size
    unmatched = [name for name in MATCHED if not (types and types.column(name))]
    used = [c for c in choose_columns(table, columns, capacities) if c.label not in unmatched]
    if not options.has_matrices and not any(c.label in POSITION_FIELDS for c in used):
        _refuse_unless_sheet(table)
        raise table.error(_no_position(table))
    if not table.rows:
        raise InputError(f"{table.source}: there are no rows below the header")
    sheet = Sheet(table, ORDERS, columns, used)
    for column in [column for column in sheet.unused if column.passes_as]:
        sheet.account_for(column, column.passes_as)
    return sheet


def choose_columns(table: Table, columns: list[Column], capacities: int) -> list[Column]:
    """Return the columns to read, for vehicles that have this many capacities."""
    others = [column for column in columns if column.label != "id" and column.field not in TIES]
    used = best_columns(table, others, ", or choose with --column FIELD=HEADING")
    spare = {*_spare_positions(used), *_spare_loads(used, capacities), *_spare_window(used)}
    used = [column for column in used if column.position not in spare]
    return sorted([*used, *_id_column(columns)])


def _as_days(column: Column) -> Column:
    """Return the column as the orders' days, if it has weekdays under `Delivery days` or so."""
    is_so_called = not column.field and _DAYS.fits(words(column.heading))
    is_days = is_so_called and not column.is_ignored and any(map(weekdays_in, column.cells))
    return column.giving("date") if is_days else column


def ends_in_totals(table: Table, options: Options) -> bool:
    columns = all_columns(replace(table, rows=table.rows[-1:]), ORDERS, options.columns)
    positions = [column for column in columns if column.label in POSITION_FIELDS]
    is_placed = not positions or any(column.cells[0][-1:].isdigit() for column in positions)
    return not is_placed and vocabulary.says_total(table.rows[-1].cells)


def _refuse_unless_sheet(table: Table) -> None:
    """Refuse text that is in no known format, since advice on its columns would mislead."""
    known = sum(ORDERS.meaning(heading) is not None for heading in table.header)
    is_so_called = Path(table.source).suffix.lower() in (".csv", ".tsv")
    is_ragged = any(len(row.cells) > len(table.header) for row in table.rows)
    is_table = len(table.header) > 1 and (is_so_called or (known and not is_ragged))
    if table.delimiter and not is_table:
        raise InputError(
            f"{table.source}: its format is unknown. It is not a JSON problem, a request to VROOM, "
            "or a benchmark in a format that is read here; nor is it a sheet of orders, with "
            "headings such as lat and lon between commas, semicolons or tabs"
        )


def _no_position(table: Table) -> str:
    if any(map(address_part, table.header)):
        return (
            "the orders have addresses but no coordinates. Look them up with --geocoder URL, or "
            "in a customer list with --places FILE. Or give road travel with --distances, "
            f"--durations or --matrix. The headings are {table.listing}"
        )
    return (
        "a sheet of orders needs x and y, or lat and lon, or else --distances, --durations or "
        f"--matrix. Name other headings like --column lat=HEADING. The headings are {table.listing}"
    )


def _spare_positions(used: list[Column]) -> list[int]:
    """Return the coordinates to leave out. Those that are filled in and named so are kept."""
    by_label = {column.label: column for column in used}

    def doubt(labels: tuple[str, ...]) -> tuple[bool, bool]:
        first = by_label[labels[0]]
        return not any(first.cells), first.meaning.rank == LOOSE

    whole = [labels for labels in POSITIONS if by_label.keys() >= set(labels)]
    kept = min(whole, key=doubt, default=())
    return [c.position for c in used if c.label in POSITION_FIELDS and c.label not in kept]


def _spare_loads(used: list[Column], capacities: int) -> list[int]:
    """Return the empty or loosely named amounts, but not the only one, or one with a capacity."""
    loads = [column for column in used if column.field in ("delivery", "pickup")]
    filled = [column for column in loads if any(column.cells) or column.has(Covered)] or loads
    kept = [
        c for c in loads if c.meaning.rank == CHOSEN or (c in filled and c.meaning.rank < LOOSE)
    ]
    spare = []
    for column in sorted((c for c in loads if c not in kept), key=lambda c: c not in filled):
        dimensions = {other.meaning.dimension for other in kept}
        is_new = column.meaning.dimension not in dimensions and len(dimensions) < capacities
        is_only = column in filled and all(c.field != column.field for c in kept)
        if is_new or (is_only and len(dimensions - {"", column.meaning.dimension}) == 0):
            kept.append(column)
        else:
            spare.append(column.position)
    return spare


def _spare_window(used: list[Column]) -> list[int]:
    """Return the `window` column if some row has it as well as a `ready` or a `due`."""
    ends = [column.cells for column in used if column.label in ("ready", "due")]
    return [
        window.position
        for window in used
        if window.label == "window"
        and any(cell and any(own) for cell, *own in zip(window.cells, *ends, strict=True))
    ]


def _id_column(columns: list[Column]) -> list[Column]:
    """Return the first column of ids that tells the rows apart, or else one of names, or none."""
    ids = sorted((c for c in columns if c.label == "id"), key=lambda column: column.meaning.rank)
    if ids and ids[0].meaning.rank <= NAMED and any(ids[0].cells):
        return ids[:1]
    ids = [column for column in ids if 2 * sum(map(bool, column.cells)) >= len(column.cells)]
    distinct = [c for c in ids if len({*c.cells} - {""}) == sum(map(bool, c.cells))]
    of_orders = [c for c in ids if not vocabulary.CUSTOMER_WORDS.intersection(words(c.heading))]
    names = [
        column.giving("id")
        for column in columns
        if not column.field
        and column.meaning.rank != CHOSEN
        and " ".join(words(column.heading)) in NAME_HEADINGS
        and len({*column.cells} - {""}) == len(column.cells)
    ]
    return (distinct or of_orders or names)[:1]
