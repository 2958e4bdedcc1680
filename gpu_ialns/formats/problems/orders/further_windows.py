"""Cells that hold several windows, and the columns of an order's second and third."""

from collections.abc import Callable
from math import inf
from typing import Any

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders import hours
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.windows import Windows, window_ends, window_parts, window_text
from gpu_ialns.model import Problem

FURTHER = "further_windows"


def gather_further(sheet: Sheet) -> None:
    """Leave each order's first window in `window`, and list the others in one field."""
    parts = [(text and window_parts(text)) or [text] for text in sheet.texts("window")]
    further, origin = [each[1:] for each in parts], sheet.column("window")
    if any(further):
        sheet.put("window", [each[0] for each in parts])
    for number in (2, 3):
        fields = [f"{name}_{number}" for name in ("window", "ready", "due")]
        if not (column := sheet.column(*fields)):
            continue
        origin = column
        for row, texts in enumerate(sheet.rows(*fields)):
            further[row] += filter(None, [window_text(*texts)])
    if any(further):
        sheet.put(FURTHER, ["; ".join(each) for each in further], origin)


def typed_ends(sheet: Sheet, field: str) -> list[list[tuple[str, str]]]:
    """Return the text of both ends of each row's windows. A cell that holds none gives none."""
    rows = map(window_ends, sheet.texts(field))
    return [[hours.with_shared_date(*ends) for ends in row] for row in rows]


def read_windows(sheet: Sheet, field: str, timeline: Timeline, options: Options) -> list[Windows]:
    typed, origin = typed_ends(sheet, field), sheet.column(field)
    for row, text in enumerate(sheet.texts(field)):
        if not typed[row] and not is_empty(text):
            sheet.fault(row, field, f"{text!r:.60} is not windows such as 9:00-12:00, 14:00-16:00")
    windows: list[Windows] = [[] for _ in typed]
    for layer in range(max(map(len, typed))):
        ends = f"{field} opening", f"{field} closing"
        for side, name in enumerate(ends):
            sheet.put(name, [row[layer][side] if len(row) > layer else "" for row in typed], origin)
        times = zip(*hours.read_hours(sheet, ends, timeline, 0, options), strict=True)
        for row, (opens, closes) in enumerate(times):
            windows[row] += [(float(opens), float(closes))] * (len(typed[row]) > layer)
    return windows


def read_further(
    sheet: Sheet,
    problem: Problem,
    timeline: Timeline,
    place: Callable[[int, float], float],
    options: Options,
) -> dict[str, Any]:
    """Return the problem's arguments in which each order's first window has joined its others."""
    ready, due = problem.ready.copy(), problem.due.copy()
    further = read_windows(sheet, FURTHER, timeline, options)
    firsts = sheet.rows("ready", "due")
    for row, (typed, first) in enumerate(zip(typed_ends(sheet, FURTHER), firsts, strict=True)):
        windows = [(place(row, opens), place(row, closes)) for opens, closes in further[row]]
        if not windows:
            continue
        if problem.clock:
            earlier = ready[row] or (due[row] if due[row] < inf else 0)
            windows = [moved_after(*each, earlier) for each in zip(windows, typed, strict=True)]
        further[row] = windows + [(ready[row], due[row])] * (not all(map(is_empty, first)))
        ready[row], due[row] = 0, inf
    return {"ready": ready, "due": due, "windows": further}


def moved_after(
    window: tuple[float, float], typed: tuple[str, str], earlier: float
) -> tuple[float, float]:
    """Return a window, in the afternoon if that puts it after `earlier`, as in `9-12, 2-5`."""
    is_vague = all(hours.may_be_either_half(text) or not text for text in typed)
    last = window[1] if window[1] < inf else window[0]
    shift = hours.NOON * (is_vague and last <= earlier < last + hours.NOON)
    return window[0] + shift, window[1] + shift
