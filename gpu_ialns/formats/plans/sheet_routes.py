"""The routes of a plan sheet: one of ours, which may have been edited, or one typed by hand."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from math import inf
from statistics import mode

from gpu_ialns.formats.plans.sheet_columns import READ_COLUMNS, Rows
from gpu_ialns.formats.plans.sheet_locks import locked_ids
from gpu_ialns.formats.plans.sheet_parts import stated_parts
from gpu_ialns.formats.plans.sheet_rows import id_finder, is_ours, plan_table, served_rows
from gpu_ialns.formats.plans.sheet_vehicles import SheetVehicles
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.plans.typed_columns import position_in
from gpu_ialns.formats.plans.typed_rows import TypedRows
from gpu_ialns.formats.plans.typed_trips import TypedTrips, Visit
from gpu_ialns.formats.source import Source
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.part_names import keys_in_turn


def read_plan_sheet(path: FilePath, problem: Problem, notes: Notes | None = None) -> StoredPlan:
    """Read a plan by its vehicles, sequence and ids, since an edit leaves other columns stale.

    Stops follow their sequence, and the rows where that is empty or tied. Ids that the problem
    lacks are kept, because a plan may be older than its orders.
    """
    remark, find_id, known = notes or (lambda _: None), id_finder(problem), set(problem.ids)
    table, warnings = plan_table(path)
    source, headings = Source(table.source), {name: name for name in READ_COLUMNS}
    if is_typed := not is_ours(table):
        typed = TypedRows(table, problem, lambda text: find_id(text) in known, remark)
        rows, headings, warnings = typed.rows, headings | typed.headings, warnings + typed.warnings
        drivers = typed.driver_names
    else:
        rows = served_rows(table, problem)
        drivers = {line: row.get("driver", "") for line, row in rows.items()}
    vehicles = SheetVehicles(rows, problem, source, headings["vehicle"])
    visits = _visits(rows, vehicles.numbers, find_id, headings, source)
    source.raise_faults()

    routes, in_sequence = {}, {vehicle: sorted(route) for vehicle, route in sorted(visits.items())}
    for vehicle, route in sorted(visits.items()):
        if is_typed:
            trips = TypedTrips(route, rows, problem)
            routes[vehicle] = trips.with_reloads(vehicle, source)
            in_sequence[vehicle] = trips.in_sequence
            warnings += trips.warnings()
            continue
        routes[vehicle] = [visit.id for visit in sorted(route)]
        if route != sorted(route):
            remark(
                f"{table.source}: the rows of vehicle {vehicles.labels.get(vehicle, vehicle)} are "
                "not in the sequence of their order column, which was followed; empty that column "
                "to follow the rows instead"
            )
    ids = {visit.line: str(visit.id) for route in visits.values() for visit in route}
    locked = locked_ids(rows, ids, problem, source)
    in_turn = {visit.line: visit.id for route in in_sequence.values() for visit in route}
    stated = stated_parts(table, in_turn, problem, source)
    source.raise_faults()
    key_of = dict(zip(in_turn, keys_in_turn(in_turn.values()), strict=True))
    return StoredPlan(
        routes=[*routes.values()],
        vehicles=[*routes],
        labels=vehicles.labels,
        rows={key_of[line]: rows[line] for line in sorted(key_of)},  # Their order shows edits.
        parts={
            place: stated[line]
            for place, line in _places(routes.values(), in_turn, problem)
            if line in stated
        },
        warnings=[*warnings, *vehicles.warnings()],
        locked=locked,
        driver_names={
            v: mode(drivers[visit.line] for visit in route) for v, route in visits.items()
        },
    )


def _places(
    routes: Iterable[list[Id]], in_turn: Mapping[int, Id], problem: Problem
) -> Iterable[tuple[tuple[int, int], int]]:
    """Return each customer's route and place on it, with its line. A reload may have no line."""
    depots = {problem.ids[row] for row in problem.depots}
    lines = (line for line, name in in_turn.items() if name not in depots)
    places = (
        (index, k)
        for index, names in enumerate(routes)
        for k, name in enumerate(names)
        if name not in depots
    )
    return zip(places, lines, strict=True)


def _visits(
    rows: Rows,
    vehicles: Mapping[int, int],
    find_id: Callable[[str], Id],
    headings: Mapping[str, str],
    source: Source,
) -> dict[int, list[Visit]]:
    """Return each vehicle's visits, in the order of their rows."""
    visits: dict[int, list[Visit]] = defaultdict(list)
    for line, row in rows.items():
        route = visits[vehicles[line]]
        position = position_in(order := row.get("order", ""))
        if order and position is None:
            source.fault(line, headings["order"], f"{order!r} is not a number")
        elif not row["id"]:
            source.fault(line, headings["id"], "is empty")
        elif position is None:
            position = route[-1].order if route else -inf
        route.append(Visit(position or 0, line, find_id(row["id"])))
    return visits
