"""A plan sheet's `locked` column."""

from collections.abc import Mapping

from gpu_ialns.formats.plans.sheet_columns import LOCKED, Rows
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Problem

_YES = {"yes", "y", "x", "true", "1", "locked", "lock", "✓", "✔", "ja", "oui", "si", "sí"}
_NO = {"", "no", "n", "false", "0", "-", "–", "—", "unlocked", "nein", "nee", "non"}


def locked_ids(
    rows: Rows, ids: Mapping[int, str], problem: Problem, source: Source
) -> frozenset[str]:
    """Return the ids of the locked stops, given each line's id."""
    cells = {line: row.get(LOCKED, "") for line, row in rows.items()}
    unclear = {line: cell for line, cell in cells.items() if cell.casefold() not in _YES | _NO}
    if _repeats_orders(cells, ids, problem):
        # Our sheets once passed such a column through. A typed plan may be the orders' own file.
        keys = next(iter(rows.values()), {})
        is_marked = any(key.casefold() == f"{LOCKED} (given)" for key in keys)
        if unclear or ("waiting" in keys and not is_marked):
            return frozenset()
    for line, cell in unclear.items():
        source.fault(line, LOCKED, f"{cell!r:.60} is not yes or no")
    return frozenset(ids[line] for line, cell in cells.items() if cell.casefold() in _YES)


def _repeats_orders(cells: Mapping[int, str], ids: Mapping[int, str], problem: Problem) -> bool:
    for heading, column in problem.details.items():
        if heading.strip().casefold() == LOCKED:
            own = dict(zip(map(str, problem.ids), column, strict=True))
            return all(own.get(ids[line], cell) == cell for line, cell in cells.items())
    return False
