"""The arguments of `Problem` that are no plain columns, brought to the form that it holds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from math import inf
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model import arrays, moments
from gpu_ialns.model.arrays import Rows, read_only
from gpu_ialns.model.errors import Fault, FieldError, InputError
from gpu_ialns.model.field_kinds import Field, Kind, Owner
from gpu_ialns.model.labels import RowOrder
from gpu_ialns.model.problem_data import ProblemData, Spans
from gpu_ialns.model.travel import Floats, Travel
from gpu_ialns.model.wording import format_time

MATRICES = ("distances", "durations")


def words(field: Field, values: Any, problem: ProblemData) -> tuple:
    """Return a column of text, or of sets of names. One name may stand for a list of one."""
    size, is_text = len(problem.ids), field.kind is Kind.TEXT
    blank = "" if is_text else frozenset[str]()
    if values is None:
        return (blank,) * size
    cells: list = [blank] * size
    for row, cell in _filled(field.name, values, size):
        is_list = not (is_text or isinstance(cell, str | bytes)) and np.iterable(cell)
        names = [name for name in (cell if is_list else [cell]) if not _is_blank(name)]
        if not all(isinstance(name, str | Real) and not isinstance(name, bool) for name in names):
            wanted = "text" if is_text else "a list of names"
            raise FieldError([(row, field.name, f"must be {wanted}, not {cell!r}")])
        cells[row] = _word(cell) if is_text else frozenset(map(_word, names))
    for row in problem.depots if field.on is Owner.ORDER else ():
        cells[row] = blank
    return tuple(cells)


def flags(name: str, values: Any, problem: ProblemData) -> NDArray[np.bool_]:
    """Return whether each order has a flag, from those or from one for all. Missing is false."""
    try:
        cells = np.nan_to_num(arrays.numbers(name, values))
    except InputError:
        cells = np.array(inf)
    if cells.ndim > 1 or not np.isin(cells, (0, 1)).all():
        raise InputError(f"{name}: must be true or false, for all orders or for each place")
    column = arrays.column(name, cells, len(problem.ids)) == 1
    column[list(problem.depots)] = False
    return read_only(column)


def _word(cell: Any) -> str:
    """Return a name as text. pandas makes 7.0 of 7 in a column with an empty cell."""
    return str(int(cell) if isinstance(cell, float | np.floating) and cell.is_integer() else cell)


def shipments(values: Any, size: int) -> Rows:
    pairs = arrays.numbers("shipments", values)
    if pairs.size and (pairs.shape[1:] != (2,) or not np.isin(pairs, np.arange(size)).all()):
        raise InputError(f"shipments must be (from, to) pairs of rows, from 0 to {size - 1}")
    return read_only(pairs.astype(np.intp).reshape(-1, 2))


def completed_shipments(problem: ProblemData) -> tuple[Floats, Floats]:
    """Return deliveries and penalties, filled in where a shipment gives them at one stop only."""
    delivery, penalty = problem.delivery.copy(), problem.penalty.copy()
    origins, destinations = problem.shipments.T
    unsaid = ~delivery[destinations].any(axis=1) & ~np.isin(destinations, problem.depots)
    delivery[destinations[unsaid]] = problem.pickup[origins[unsaid]]
    pairs = problem.shipments[(penalty[problem.shipments] < inf).any(axis=1)]
    penalty[pairs] = np.where(penalty[pairs] == inf, 0, penalty[pairs])
    return read_only(delivery), read_only(penalty)


def with_stand_ins(problem: ProblemData) -> Floats | None:
    """Return the coordinates, in which each order that has no place is at the first depot.

    All that measures or scales distances can then take every row, and learns of no further place.
    """
    if problem.coordinates is None or not any(problem.unlocated):
        return problem.coordinates
    points = problem.coordinates.copy()
    points[list(map(bool, problem.unlocated))] = points[problem.depots[0]]
    return read_only(points)


def by_type(name: str, values: Any, problem: ProblemData) -> Floats | None:
    if values is None:
        return None
    table, types = arrays.numbers(name, values).copy(), len(problem.fleet)
    if table.shape[1:] != (types,):
        raise InputError(f"{name} must be of the shape [places, {types} types], not {table.shape}")
    arrays.require_rows(name, len(table), len(problem.ids))
    table[list(problem.depots)] = np.nan
    return None if np.isnan(table).all() else read_only(table)


def flat_windows(values: Any, size: int) -> tuple[list[int], list[Any], list[Any]]:
    """Return the row, the start and the end of each window, as three lists."""
    owned = []
    for row, spans in () if values is None else _filled("windows", values, size):
        if not np.iterable(spans):
            raise FieldError([(row, "windows", f"must be a list, not {spans!r}")])
        owned += [(row, span) for span in spans]
    for row, span in owned:
        if isinstance(span, str) or not np.iterable(span) or len(tuple(span)) != 2:
            raise FieldError([(row, "windows", f"must be (earliest, latest) pairs, not {span!r}")])
    starts, ends = ([span[side] for _, span in owned] for side in (0, 1))
    starts = [-inf if start is None else start for start in starts]
    return [row for row, _ in owned], starts, [inf if end is None else end for end in ends]


def windows(
    problem: ProblemData, owners: list[int], starts: Floats, ends: Floats
) -> tuple[Floats, Floats, tuple[Spans, ...]]:
    """Return each row's ready, due and windows, with those that overlap joined."""
    ready, due = problem.ready.copy(), problem.due.copy()
    several: list[Spans] = [()] * len(ready)
    faults: list[Fault] = []
    owned = zip(owners, starts.tolist(), ends.tolist(), strict=True)
    for row, group in groupby(owned, itemgetter(0)):
        given = [(opens, closes) for _, opens, closes in group]
        cut = [(max(opens, ready[row]), min(closes, due[row])) for opens, closes in given]
        if wrong := [span for span in given if not span[0] <= span[1]]:
            opens, closes = (format_time(problem, time) for time in wrong[0])
            faults.append((row, "windows", f"one opens at {opens}, and closes at {closes}"))
        elif not (spans := joined([span for span in cut if span[0] <= span[1]])):
            faults.append((row, "windows", "none lies between ready and due"))
        elif len(spans) > 1 and row in problem.depots:
            faults.append((row, "windows", "a depot has only one"))
        else:
            ready[row], due[row] = spans[0][0], spans[-1][1]
            several[row] = spans if len(spans) > 1 else ()
    if faults:
        raise FieldError(faults)
    return read_only(ready), read_only(due), tuple(several)


def joined(spans: Any) -> Spans:
    """Return the windows in order, with those that overlap made one."""
    apart: list[tuple[float, float]] = []
    for opens, closes in sorted(map(tuple, spans)):
        if apart and opens <= apart[-1][1]:
            opens, earlier = apart.pop()
            closes = max(closes, earlier)
        apart.append((float(opens), float(closes)))
    return tuple(apart)


def profiles(values: Any, order: RowOrder, size: int) -> dict[str, dict[str, Floats]]:
    if values is not None and not isinstance(values, Mapping):
        raise InputError("profiles must be a mapping from names to their matrices")
    found: dict[str, dict[str, Floats]] = {}
    for name, given in (values or {}).items():
        if not isinstance(given, Mapping) or not given or given.keys() - {*MATRICES}:
            raise InputError(f"profiles[{name!r}] must hold distances, durations or both")
        found[name] = {}
        for key, table in given.items():
            title = f"profiles[{name!r}].{key}"
            cells = order.matrix(title, table)
            cells = moments.lengths(title, cells) if key == "durations" else cells
            found[name][key] = arrays.matrix(title, cells)
            arrays.require_rows(title, len(found[name][key]), size)
    return found


def details(values: Any, order: RowOrder, size: int) -> dict[str, tuple[str, ...]]:
    if values is not None and not hasattr(values, "items"):
        raise InputError("details must be a mapping from headings to columns of text")
    found = {}
    for heading, cells in () if values is None else values.items():
        title = f"details[{heading!r}]"
        found[str(heading)] = arrays.texts(title, order.rows(title, cells), size)
    return found


def travels(problem: ProblemData) -> tuple[Travel, tuple[Travel, ...]]:
    """Return the problem's travel, and each vehicle type's. Types that travel alike share one."""
    usual = Travel(
        *(problem.coordinates, problem.distances, problem.durations),
        *(problem.speed, problem.rounding, problem.geographic),
    )

    def own(profile: str, speed: float | None) -> Travel:
        changes: dict[str, Any] = dict(problem.profiles[profile]) if profile else {}
        if "distances" in changes or speed:
            changes = {"durations": None, "speed": speed or usual.speed} | changes
        elif changes and usual.durations is not None and usual.distances is usual.durations:
            changes["distances"] = changes["durations"]
        return replace(usual, **changes) if changes else usual

    kinds = [(kind.profile, kind.speed) for kind in problem.fleet]
    made = {kind: own(*kind) for kind in set(kinds)}
    return usual, tuple(made[kind] for kind in kinds)


def _filled(name: str, values: Any, size: int) -> Iterator[tuple[int, Any]]:
    """Return the row and the cell wherever a column is not missing or empty."""
    if isinstance(values, str | Mapping) or not np.iterable(values):
        raise InputError(f"{name} must be a list with one entry a place")
    cells = list(values)
    arrays.require_rows(name, len(cells), size)
    return ((row, cell) for row, cell in enumerate(cells) if not _is_blank(cell))


def _is_blank(cell: Any) -> bool:
    if isinstance(cell, tuple | frozenset):
        return not cell
    if isinstance(cell, str):  # Otherwise all cells with a space would be one group.
        return not cell.strip()
    return cell is None or arrays.is_missing(cell) or bool(np.isscalar(cell) and cell != cell)
