"""Giving a problem the ties of its sheet, and saying what each column does."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gpu_ialns.formats.mild_warnings import is_mild
from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.fleet import listed_vehicles
from gpu_ialns.formats.problems.orders.remarks import doubts_of
from gpu_ialns.formats.problems.orders.ties.cells import GROUPS, TieColumn
from gpu_ialns.formats.problems.orders.ties.columns import tie_columns
from gpu_ialns.formats.problems.orders.ties.names import Cell
from gpu_ialns.formats.sheets.headings import plain_text
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.unused import is_about
from gpu_ialns.model import PLACE_FIELDS, Kind, Problem
from gpu_ialns.model.bindings import FROM_DEPOT, HARD, PREFERRED_DRIVER, SOFT
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.relations import LOCKED_ORDER, ONE_OF
from gpu_ialns.model.wording import counted, first_few

_EFFECTS = {
    "vehicle": "binds {} to vehicles",
    "driver": "binds {} to drivers",
    FROM_DEPOT: "binds {} to depots",
    "territory": "puts {} in territories, whose own vehicles are preferred",
    PREFERRED_DRIVER: "gives {} a preferred driver",
    "position": "puts {} first or last on a route",
    "together": "keeps {} together, by groups",
    "apart": "keeps {} apart, by groups",
    ONE_OF: "makes {} alternatives: only one of each group is served",
    "after": "puts {} after others on the same route",
    LOCKED_ORDER: "locks {} in their sequence",
}
_OF_OUR_PLANS = {"vehicle", "order", "arrival", "departure"}
_MOST_NAMED = 5  # cells in one warning

Cells = list[Cell]  # by row


def with_sheet_ties(
    problem: Problem, sheet: Sheet, types: Sheet | None, options: Options
) -> Problem:
    """Return the problem with the bindings and relations of those columns whose values fit."""
    if not (columns := tie_columns(sheet)):
        return problem
    fleet = listed_vehicles(types, problem)
    used: dict[str, TieColumn] = {}
    for column in columns:
        tie = TieColumn(column, sheet, problem, fleet)
        if not tie.cells:
            options.notes(f"Column {column.heading!r} asks for nothing, so it is only shown.")
        elif not tie.is_chosen and (why := _why_shown(tie, sheet, used)):
            _warn_of_shown(tie, why, sheet, options)
        else:
            used[tie.field] = tie
    found = {field: _cells_by_row(tie, sheet, problem, options) for field, tie in used.items()}
    sheet.source.raise_faults()
    if not all(tie.is_chosen for tie in used.values()):
        options.notes("To have such a column only shown, use --ignore.")
    try:
        problem = _tied(problem, found) if found else problem
    except FieldError as error:
        _report(error, used, sheet)
    _tell_of_absence(found, sheet, options)
    return problem


def _tied(problem: Problem, found: dict[str, Cells]) -> Problem:
    """Return the problem with these ties. No vehicle may serve an order whose own are absent."""
    hard = [found[field] for field in HARD if field in found]
    while True:
        changes: dict[str, Any] = {field: _values(field, cells) for field, cells in found.items()}
        if stranded := [row for cells in hard for row in _rows(cells, _is_stranded)]:
            changes["allowed"] = np.ones((len(problem.ids), len(problem.fleet)), bool)
            changes["allowed"][stranded] = False
        try:
            return problem.replace(**changes)
        except FieldError as error:
            if not _strand_more(error, hard):
                raise


def _strand_more(error: FieldError, hard: list[Cells]) -> bool:
    """Leave out an order of each contradiction that an absence may cause. Return whether any."""
    is_changed = False
    for fault in error.faults:
        rows = [fault[0] or 0, *error.others.get(fault, ())]
        choices = [(cells, row) for row in rows for cells in hard if cells[row].is_partly_absent]
        for cells, row in choices[:1] if fault[1] in (*HARD, "apart") else ():
            cells[row], is_changed = cells[row]._replace(names=()), True
    return is_changed


def _is_stranded(cell: Cell) -> bool:
    return bool(cell.absent and not cell.names)


def is_only_shown(heading: str, notes: Sequence[str]) -> bool:
    """Return whether the notes of a reading say that this column is no rule after all."""
    remarks = (note.removeprefix("Warning: ") for note in notes if "is only shown" in note)
    return any(is_about(remark, heading) for remark in remarks)


def _why_shown(tie: TieColumn, sheet: Sheet, used: dict[str, TieColumn]) -> str:
    if rival := used.get(tie.field):
        return f"column {rival.column.heading!r} gives the {PLACE_FIELDS[tie.field].heading}"
    is_plan = {*map(plain_text, sheet.table.header)} >= _OF_OUR_PLANS
    if is_plan and tie.field in HARD:
        return f"the sheet is a plan. To keep to it, give --column {tie.field}=HEADING"
    return tie.misfit()


def _warn_of_shown(tie: TieColumn, why: str, sheet: Sheet, options: Options) -> None:
    """Warn as gravely as of any such column that is not used, or more so if some values fit."""
    heading = tie.column.heading
    usual = next(doubts_of(sheet, [tie.column.giving("")], options), "")
    fits_partly = any(cell.is_known for cell in tie.cells.values()) and tie.field not in GROUPS
    if fits_partly or (usual and not is_mild(usual)):
        options.warn(f"Column {heading!r} looks like a constraint, but is only shown: {why}.")
    elif usual:
        options.ask_to_check(f"column {heading!r} does not matter. It is only shown: {why}.")
    else:
        options.notes(f"Column {heading!r} is only shown: {why}.")


def _cells_by_row(tie: TieColumn, sheet: Sheet, problem: Problem, options: Options) -> Cells:
    cells = [tie.cells.get(line, Cell()) for line in sheet.lines]
    _warn_of_unknown(tie, cells, sheet, options)
    if tie.field == "territory":  # One that no vehicle has prefers those that have none.
        cells = [Cell(cell.names + cell.unknown) for cell in cells]
    if tie.field in GROUPS:
        _warn_of_groups(tie, cells, sheet, problem, options)
    if tie.field == "after" and (rows := _rows(cells, lambda cell: cell.absent)):
        absent = cells[rows[0]].absent[0]
        whom = "cancelled ones" if absent in sheet.table.cancelled else "those of other days"
        options.ask_to_check(
            f"the orders on {sheet.lines_of(rows)} need not wait for {whom}, such as "
            f"{absent!r:.60}, that column {tie.column.heading!r} names."
        )
    if lines := {sheet.lines[row] for row in _rows(cells, lambda cell: cell.is_known)}:
        effect = _EFFECTS[tie.field].format(counted(len(lines), "order"))
        options.notes(f"Column {tie.column.heading!r} {effect}.")
    # A shipment is not kept apart from itself, and one row's wish is missed only once.
    for pickup, delivery in problem.shipments.tolist():
        is_one_row = sheet.lines[pickup] == sheet.lines[delivery]
        if tie.field == "apart" or (tie.field in SOFT and is_one_row):
            cells[pickup] = Cell(tuple({*cells[pickup].names} - {*cells[delivery].names}))
    return cells


def _warn_of_unknown(tie: TieColumn, cells: Cells, sheet: Sheet, options: Options) -> None:
    rows = list({sheet.lines[row]: row for row in _rows(cells, lambda c: c.unknown)}.values())
    if tie.is_chosen and tie.field != "territory":
        for row in rows:
            sheet.fault(row, tie.column, tie.complaint(cells[row].unknown[0]))
    elif rows:
        said = "; ".join(
            f"on line {sheet.lines[row]}, {tie.complaint(cells[row].unknown[0])}"
            for row in rows[:_MOST_NAMED]
        )
        said += f"; so too on {sheet.lines_of(rows[_MOST_NAMED:])}" * (len(rows) > _MOST_NAMED)
        if tie.field == "territory":
            options.ask_to_check(f"column {tie.column.heading!r} is right: {said}.")
        else:
            options.warn(f"Column {tie.column.heading!r} is respected only in part: {said}.")


def _warn_of_groups(
    tie: TieColumn, cells: Cells, sheet: Sheet, problem: Problem, options: Options
) -> None:
    heading, lone, zeros = tie.column.heading, set(tie.lone_members()), tie.lines_with("0")
    if rows := [row for row, line in enumerate(sheet.lines) if line in lone]:
        options.warn(
            f"Column {heading!r} has no effect on {sheet.lines_of(rows)}: no other order is in a "
            f"group such as {cells[rows[0]].names[0]!r:.60}. Give all its orders the same name."
        )
    if len(rows := [row for row, line in enumerate(sheet.lines) if line in zeros]) > 1:
        options.ask_to_check(
            f"column {heading!r} puts {sheet.lines_of(rows)} in no group, as a 0 is read."
        )
    # A number or a letter is an id by chance.
    groups = {name for cell in cells for name in cell.names if len(name) > 2}
    for row in (row for row in problem.customers if problem.ids[row] in groups):
        if problem.ids[row] not in cells[row].names:
            options.ask_to_check(
                f"column {heading!r} holds names of groups, and not ids: the order "
                f"{problem.ids[row]!r:.60}, on {sheet.lines_of([row])}, is not in that group."
            )
            break


def _tell_of_absence(found: dict[str, Cells], sheet: Sheet, options: Options) -> None:
    for field in (field for field in (*HARD, *SOFT) if field in found):
        cells = found[field]
        if not (absent := dict.fromkeys(name for cell in cells for name in cell.absent)):
            continue
        who = first_few([f"{name!r:.60}" for name in absent], _MOST_NAMED)
        if field in HARD and (rows := _rows(cells, _is_stranded)):
            options.warn(
                f"The orders on {sheet.lines_of(rows)} are left unserved, since their {field} is "
                f"not active today: {who}."
            )
        else:
            options.notes(f"Others serve the orders of those who are not active: {who}.")


def _rows(cells: Cells, test: Callable[[Cell], object]) -> list[int]:
    return [row for row, cell in enumerate(cells) if test(cell)]


def _values(field: str, cells: Cells) -> Sequence:
    match PLACE_FIELDS[field].kind:
        case Kind.NAMES:
            return [cell.names for cell in cells]
        case Kind.WHOLE:
            return [int(cell.names[0]) if cell.names else 0 for cell in cells]
    return [" and ".join(dict.fromkeys(cell.names)) for cell in cells]  # Two are refused.


def _report(error: FieldError, used: dict[str, TieColumn], sheet: Sheet) -> None:
    """Raise the problem's contradictions, each with the lines and columns of all its rows."""

    def place(line: int) -> str:
        ties = (tie for tie in used.values() if line in tie.cells and tie.field not in SOFT)
        headings = ", ".join(repr(tie.column.heading) for tie in ties)
        return f"line {line}" + f" ({headings})" * bool(headings)

    for fault in error.faults:
        row, field, message = fault
        rows = [] if row is None else [row, *error.others.get(fault, ())]
        places = [place(line) for line in dict.fromkeys(sheet.lines[each] for each in rows)]
        column = used[field].column if field in used else None
        sheet.fault(row, column, f"{message}. See {first_few(places, 8)}")
    sheet.source.raise_faults()
