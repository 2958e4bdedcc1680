"""The rows of a plan that was typed by hand, brought to the form of the sheets that we write."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.plans.sheet_columns import Rows, is_written, row_keys
from gpu_ialns.formats.plans.typed_columns import WHO, Columns, route_columns, stop_columns
from gpu_ialns.formats.plans.vehicle_names import are_alike, is_no_vehicle
from gpu_ialns.formats.sheets.cells import Unsaved
from gpu_ialns.formats.sheets.numbers import unsaved_formula
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import ORDERS, says_total
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import Problem
from gpu_ialns.model.roster import Roster, label_key, title
from gpu_ialns.model.wording import first_few

Who = tuple[str, ...]  # a row's cells under route, vehicle and driver


class TypedRows:
    """A typed plan's `rows`, the `headings` that it has for our columns, and any `warnings`."""

    def __init__(
        self, table: Table, problem: Problem, is_id: Callable[[str], bool], notes: Notes
    ) -> None:
        self._problem, self._roster = problem, Roster(problem)
        self.rows: Rows = {}
        self.driver_names: dict[int, str] = {}  # by line
        self.warnings: list[str] = []
        table = _without_headers_and_totals(table, is_id)
        self._columns, self._lines = route_columns(table), [row.line for row in table.rows]
        self.headings = {field: column.heading for field, column in self._columns.items()}
        if not table.rows:
            return
        whose = self._whose()
        self._columns |= stop_columns(table, whose, is_id, problem)
        self.headings = {field: column.heading for field, column in self._columns.items()}
        self.headings["vehicle"] = " or ".join(self.headings[f] for f in WHO if f in self.headings)
        _refuse_unsaved(table, self._columns)
        notes(_description(table, self._columns))
        vehicles = {who: self._vehicle(*who) for who in dict.fromkeys(whose) if any(who)}
        others = self._other_columns(table)
        ids, orders, trips, types = map(self._cells, ("id", "order", "trip", "vehicle type"))
        for row, (line, who) in enumerate(zip(self._lines, whose, strict=True)):
            if who in vehicles and (ids[row] or orders[row]):  # or else it only heads a route
                name, stated = vehicles[who]
                self.driver_names[line] = who[WHO.index("driver")]
                self.rows[line] = {key: table.rows[row].cells[at] for key, at in others.items()} | {
                    "vehicle": name,
                    "vehicle type": types[row] or stated,
                    "trip": " ".join(filter(None, (who[0], trips[row]))),
                    "order": orders[row],
                    "id": ids[row],
                }
        self._warn_of_shared_routes(list(vehicles))
        self._warn_of_route_numbers(list(vehicles))

    def _cells(self, field: str) -> Sequence[str]:
        return self._columns[field].cells if field in self._columns else [""] * len(self._lines)

    def _whose(self) -> list[Who]:
        """Return each row's route, vehicle and driver, which may be stated only on its first."""
        main = next(index for index, field in enumerate(WHO) if field in self._columns)
        stated = list(zip(*map(self._cells, WHO), strict=True))
        names = Counter(label_key(who[main]) for who in stated if not is_no_vehicle(who[main]))
        first = next((row for row, who in enumerate(stated) if any(who)), 0)
        blank = [self._lines[row] for row in range(first, len(stated)) if not any(stated[row])]
        if blank and {*names.values()} == {1}:
            for row in range(1, len(stated)):
                stated[row] = stated[row] if any(stated[row]) else stated[row - 1]
            self._ask_to_check(
                f"the plan's stops with no {self.headings[WHO[main]]!r} belong to the route above "
                f"them, as they are read (lines {first_few(blank, 5)})."
            )
        spellings: dict[str, str] = {}
        stated = [
            ("",) * len(WHO)
            if who[main] and is_no_vehicle(who[main])
            else tuple(
                "" if is_no_vehicle(c) else spellings.setdefault(label_key(c), c) for c in who
            )
            for who in stated
        ]
        fullest = {who[main]: who for who in sorted(stated, key=lambda w: sum(map(bool, w)))}
        return [
            full if who[main] and {*who} - {""} <= {*(full := fullest[who[main]])} else who
            for who in stated
        ]

    def _vehicle(self, route: str, vehicle: str, driver: str) -> tuple[str, str]:
        """Return the name or number of a route's vehicle, and its type if a cell names that."""
        roster = self._roster
        # A route's number is no vehicle's name, even where the vehicles are called 1, 2 and 3.
        names = [vehicle, driver, "" if route.isdecimal() else route]
        known = {name: number for name in names if name and (number := roster.own_number(name))}
        if known:
            name, number = next(iter(known.items()))
            if driver and roster[number].driver and known.get(driver) != number:
                self._ask_to_check(
                    f"the plan's {name!r} is {title(roster[number])}, as it is read, though the "
                    f"plan has {driver!r} drive it."
                )
            return str(number) if name.isdecimal() else name, ""
        types = {label_key(kind.name) for kind in roster.fleet if kind.name}
        stated = next((name for name in (vehicle, route) if label_key(name) in types), "")
        if name := ("" if vehicle == stated else vehicle) or driver:
            return name, stated
        is_placed = stated or "vehicle type" in self._columns or are_alike(self._problem)
        return f"Route {route}" if route.isdecimal() and is_placed else route or vehicle, stated

    def _other_columns(self, table: Table) -> dict[str, int]:
        """Return the unread columns' positions, but not of those that only repeat the orders."""
        used = {column.position for column in self._columns.values()}
        return {
            key: at
            for at, key in enumerate(row_keys(table.header))
            if at not in used and key != "driver"
            if is_written(key.casefold(), self._problem) or not _repeats_orders(key)
        }

    def _warn_of_shared_routes(self, routes: Sequence[Who]) -> None:
        crews = defaultdict(list)
        for route, *crew in routes:
            crews[route].append(" ".join(filter(None, crew)))
        for route, names in crews.items():
            if route and len(names) > 1:
                self._ask_to_check(
                    f"the plan's {route!r} is {len(names)} routes, as it is read: it has stops for "
                    f"{first_few([*map(repr, names)], 5)}."
                )

    def _warn_of_route_numbers(self, routes: Sequence[Who]) -> None:
        used = {row["vehicle"] for row in self.rows.values()}
        numbers = [who[0] for who in routes if who[0].isdecimal() and who[0] in used and not who[1]]
        if numbers and (number := int(numbers[0][:9])):
            self._ask_to_check(
                f"the plan's routes are numbered like the vehicles, as they are read: route "
                f"{number} is {title(self._roster[number])}. A 'vehicle' column would say."
            )

    def _ask_to_check(self, claim: str) -> None:
        self.warnings.append(mild_warning(claim))


def _repeats_orders(heading: str) -> bool:
    meaning = ORDERS.meaning(heading)
    return meaning is not None and meaning.field != "id"


def _without_headers_and_totals(table: Table, is_id: Callable[[str], bool]) -> Table:
    """Return the table without the headers and totals that each route may have."""
    rows = [row for row in table.rows if row.cells[: len(table.header)] != table.header]
    totals = {
        r.line for r in rows if says_total(r.cells) and not is_id(next(filter(None, r.cells)))
    }
    return replace(table, rows=tuple(row for row in rows if row.line not in totals))


def _refuse_unsaved(table: Table, columns: Columns) -> None:
    source = Source(table.source)
    for column in columns.values():
        for row, cell in zip(table.rows, column.cells, strict=True):
            if isinstance(cell, Unsaved):
                source.fault(row.line, column.heading, unsaved_formula(cell))
    source.raise_faults()


def _description(table: Table, columns: Columns) -> str:
    readings = (
        field if column.heading.casefold() == field else f"{column.heading!r} as {field}"
        for field, column in sorted(columns.items(), key=lambda each: each[1].position)
    )
    sequence = "" if "order" in columns else " None gives a sequence, so stops follow the rows."
    return f"Columns read from {table.source}: {', '.join(readings)}.{sequence}"
