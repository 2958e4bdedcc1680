"""A planner's sheet of orders, as a problem."""

from dataclasses import replace
from math import inf
from os import PathLike
from pathlib import Path

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders import lengths, loads, remarks, working_day
from gpu_ialns.formats.problems.orders.addresses import doubts
from gpu_ialns.formats.problems.orders.addresses.locating import Places, find_places, with_places
from gpu_ialns.formats.problems.orders.amendments import drop_cancelled
from gpu_ialns.formats.problems.orders.availability import forget_inactive_types
from gpu_ialns.formats.problems.orders.closed_hours import gather_closed_hours, without_closed_hours
from gpu_ialns.formats.problems.orders.days import choose_day, with_days
from gpu_ialns.formats.problems.orders.depots import find_depots, place_depot, require_size
from gpu_ialns.formats.problems.orders.fleet import fleet_sheet, open_fleet, with_vehicles
from gpu_ialns.formats.problems.orders.further_windows import FURTHER, gather_further, read_further
from gpu_ialns.formats.problems.orders.hours import read_hours, split_windows
from gpu_ialns.formats.problems.orders.kinds import DEPOT, add_kinds
from gpu_ialns.formats.problems.orders.layout import orders_sheet
from gpu_ialns.formats.problems.orders.merged import spread_merged_cells
from gpu_ialns.formats.problems.orders.ordinary_columns import SHOWN, read_column, read_measures
from gpu_ialns.formats.problems.orders.places import read_coordinates, split_coordinates
from gpu_ialns.formats.problems.orders.rush_hours import with_rush_hours
from gpu_ialns.formats.problems.orders.shipments import pair_rows, read_shipments, row_ids
from gpu_ialns.formats.problems.orders.strays import check_strays
from gpu_ialns.formats.problems.orders.tabs import find_tables
from gpu_ialns.formats.problems.orders.ties.reading import with_sheet_ties
from gpu_ialns.formats.problems.orders.timeline import choose_timeline, is_written_by_us
from gpu_ialns.formats.problems.orders.traffic_tab import rush_hours_of
from gpu_ialns.formats.problems.orders.two_places import has_two_places, split_shipments
from gpu_ialns.formats.problems.roads.asking import with_roads
from gpu_ialns.formats.problems.roads.reading import read_profiles, read_roads
from gpu_ialns.formats.problems.speed import given_speed, is_hourly, with_speed
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.units import KILOMETRES_IN
from gpu_ialns.formats.sheets.vocabulary import CONTACT_FIELDS, ORDERS
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import VEHICLE_FIELDS, Floats, Kind, Problem
from gpu_ialns.places.locator import Pin


def read_orders(source: object, options: Options) -> Problem:
    """Read a CSV or TSV file, a workbook or a DataFrame."""
    table, own_fleet, traffic = find_tables(source, options)
    rush_hours = rush_hours_of(traffic, options)
    types = _fleet_sheet(own_fleet, options)
    capacities = types.all("capacity") if types else []
    found = find_places(table, options)
    sheet = in_one_form(table, found, types, options)
    days = choose_day(sheet, options)
    require_size(sheet, options)
    loads.take_units_from_cells(sheet, ["delivery", "pickup"])
    loads.check_units(table.source, [*sheet.all("delivery", "pickup"), *capacities])

    timeline = choose_timeline(sheet, types, options)
    for each in filter(None, (sheet, types)):
        if timeline.in_seconds:
            lengths.count_in_seconds(each, options)
        elif (timeline.clock or sheet.column("lat")) and not is_written_by_us(sheet):
            lengths.warn_of_seconds(each, options)
    lengths.warn_of_times_of_day(sheet, timeline, options)
    has_several_days = len(set(filter(None, days))) > 1
    needs_clock = has_several_days or any(each.has_clock_time for each in rush_hours)
    if needs_clock and not any(sheet.texts("ready") + sheet.texts("due")):
        timeline = replace(timeline, clock=True)
    days = [days[row] for row in drop_cancelled(sheet, options)]
    name = Path(source).stem if isinstance(source, str | PathLike) else ""
    problem = _places(sheet, timeline, found.depot, options, name)
    problem = with_vehicles(problem, types, timeline, options)
    if types:
        forget_inactive_types(sheet, types, problem)
    if not sheet.all("delivery", "pickup") and problem.capacities.min() < inf:
        loads.warn_of_unread_amounts(sheet, options)
    if timeline.unsure_of_day:
        options.notes("The date may be day or month first, so only the times of day are used.")
    if problem.clock and not (timeline.day or timeline.unsure_of_day or has_several_days):
        problem = working_day.within_working_day(problem, sheet, options)
    undated, problem = problem, with_days(problem, days, table.source, options)
    midnights = problem.ready - undated.ready
    problem = _with_other_columns(problem, sheet, timeline, midnights, options)
    problem = without_closed_hours(problem, sheet, timeline, midnights, options)
    problem = with_sheet_ties(problem, sheet, types, options)

    problem = with_rush_hours(with_roads(problem, options), rush_hours, options)
    hourly = is_hourly(problem, options)
    speed = given_speed(options, hourly) or _stated_speed(sheet, hourly, options)
    problem = with_speed(problem, speed, hourly, options.notes)
    return working_day.with_opening_times(problem, sheet, options) if problem.clock else problem


def in_one_form(table: Table, found: Places, types: Sheet | None, options: Options) -> Sheet:
    """Return the orders with a row for each stop, whichever of the many layouts they came in."""
    options = doubts.with_depot_found(options, found.depot)
    sheet = orders_sheet(with_places(table, found), types, options)
    doubts.account_for_addresses(sheet, found)
    spread_merged_cells(sheet, options)
    add_kinds(sheet, options)
    split_coordinates(sheet)
    if not has_two_places(sheet):
        pair_rows(sheet, options)
    remarks.describe_columns(sheet, options)
    remarks.note_unmatched_ignores([sheet, *filter(None, [types])], options)
    remarks.warn_of_orders_columns(sheet, options)
    split_shipments(sheet, options)
    gather_closed_hours(sheet)
    gather_further(sheet)
    split_windows(sheet)
    place_depot(sheet, options)
    return sheet


def _fleet_sheet(own_fleet: Table | None, options: Options) -> Sheet | None:
    if options.fleet is None:
        return fleet_sheet(own_fleet, options) if own_fleet else None
    if own_fleet:
        options.notes(f"--fleet is used instead of the vehicles in {own_fleet.source}.")
    return open_fleet(options.fleet, options)


def _places(
    sheet: Sheet, timeline: Timeline, depot: Pin | None, options: Options, name: str
) -> Problem:
    """Return the problem with no fleet and no speed yet."""
    notes = options.notes
    ids = _ids(sheet, notes)
    coordinates, geographic = read_coordinates(sheet), sheet.column("lat") is not None
    amounts = loads.read_loads(sheet, options)
    ready, due = read_hours(sheet, ("ready", "due"), timeline, 0, options)
    service, penalty = sheet.durations("service", 0), sheet.amounts("penalty", inf)
    depots = find_depots(sheet, ids, amounts, options)
    sheet.source.raise_faults()
    unlocated = None
    if coordinates is not None:
        pins = doubts.settle_pins(sheet, ids, depots, depot, options)
        unlocated = doubts.why_unlocated(pins, len(sheet))
        doubted = {row for row, pin in pins.items() if pin.match.doubt}
        check_strays(sheet, ids, coordinates, depots, doubted, options)

    if service[depots].any():
        notes("Service time at a depot is not counted; make it ready later instead.")
    distances, durations = read_roads(options, ids, coordinates if geographic else None)
    if distances is None and sheet.unit("x") in KILOMETRES_IN:
        options.units.own = sheet.unit("x")
        options.units.scale(sheet.unit("x"), "the coordinates")
    if distances is None and durations is not None:
        measure = "travel time" if coordinates is None else "the straight line"
        notes(f"There are road times but no road distances, so distance is {measure}.")
    return Problem(
        coordinates=coordinates,
        distances=distances,
        durations=durations,
        profiles=read_profiles(options, ids, coordinates if geographic else None),
        **amounts._asdict(),
        ready=ready,
        due=due,
        service=service,
        penalty=penalty,
        unlocated=unlocated,
        depot=depots,
        ids=ids,
        geographic=geographic,
        clock=timeline.clock,
        day=timeline.day,
        details=_details(sheet),
        name=name,
    )


def _with_other_columns(
    problem: Problem, sheet: Sheet, timeline: Timeline, midnights: Floats, options: Options
) -> Problem:
    """Add the fields that need the fleet, or the midnight at which each row's day begins."""
    place, changes = working_day.day_placer(problem, midnights), {}
    for name, field in ORDERS.ordinary.items():
        if sheet.column(name) and name != "penalty":  # That was read with the places.
            values = read_column(sheet, field, problem, timeline, options)
            is_time = field.kind is Kind.TIME
            changes[name] = list(map(place, range(len(sheet)), values)) if is_time else values
    if sheet.column("ship_to"):
        changes["shipments"] = read_shipments(sheet, problem)
    if sheet.column(FURTHER):
        changes |= read_further(sheet, problem, timeline, place, options)
    with sheet.locating({"shipments": "ship_to", "windows": FURTHER}):
        return problem.replace(**changes) if changes else problem


def _ids(sheet: Sheet, notes: Notes) -> list[str]:
    if sheet.column("id") is None:
        notes("There is no id column, so the rows are numbered from 0.")
        return row_ids(sheet)
    ids = [str(text) for text in sheet.texts("id")]
    first_lines: dict[str, int] = {}
    for row, (line, kind) in enumerate(zip(sheet.lines, sheet.texts("kind"), strict=True)):
        if not ids[row] and kind == DEPOT:
            ids[row] = f"depot {line}" if "depot" in first_lines else "depot"
        if not ids[row]:
            sheet.fault(row, "id", "is empty")
        elif first_lines.setdefault(ids[row], line) != line:
            sheet.fault(row, "id", f"{ids[row]!r} is repeated from line {first_lines[ids[row]]}")
    return ids


def _stated_speed(sheet: Sheet, hourly: bool, options: Options) -> float | None:
    speeds = read_measures(sheet, VEHICLE_FIELDS["speed"], 0, hourly, options)
    stated = np.flatnonzero(speeds > 0).tolist()
    message = "differs from the first, but vehicles get their own in a sheet of vehicles"
    for row in (row for row in stated if speeds[row] != speeds[stated[0]]):
        sheet.fault(row, "speed", message)
    sheet.source.raise_faults()
    return float(speeds[stated[0]]) if stated else None


def _details(sheet: Sheet) -> dict[str, tuple[str, ...]]:
    kinds = [
        column
        for column in sheet.all("type")
        if {text.casefold() for text in column.cells} - {"", "depot", "customer"}
    ]
    shown = [column for column in sheet.columns if column.label in SHOWN]
    columns = (*sorted(sheet.unused + shown), *kinds)
    return {_shown_heading(column, sheet): column.cells for column in columns}


def _shown_heading(column: Column, sheet: Sheet) -> str:
    chosen = column.passes_as.replace("_", " ").capitalize()
    is_free = column.passes_as in CONTACT_FIELDS and chosen not in sheet.table.header
    return chosen if is_free else column.heading
