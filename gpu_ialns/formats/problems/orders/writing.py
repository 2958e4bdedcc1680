"""A problem as a sheet of orders, which `read` reads back as the same problem."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from gpu_ialns.formats.atomic import write_atomically
from gpu_ialns.formats.problems.orders.breaks import break_columns
from gpu_ialns.formats.problems.orders.evidence import with_evidence
from gpu_ialns.formats.problems.orders.fleet import name_columns
from gpu_ialns.formats.problems.orders.layout import choose_columns
from gpu_ialns.formats.problems.orders.loads import load_columns
from gpu_ialns.formats.problems.orders.ordinary_columns import SHOWN, ordinary_columns
from gpu_ialns.formats.problems.orders.refusals import unwritable
from gpu_ialns.formats.problems.orders.shipments import ship_to_cells
from gpu_ialns.formats.problems.orders.tabs import DEPOT_ROW_FLEET
from gpu_ialns.formats.problems.orders.ties.writing import columns_of_ties, is_written_anew
from gpu_ialns.formats.problems.orders.traffic_tab import traffic_columns
from gpu_ialns.formats.problems.speed import in_minutes
from gpu_ialns.formats.sheets.cells import Cell, Columns, filled, render_table, render_workbook
from gpu_ialns.formats.sheets.columns import all_columns
from gpu_ialns.formats.sheets.libraries import require_workbook_writer
from gpu_ialns.formats.sheets.table import table_of
from gpu_ialns.formats.sheets.times import time_cell
from gpu_ialns.formats.sheets.vocabulary import FLEET, IN_BOTH, MATCHED, ORDERS
from gpu_ialns.formats.sheets.windows import windows_cell
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import PLACE_FIELDS, InputError, Problem, VehicleType, rules
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.vehicles import shift_of


def write_orders(problem: Problem, path: FilePath) -> None:
    """Write .csv, .tsv or .xlsx. A workbook has the fleet on a second sheet."""
    suffix = Path(path).suffix.lower()
    orders, fleet = _order_columns(problem), _fleet_columns(problem)
    if lost := dict.fromkeys(_what_is_lost(problem, orders, fleet, suffix)):
        raise InputError(f"{path}: a {suffix} sheet cannot hold {'; '.join(lost)}")
    has_fleet = problem.fleet != (VehicleType(),) or problem.depots[0] != min(problem.depots)
    for heading in (PLACE_FIELDS[name].heading for name in IN_BOTH):
        if heading in orders:  # It counts only if the fleet has the column too.
            has_fleet = True
            fleet.setdefault(heading, [None] * len(problem.fleet))
    orders |= {heading: list(problem.details[heading]) for heading in _details(problem, orders)}
    if suffix == ".xlsx":
        require_workbook_writer(path)
        sheets = {"Orders": _rows(orders)} | ({"Vehicles": _rows(fleet)} if has_fleet else {})
        if problem.periods and (traffic := traffic_columns(problem)):
            sheets["Traffic"] = _rows(traffic)
        write_atomically(path, render_workbook(sheets))
        return
    if has_fleet:
        for heading, (cell,) in fleet.items():
            orders["vehicles" if heading == "count" else heading] = _on_depot_row(problem, cell)
    write_atomically(path, render_table(list(orders), _rows(orders)[1:], suffix))


def _what_is_lost(problem: Problem, orders: Columns, fleet: Columns, suffix: str) -> Iterator[str]:
    if suffix != ".xlsx" and not _fits_on_depot_row(problem, fleet):
        yield "a fleet with several types, or a name, shift, depot, limit, rule or CO2 (use .xlsx)"
    if problem.periods and not traffic_columns(problem):
        yield f"{rules.TRAFFIC}, by a matrix or on only some days (use .json)"
    elif problem.periods and suffix != ".xlsx":
        yield f"{rules.TRAFFIC} (use .xlsx, or give --traffic when you solve)"
    yield from unwritable(problem, has_fleet_sheet=suffix == ".xlsx")
    for heading in _details(problem, orders):
        if _would_be_misread(heading, problem, orders):
            yield f"the text column {heading!r}, which would be read as part of the problem"


def _details(problem: Problem, orders: Columns) -> list[str]:
    """Return the headings of the text columns, but not of those that a written field came from."""
    meanings = {heading: ORDERS.meaning(heading) for heading in problem.details}
    written = {name for name in SHOWN if name.replace("_", " ") in orders}
    return [
        heading
        for heading, each in meanings.items()
        if not (each and each.field in written) and not is_written_anew(heading, problem, orders)
    ]


def _would_be_misread(heading: str, problem: Problem, orders: Columns) -> bool:
    table = table_of(orders | {heading: list(problem.details[heading])})
    try:
        last = choose_columns(table, with_evidence(all_columns(table, ORDERS)), 1)[-1]
    except InputError:
        return True
    is_read = last.position == len(orders) and last.label not in ("type", "shipment", *MATCHED)
    return is_read or heading in orders


def _fits_on_depot_row(problem: Problem, fleet: Columns) -> bool:
    is_plain = all(h in ("count", *DEPOT_ROW_FLEET) or h.startswith("capacity") for h in fleet)
    return is_plain and len(problem.fleet) == 1 and problem.depots[0] == min(problem.depots)


def _order_columns(problem: Problem) -> Columns:
    rows = range(len(problem.ids))
    columns: Columns = {"id": list(problem.ids)}
    if not _details_mark_depots(problem):
        columns["type"] = ["depot" if row in problem.depots else "customer" for row in rows]
    if problem.coordinates is not None:
        x, y = problem.coordinates.T.tolist()
        columns |= {"lat": y, "lon": x} if problem.geographic else {"x": x, "y": y}
    columns |= load_columns(problem, "delivery", problem.delivery)
    columns |= load_columns(problem, "pickup", problem.pickup)
    columns["ready"] = [
        time_cell(problem, ready) if ready or row in problem.depots else None
        for row, ready in enumerate(problem.ready.tolist())
    ]
    columns["due"] = [time_cell(problem, windows_of(problem, row)[0][1]) for row in rows]
    columns["service"] = problem.service.tolist()
    columns |= filled({"window 2": [windows_cell(problem, w[1:]) for w in problem.windows]})
    columns |= ordinary_columns(problem, ORDERS.ordinary)
    columns |= filled({"ship to": ship_to_cells(problem)}) | columns_of_ties(problem)
    if in_minutes(problem):
        columns["speed"] = _on_depot_row(problem, float(f"{problem.speed * 60:.15g}"))
    elif problem.speed != 1:
        columns["speed"] = _on_depot_row(problem, problem.speed)
    return columns


def _details_mark_depots(problem: Problem) -> bool:
    """Return whether the problem came with a `type` column of its own that marks its depots."""
    return any(
        (meaning := ORDERS.meaning(heading))
        and meaning.field == "type"
        and {row for row, cell in enumerate(cells) if cell.casefold() == "depot"}
        == {*problem.depots}
        for heading, cells in problem.details.items()
    )


def _fleet_columns(problem: Problem) -> Columns:
    fleet, ids = problem.fleet, problem.ids
    shifts = [shift_of(problem, kind) for kind in fleet]
    optional: Columns = name_columns(problem) | {
        # A sheet's default depot is its first, which need not be the problem's.
        "start depot": [None if s.start == min(problem.depots) else ids[s.start] for s in shifts],
        "end depot": [
            "none" if s.end is None else None if s.end == s.start else ids[s.end] for s in shifts
        ],
    }
    columns: Columns = {"count": [kind.count or "unlimited" for kind in fleet]}
    columns |= load_columns(problem, "capacity", problem.capacities) | filled(optional)
    return columns | ordinary_columns(problem, FLEET.ordinary) | break_columns(problem)


def _on_depot_row(problem: Problem, cell: Cell) -> list[Cell]:
    return [cell if row == min(problem.depots) else None for row in range(len(problem.ids))]


def _rows(columns: Columns) -> list[Sequence[Cell]]:
    return [list(columns), *zip(*columns.values(), strict=True)]
