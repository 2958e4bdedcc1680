"""Which rows of a sheet of orders are depots, and when their day starts."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.formats.problems.orders.loads import Loads
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.text import Notes
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.wording import format_time

USUAL_START = 8 * 60
_USUAL_WINDOW = 2 * 60  # how long before it closes an early customer is taken to open


def find_depots(
    sheet: Sheet, ids: list[str], loads: Loads, chosen: Id | None, notes: Notes
) -> list[int]:
    """The depots' rows, with the one that vehicles use by default first."""
    marked = [
        row
        for row, (name, kind) in enumerate(zip(ids, sheet.texts("type"), strict=True))
        if "depot" in (name.casefold(), kind.casefold())
    ]
    loaded: NDArray[np.bool_] = np.any((loads.delivery > 0) | (loads.pickup > 0), axis=1)
    header = sheet.table.header_line
    if chosen is not None and str(chosen) not in ids:
        sheet.faults.add(header, None, f"no row has the id {str(chosen)!r} that --depot names")
    elif chosen is not None:
        marked = list(dict.fromkeys([ids.index(str(chosen)), *marked]))
    elif not marked and loaded[0]:
        advice = "add a row whose id or type is 'depot', or name one with --depot ID"
        sheet.faults.add(header, None, f"there is no depot; {advice}")
    elif not marked:
        notes(f"The first row, {ids[0]!r}, has no amounts, so it is taken as the depot.")
        marked = [0]
    for row in marked:
        if loaded[row]:
            sheet.fault(row, "id", f"{ids[row]!r} is a depot, so its amounts must be empty or 0")
    return marked


def with_opening_times(problem: Problem, unstated: list[int], notes: Notes) -> Problem:
    """Give the `unstated` depots an opening time, so that no plan sets out at midnight."""
    ready = problem.ready.copy()
    for depot in unstated:
        shifts = [
            kind.shift_start
            for kind in problem.fleet
            if (problem.depots[0] if kind.start is None else kind.start) == depot
        ]
        if -inf in shifts:
            stated = [start for start in shifts if start > -inf]
            ready[depot] = min([_early_enough(problem, depot), *stated])
            notes(
                f"The depot {problem.ids[depot]!r} has no ready time, so vehicles leave from "
                f"{format_time(problem, ready[depot])}; fill in its row to change that."
            )
    return problem.replace(ready=ready)


def _early_enough(problem: Problem, depot: int) -> float:
    """The last full hour, up to the usual start, from which everyone is reached as they open."""
    closing = min(problem.due[depot], *(kind.shift_end for kind in problem.fleet))
    due = np.minimum(problem.due, closing)
    opens = np.where(problem.ready > 0, problem.ready, due - _USUAL_WINDOW)
    leave = opens - problem.duration(depot, np.arange(len(opens)))
    earliest = leave[np.isfinite(leave)].min(initial=min(USUAL_START, closing))
    return max(float(earliest // 60 * 60), 0.0)
