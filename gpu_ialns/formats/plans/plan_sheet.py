"""A plan as a sheet with a row a stop, which a planner may edit and have checked."""

from itertools import accumulate
from math import isfinite

from gpu_ialns.formats.plans import sheet_columns
from gpu_ialns.formats.plans.sheet_columns import LOCKED, PART, REPLANNED, amount_headings
from gpu_ialns.formats.sheets.cells import Cell, Cells, render_table, render_workbook
from gpu_ialns.model import Plan, Problem, Route
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.plan import Load, cancelled_stops, part_label
from gpu_ialns.model.vehicles import driver_of, shift_of
from gpu_ialns.model.wording import format_time, format_window
from gpu_ialns.report.costs import cost_rows, part_titles
from gpu_ialns.report.incidents import call_lines
from gpu_ialns.report.schedule import Schedule
from gpu_ialns.report.ties import Ties

Record = dict[str, Cell]

_DECIMALS = 6  # enough for any typed amount, and it drops the dust of float sums
_PART_DECIMALS = 12  # since the parts of an amount such as a third must still add up


def render(problem: Problem, plan: Plan, suffix: str) -> bytes:
    """Return a .csv or .xlsx file. Unserved customers come last, with a reason and no vehicle."""
    records = [record for route in plan.routes for record in _stop_records(problem, route)]
    locked = set(plan.locked)
    for record in records:
        record |= {LOCKED: "yes"} if str(record["id"]) in locked else {}
    row_of = {name: row for row, name in enumerate(problem.ids)}
    for left in plan.unserved:
        records.append(_order_record(problem, row_of[left.id]) | {"unserved": left.reason})
    if plan.underway:
        cancelled = cancelled_stops(plan)
        missed = {f.customer: f.amount for f in plan.violations if f.excused and f.kind == "window"}
        stops = [stop for route in plan.routes for stop in route.stops]
        for record, stop in zip(records, stops, strict=False):
            record |= {"cancelled": "yes"} if key_of(stop) in cancelled else {}
            if stop.parts > 1 and stop.start <= problem.due[stop.row]:
                continue  # Any part that is late is another.
            if (late := missed.get(stop.id)) and "late by" not in record:
                record["late by"] = round(late, 1 if problem.clock else _DECIMALS)
        for record in records:
            record[REPLANNED] = _time(problem, plan.underway.now)

    used = {column for record in records for column in record}
    header = sheet_columns.first_columns(problem)
    if PART in used:
        header.insert(header.index("id") + 1, PART)
    header += [column for column in sheet_columns.OCCASIONAL if column in used]
    last = [column for column in (*sheet_columns.LAST, "cancelled") if column in used]
    ours = {column.casefold() for column in (*header, *last, REPLANNED, LOCKED)}
    details = [
        f"{own} (given)" if own.strip().casefold() in ours else own for own in problem.details
    ]
    rows: list[Cells] = [
        [record.get(column) for column in header]
        + [cells[row_of[record["id"]]] for cells in problem.details.values()]  # type: ignore[index]
        + [record.get(column) for column in last]
        for record in records
    ]
    header += details + last
    if suffix != ".xlsx":
        return render_table(header, rows, suffix)
    tabs = {"Sheet1": [header, *rows], "Costs": _cost_tab(problem, plan)}
    tabs |= _call_tabs(problem, plan)
    if ties := Ties(problem, plan.locked).table(plan):
        tabs["Ties"] = [["Order", "Vehicle", "Ties", "Missed preferences"], *ties]
    if problem.warnings:
        tabs["Warnings"] = [[line] for line in ("Warnings", *problem.warnings)]
    return render_workbook(tabs)


def _cost_tab(problem: Problem, plan: Plan) -> list[Cells]:
    """Return the split of the cost. It is not rounded, so that a spreadsheet's sums agree."""
    rows = cost_rows(problem, plan)
    parts = part_titles(rows[-1][1])
    cells: list[Cells] = [[title, *split[: len(parts)], split.total] for title, split in rows]
    return [["Cost of", *parts, "Total"], *cells]


def _call_tabs(problem: Problem, plan: Plan) -> dict[str, list[Cells]]:
    """Return a tab of the customers to phone, if there are any."""
    calls = call_lines(Schedule(problem, plan)) if plan.underway else []
    header: Cells = ["Order", "Name", "Phone", "Promised", "Now", "Known since"]
    return {"To phone": [header, *map(list, calls)]} if calls else {}


def _stop_records(problem: Problem, route: Route) -> list[Record]:
    kind = problem.fleet[route.vehicle_type]
    vehicle: Record = {"vehicle": route.label or route.vehicle}
    if driver := driver_of(problem, route):
        vehicle["driver"] = driver
    if kind.name:
        vehicle["vehicle type"] = kind.name
    if len(problem.depots) > 1:
        shift = shift_of(problem, kind)
        vehicle["from depot"] = problem.ids[shift.start]
        vehicle["to depot"] = None if shift.end is None else problem.ids[shift.end]
    trips = [*accumulate((stop.reload for stop in route.stops), initial=1)]  # A reload begins one.
    return [
        vehicle
        | ({"trip": trips[order]} if trips[-1] > 1 else {})
        | _order_record(problem, stop.row)
        | _amounts(problem, "delivery", stop.delivery, is_part=stop.parts > 1)
        | _amounts(problem, "pickup", stop.pickup, is_part=stop.parts > 1)
        | _amounts(problem, "load", stop.load)
        | _occasional_cells(problem, route, order - 1)
        | {
            "order": order,
            "arrival": _time(problem, stop.arrival),
            "waiting": round(stop.waiting, 1 if problem.clock else _DECIMALS),
            "start": _time(problem, stop.start),
            "departure": _time(problem, stop.departure),
        }
        for order, stop in enumerate(route.stops, 1)
    ]


def _occasional_cells(problem: Problem, route: Route, index: int) -> Record:
    """Return a stop's part, lateness and breaks."""

    def breaks(before: int) -> str:
        rests = (rest for rest in route.breaks if rest.before == before)
        return ", ".join(format_window(problem, rest.start, rest.end) for rest in rests)

    record: Record = {
        PART: part_label(route.stops[index]),
        "late by": round(route.stops[index].lateness, 1 if problem.clock else _DECIMALS),
        "break before": breaks(index),
        "break after": breaks(index + 1) if index + 1 == len(route.stops) else "",
    }
    return {column: cell for column, cell in record.items() if cell}


def _order_record(problem: Problem, row: int) -> Record:
    record: Record = {"id": problem.ids[row]}
    if problem.ready[row] > 0:
        record["ready"] = _time(problem, problem.ready[row])
    if isfinite(problem.due[row]):
        record["due"] = _time(problem, problem.due[row])
    if spans := problem.windows[row]:
        record["windows"] = ", ".join(format_window(problem, *span) for span in spans)
    delivery = _amounts(problem, "delivery", problem.delivery[row].tolist())
    return record | delivery | _amounts(problem, "pickup", problem.pickup[row].tolist())


def _time(problem: Problem, time: float) -> Cell:
    return format_time(problem, time) if problem.clock else round(float(time), _DECIMALS)


def _amounts(
    problem: Problem, kind: str, amounts: Load | list[float], is_part: bool = False
) -> Record:
    each = amounts if isinstance(amounts, tuple | list) else [amounts]
    decimals = _PART_DECIMALS if is_part else _DECIMALS
    rounded = (round(amount, decimals) + 0.0 for amount in each)  # adding turns -0 into 0
    return dict(zip(amount_headings(problem, kind), rounded, strict=True))
