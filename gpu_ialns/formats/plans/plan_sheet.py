"""A plan as a sheet with a row a stop, which a planner may edit and have checked."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from math import inf, isfinite
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.formats.sheets.cells import Cell, render_table, unescape
from gpu_ialns.formats.sheets.table import Table, read_table
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Plan, Route
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.vehicles import shift_of
from gpu_ialns.model.wording import format_time

Record = dict[str, Cell]

_READ_COLUMNS = ("vehicle", "order", "id")
_TIME_COLUMNS = ("arrival", "waiting", "start", "departure")
_DECIMALS = 6  # enough for any typed amount, and it drops the dust of float sums


class _Visit(NamedTuple):
    order: float
    line: int
    id: Id


def render(problem: Problem, plan: Plan, suffix: str) -> bytes:
    """A .csv or .xlsx file. Customers on no route come last, with no vehicle and a reason."""
    records = [record for route in plan.routes for record in _stop_records(problem, route)]
    row_of = {name: row for row, name in enumerate(problem.ids)}
    for left in plan.unserved:
        records.append(_order_record(problem, row_of[left.id]) | {"unserved": left.reason})

    amounts = [
        column for kind in ("delivery", "pickup", "load") for column in _named(problem, kind)
    ]
    occasional = ("ready", "due", "vehicle type", "from depot", "to depot", "unserved")
    header = [*_READ_COLUMNS, *_TIME_COLUMNS, *amounts]
    header += [column for column in occasional if any(column in record for record in records)]
    details = _detail_headings(list(problem.details), header)
    rows = [
        [record.get(column) for column in header]
        + [cells[row_of[record["id"]]] for cells in problem.details.values()]  # type: ignore[index]
        for record in records
    ]
    return render_table(header + details, rows, suffix)


def _stop_records(problem: Problem, route: Route) -> list[Record]:
    kind = problem.fleet[route.vehicle_type]
    vehicle: Record = {"vehicle": route.vehicle}
    if kind.name:
        vehicle["vehicle type"] = kind.name
    if len(problem.depots) > 1:
        shift = shift_of(problem, kind)
        vehicle["from depot"] = problem.ids[shift.start]
        vehicle["to depot"] = None if shift.end is None else problem.ids[shift.end]
    return [
        vehicle
        | _order_record(problem, stop.row)
        | _amounts(problem, "load", stop.load)
        | {
            "order": order,
            "arrival": _time(problem, stop.arrival),
            "waiting": round(stop.waiting, 1 if problem.clock else _DECIMALS),
            "start": _time(problem, stop.start),
            "departure": _time(problem, stop.departure),
        }
        for order, stop in enumerate(route.stops, 1)
    ]


def _order_record(problem: Problem, row: int) -> Record:
    record: Record = {"id": problem.ids[row]}
    if problem.ready[row] > 0:
        record["ready"] = _time(problem, problem.ready[row])
    if isfinite(problem.due[row]):
        record["due"] = _time(problem, problem.due[row])
    delivery = _amounts(problem, "delivery", problem.delivery[row])
    return record | delivery | _amounts(problem, "pickup", problem.pickup[row])


def _time(problem: Problem, time: float) -> Cell:
    return format_time(problem, time) if problem.clock else round(float(time), _DECIMALS)


def _amounts(problem: Problem, kind: str, amounts: ArrayLike) -> Record:
    rounded = np.atleast_1d(amounts).round(_DECIMALS) + 0.0  # adding turns -0 into 0
    return dict(zip(_named(problem, kind), rounded.tolist(), strict=True))


def _named(problem: Problem, kind: str) -> list[str]:
    """The headings of one kind of amount, such as "pickup weight" and "pickup volume"."""
    dimensions = problem.capacities.shape[1]
    if dimensions == 1:
        return [kind]
    return [f"{kind} {name}" for name in problem.load_names or range(1, dimensions + 1)]


def _detail_headings(details: Sequence[str], header: Sequence[str]) -> list[str]:
    """The user's own columns, renamed where one could be taken for one of ours."""
    ours = {column.casefold() for column in header}
    return [f"{name} (given)" if name.strip().casefold() in ours else name for name in details]


def read_plan_sheet(
    path: FilePath, problem: Problem, notes: Notes | None = None
) -> tuple[list[list[Id]], list[int]]:
    """Each route's customers, and its vehicle's number.

    Only `vehicle`, `order` and `id` are read, since an edit leaves the other columns stale.
    Stops follow their `order`, and the rows where that is empty or tied. Ids that the problem
    lacks are kept, because a plan may be older than its orders.
    """
    table = read_table(path, knows=lambda heading: heading.casefold() in _READ_COLUMNS)
    visits = _visits(table, _id_finder(problem))
    for vehicle, route in visits.items():
        if notes and route != sorted(route):
            notes(
                f"{table.source}: the rows of vehicle {vehicle} are not in the sequence of their "
                "order column, which was followed; empty that column to follow the rows instead"
            )
    vehicles = sorted(visits)
    return [[visit.id for visit in sorted(visits[vehicle])] for vehicle in vehicles], vehicles


def _visits(table: Table, find_id: Callable[[str], Id]) -> dict[int, list[_Visit]]:
    """Each vehicle's stops, in the sequence of the rows."""
    columns = _columns(table)
    visits: dict[int, list[_Visit]] = defaultdict(list)
    source = Source(table.source)
    for line, cells in table.rows:
        vehicle, order, name = ("" if column is None else cells[column] for column in columns)
        if not vehicle:  # not served
            continue
        number, position = _number(vehicle), _number(order)
        if number is None or number < 1 or not number.is_integer():
            source.fault(line, "vehicle", f"{vehicle!r} is not a vehicle's number (1, 2, ...)")
        elif order and position is None:
            source.fault(line, "order", f"{order!r} is not a number")
        elif not name:
            source.fault(line, "id", "is empty")
        else:
            route = visits[int(number)]
            if position is None:
                position = route[-1].order if route else -inf
            route.append(_Visit(position, line, find_id(name)))
    source.raise_faults()
    return visits


def _columns(table: Table) -> list[int | None]:
    headings = [heading.casefold() for heading in table.header]
    where = f"{table.source}, line {table.header_line}"
    for name in _READ_COLUMNS:
        if headings.count(name) > 1:
            raise InputError(f"{where}: two columns are called {name!r}")
        if name not in headings and name != "order":
            raise InputError(
                f"{where}: there is no {name!r} column. A plan is a .sol file, a JSON plan, "
                "or a sheet with the columns vehicle, order and id"
            )
    return [headings.index(name) if name in headings else None for name in _READ_COLUMNS]


def _id_finder(problem: Problem) -> Callable[[str], Id]:
    """Finds ids as written, and as a spreadsheet re-saves them: 007 comes back as 7."""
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
