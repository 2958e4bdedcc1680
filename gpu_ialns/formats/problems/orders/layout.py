"""The shapes that sheets of orders come in, brought to one: a row a place, a column a field."""

import re
from dataclasses import replace

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.columns import Column, list_headings, match_columns, unused_columns
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS, Meaning, says_total, words
from gpu_ialns.formats.source import MAX_PLACES
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.limits import MAX_CUSTOMERS

_DEPOT_ROW_FLEET = ("vehicles", "fixed cost", "unit cost")  # and the capacity columns
_PAIRS = (("lat", "lon"), ("x", "y"))
_RANGE = re.compile(r"(.+?)(?:[–—]| - | to )(.+)|([^-]+)-([^-]+)")
_NAMES = ("name", "customer", "customer name", "client", "location", "stop", "place")


def orders_sheet(table: Table, options: Options) -> Sheet:
    columns = match_columns(table, ORDERS, options.columns)
    columns = _with_one_pair(table, columns, options.has_roads)
    if not table.rows:
        raise InputError(f"{table.source}: there are no rows below the header")
    if len(table.rows) > MAX_PLACES:
        raise InputError(
            f"{table.source}: has {len(table.rows):,} rows; "
            f"the limit is {MAX_CUSTOMERS:,} customers"
        )
    if len(table.rows) > 1 and _is_totals(table.rows[-1], columns):
        options.notes(f"Line {table.rows[-1].line} holds totals, and is passed over.")
        table = replace(table, rows=table.rows[:-1])
    return Sheet(*_with_window_split(table, _with_names_as_ids(table, columns)))


def split_off_fleet(table: Table, options: Options) -> tuple[Table, Table | None]:
    """Take out columns such as `vehicles` and `capacity`, if only the depot's row fills them."""
    columns = match_columns(table, ORDERS, options.columns)
    labels = [column.position for column in columns if column.label in ("id", "type")]
    marks = "depot", str(options.depot).casefold()
    depots = [row for row in table.rows if any(row.cells[at].casefold() in marks for at in labels)]
    home = next(iter(depots or table.rows), None)
    positions = [
        position
        for heading, position in unused_columns(table, columns).items()
        if _describes_fleet(heading)
        and not any(r.cells[position] for r in table.rows if r is not home)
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
        replace(table, header=tuple(header), rows=(Row(home.line, tuple(cells)),)),
    )


def _describes_fleet(heading: str) -> bool:
    meaning = FLEET.meaning(heading)
    spelled = words(heading)
    return meaning is not None and ("capacity" in spelled or " ".join(spelled) in _DEPOT_ROW_FLEET)


def _with_one_pair(table: Table, columns: list[Column], has_roads: bool) -> list[Column]:
    """Keep the columns of one kind of coordinates: latitude and longitude, if both are there."""
    labels = {column.label for column in columns}
    pair = next((pair for pair in _PAIRS if labels.issuperset(pair)), ())
    if not pair and not has_roads:
        raise InputError(
            f"{table.source}, line {table.header_line}: a sheet of orders needs x and y, "
            "or lat and lon, or else --distances, --durations or --matrix. Name other headings "
            f"like --column lat=North. The headings are {list_headings(table)}"
        )
    dropped = {axis for other in _PAIRS if other != pair for axis in other}
    return [column for column in columns if column.label not in dropped]


def _with_names_as_ids(table: Table, columns: list[Column]) -> list[Column]:
    """Without an id column, names serve as ids if every row has its own."""
    if any(column.label == "id" for column in columns):
        return columns
    for heading, position in unused_columns(table, columns).items():
        names = {row.cells[position] for row in table.rows} - {""}
        if " ".join(words(heading)) in _NAMES and len(names) == len(table.rows):
            return sorted([*columns, Column(position, heading, Meaning("id"))])
    return columns


def _is_totals(row: Row, columns: list[Column]) -> bool:
    placed = any(row.cells[c.position] for c in columns if c.label in ("x", "lat"))
    located = any(column.label in ("x", "lat") for column in columns)
    return located and not placed and says_total(row.cells)


def _with_window_split(table: Table, columns: list[Column]) -> tuple[Table, list[Column]]:
    """Turn a column of `8:00-12:00` into a ready and a due column."""
    window = next((column for column in columns if column.label == "window"), None)
    others = [column for column in columns if column is not window]
    if window is None or any(column.label in ("ready", "due") for column in columns):
        return table, others

    def split(cells: tuple[str, ...], ends: tuple[str, ...]) -> tuple[str, ...]:
        return (*cells[: window.position], *ends, *cells[window.position + 1 :])

    def ends(text: str) -> tuple[str, ...]:
        if is_empty(text):
            return "", ""
        if found := _RANGE.fullmatch(text[:100]):
            return tuple(end.strip() for end in found.groups() if end)
        return f"{text} to ?", ""  # not a time, so it is reported along with the other faults

    rows = tuple(
        Row(line, split(cells, ends(cells[window.position]))) for line, cells in table.rows
    )
    moved = [c._replace(position=c.position + (c.position > window.position)) for c in others]
    ready = Column(window.position, window.heading, Meaning("ready"))
    due = Column(window.position + 1, window.heading, Meaning("due"))
    header = split(table.header, (window.heading, window.heading))
    return replace(table, header=header, rows=rows), sorted([*moved, ready, due])
