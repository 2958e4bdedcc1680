"""Shipments in a sheet: rows that name each other under `ship to`, or that share an id."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import filterfalse

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT, PICKUP, USUAL
from gpu_ialns.formats.sheets.addresses import doubtful_address
from gpu_ialns.formats.sheets.cells import Cell
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.descriptive import is_descriptive, is_reference
from gpu_ialns.formats.sheets.headings import HeadingPattern, plain_words
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.vocabulary import CUSTOMER_WORDS, ID_WORDS
from gpu_ialns.model import Id, Problem

Pairs = list[tuple[int, int]]  # each shipment's pickup row and delivery row

_NUMBER = f"{ID_WORDS} key"
_OF_SHIPMENT = HeadingPattern("", "shipment pair pairing sendung zending", f"{_NUMBER} name pd")
_OF_ORDER = HeadingPattern(
    "", "id ref reference order job request booking consignment transport transfer link", _NUMBER
)
_ID = re.compile(r"[\w/#-]*\d")
_NEGATIVE = re.compile(r"[-−] ?(?=[\d.,])")


def pair_rows(sheet: Sheet, options: Options) -> None:
    """Make a shipment of each pickup and delivery that share an id, as if by `ship to`."""
    if any(sheet.texts("ship_to")):
        return
    kinds = _directions(sheet)
    for column in _candidates(sheet):
        is_named = column.label == "shipment" or _fits(_OF_SHIPMENT, column)
        is_guess = not is_named and not _fits(_OF_ORDER, column)
        most = max(Counter(filterfalse(is_empty, column.cells)).values(), default=0)
        if not is_named and (PICKUP not in kinds or most < 2 or (is_guess and most > 2)):
            continue
        groups = _groups(sheet, column)
        mixed = [rows for rows in groups if {PICKUP, USUAL} == {kinds[row] for row in rows}]
        if is_guess and not (mixed == groups and _look_like_ids(column, groups)):
            continue
        if is_named:
            _warn_of_unpaired(sheet, column, groups, mixed, options)
        if crowded := [rows for rows in mixed if len(rows) > 2]:
            _report_crowded(sheet, column, crowded, is_named, options)
        if twos := [rows for rows in mixed if len(rows) == 2]:
            _link(sheet, column, [(a, b) if kinds[a] == PICKUP else (b, a) for a, b in twos])
            _explain(column, is_guess, options)
            return


def shipment_rows(sheet: Sheet, ids: Sequence[Id] = ()) -> Pairs:
    """Return the rows that `ship to` joins, as far as its ids are found."""
    if not sheet.column("ship_to"):
        return []
    row_of = {name: row for row, name in enumerate(ids or row_ids(sheet)) if name}
    return [(row, row_of[to]) for row, to in enumerate(sheet.texts("ship_to")) if to in row_of]


def read_shipments(sheet: Sheet, problem: Problem) -> Pairs:
    known = set(problem.ids)
    for row, name in enumerate(sheet.texts("ship_to")):
        if name not in known and not is_empty(name):
            sheet.fault(row, "ship_to", f"no order has the id {name!r:.60}")
    return shipment_rows(sheet, problem.ids)


def ship_to_cells(problem: Problem) -> list[Cell]:
    goes_to = {origin: problem.ids[row] for origin, row in problem.shipments.tolist()}
    return list(map(goes_to.get, range(len(problem.ids))))


def row_ids(sheet: Sheet) -> list[str]:
    if sheet.column("id"):
        return sheet.texts("id")
    return [sheet.table.added.get(line, str(row)) for row, line in enumerate(sheet.lines)]


def link_rows(sheet: Sheet, pairs: Pairs, origin: Column) -> None:
    """Fill in `ship to`. A pickup whose id is that of its delivery gets one of its own."""
    ids, kinds, ship_to = row_ids(sheet), sheet.texts("kind"), sheet.texts("ship_to")
    for pickup, delivery in pairs:
        if ids[pickup] and ids[pickup] == ids[delivery]:
            ids[pickup] += " pickup"
        ship_to[pickup], kinds[pickup] = ids[delivery], PICKUP
    sheet.put("id", ids)
    sheet.put("kind", kinds)
    sheet.put("ship_to", ship_to, origin)


def _candidates(sheet: Sheet) -> list[Column]:
    """Return the columns that may hold a shipment's id, with the likeliest first."""
    others = [c for c in sheet.unused if c.label in ("", "id") and not c.is_ignored]
    columns = [
        column
        for column in (*sheet.all("id"), *others)
        if not CUSTOMER_WORDS.intersection(plain_words(column.heading))
        and "kunde" not in column.heading.casefold()
    ]
    columns.sort(key=lambda c: (not _fits(_OF_SHIPMENT, c), not _fits(_OF_ORDER, c)))
    return sheet.all("shipment") or columns


def _fits(pattern: HeadingPattern, column: Column) -> bool:
    return pattern.fits(plain_words(column.heading))


def _directions(sheet: Sheet) -> list[str]:
    """Return each row's kind. With no type to say it, the amounts do."""
    kinds = sheet.texts("kind")
    if PICKUP in kinds:
        return kinds

    def rows_with(field: str, sign: str) -> set[int]:
        return {
            row
            for column in sheet.all(field)
            for row, cell in enumerate(column.cells)
            if cell.strip("0.,-") and bool(_NEGATIVE.match(cell)) == (sign == "-")
        }

    brought = rows_with("delivery", "+")
    collects = brought if rows_with("delivery", "-") else rows_with("pickup", "+") - brought
    return [PICKUP if row in collects else kind for row, kind in enumerate(kinds)]


def _groups(sheet: Sheet, column: Column) -> list[list[int]]:
    """Return the rows that share a value, unless at one place, as goods and their empties do."""
    places = [doubtful_address(cells) or cells for cells in sheet.rows("lat", "lon", "x", "y")]
    rows: dict[str, list[int]] = defaultdict(list)
    for row, (cell, kind) in enumerate(zip(column.cells, sheet.texts("kind"), strict=True)):
        if not is_empty(cell) and kind != DEPOT:
            rows[cell.casefold()].append(row)
    return [
        group
        for group in rows.values()
        if len({places[row] if any(places[row]) else row for row in group}) > 1
    ]


def _look_like_ids(column: Column, groups: Sequence[list[int]]) -> bool:
    values = [column.cells[rows[0]] for rows in groups]
    if not all(len(rows) == 2 for rows in groups) or not all(map(_ID.fullmatch, values)):
        return False
    is_numbering = len(groups) > 1 or {*plain_words(column.heading)} & {*_NUMBER.split()}
    is_unknown = bool(is_numbering) and not is_descriptive(column.heading, values)
    return is_unknown or is_reference(column.heading)


def _report_crowded(
    sheet: Sheet, column: Column, groups: list[list[int]], is_named: bool, options: Options
) -> None:
    """Warn of groups of over two rows, or refuse them if the column `is_named` for shipments."""
    advice = "a shipment has one pickup and one delivery; give each part two rows and an id"
    if is_named:
        for rows in groups:
            shared = f"{column.cells[rows[0]]!r:.60} is on {sheet.lines_of(rows)}"
            sheet.fault(rows[0], column, f"{shared}, but {advice}")
        sheet.source.raise_faults()
    options.warn(
        f"The pickups and deliveries on {sheet.lines_of([r for g in groups for r in g])} "
        f"share their {column.heading!r}, but the plan does not tie them: {advice}."
    )


def _link(sheet: Sheet, column: Column, pairs: Pairs) -> None:
    link_rows(sheet, pairs, column)
    sheet.account_for(column, "shipment")
    deliveries = {delivery for _, delivery in pairs}
    for index, load in enumerate(sheet.columns):
        if load.field in ("delivery", "pickup"):  # a drop may be written as -10
            cells = [
                type(cell)(_NEGATIVE.sub("", cell)) if row in deliveries else cell
                for row, cell in enumerate(load.cells)
            ]
            sheet.columns[index] = load._replace(cells=tuple(cells))


def _explain(column: Column, is_guess: bool, options: Options) -> None:
    if is_guess:
        options.ask_to_check(
            f"column {column.heading!r} pairs pickups with their deliveries: only its values say "
            "so. If it does, name it with --column shipment=HEADING; if not, use --ignore."
        )
    else:
        options.notes(f"A pickup and a delivery with one {column.heading!r} are a shipment.")


def _warn_of_unpaired(
    sheet: Sheet, column: Column, groups: list[list[int]], mixed: list[list[int]], options: Options
) -> None:
    paired = {row for rows in mixed for row in rows}
    shared = sorted({row for rows in groups for row in rows} - paired)
    is_order = [kind != DEPOT for kind in sheet.texts("kind")]
    is_constant = len(groups) == 1 and len(shared) == sum(is_order) > 2
    if shared and not is_constant:
        options.warn(
            f"The rows on {sheet.lines_of(shared)} share their {column.heading!r}, but no type "
            "says which is the pickup and which the delivery, so the plan does not tie them."
        )
    filled = {row for row, cell in enumerate(column.cells) if is_order[row] and not is_empty(cell)}
    if mixed and (alone := sorted(filled - paired - {*shared})):
        options.ask_to_check(
            f"the goods on {sheet.lines_of(alone)} come from the depot or go to it: no row "
            f"elsewhere has the same {column.heading!r}."
        )
