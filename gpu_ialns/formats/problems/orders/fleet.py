"""A sheet of vehicles: a row for each type."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders import loads
from gpu_ialns.formats.problems.orders.availability import inactive_rows
from gpu_ialns.formats.problems.orders.breaks import BREAK_FAULTS, gather_break_windows, read_breaks
from gpu_ialns.formats.problems.orders.depots import read_depots
from gpu_ialns.formats.problems.orders.evidence import with_fleet_evidence
from gpu_ialns.formats.problems.orders.hours import read_hours
from gpu_ialns.formats.problems.orders.lengths import warn_of_times_of_day
from gpu_ialns.formats.problems.orders.merged import spread_merged_cells
from gpu_ialns.formats.problems.orders.ordinary_columns import read_column
from gpu_ialns.formats.problems.orders.remarks import describe_columns, warn_of_fleet_columns
from gpu_ialns.formats.problems.orders.working_day import SHIFT_ENDS, split_shifts
from gpu_ialns.formats.problems.roads.asking import stand_ins
from gpu_ialns.formats.sheets.cells import Columns
from gpu_ialns.formats.sheets.columns import all_columns, best_columns
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table, past_title, read_tables
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.vocabulary import CO2_AT_ANY_LOAD, FLEET, ORDERS, says_total
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import ROUTE_LIMITS, InputError, Problem, VehicleType
from gpu_ialns.model.vehicles import working_day
from gpu_ialns.model.wording import load_label, type_name

_NO_END = ("none", "open")
_ANYWHERE = ("any", "anywhere", "all", "none", "n/a")
_LABELS = ("type", "name")
_SHARED_WITH_ORDERS = {*_LABELS, "driver", "count", *SHIFT_ENDS, "start_depot"}
_SHARED_WITH_ORDERS |= {"shift", "active", "inactive", "territory"}


class Listed(NamedTuple):
    """A row of the fleet as orders may name it, even if it stays at home."""

    name: str  # as the problem has it
    spellings: Sequence[str]
    crew: Sequence[str]
    territories: Sequence[str] | None  # None if the sheet has no such column
    size: int | None  # how many vehicles, if there is a limit
    goes_out: bool


def with_vehicles(
    problem: Problem, types: Sheet | None, timeline: Timeline, options: Options
) -> Problem:
    """Return the problem with the fleet of a sheet, as changed by --capacity and --vehicles."""
    changes = options.vehicle_changes
    if types is not None:
        if to_ask := stand_ins(options.roads, types.texts("profile"), len(problem.ids)):
            problem = problem.replace(profiles=problem.profiles | to_ask)
        by_row = _vehicle_types(types, problem, timeline, options)
        with types.locating(BREAK_FAULTS, list(by_row)):
            problem = problem.replace(fleet=list(by_row.values()))
    fleet = problem.fleet
    if changes and len(fleet) > 1:
        raise InputError(
            f"the workbook has {len(fleet)} vehicle types; leave out --capacity and --vehicles"
        )
    loads.check_capacity_option(problem, options)
    problem = problem.replace(fleet=[replace(kind, **changes) for kind in fleet])
    _note_defaults(problem, options.notes)
    return problem


def _note_defaults(problem: Problem, notes: Notes) -> None:
    for index, kind in enumerate(problem.fleet):
        whose = f" for {type_name(problem, index)!r}" if len(problem.fleet) > 1 else ""
        for dimension in np.flatnonzero(np.isinf(problem.capacities[index])).tolist():
            what = load_label(problem, dimension)
            notes(f"No capacity{what} was given{whose}, so it is unlimited.")
        if kind.count is None:
            notes(f"No number of vehicles was given{whose}, so as many as needed are used.")
    if len(problem.depots) > 1 and all(kind.start is None for kind in problem.fleet):
        first = problem.ids[problem.depots[0]]
        notes(f"All vehicles start at {first!r}; a fleet's 'start depot' column uses the others.")


def open_fleet(source: FilePath | Table, options: Options) -> Sheet:
    table = source if isinstance(source, Table) else fleet_tabs(source, options)[0]
    return fleet_sheet(table, options)


def fleet_tabs(path: FilePath, options: Options) -> list[Table]:
    """Return a file's tables, with the likeliest to list vehicles first."""
    tables = read_tables(path, FLEET.meaning, options.encoding, options.notes)
    return sorted((past_title(t, FLEET.meaning) for t in tables), key=lambda t: not is_fleet(t))


def is_located(table: Table) -> bool:
    meanings = filter(None, map(ORDERS.meaning, table.header))
    return any(meaning.field in ("x", "lat", "coordinates") for meaning in meanings)


def is_fleet(table: Table) -> bool:
    """Return whether a workbook's tab lists vehicles."""
    if is_located(table):
        return False
    named = table.tab.casefold() in ("vehicles", "fleet")
    return named or any(
        (found := FLEET.meaning(cell))
        and found.field not in _SHARED_WITH_ORDERS
        and not ORDERS.meaning(cell)
        for cell in table.header
    )


def fleet_sheet(table: Table, options: Options) -> Sheet:
    if table.rows and says_total(table.rows[-1].cells):
        table = replace(table, rows=table.rows[:-1])
    columns = with_fleet_evidence(all_columns(table, FLEET, ignored=options.ignore))
    used = best_columns(table, columns)
    facts = [column for column in used if column.label not in _LABELS]
    if not facts:
        needs = "a sheet of vehicles needs columns such as type, count and capacity"
        raise table.error(f"{needs}; the headings are {table.listing}")
    if not table.rows:
        raise InputError(f"{table.source}: there are no vehicles below the header")
    sheet = Sheet(table, FLEET, columns, used)
    spread_merged_cells(sheet, options)
    loads.take_units_from_cells(sheet, ["capacity"])
    gather_break_windows(sheet)
    split_shifts(sheet)
    for row in range(len(sheet)):
        # A footnote must not turn into any number of vehicles with no limits.
        if not any(column.cells[row] for column in facts):
            label = sheet.column(*_LABELS)
            sheet.fault(row, label, "the row describes no vehicle; give its count, or remove it")
    return sheet


def _vehicle_types(
    sheet: Sheet, problem: Problem, timeline: Timeline, options: Options
) -> dict[int, VehicleType]:
    """Return the vehicle type of each row that has any vehicles, by its row."""
    describe_columns(sheet, options)
    warn_of_fleet_columns(sheet, options)
    warn_of_times_of_day(sheet, timeline, options)
    shift = read_hours(sheet, SHIFT_ENDS, timeline, -inf, options)
    columns: dict[str, Any] = {n: t.tolist() for n, t in zip(SHIFT_ENDS, shift, strict=True)}
    for name in ("co2_empty", "co2_full"):
        if (at_any_load := sheet.column(CO2_AT_ANY_LOAD)) and not sheet.column(name):
            sheet.put(name, at_any_load.cells, at_any_load)
    for name, field in FLEET.ordinary.items():
        if name not in columns and sheet.column(name):
            columns[name] = read_column(sheet, field, problem, timeline, options)
    inactive = inactive_rows(sheet, options)
    counts = [0 if row in inactive else n for row, n in enumerate(_counts(sheet, options.notes))]
    capacities = loads.read_capacities(sheet, problem, options)
    columns |= _route_ends(sheet, problem)
    columns |= {
        "name": _names(sheet, counts),
        "drivers": list(map(_drivers, sheet.texts("driver"), counts)),
        "territory": list(map(_territories, sheet.texts("territory"))),
        "count": counts,
        "capacity": [row[0] if len(row) == 1 else tuple(row) for row in capacities.tolist()],
        "profile": _profiles(sheet, problem, options),
        "breaks": read_breaks(sheet, shift[0].clip(min=working_day(problem)[0]), timeline, options),
    }
    rows = [row for row, count in enumerate(counts) if count != 0]
    limits = {f.name: columns[f.name] for f in ROUTE_LIMITS.values() if f.name in columns}
    for name, values in {"capacity": capacities.max(axis=1), **limits}.items():
        for row in (row for row in rows if values[row] == 0):
            sheet.fault(row, name, "must be above 0, or empty for no limit")
    sheet.source.raise_faults()
    if not rows:
        cause = "no row is active and has a count" if inactive else "every count is 0"
        raise InputError(f"{sheet.table.source}: {cause}, so there are no vehicles")
    return {row: VehicleType(**{name: columns[name][row] for name in columns}) for row in rows}


def listed_vehicles(sheet: Sheet | None, problem: Problem) -> list[Listed]:
    """Return the rows of the sheet that the problem's fleet was read from, if there was one."""
    if sheet is None:
        return [Listed("", (), (), None, problem.fleet[0].count, True)]
    quiet = Options()  # All has been said of the sheet already.
    counts, inactive = _counts(sheet, quiet.notes), inactive_rows(sheet, quiet)
    labels = [column for column in (*sheet.columns, *sheet.unused) if column.label in _LABELS]
    crews, regions, today = sheet.texts("driver"), sheet.column("territory"), iter(problem.fleet)
    listed = []
    for row, name in enumerate(_names(sheet, counts)):
        goes_out = row not in inactive and counts[row] != 0
        kind = next(today) if goes_out else VehicleType(name=name, count=counts[row])
        spellings = [kind.name, *(c.cells[row] for c in labels if not is_empty(c.cells[row]))]
        crew = kind.drivers if goes_out else (crews[row], *_drivers(crews[row], None))
        own = _territories(regions.cells[row]) if regions else None
        listed.append(Listed(kind.name, spellings, crew, own, kind.count, goes_out))
    return listed


def _route_ends(sheet: Sheet, problem: Problem) -> dict[str, list[Any]]:
    starts = read_depots(sheet, "start_depot", problem)
    ends = read_depots(sheet, "end_depot", problem, none=_NO_END)
    typed = zip(ends, sheet.texts("end_depot"), strict=True)
    is_open = [end is None and text.lower() in _NO_END for end, text in typed]
    return {"start": starts, "end": ends, "open_route": is_open}


def _profiles(sheet: Sheet, problem: Problem, options: Options) -> list[str]:
    if others := {*sheet.texts("profile")} - {"", "-", *problem.profiles}:
        options.warn(
            f"No --profile or --roads gives travel for {', '.join(map(repr, sorted(others)))}, "
            "so those vehicles travel as the others do."
        )
    return [text if text in problem.profiles else "" for text in sheet.texts("profile")]


def _names(sheet: Sheet, counts: Sequence[int | None]) -> list[str]:
    """Return each row's name. Where rows may be left out, the nameless keep their row's number."""
    may_move = len(sheet) > 1 and (0 in counts or sheet.column("active", "inactive"))
    rows = zip(counts, *map(sheet.texts, (*_LABELS, "driver")), strict=True)
    return [
        str(name or kind if count == 1 else kind or name)
        or (f"type {number}" if may_move and is_empty(driver) else "")
        for number, (count, kind, name, driver) in enumerate(rows, 1)
    ]


def _drivers(text: str, count: int | None) -> tuple[str, ...]:
    """Return the drivers in a cell. It is not split for one vehicle, as it may be `Smith, Dave`."""
    separators = r" *[;\n] *" if ";" in text else r" *[,\n] *"
    names = [text] if count == 1 else re.split(separators, text, maxsplit=(count or 1) - 1)
    return () if is_empty(text) else tuple(map(str, names))


def name_columns(problem: Problem) -> Columns:
    """Return the columns that orders may name a vehicle by."""
    return {
        "type": [kind.name or None for kind in problem.fleet],
        "driver": ["; ".join(kind.drivers) or None for kind in problem.fleet],
        "territory": ["; ".join(sorted(kind.territory)) or None for kind in problem.fleet],
    }


def _territories(text: str) -> tuple[str, ...]:
    names = re.split(r"\s*[,;|/\n]\s*", text) if text.casefold() not in _ANYWHERE else []
    return tuple(name for name in names if not is_empty(name))


def _counts(sheet: Sheet, notes: Notes) -> Sequence[int | None]:
    if sheet.column("count") is None:
        notes("The fleet has no count column, so each row is one vehicle.")
        return [1] * len(sheet)
    counts = sheet.amounts("count", inf).tolist()
    for row, count in enumerate(counts):
        if count == 0:
            notes(f"The vehicle type on {sheet.lines_of([row])} has a count of 0, and is left out.")
        elif count < inf and count % 1 > 0:
            sheet.fault(row, "count", f"{count:g} is not a whole number")
    return [int(count) if count < inf else None for count in counts]
