"""Users' lists and arrays, made into read-only float64 arrays of the right shape."""

from collections.abc import Sequence
from datetime import date, time, timedelta
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model import limits
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.precision import widened
from gpu_ialns.model.travel import Floats

Rows = NDArray[np.intp]

# Matrix tools write the largest integer of their type for an arc that cannot be driven.
NO_ROAD, NO_ROAD_UNSIGNED, NO_ROAD_FROM = 2**31 - 1, 2**32 - 1, 2.0**63
SHARED_MATRIX_ROWS = 2_000  # from here on, a defensive copy costs more than it is worth

_TIME_TYPES = (date, time, timedelta, np.datetime64, np.timedelta64)
_MISSING_TYPES = ("NAType", "NaTType", "MaskedConstant")


def read_only(array: NDArray) -> NDArray:
    view = array.view()
    view.flags.writeable = False
    return view


def is_missing(cell: object) -> bool:
    return type(cell).__name__ in _MISSING_TYPES


def entries(name: str, values: Any) -> NDArray:
    """Return an array of the values' own type, which keeps any mask."""
    parts = values if isinstance(values, list | tuple) else [values]
    try:
        if any(isinstance(part, np.ma.MaskedArray) for part in parts):
            return np.ma.asarray(values)
        is_nullable = hasattr(getattr(values, "dtype", None), "na_value")
        return np.asarray(values, object if is_nullable else None)
    except (TypeError, ValueError, OverflowError) as error:
        raise _not_numbers(name, error) from None


def holds_times(cells: NDArray) -> bool:
    kinds = set(map(type, cells.flat)) if cells.dtype == object else {cells.dtype.type}
    return any(issubclass(kind, _TIME_TYPES) for kind in kinds)


def numbers(name: str, values: ArrayLike, missing: float = nan) -> Floats:
    """Return the values as floats. NA and masked entries become `missing`, and None NaN."""
    cells = entries(name, widened(name, values))
    if holds_times(cells) or cells.dtype.kind == "c":
        kind = "complex numbers" if cells.dtype.kind == "c" else "dates or times"
        raise InputError(f"{name} cannot hold {kind}")
    try:
        if isinstance(cells, np.ma.MaskedArray):
            cells = np.where(cells.mask, missing, cells.data)
        if cells.dtype == object:
            cells = np.where(np.vectorize(is_missing, [bool])(cells), missing, cells)
        return np.asarray(cells, float)
    except (TypeError, ValueError, OverflowError) as error:
        raise _not_numbers(name, error) from None


def _not_numbers(name: str, error: Exception) -> InputError:
    return InputError(f"{name} must hold numbers, in rows of equal length: {error}")


def require_rows(name: str, found: int, size: int) -> None:
    if found != size:
        hint = ", depot included" + (": add the depot's row" if found < size else "")
        raise InputError(f"{name} has {found} rows, not {size}. It needs one a place{hint}.")


def points(values: ArrayLike) -> Floats:
    coordinates = numbers("coordinates", values)
    if coordinates.ndim != 2 or coordinates.shape[1] != 2:
        raise InputError(f"coordinates must be one pair a place, not of shape {coordinates.shape}")
    return read_only(coordinates.copy())


def no_roads(legs: Floats) -> NDArray[np.bool_]:
    """Return which entries of a matrix stand for inf."""
    is_marked = np.isnan(legs) | (legs == NO_ROAD) | (legs == NO_ROAD_UNSIGNED)
    return is_marked | ((legs >= NO_ROAD_FROM) & (legs < inf))


def matrix(name: str, values: ArrayLike) -> Floats:
    """Return a square matrix with a zero diagonal, and inf wherever there is no road."""
    table = numbers(name, values)
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f"{name} must be a square matrix, not of shape {table.shape}")
    limits.require(matrix=len(table))
    no_road = no_roads(table)
    borrowed = table is values or table.base is not None
    if no_road.any() or table.diagonal().any():
        table = table.copy() if borrowed else table
        table[no_road] = inf
        np.fill_diagonal(table, 0)
    elif borrowed and table.flags.writeable and len(table) < SHARED_MATRIX_ROWS:
        table = table.copy()
    return read_only(table)


def number(name: str, value: ArrayLike) -> float:
    if (cell := numbers(name, value)).ndim:
        raise InputError(f"{name} must be one number")
    return float(cell)


def column(name: str, values: ArrayLike, size: int, missing: float = nan) -> Floats:
    """Return a number for each row, from those or from one number for all."""
    cells = numbers(name, values, missing)
    if cells.ndim > 1:
        raise InputError(f"{name} must be one number a place, not of shape {cells.shape}")
    if cells.ndim == 1:
        require_rows(name, len(cells), size)
    return np.full(size, cells)


def amounts(name: str, values: ArrayLike, size: int, customers: Rows) -> Floats:
    """Return [rows, load dimensions]. A single number goes to every customer, and to no depot."""
    cells = numbers(name, values)
    if cells.ndim == 0:
        table = np.zeros((size, 1))
        table[customers] = cells
        return table
    if cells.ndim > 2 or cells.shape[1:] == (0,):
        raise InputError(f"{name} must be [places] or [places, load dimensions], not {cells.shape}")
    require_rows(name, len(cells), size)
    return cells.reshape(size, -1).copy()


def loads(
    delivery: Floats, pickup: Floats, fleet: Sequence[VehicleType]
) -> tuple[Floats, Floats, Floats]:
    """Return deliveries, pickups and capacities, with the same load dimensions.

    Only what means the same in every dimension is repeated for each: no amounts, or no limit.
    """
    tables = {"delivery": (delivery, 0.0), "pickup": (pickup, 0.0)}
    for index, kind in enumerate(fleet):
        name = "capacity" if len(fleet) == 1 else f"fleet[{index}].capacity"
        capacity = numbers(name, kind.capacity)
        if capacity.ndim > 1 or not capacity.size:
            raise InputError(f"{name} must be a number, or one for each load dimension")
        tables[name] = (capacity.reshape(1, -1), inf)
    widest = max(tables, key=lambda name: tables[name][0].shape[1])
    dimensions = tables[widest][0].shape[1]
    full = []
    for name, (table, neutral) in tables.items():
        if table.shape[1] == dimensions:
            full.append(table)
        elif (table == neutral).all():
            full.append(np.full((len(table), dimensions), neutral))
        else:
            raise InputError(
                f"{widest} has {dimensions} load dimensions, but {name} has {table.shape[1]}"
            )
    return read_only(full[0]), read_only(full[1]), read_only(np.vstack(full[2:]))


def permissions(values: ArrayLike, size: int, types: int) -> NDArray[np.bool_]:
    table = numbers("allowed", values)
    if table.ndim != 2 or table.shape[1] != types or not np.isin(table, (0, 1)).all():
        raise InputError(f"allowed must be true or false, in the shape [places, {types} types]")
    require_rows("allowed", len(table), size)
    return read_only(table.astype(bool))


def depot_rows(depot: int | Sequence[int], size: int) -> tuple[int, ...]:
    rows = np.array(depot, object).ravel().tolist()
    if len(rows) == size and all(isinstance(row, bool | np.bool_) for row in rows):
        rows = np.flatnonzero(rows).tolist()
    if not rows or not all(
        type(r) is not bool and isinstance(r, int | np.integer) and 0 <= r < size for r in rows
    ):
        raise InputError(f"depot must be one or more rows from 0 to {size - 1}, not {depot!r}")
    return tuple(dict.fromkeys(map(int, rows)))


def cells(name: str, values: Any) -> tuple:
    """Return a column of ids or of text as plain Python values."""
    is_column = np.iterable(values) and getattr(values, "ndim", 1) == 1
    if isinstance(values, str | set | frozenset) or not is_column:
        raise InputError(f"{name} must be a list with one entry a place")
    return tuple(cell.item() if isinstance(cell, np.generic) else cell for cell in values)


def texts(name: str, values: Any, size: int) -> tuple[str, ...]:
    """Return a column of text, in which what is missing is empty."""
    is_text = isinstance(values, tuple) and set(map(type, values)) == {str}
    given = values if is_text else cells(name, values)
    require_rows(name, len(given), size)
    if is_text:
        return given
    return tuple(
        "" if cell is None or is_missing(cell) or cell != cell else str(cell) for cell in given
    )
