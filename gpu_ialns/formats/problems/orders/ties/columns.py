"""Which columns may hold bindings or relations, by their headings."""

import re
from collections.abc import Sequence

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.ordinary_columns import is_number_or_time
from gpu_ialns.formats.problems.orders.ties.names import spelling_key
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import CHOSEN, NAMED, Meaning, words
from gpu_ialns.formats.sheets.numbers import NUMERIC
from gpu_ialns.formats.sheets.sheet import Sheet, distinct_values, mostly
from gpu_ialns.formats.sheets.vocabulary import ORDERS, ORIGIN, TIES, YES
from gpu_ialns.model.bindings import FROM_DEPOT


def mark_ties(
    columns: Sequence[Column], ids: Sequence[str], types: Sheet | None, options: Options
) -> list[Column]:
    """Return the columns, of which those that may hold a tie have its field."""
    unwanted = {ORDERS.chosen(name) for name, heading in options.columns.items() if heading is None}
    has_territories = bool(types and types.column("territory"))

    def marked(column: Column) -> Column:
        if column.meaning.rank == CHOSEN:  # `--column after=` also names the opening times.
            is_times = column.field == "after" and _has_clock_times(column, ids)
            return column.giving("ready", CHOSEN) if is_times else column
        tie = ORDERS.tie(column.heading)
        if tie is None or not _is_free_for(tie.field, column, columns, ids, options):
            return column
        if column.is_ignored or Meaning(tie.field) in unwanted:
            return column.giving("")._replace(is_ignored=True)
        is_of_address = tie.field == "territory" and tie.rank > NAMED and not has_territories
        return column if is_of_address else column.giving(tie.field, tie.rank)

    return list(map(marked, columns))


def tie_columns(sheet: Sheet) -> list[Column]:
    """Return the columns that may hold ties, with the likeliest first."""
    return sorted((c for c in sheet.unused if c.field in TIES), key=lambda c: c.meaning.rank)


def _is_free_for(
    tie: str, column: Column, columns: Sequence[Column], ids: Sequence[str], options: Options
) -> bool:
    if tie == "after" and column.field in ("ready", f"{ORIGIN}_ready"):
        return _holds_ids(column, columns, ids, options)
    if tie == FROM_DEPOT and column.field == "depot_flag":
        return _names_depots(column, columns, ids)
    return not column.field


def _holds_ids(
    after: Column, columns: Sequence[Column], ids: Sequence[str], options: Options
) -> bool:
    """Return whether a column such as `After` holds ids, though some of them could be times."""
    values = [value for value in distinct_values(after.cells) if value != "0"]
    if not values or mostly(lambda value: ":" in value, values):
        return False
    keys = set(map(spelling_key, ids))
    known = [v for v in values if keys.issuperset(map(spelling_key, re.split(" *[,;] *", v)))]
    if 2 * len(known) < len(values):
        return False
    others = [column for column in columns if column is not after and any(column.cells)]
    has_opening = any(column.label in ("ready", "window") for column in others)
    if has_opening or not all(map(is_number_or_time, known)):
        return True
    closing = [v for c in others if c.label == "due" for v in distinct_values(c.cells)]
    names_itself = any(cell == own for cell, own in zip(after.cells, ids, strict=True))
    is_of_visit = {"deliver", "delivery", "visit"}.intersection(words(after.heading))
    seems_times = names_itself or is_of_visit or any(map(NUMERIC.fullmatch, closing))
    is_ids = known == values and not seems_times
    read, other, field = ("ids", "times", "ready") if is_ids else ("times", "ids", "after")
    advice = f"If they are {other}, name it with --column {field}=HEADING."
    if is_ids or seems_times:
        options.ask_to_check(f"column {after.heading!r} holds {read}, as it is read. {advice}")
    else:
        stray = next(value for value in values if value not in known)
        options.warn(f"Column {after.heading!r} is read as times: {stray!r:.60} is no id. {advice}")
    return is_ids


def _has_clock_times(column: Column, ids: Sequence[str]) -> bool:
    values = distinct_values(column.cells)
    return mostly(lambda value: ":" in value, values) and {*ids}.isdisjoint(values)


def _names_depots(flags: Column, columns: Sequence[Column], ids: Sequence[str]) -> bool:
    """Return whether its 0 and 1 are the ids of depots that a type marks, and not a mark itself."""
    types = [column.cells for column in columns if column.label == "type" and ids]
    rows = [row for cells in types for row, cell in enumerate(cells) if cell.casefold() == "depot"]
    is_marked = any(flags.cells[row] in YES for row in rows)
    return not is_marked and {*distinct_values(flags.cells)} <= {ids[row] for row in rows}
