"""The routes of a plan sheet: one of ours, which may have been edited, or one typed by hand."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from math import inf
from typing import NamedTuple

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.plans.sheet_columns import READ_COLUMNS, Rows, row_keys
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.plans.typed_columns import WHO, meaning_of, position_in
from gpu_ialns.formats.plans.typed_rows import TypedRows
from gpu_ialns.formats.plans.vehicle_names import is_no_vehicle, name_key, number_names, own_number
from gpu_ialns.formats.sheets.cells import Unsaved, unescape
from gpu_ialns.formats.sheets.numbers import unsaved_formula
from gpu_ialns.formats.sheets.table import Table, read_tables
from gpu_ialns.formats.sheets.vocabulary import ORDERS
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.roster import Roster, title
from gpu_ialns.model.vehicles import reloading_of
from gpu_ialns.model.wording import first_few


class _Visit(NamedTuple):
    order: float
    line: int
    id: Id


def read_plan_sheet(path: FilePath, problem: Problem, notes: Notes | None = None) -> StoredPlan:
    """Read a plan by its vehicles, sequence and ids, since an edit leaves other columns stale.

    Stops follow their sequence, and the rows where that is empty or tied. Ids that the problem
    lacks are kept, because a plan may be older than its orders.
    """
    remark, find_id, known = notes or (lambda _: None), _id_finder(problem), set(problem.ids)
    table, warnings = _plan_table(path)
    source, headings = Source(table.source), {name: name for name in READ_COLUMNS}
    if is_ours := _is_ours(table):
        rows = _served_rows(table, problem)
    else:
        typed = TypedRows(table, problem, lambda text: find_id(text) in known, remark)
        rows, headings, warnings = typed.rows, headings | typed.headings, warnings + typed.warnings
    numbers, labels = _vehicles(rows, problem, source, headings["vehicle"])
    visits: dict[int, list[_Visit]] = defaultdict(list)
    for line, row in rows.items():
        route = visits[numbers[line]]
        position = position_in(order := row.get("order", ""))
        if order and position is None:
            source.fault(line, headings["order"], f"{order!r} is not a number")
        elif not row["id"]:
            source.fault(line, headings["id"], "is empty")
        elif position is None:
            position = route[-1].order if route else -inf
        route.append(_Visit(position or 0, line, find_id(row["id"])))
    source.raise_faults()

    routes = {}
    for vehicle, route in sorted(visits.items()):
        if not is_ours:
            routes[vehicle] = _with_reloads(route, rows, vehicle, problem, source, warnings)
            continue
        routes[vehicle] = [visit.id for visit in sorted(route)]
        if route != sorted(route):
            remark(
                f"{table.source}: the rows of vehicle {labels.get(vehicle, vehicle)} are not in "
                "the sequence of their order column, which was followed; empty that column to "
                "follow the rows instead"
            )
    source.raise_faults()
    warnings += _guessed_vehicles(labels, {numbers[line]: rows[line] for line in rows}, problem)
    by_id = {str(visit.id): rows[visit.line] for route in visits.values() for visit in route}
    return StoredPlan([*routes.values()], [*routes], labels=labels, rows=by_id, warnings=warnings)


def _fields(table: Table) -> set[str]:
    return {meaning.field for meaning in map(meaning_of, table.header) if meaning}


def _plan_table(path: FilePath) -> tuple[Table, list[str]]:
    """Return the tab that is likeliest to be the plan, and a warning if others could be too."""

    def fitness(table: Table) -> tuple[bool, bool, int]:
        fields = _fields(table)
        return _is_ours(table), bool(fields & {*WHO}), len(fields)

    tables = read_tables(path, meaning_of, None)
    table = max(tables, key=fitness)
    for name in (name for name in READ_COLUMNS if _keys(table).count(name) > 1):
        raise table.error(f"two columns are called {name!r}")
    rivals = [repr(t.tab) for t in tables if t is not table and _fields(t) == _fields(table)]
    claim = f"the plan is the tab {table.tab!r}, as it is read, and not {first_few(rivals)}."
    return table, [mild_warning(claim)] if rivals else []


def _is_ours(table: Table) -> bool:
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


def _served_rows(table: Table, problem: Problem) -> Rows:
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


def _with_reloads(
    route: list[_Visit],
    rows: Rows,
    vehicle: int,
    problem: Problem,
    source: Source,
    warnings: list[str],
) -> list[Id]:
    """Return a typed route's stops in sequence, with a depot between each two of its trips."""
    depots, own = {problem.ids[row] for row in problem.depots}, Roster(problem)[vehicle]
    name, above, trip_of = rows[route[0].line]["vehicle"], "", {}
    for visit in route:
        above = trip_of[visit] = rows[visit.line]["trip"] or above
    stops = [visit for visit in route if visit.id not in depots]
    trips = list(dict.fromkeys(trip_of.values()))
    restarts = len({visit.order for visit in stops}) < len(stops)
    if all(trip[-1:].isdecimal() for trip in trips):
        trips.sort(key=lambda trip: [part.zfill(15) for part in re.findall(r"\d+", trip)])
    elif restarts and len(trips) > 1:
        warnings.append(mild_warning(f"{name} drives {first_few(trips)} in that order."))
    route = sorted(route, key=lambda visit: (trips.index(trip_of[visit]) * restarts, visit))
    places = {(trip_of[visit], visit.order) for visit in stops if rows[visit.line]["order"]}
    if 0 < len(places) < len(stops):
        warnings.append(
            mild_warning(
                f"the stops of the plan's {name!r} follow their rows, as they are read, where "
                "their numbers in the sequence are missing or repeated."
            )
        )
    reloads = reloading_of(problem, problem.fleet[own.type or 0]).depots
    has_reloads = not restarts and any(visit.id in depots for visit in route[1:-1])
    ids = [route[0].id]
    for before, visit in pairwise(route):
        is_next_trip = trip_of[before] != trip_of[visit] and not has_reloads
        if is_next_trip and not reloads:
            message = f"{name!r} has a second route or trip, but its 'max trips' is 1"
            source.fault(visit.line, "", message)
        elif is_next_trip and not {before.id, visit.id} & depots:
            ids.append(problem.ids[reloads[0]])
        if visit.id not in depots or visit.id != before.id:
            ids.append(visit.id)
    return ids


def _vehicles(
    rows: Rows, problem: Problem, source: Source, heading: str
) -> tuple[dict[int, int], dict[int, str]]:
    """Return each line's vehicle, and the names that stand for vehicles."""
    plain = {line: _number(row["vehicle"]) for line, row in rows.items()}
    named = {line: rows[line] for line, number in plain.items() if number is None}
    types: dict[str, str] = {}
    for row in named.values():
        name = name_key(row["vehicle"])
        types[name] = types.get(name) or row.get("vehicle type", "")
    by_name = number_names(problem, types, {int(number) for number in plain.values() if number})

    numbers: dict[int, int] = {}
    labels: dict[int, str] = {}
    refused: set[str] = set()
    for line, row in rows.items():
        text, number = row["vehicle"], plain[line]
        numbers[line] = by_name.get(name_key(text), 0) if number is None else int(number)
        if number is not None and (number < 1 or not number.is_integer()):
            source.fault(line, heading, f"{text!r} is not a vehicle's number (1, 2, ...) or name")
        elif not numbers[line] and text not in refused:
            refused.add(text)
            advice = "use a driver or vehicle of the fleet, or fill in a 'vehicle type' column"
            source.fault(line, heading, f"{text!r} fits no free vehicle; {advice}")
        elif number is None:
            labels.setdefault(numbers[line], str(text))
    return numbers, labels


def _guessed_vehicles(
    labels: Mapping[int, str], rows: Mapping[int, Mapping[str, str]], problem: Problem
) -> Iterator[str]:
    """Yield a warning where a free label was given a vehicle that has a name of its own."""
    roster, guesses = Roster(problem), []
    for number, label in labels.items():
        vehicle, row = roster[number], rows[number]
        is_only = vehicle.name and len(roster.numbers[vehicle.type or 0]) == 1 < roster.size
        is_stated = row.get("driver") == vehicle.driver if vehicle.driver else not is_only
        is_stated |= bool(is_only) and row.get("vehicle type") == vehicle.name
        if not (is_stated or own_number(roster, label)):
            guesses.append(f"{label!r} is {title(vehicle)}")
    if guesses:
        yield mild_warning(
            f"{first_few(guesses, 5)}: the plan names no vehicle or driver of the fleet."
        )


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


def _id_finder(problem: Problem) -> Callable[[str], Id]:
    """Return a function that finds an id, even where a spreadsheet has turned 007 into 7."""
    written = {str(name).strip(): name for name in problem.ids}
    by_value = defaultdict(list)
    for text, name in written.items():
        if (value := _number(text)) is not None:
            by_value[value].append(name)

    def find(text: str) -> Id:
        for spelling in (text, unescape(text)):
            if spelling in written:
                return written[spelling]
        value = _number(text)
        return by_value[value][0] if value is not None and len(by_value[value]) == 1 else text

    return find


def _number(text: str) -> float | None:
    # Fifteen digits are all that a float, or a spreadsheet, keeps apart.
    plain = re.fullmatch(r"[+-]?\d{1,15}([.,]\d+)?", text)
    return float(text.replace(",", ".")) if plain else None
