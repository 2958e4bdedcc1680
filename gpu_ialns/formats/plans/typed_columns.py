"""Which columns of a plan that was typed by hand give its routes, their sequence and its orders.

`Stop` or `Order No` may head a sequence as well as ids, so the values decide. If they cannot,
the sheet is refused.
"""

import re
from collections.abc import Callable, Sequence
from itertools import count

from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import LOOSE, NAMED, HeadingPattern, Meaning, plain_words
from gpu_ialns.formats.sheets.sheet import distinct_values, is_empty, mostly
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import ID_WORDS, ORDERS
from gpu_ialns.model import Problem
from gpu_ialns.model.fields import A_VEHICLE

WHO = ("route", "vehicle", "driver")  # each can tell the routes apart
Columns = dict[str, Column]  # by the heading that we would write

_NUMBER = "no nr num number"
_STOP = "stop drop call visit"
_VEHICLE = f"{A_VEHICLE} car fahrzeug voertuig vehicule vehiculo"
_OWN = f"{ID_WORDS} name assigned planned"
_EITHER = "order or id"
_PATTERNS = [
    HeadingPattern("id", "id", rank=NAMED),
    HeadingPattern("vehicle type", f"{_VEHICLE} + type kind class"),
    HeadingPattern("vehicle", f"{_VEHICLE} reg registration plate", _OWN),
    HeadingPattern("driver", "driver courier fahrer chauffeur conductor", _OWN),
    HeadingPattern("route", "route run round tour tournee ruta rit", f"{_OWN} delivery"),
    HeadingPattern("trip", "trip", _OWN),
    HeadingPattern(
        "order",
        "seq sequence position pos reihenfolge volgorde",
        f"{_NUMBER} {_STOP} delivery route run on",
    ),
    HeadingPattern("order", f"order + {_STOP} stops drops route run running driving", "on"),
    HeadingPattern(_EITHER, f"{_STOP} order {_NUMBER}", "delivery"),
    HeadingPattern("id", "customer client account job task name", "name", LOOSE),
]


def meaning_of(heading: str) -> Meaning | None:
    parts = plain_words(heading.replace("#", " no "))
    spellings = parts, re.sub(r"\B(id|no|nr|number|name)$", r" \1", "".join(parts)).split()
    found = next((p.meaning for each in spellings for p in _PATTERNS if p.fits(each)), None)
    of_orders = ORDERS.meaning(" ".join(parts))
    return found or (of_orders if of_orders and of_orders.field == "id" else None)


def position_in(text: str) -> float | None:
    """Return the number in a cell of a sequence, such as `2`, `2.5`, `#2` or `2nd`."""
    found = re.fullmatch(
        r"#?([+-]?\d{1,15}(?:[.,]\d+)?(?:e\+0\d)?)(?:\.|st|nd|rd|th)?", text.lower()
    )
    return float(found[1].replace(",", ".")) if found else None


def headed_columns(table: Table) -> list[Column]:
    """Return each column with what its heading alone says."""
    return [
        Column(at, heading, meaning_of(heading) or Meaning(""), cells)
        for at, heading in enumerate(table.header)
        for cells in [tuple(row.cells[at] for row in table.rows)]
    ]


def route_columns(table: Table) -> Columns:
    """Return the columns that say whose route a stop is on."""
    columns = headed_columns(table)
    found = {
        field: column
        for field in (*WHO, "vehicle type", "trip")
        if (column := _only(table, field, [c for c in columns if c.field == field]))
    }
    if "trip" in found and not found.keys() & WHO:
        found["route"] = found.pop("trip")
    if not found.keys() & WHO:
        raise table.error(
            "there is no 'vehicle' column, nor one such as 'route' or 'driver', that is filled in. "
            "A plan is a .sol file, a JSON plan, or a sheet with columns such as route, seq and "
            f"id; the headings are {table.listing}"
        )
    return found


def stop_columns(
    table: Table, routes: Sequence[Sequence[str]], is_id: Callable[[str], bool], problem: Problem
) -> Columns:
    """Return the column of ids, and any of the sequence. `routes` has each row's names."""
    columns = [column for column in headed_columns(table) if any(column.cells)]
    vague = [column for column in columns if column.field == _EITHER]
    depots = {position_in(str(problem.ids[row])) for row in problem.depots}
    first = next(number for number in count(1) if number not in depots)
    counters = [column for column in vague if _restarts(column, routes, first)]
    # What the orders only pass through is not their id.
    passed = {heading.casefold(): {"", *cells} for heading, cells in problem.details.items()}
    copies = [c for c in columns if passed.get(c.heading.casefold(), set()).issuperset(c.cells)]
    copies = [column for column in copies if column.meaning[:2] != ("id", NAMED)]
    ids = _id_column(table, [c for c in columns if c not in (*counters, *copies)], is_id)
    named = any(column.field == "id" and column is not ids for column in columns)
    stated = [column for column in columns if column.field == "order"]
    likely = [c for c in vague if c is not ids and _may_be_sequence(c, len({*filter(any, routes)}))]
    order = _only(table, "order", stated or counters or likely)
    if ids in vague and named and not order and _counts_from_one(ids.cells):
        raise table.error(
            f"column {ids.heading!r} may be a sequence or the orders' ids; call it 'seq' or 'id'"
        )
    return {"id": ids} | ({"order": order} if order else {})


def _only(table: Table, field: str, candidates: Sequence[Column]) -> Column | None:
    """Return the one column for a field. Among several, one that has its very name wins."""
    filled = [column for column in candidates if any(column.cells) or not table.rows]
    own = "seq" if field == "order" else field  # `Order` is as vague as its rivals.
    named = [column for column in filled if column.heading.casefold() == own]
    columns = named or filled
    for rival in (column for column in columns if column.cells != columns[0].cells):
        both = f"{columns[0].heading!r} and {rival.heading!r}"
        raise table.error(f"the two columns {both} could both give the {field}; rename one")
    return next(iter(columns), None)


def _id_column(table: Table, columns: Sequence[Column], is_id: Callable[[str], bool]) -> Column:
    def fits(column: Column) -> bool:
        return mostly(is_id, distinct_values(column.cells))

    named = [column for column in columns if column.field == "id"]
    exact = [column for column in named if column.meaning.rank == NAMED]
    vague = [column for column in columns if column.field == _EITHER and not exact]
    # Small numbers under an unknown heading may be amounts, and ids only by chance.
    unknown = [column for column in columns if not column.field and not _is_numeric(column)]
    by_likelihood = exact, [*named, *filter(_is_order_number, vague)], vague, unknown
    fitting = next(filter(None, ([*filter(fits, group)] for group in by_likelihood)), exact)
    if not (ids := _only(table, "id", fitting)):
        raise table.error(
            "no column is known to hold the ids of these orders; call it 'id'. "
            f"The headings are {table.listing}"
        )
    return ids


def _is_numeric(column: Column) -> bool:
    return mostly(lambda cell: position_in(cell) is not None, distinct_values(column.cells))


def _is_order_number(column: Column) -> bool:
    parts = plain_words(column.heading.replace("#", " no "))
    return "".join(parts).startswith("order") and parts != ["order"]


def _counts_from_one(cells: Sequence[str]) -> bool:
    numbers = {position_in(cell) for cell in cells if not is_empty(cell)}
    return numbers == {*range(1, len(numbers) + 1)}


def _restarts(column: Column, routes: Sequence[object], first: int) -> bool:
    """Return whether several routes have the number `first`, as they would not have one id."""
    cells = zip(routes, column.cells, strict=True)
    return len({route for route, cell in cells if position_in(cell) == first}) > 1


def _may_be_sequence(column: Column, routes: int) -> bool:
    """Return whether its numbers could count stops, perhaps in tens, and are no references."""
    if _is_order_number(column):
        return routes == 1 and _counts_from_one(column.cells)
    most = max(position_in(cell) or 0 for cell in column.cells)
    is_small = most <= 10 * len(column.cells) or column.heading.casefold() == "order"
    return is_small and _is_numeric(column)
