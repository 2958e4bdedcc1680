"""A planner's sheet of orders, as a problem."""

from math import inf
from os import PathLike
from pathlib import Path

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.depots import find_depots, with_opening_times
from gpu_ialns.formats.problems.orders.fleet import fleet_sheet, is_fleet, open_fleet, with_vehicles
from gpu_ialns.formats.problems.orders.layout import orders_sheet, split_off_fleet
from gpu_ialns.formats.problems.orders.loads import check_units, read_loads
from gpu_ialns.formats.problems.roads.reading import read_roads
from gpu_ialns.formats.problems.speed import in_minutes, with_speed
from gpu_ialns.formats.sheets.columns import describe_columns, unused_columns
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.table import Table, frame_table, read_tables
from gpu_ialns.formats.sheets.times import Timeline, find_timeline
from gpu_ialns.formats.sheets.vocabulary import FLEET, ORDERS
from gpu_ialns.formats.text import Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats

_NOT_MINUTES = {
    (0.0, 1.0): "Excel times that have lost their format",
    (40_000.0, 60_000.0): "Excel dates that have lost their format",
    (1e9, inf): "Unix times",
}


def read_orders(source: object, options: Options) -> Problem:
    """Read a CSV, TSV or xlsx file, or a DataFrame."""
    notes = options.notes
    table, second_sheet = _tables(source, options)
    table, depot_fleet = split_off_fleet(table, options)
    sheet = orders_sheet(table, options)
    for remark in describe_columns(sheet.table, sheet.columns):
        notes(remark)

    types = _types(second_sheet or depot_fleet, options)
    times = sheet.texts("ready") + sheet.texts("due")
    if types is not None:
        times += types.texts("shift_start") + types.texts("shift_end")
        check_units(
            table.source, [*sheet.all("delivery"), *sheet.all("pickup"), *types.all("capacity")]
        )
    timeline = find_timeline(times)

    name = Path(source).stem if isinstance(source, str | PathLike) else ""
    stated_speed = _stated_speed(sheet)
    problem = with_vehicles(_places(sheet, timeline, options, name), types, timeline, options)
    by_the_hour = in_minutes(problem) or options.matrix is not None
    speed = stated_speed if options.speed is None else options.speed
    problem = with_speed(problem, speed, by_the_hour, notes)
    if timeline.unsure_of_day:
        notes("The date may be day or month first, so only the times of day are used.")
    if problem.clock:
        opening = sheet.texts("ready")
        return with_opening_times(
            problem, [d for d in problem.depots if is_empty(opening[d])], notes
        )
    if by_the_hour and not all(map(is_empty, times)):
        _check_minutes(problem, table.source)
        notes("Times are plain numbers, so they count minutes; write clock times like 8:30.")
    return problem


def _tables(source: object, options: Options) -> tuple[Table, Table | None]:
    """The table of orders, and the one of vehicles if a workbook has it."""
    if not isinstance(source, str | PathLike):
        if not hasattr(source, "iloc") or getattr(source, "ndim", 0) != 2:
            raise InputError(f"expected a path or a pandas DataFrame, not {type(source).__name__}")
        return frame_table(source), None

    def for_orders(heading: str) -> bool:
        return heading in options.columns.values() or ORDERS.meaning(heading) is not None

    def known(heading: str) -> object:
        return for_orders(heading) or FLEET.meaning(heading)

    tables = read_tables(source, known, options.encoding, options.notes)
    candidates = [table for table in tables if not is_fleet(table)] or tables
    orders = max(candidates, key=lambda table: sum(map(for_orders, table.header)))
    others = [table for table in tables if table is not orders]
    vehicles = next(filter(is_fleet, others), None)
    for table in others:
        if table is not vehicles:
            options.notes(f"Not read: {table.source}.")
    return orders, vehicles


def _types(own_fleet: Table | None, options: Options) -> Sheet | None:
    if options.fleet is None:
        return fleet_sheet(own_fleet) if own_fleet else None
    if own_fleet:
        options.notes(f"--fleet is used instead of the vehicles in {own_fleet.source}.")
    return open_fleet(options.fleet, options)


def _places(sheet: Sheet, timeline: Timeline, options: Options, name: str) -> Problem:
    """The problem with no fleet and no speed yet."""
    notes = options.notes
    ids = _ids(sheet, notes)
    coordinates, geographic = _coordinates(sheet)
    loads = read_loads(sheet, notes)
    ready, due = sheet.times("ready", timeline, 0), sheet.times("due", timeline, inf)
    sheet.check_order("ready", ready, "due", due)
    service, penalty = sheet.durations("service", 0), sheet.amounts("penalty", inf)
    depots = find_depots(sheet, ids, loads, options.depot, notes)
    sheet.faults.raise_any()

    if service[depots].any():
        notes("Service time at a depot is not counted; make it ready later instead.")
    distances, durations = read_roads(options, ids, coordinates if geographic else None)
    if distances is None and durations is not None:
        measure = "travel time" if coordinates is None else "the straight line"
        notes(f"There are road times but no road distances, so distance is {measure}.")
    return Problem(
        coordinates=coordinates,
        distances=distances,
        durations=durations,
        delivery=loads.delivery,
        pickup=loads.pickup,
        capacity=[inf] * loads.delivery.shape[1] if len(loads.names) > 1 else inf,
        ready=ready,
        due=due,
        service=service,
        penalty=penalty,
        depot=depots,
        ids=ids,
        geographic=geographic,
        clock=timeline.clock,
        day=timeline.day,
        load_names=loads.names,
        details=_details(sheet),
        name=name,
    )


def _ids(sheet: Sheet, notes: Notes) -> list[str]:
    if sheet.column("id") is None:
        notes("There is no id column, so the rows are numbered from 0.")
        return [str(row) for row in range(len(sheet))]
    ids = [str(text) for text in sheet.texts("id")]
    kinds = sheet.texts("type")
    first_lines: dict[str, int] = {}
    for row, (line, _) in enumerate(sheet.table.rows):
        if not ids[row] and kinds[row].casefold() == "depot":
            ids[row] = "depot"
        if not ids[row]:
            sheet.fault(row, "id", "is empty")
        elif first_lines.setdefault(ids[row], line) != line:
            sheet.fault(row, "id", f"{ids[row]!r} is repeated from line {first_lines[ids[row]]}")
    return ids


def _coordinates(sheet: Sheet) -> tuple[Floats | None, bool]:
    """Each row's point, if the sheet has them, and whether they are longitude and latitude."""
    geographic = sheet.column("lat") is not None
    axes = {"lon": 180, "lat": 90} if geographic else {"x": inf, "y": inf}
    if not all(map(sheet.column, axes)):
        return None, False
    return np.column_stack([sheet.coordinates(*axis) for axis in axes.items()]), geographic


def _check_minutes(problem: Problem, source: str) -> None:
    """Refuse plain numbers that are far likelier to be another kind of time than minutes."""
    times = np.concatenate([problem.ready, problem.due])
    times = times[(times > 0) & (times < inf)]
    for (low, high), kind in _NOT_MINUTES.items():
        if times.size and low <= times.min() and times.max() < high:
            raise InputError(
                f"{source}: ready and due look like {kind}, but plain numbers would count "
                "minutes here; write them like 8:30 or 2026-03-05 08:30"
            )


def _stated_speed(sheet: Sheet) -> float | None:
    speeds = sheet.amounts("speed", 0)
    stated = np.flatnonzero(speeds > 0).tolist()
    for row in stated:
        if speeds[row] != speeds[stated[0]]:
            sheet.fault(row, "speed", "differs from the first, but all vehicles share one speed")
    return float(speeds[stated[0]]) if stated else None


def _details(sheet: Sheet) -> dict[str, list[str]]:
    positions = unused_columns(sheet.table, sheet.columns)
    kind = sheet.column("type")
    if kind and {text.casefold() for text in sheet.texts(kind)} - {"", "depot", "customer"}:
        positions[kind.heading] = kind.position
    return {
        str(heading): [str(row.cells[position]) for row in sheet.table.rows]
        for heading, position in positions.items()
    }
