"""Which tables of a file hold the orders and the vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import NamedTuple

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.fleet import is_fleet, is_located
from gpu_ialns.formats.problems.orders.traffic_tab import is_traffic
from gpu_ialns.formats.sheets.addresses import address_part
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.columns import all_columns
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.table import Table, frame_table, past_title, read_tables
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import InputError
from gpu_ialns.model.limits import MAX_PLACES

DEPOT_ROW_FLEET = ("vehicles", "fixed cost", "unit cost")  # and the capacity columns


class Tables(NamedTuple):
    """The table of orders, and those of vehicles and traffic if the file has any."""

    orders: Table
    vehicles: Table | None
    traffic: Table | None


def find_tables(source: object, options: Options) -> Tables:
    if isinstance(source, Tables):
        return source
    if isinstance(source, str | PathLike):
        return sort_tabs(open_tabs(source, options), source, options)
    if hasattr(source, "iloc") and getattr(source, "ndim", 0) == 2:
        return sort_tabs([frame_table(source)], source, options)
    raise InputError(f"expected a path or a pandas DataFrame, not {type(source).__name__}")


def open_tabs(path: FilePath, options: Options) -> list[Table]:
    def known(heading: str) -> object:
        return _is_for_orders(options, heading) or FLEET.meaning(heading) or address_part(heading)

    def suffices(heading: str) -> bool:
        """Return whether a sheet with no other known heading can be read."""
        is_place = (meaning := ORDERS.meaning(heading)) and meaning.field in ("id", "coordinates")
        return bool(is_place or address_part(heading) or heading in options.columns.values())

    tables = read_tables(path, known, options.encoding, options.notes, MAX_PLACES)
    return [t if any(map(suffices, t.header)) else past_title(t, known) for t in tables]


def sort_tabs(tables: Sequence[Table], source: object, options: Options) -> Tables:
    traffic = next(filter(is_traffic, tables), None) if len(tables) > 1 else None
    tables = [table for table in tables if table is not traffic]
    candidates = [table for table in tables if not is_fleet(table)] or tables
    scores = [_score(table, options) for table in candidates]
    if options.sheet is None:
        orders = candidates[scores.index(max(scores))]
        rivals = [
            table.tab
            for table, score in zip(candidates, scores, strict=True)
            if table is not orders
            and (is_located(table) or _has_streets(table, options) or score == max(scores))
        ]
        if rivals:
            options.warn(
                f"The tab {orders.tab!r} was planned, and not {', '.join(map(repr, rivals))}; "
                "choose with --sheet."
            )
    else:
        orders = _named(tables, options.sheet, source)
    others = [table for table in tables if table is not orders]
    vehicles = next(filter(is_fleet, others), None)
    for table in others:
        if table is not vehicles:
            options.notes(f"Not read: {table.source}.")
    orders, on_depot_row = _split_off_fleet(orders, options)
    return Tables(orders, vehicles or on_depot_row, traffic)


def _is_for_orders(options: Options, heading: str) -> bool:
    return heading in options.columns.values() or ORDERS.meaning(heading) is not None


def _has_streets(table: Table, options: Options) -> bool:
    return bool(options.locator) and "street" in map(address_part, table.header)


def _score(table: Table, options: Options) -> int:
    """Return how many columns of orders it has. Addresses that are looked up make lat and lon."""
    found = 2 * (_has_streets(table, options) and not is_located(table))
    return found + sum(map(partial(_is_for_orders, options), table.header))


def _named(tables: list[Table], name: str, source: object) -> Table:
    tabs = {table.tab.strip().casefold(): table for table in tables if table.tab}
    if not tabs:
        raise InputError(f"{tables[0].source}: --sheet is for workbooks, and this is not one")
    if (table := tabs.get(str(name).strip().casefold())) is None:
        names = ", ".join(repr(table.tab) for table in tables)
        raise InputError(f"{source}: no tab with any rows is called {name!r}; there are {names}")
    return table


def _split_off_fleet(table: Table, options: Options) -> tuple[Table, Table | None]:
    """Take out columns such as `vehicles` and `capacity`, if only the depot's row fills them."""
    columns = all_columns(table, ORDERS, options.columns)
    labels = [column.position for column in columns if column.label in ("id", "type")]
    marks = "depot", str(options.depot).casefold()
    depots = [row for row in table.rows if any(row.cells[at].casefold() in marks for at in labels)]
    home = next(iter(depots or table.rows), None)
    positions = [
        column.position
        for column in columns
        if not column.field and column.position not in table.choices
        if _describes_fleet(column.heading)
        if home and home.cells[column.position] and sum(map(bool, column.cells)) == 1
    ]
    if home is None or not positions:
        return table, None
    header = [table.header[at] for at in positions]
    cells = [home.cells[at] for at in positions]
    if ["vehicles"] not in map(words, header):  # or the one row would mean one vehicle
        header, cells = [*header, "vehicles"], [*cells, ""]
    emptied = Row(home.line, tuple("" if at in positions else c for at, c in enumerate(home.cells)))
    return (
        replace(table, rows=tuple(emptied if row is home else row for row in table.rows)),
        replace(table, header=tuple(header), rows=(Row(home.line, tuple(cells)),), choices={}),
    )


def _describes_fleet(heading: str) -> bool:
    meaning = FLEET.meaning(heading)
    spelled = words(heading)
    return meaning is not None and ("capacity" in spelled or " ".join(spelled) in DEPOT_ROW_FLEET)
