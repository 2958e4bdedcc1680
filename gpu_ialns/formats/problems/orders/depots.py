"""Which rows of a sheet of orders are depots, and the columns that name them."""

import re
from collections.abc import Collection
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT
from gpu_ialns.formats.problems.orders.loads import Loads
from gpu_ialns.formats.sheets.cells import as_text
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.model import InputError, Problem

_ADVICE = "give the depot with --depot-at LAT,LON, with --depot ID, or as a row called 'depot'"


def place_depot(sheet: Sheet, options: Options) -> None:
    """Move the depot to --depot-at, or add one there as the first row."""
    if (point := options.depot_at) is None:
        return
    axes = ("lat", "lon") if sheet.column("lat") else ("x", "y")
    is_pair = np.shape(point) == (2,) and all(isinstance(n, Real) and isfinite(n) for n in point)
    if isinstance(point, str) or not is_pair:
        raise InputError(f"--depot-at takes two numbers, as in 52.2,-2.19, not {point!r}")
    if not sheet.column(axes[0]):
        raise InputError(f"{sheet.table.source}: has no coordinates, so --depot-at cannot be used")
    if axes[0] == "lat" and (abs(point[0]) > 90 or abs(point[1]) > 180):
        raise InputError(f"--depot-at: {point[0]:g},{point[1]:g} is no latitude and longitude")
    rows = marked_depots(sheet, sheet.texts("id"), options)
    if not rows:
        sheet.keep([None, *range(len(sheet))])
    cells = dict(zip(axes, map(as_text, point), strict=True)) | {"kind": DEPOT}
    for field, cell in cells.items():
        texts = sheet.texts(field)
        texts[rows[0] if rows else 0] = cell
        sheet.put(field, texts)


def require_size(sheet: Sheet, options: Options) -> None:
    """Refuse too many customers now, before their cells are read."""
    depots = len(marked_depots(sheet, sheet.texts("id"), options)) or 1
    sheet.source.require(None, "", customers=len(sheet) - depots)


def find_depots(sheet: Sheet, ids: list[str], loads: Loads, options: Options) -> list[int]:
    """Return the depots' rows, with the one that vehicles use by default first."""
    marked = marked_depots(sheet, ids, options)
    loaded = np.any((loads.delivery > 0) | (loads.pickup > 0), axis=1)
    if options.depot is not None and str(options.depot) not in ids:
        sheet.fault(None, None, f"no row has the id {str(options.depot)!r} that --depot names")
    elif not marked and loaded[0]:
        sheet.fault(None, None, f"there is no depot; {_ADVICE}")
    elif not marked:
        marked = [0]
        said = f"The first row, {ids[0]!r}, is taken as the depot"
        says_so = any("depot" in words(c.cells[0]) for c in (*sheet.columns, *sheet.unused))
        if sheet.texts("id")[0] == "0" or (loaded.any() and says_so):
            options.notes(f"{said}.")
        else:
            options.warn(f"{said}, and gets no visit. If it is an order, {_ADVICE}.")
    for row in marked:
        if loaded[row]:
            sheet.fault(row, "id", f"{ids[row]!r} is a depot, so its amounts must be empty or 0")
    return marked


def marked_depots(sheet: Sheet, ids: list[str], options: Options) -> list[int]:
    chosen = [row for row, name in enumerate(ids) if name == str(options.depot)]
    marked = [row for row, kind in enumerate(sheet.texts("kind")) if kind == DEPOT]
    return list(dict.fromkeys(marked if options.depot is None else chosen[:1] + marked))


def read_depots(
    sheet: Sheet, field: str, problem: Problem, several: bool = False, none: Collection[str] = ()
) -> list[Any]:
    """Return the row of the depot that each cell names, or None; or the rows of `several`.

    The words in `none` name no depot, and are no fault.
    """
    rows, found = {str(problem.ids[row]): row for row in problem.depots}, list[Any]()
    for row, text in enumerate(sheet.texts(field)):
        names = re.split(r" *[,;] *", text) if several and text not in rows else [text]
        found.append(tuple(rows[n] for n in names if n in rows) if several else rows.get(text))
        for name in () if is_empty(text) or text.lower() in none else names:
            if name not in rows:
                depots = ", ".join(map(repr, rows))
                sheet.fault(row, field, f"{name!r} is not a depot; the depots are {depots}")
    return found
