"""float32 and float16 values as float64 ones, since a value is only as exact as its type.

Such a value stands for any number that rounds to it, and a limit is met if one of those meets it.
So it becomes the plain number that it evidently was, such as 0.1 or 1/3, or else the most
favourable of them. Either rounds back to the value given. Whole numbers stay as they are.
"""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.field_kinds import Field, Kind
from gpu_ialns.model.fields import FIELDS
from gpu_ialns.model.travel import Floats

NARROW = (np.float16, np.float32)
CHANCE = 0.005  # A plain number is evident if at most this share of values are as near to one.
_CHUNK = 2**16
_DENOMINATORS = np.arange(2.0, 10_001)  # that amounts may have in common
_SAMPLE = 32  # amounts from which that is found

WINDOW_ENDS = "windows' ends"
_AMOUNTS = {"delivery", "pickup"}


def _favoured(field: Field) -> int:
    """Return 1 if a larger value makes more plans feasible, -1 if a smaller does, or else 0."""
    if field.kind not in (Kind.DISTANCE, Kind.TIME, Kind.DURATION, Kind.LOAD, Kind.BY_TYPE):
        return int(field.kind is Kind.SPEED)
    return 1 if field.default == np.inf else -1


_FAVOURED = {field.name: _favoured(field) for field in FIELDS}
_FAVOURED |= {"distances": -1, "durations": -1, "windows": -1, WINDOW_ENDS: 1}


def widened(name: str, values: Any) -> Any:
    """Return the values of a field with any narrow floats among them widened, and all else kept."""
    if isinstance(values, list | tuple):
        return _widened_list(name, values)
    if hasattr(values, "iloc"):
        return _widened_table(name, values)
    if not hasattr(values, "__array__"):
        return values
    cells = np.asanyarray(values)
    if cells.dtype == object and (flat := cells.ravel().tolist()) is not (
        wide := widened(name, flat)
    ):
        return np.fromiter(wide, object, len(flat)).reshape(cells.shape)
    if cells.dtype.type not in NARROW:
        return values
    floats = _widened_array(name.rpartition(".")[2], np.asarray(cells))
    if isinstance(cells, np.ma.MaskedArray):
        return np.ma.array(floats, mask=cells.mask)
    return floats if floats.ndim else float(floats)


def widened_record(record: Any) -> Any:
    """Return a vehicle type or a break with its fields widened."""
    if not is_dataclass(record) or isinstance(record, type):
        return record
    changes = {}
    for name, old in ((field.name, getattr(record, field.name)) for field in fields(record)):
        if type(old) in (float, int, str, bool) or old is None:
            continue
        if name in ("breaks", "windows") and isinstance(old, list | tuple):
            parts = list(map(widened_record if name == "breaks" else _widened_window, old))
            new = old if all(a is b for a, b in zip(old, parts, strict=True)) else tuple(parts)
        else:
            new = widened(name, old)
        if new is not old:
            changes[name] = tuple(new.tolist()) if isinstance(new, np.ndarray) else new
    return replace(record, **changes) if changes else record


def _widened_window(span: Any) -> Any:
    if not (isinstance(span, list | tuple) and len(span) == 2):
        return span
    opens, closes = widened("ready", span[0]), widened("due", span[1])
    return span if opens is span[0] and closes is span[1] else (opens, closes)


def _widened_list(name: str, values: list | tuple) -> Any:
    """Widen a list cell by cell.

    NumPy would make float64 of a list that has any Python number, and so hide the others.
    """
    kinds = {*map(type, values)} - {int, float, str, bool, type(None), np.float64, np.int64}
    if not kinds:
        return values
    cells = [widened(name, c) if type(c) in kinds and type(c) not in NARROW else c for c in values]
    for kind in kinds.intersection(NARROW):
        places = [place for place, cell in enumerate(values) if type(cell) is kind]
        floats = widened(name, np.array([values[place] for place in places]))
        for place, value in zip(places, floats.tolist(), strict=True):
            cells[place] = value
    if all(new is old for new, old in zip(cells, values, strict=True)):
        return values
    return cells if isinstance(values, list) else tuple(cells)


def _widened_table(name: str, values: Any) -> Any:
    """Widen a pandas table, whose columns each have their own type, which may be nullable."""
    kinds = {kind.type for kind in ([values.dtype] if values.ndim == 1 else values.dtypes)}
    if kinds.isdisjoint([*NARROW, np.object_]):
        return values
    if values.ndim == 2 and (len(kinds) > 1 or not isinstance(values.dtypes.iloc[0], np.dtype)):
        return values.apply(lambda column: widened(name, column))
    kind = kinds.pop()
    is_nullable = values.ndim == 1 and not isinstance(values.dtype, np.dtype)
    cells = values.to_numpy(kind, na_value=0) if is_nullable else values.to_numpy()
    if (wide := widened(name, cells)) is cells:
        return values
    table = type(values)(wide, *values.axes)
    return table.astype("Float64").mask(values.isna()) if is_nullable else table


def _widened_array(field: str, cells: NDArray) -> Floats:
    wide = cells.astype(float, order="C")
    if field in _AMOUNTS and (denominator := _common_denominator(cells)):
        return np.asarray(np.rint(wide * denominator) / denominator)
    flat, lean = wide.reshape(-1), _FAVOURED.get(field, 0)
    for first in range(0, len(flat), _CHUNK):
        part = flat[first : first + _CHUNK]
        broken = np.flatnonzero((part != np.rint(part)) & np.isfinite(part))
        part[broken] = _meant(part[broken].astype(cells.dtype), lean, field in _AMOUNTS or not lean)
    return wide


def _common_denominator(given: NDArray) -> float | None:
    """Return the least denominator that all values evidently have, as shares of a capacity do.

    Together they show one that would be too large to be evident from any one of them.
    """
    broken = np.unique(given[(given != np.rint(given)) & np.isfinite(given)])
    if not 1 < broken.size <= _DENOMINATORS.size:
        return None

    def fit(values: NDArray, denominators: Floats) -> NDArray[np.bool_]:
        return (np.rint(values * denominators) / denominators).astype(given.dtype) == values

    found = _DENOMINATORS[fit(broken[:1], _DENOMINATORS)]
    found = found[fit(broken[1:_SAMPLE, None], found).all(axis=0)][:1]
    if not found.size or not fit(broken, found).all():
        return None
    chance = found[0] * np.minimum(found * np.spacing(abs(broken)), 1).prod()
    return float(found[0]) if chance <= CHANCE else None


def _meant(given: NDArray, lean: int, as_fractions: bool) -> Floats:
    """Return the numbers that these narrow floats stand for. None of them is whole."""
    values, step = given.astype(float), np.spacing(abs(given)).astype(float)
    meant = values
    if lean:  # It goes almost half way to its neighbour.
        neighbours = np.nextafter(given, given.dtype.type(lean * np.inf))
        meant = values + (neighbours - values) * (0.5 - 2.0**-20)
    is_short = values / step % 2 ** (np.finfo(given.dtype).nmant // 2 + 1) == 0
    meant = np.where(is_short, values, meant)  # Such as 12.5, it is exact in half its bits.
    scale = 10.0 ** np.floor(np.log10(CHANCE / step))
    plain = [np.rint(values * scale) / scale]
    plain += [_simplest_fractions(values, np.sqrt(CHANCE / step))] if as_fractions else []
    for numbers in plain:
        meant = np.where(numbers.astype(given.dtype) == given, numbers, meant)
    return meant


def _simplest_fractions(values: Floats, most: Floats) -> Floats:
    """Return each one's last convergent of its continued fraction with a denominator to `most`."""
    before, denominators, rest = np.zeros_like(values), np.ones_like(values), values % 1
    with np.errstate(divide="ignore", invalid="ignore"):
        while True:
            term, rest = np.divmod(1 / rest, 1)
            following = term * denominators + before
            if not (goes_on := following <= most).any():
                return np.rint(values * denominators) / denominators
            before, denominators = denominators, np.where(goes_on, following, denominators)
            rest[~goes_on] = 0
