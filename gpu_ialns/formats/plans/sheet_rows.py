"""Which tab of a file is the plan, and what the rows of one of our own sheets say."""

from collections import defaultdict
from collections.abc import Callable

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.plans.sheet_columns import READ_COLUMNS, Rows, plain_number, row_keys
from gpu_ialns.formats.plans.typed_columns import WHO, meaning_of
from gpu_ialns.formats.plans.vehicle_names import is_no_vehicle
from gpu_ialns.formats.sheets.cells import Unsaved, unescape
from gpu_ialns.formats.sheets.numbers import unsaved_formula
from gpu_ialns.formats.sheets.table import Table, read_tables
from gpu_ialns.formats.sheets.vocabulary import ORDERS
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.wording import first_few


def plan_table(path: FilePath) -> tuple[Table, list[str]]:
    """Return the tab that is likeliest to be the plan, and a warning if others could be too."""

    def fitness(table: Table) -> tuple[bool, bool, int]:
        fields = _fields(table)
        return is_ours(table), bool(fields & {*WHO}), len(fields)

    tables = read_tables(path, meaning_of, None)
    table = max(tables, key=fitness)
    for name in (name for name in READ_COLUMNS if _keys(table).count(name) > 1):
        raise table.error(f"two columns are called {name!r}")
    rivals = [repr(t.tab) for t in tables if t is not table and _fields(t) == _fields(table)]
    claim = f"the plan is the tab {table.tab!r}, as it is read, and not {first_few(rivals)}."
    return table, [mild_warning(claim)] if rivals else []


def is_ours(table: Table) -> bool:
    """Return whether it has our headings. Its other columns may then be the orders' own."""
    keys, fields = _keys(table), _fields(table)
    if not {*keys} >= {"vehicle", "id"}:
        return False
    if "order" not in keys:
        return "waiting" in keys and "order" not in fields
    if "waiting" in keys or not fields & {"route", "trip"}:
        return True
    # A typed sheet may count anew on each of a vehicle's routes or trips.
    places = [(cells[keys.index("vehicle")], cells[keys.index("order")]) for _, cells in table.rows]
    return len({*filter(all, places)}) == sum(map(all, places))


def _keys(table: Table) -> list[str]:
    keys = row_keys(table.header)
    return keys if "vehicle" in keys else ["vehicle" if key == "driver" else key for key in keys]


def served_rows(table: Table, problem: Problem) -> Rows:
    headings, source = _keys(table), Source(table.source)
    rows = {line: dict(zip(headings, cells, strict=False)) for line, cells in table.rows}
    rows = {line: row for line, row in rows.items() if not is_no_vehicle(row["vehicle"])}
    id_heading = _id_heading(rows, problem)
    for line, row in rows.items():
        for name in (name for name in READ_COLUMNS if isinstance(row.get(name), Unsaved)):
            source.fault(line, name, unsaved_formula(row[name]))
        row["id"] = row["id"] and (row[id_heading] or row["id"])
    source.raise_faults()
    return rows


def id_finder(problem: Problem) -> Callable[[str], Id]:
    """Return a function that finds an id, even where a spreadsheet has turned 007 into 7."""
    written = {str(name).strip(): name for name in problem.ids}
    by_value = defaultdict(list)
    for text, name in written.items():
        if (value := plain_number(text)) is not None:
            by_value[value].append(name)

    def find(text: str) -> Id:
        for spelling in (text, unescape(text)):
            if spelling in written:
                return written[spelling]
        value = plain_number(text)
        return by_value[value][0] if value is not None and len(by_value[value]) == 1 else text

    return find


def _fields(table: Table) -> set[str]:
    return {meaning.field for meaning in map(meaning_of, table.header) if meaning}


def _id_heading(rows: Rows, problem: Problem) -> str:
    """Return the heading of the ids, which an older version may have written as `Task ID`."""
    ids, passed = set(map(str, problem.ids)), {heading.casefold() for heading in problem.details}
    if {row["id"] for row in rows.values()} <= ids:
        return "id"
    for heading in next(iter(rows.values()), {}):
        meaning = heading.casefold() not in (*READ_COLUMNS, *passed) and ORDERS.meaning(heading)
        if meaning and meaning.field == "id" and {row[heading] for row in rows.values()} <= ids:
            return heading
    return "id"
