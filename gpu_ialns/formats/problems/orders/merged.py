"""Cells that are merged across the columns of several fields."""

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.working_day import SHIFT_ENDS
from gpu_ialns.formats.sheets.cells import Covered
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.windows import is_time, split_window

OPENING_OF = {"due": "ready", "due_2": "ready_2", "due_3": "ready_3", "origin_due": "origin_ready"}
OPENING_OF[SHIFT_ENDS[1]] = SHIFT_ENDS[0]


def spread_merged_cells(sheet: Sheet, options: Options) -> None:
    """Let a time that is merged over both ends of a window give both, and warn of other merges."""
    for column in [column for column in sheet.columns if column.has(Covered)]:
        merged = {r: cell for r, cell in enumerate(column.cells) if isinstance(cell, Covered)}
        field = column.field
        if opening := sheet.column(OPENING_OF.get(field, "")):
            opens, closes = list(opening.cells), list(column.cells)
            for row, cell in list(merged.items()):
                ends = merged_window(cell)
                if ends and cell.first == opening.position:
                    opens[row], closes[row] = ends
                    del merged[row]
            sheet.put(opening.field, opens)
            sheet.put(field, closes)
        if rows := [row for row, cell in merged.items() if not is_empty(cell.text)]:
            options.ask_to_check(
                f"column {column.heading!r} is empty on {sheet.lines_of(rows)}, as it is read: a "
                f"merged cell such as {merged[rows[0]].text!r:.60} fills only its first column."
            )


def merged_window(cell: Covered) -> tuple[str, str] | None:
    return (cell.text, cell.text) if is_time(cell.text) else split_window(cell.text)
