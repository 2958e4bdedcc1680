"""Reading the plan that is being driven, with the timetable that it had when it was made."""

from pathlib import Path

import numpy as np

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.sheets.cells import unescape
from gpu_ialns.formats.sheets.table import read_table
from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.formats.text import Notes
from gpu_ialns.judge.check import check
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import format_number, format_time

SHEETS = (".csv", ".tsv", ".xlsx")
ADVICE = "give the plan as .json, or the orders that it was made for with --old-orders"


def read_old_plan(path: Path, problem: Problem, old_orders: Problem | None, notes: Notes) -> Plan:
    """A JSON plan has its timetable. That of any other is worked out, from its orders if given."""
    orders = old_orders or problem
    stored = read_plan(path, orders)
    if stored.as_planned is not None:
        return stored.as_planned
    plan = check(orders, stored.routes, stored.vehicles, underway=stored.underway)
    if gone := [str(fault.customer) for fault in plan.violations if fault.kind == "unknown"]:
        names = ", ".join(gone[:5]) + (", ..." if len(gone) > 5 else "")
        raise InputError(
            f"{path}: visits {names}, which the orders lack, so its times and loads cannot be "
            f"worked out; {ADVICE}"
        )
    if path.suffix.lower() in SHEETS:
        _compare_sheet(path, orders, plan)
    if old_orders is not None:
        return plan
    notes(f"{path}: times and loads are worked out as if its orders had not changed.")
    return Plan(plan.routes, (), (), plan.cost, underway=plan.underway)  # the rest are new


def _compare_sheet(path: Path, orders: Problem, plan: Plan) -> None:
    """A sheet's own times and loads show whether the ones worked out are those being driven."""
    table = read_table(path, knows=lambda heading: heading.casefold() in ("vehicle", "id"))
    headings = [heading.casefold() for heading in table.header]
    load = next((heading for heading in headings if heading.split()[:1] == ["load"]), "")
    stops = {str(stop.id): stop for route in plan.routes for stop in route.stops}
    for line, cells in table.rows:
        row = dict(zip(headings, cells, strict=False))
        if (stop := stops.get(unescape(row["id"]))) is None:
            continue
        carried = float(np.atleast_1d(stop.load)[0])
        if row.get("departure") and _differs(row["departure"], orders, stop.departure):
            field, worked_out = "departure", format_time(orders, stop.departure)
        elif load and row.get(load) and _differs(row[load], None, carried):
            field, worked_out = load, format_number(carried)
        else:
            continue
        raise InputError(
            f"{path}, line {line}, {field}: is {row[field]}, but the orders give {worked_out}, so "
            f"the plan was re-planned or edited, or its orders have changed; {ADVICE}"
        )


def _differs(text: str, clock_of: Problem | None, value: float) -> bool:
    """Clock times are written to the minute. A cell that cannot be read shows nothing."""
    try:
        if clock_of is not None and clock_of.clock:
            return abs(parse_time(text, clock_of) - value) > 1
        return abs(float(text.replace(",", ".")) - value) > 0.01
    except ValueError:
        return False
