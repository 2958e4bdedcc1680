"""Many problems of one size as arrays, with one depot, at place 0, and one vehicle type."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gpu_ialns.model import arrays
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.field_kinds import LARGEST
from gpu_ialns.model.fields import VEHICLE_FIELDS
from gpu_ialns.model.precision import NARROW, widened
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.ranges import range_fault
from gpu_ialns.model.travel import Floats

SHAPES = {
    "coordinates": "[problems, places, 2]",
    "distances": "[problems, places, places]",
    "durations": "[problems, places, places]",
}
AMOUNTS = ("delivery", "pickup")
# The range of each argument's values, ends included.
RANGES = {
    **dict.fromkeys(("coordinates", "ready"), (-LARGEST / 2, LARGEST / 2)),
    **dict.fromkeys((*AMOUNTS, "service"), (0, LARGEST / 2)),
    **dict.fromkeys(("distances", "durations", "capacity"), (0, inf)),
    "due": (-LARGEST / 2, inf),
}


@dataclass(frozen=True)
class ProblemArrays:
    """The fields mean what they do in a Problem. The matrices are the user's own, of any type."""

    coordinates: Floats | None  # [problems, places, 2]
    distances: NDArray | None  # [problems, places, places]
    durations: NDArray | None
    delivery: Floats  # [problems, places]
    pickup: Floats
    ready: Floats
    due: Floats
    service: Floats
    capacity: Floats  # [problems]
    vehicles: int | None

    @classmethod
    def of(cls, capacity: ArrayLike, vehicles: int | None, **given: ArrayLike | None) -> Self:
        """Return the user's arrays, or raise InputError for the first value that is wrong."""
        fields = {name: _travel(name, given.pop(name)) for name in SHAPES}
        if fields["coordinates"] is None and fields["distances"] is None:
            raise InputError("a batch needs coordinates or distances, with the depot at place 0")
        (first, shape), *others = [(n, a.shape[:2]) for n, a in fields.items() if a is not None]
        for name, other in others:
            if other != shape:
                raise InputError(f"{name} has {_sizes(other)}, but {first} has {_sizes(shape)}")
        fields |= {name: _by_place(name, values, shape) for name, values in given.items()}
        fields["capacity"] = _by_problem("capacity", capacity, shape[0])
        for name, values in fields.items():
            if values is not None:
                _require_range(name, values)
        if fault := range_fault(VEHICLE_FIELDS["count"], vehicles, ()):
            raise InputError(f"vehicles: {fault}")
        found = cls(vehicles=vehicles, **fields)  # type: ignore[arg-type]
        found._require_sense()
        return found

    def __len__(self) -> int:
        return len(self.capacity)

    @property
    def places(self) -> int:
        return self.delivery.shape[1]

    def problem(self, number: int) -> Problem:
        return Problem(**self._rows(number), vehicles=self.vehicles)

    def part(self, rows: slice) -> Self:
        return replace(self, **self._rows(rows))

    def _rows(self, at: int | slice) -> dict[str, Any]:
        return {name: a[at] for name, a in vars(self).items() if isinstance(a, np.ndarray)}

    def _require_sense(self) -> None:
        for name in AMOUNTS:
            at_depot = getattr(self, name)[:, :1]
            if at := _first(at_depot != 0):
                raise _fault(name, at, f"must be 0 at the depot, not {at_depot[at]:g}")
        if at := _first(self.ready > self.due):
            raise _fault("ready", at, f"{self.ready[at]:g} is after due, {self.due[at]:g}")


def _travel(name: str, values: Any) -> NDArray | None:
    if values is None:
        return None
    cells = _as_array(name, values)
    # Matrices can take gigabytes, so each is widened only when its turn comes.
    is_plain = type(cells) is np.ndarray and cells.dtype.kind in "fiu"
    cells = cells if is_plain and name != "coordinates" else arrays.numbers(name, cells)
    if cells.ndim != 3 or cells.shape[2] != (2 if name == "coordinates" else cells.shape[1]):
        hint = f"; for one problem, give {name}[None]" if cells.ndim == 2 else ""
        raise InputError(f"{name} must be {SHAPES[name]}, not of shape {cells.shape}{hint}")
    if not cells.shape[1]:
        raise InputError(f"{name} has no places, and needs at least the depot")
    return cells


def _by_place(name: str, values: Any, shape: tuple[int, ...]) -> Floats:
    """Return [problems, places], from that, from one row for all, or from one number."""
    given = _as_array(name, widened(name, values) if isinstance(values, list) else values)
    if name in AMOUNTS and given.ndim == 2 and given.size and given.dtype.type in NARROW:
        # Each problem's amounts have a common measure of their own.
        cells = np.array([arrays.numbers(name, row) for row in given])
    else:
        cells = arrays.numbers(name, given)
    if cells.shape not in ((), shape[1:], shape):
        hint = ": add the depot, as place 0" if cells.shape[-1] == shape[1] - 1 else ""
        raise InputError(
            f"{name} must be one number, or [problems, places], which is {shape}, "
            f"not of shape {cells.shape}{hint}"
        )
    if name == "service" or (name in AMOUNTS and not cells.ndim):  # These are for customers.
        cells = np.where(np.arange(shape[1]) > 0, cells, 0.0)
    return np.broadcast_to(cells, shape)


def _by_problem(name: str, values: Any, problems: int) -> Floats:
    cells = arrays.numbers(name, _as_array(name, values))
    if cells.shape not in ((), (problems,), (problems, 1)):
        raise InputError(
            f"{name} must be one number, or one for each of {problems:,} problems, "
            f"not of shape {cells.shape}"
        )
    return np.broadcast_to(cells.reshape(-1), problems)


def _as_array(name: str, values: Any) -> NDArray:
    try:
        return arrays.entries(name, values)
    except RuntimeError as error:  # A tensor that has a gradient raises this.
        raise InputError(f"{name} cannot be made an array: {error}") from None


def _require_range(name: str, values: NDArray) -> None:
    least, most = map(np.float64, RANGES[name])
    inner = tuple(range(1, values.ndim))
    if at := _first(~((values.min(axis=inner) >= least) & (values.max(axis=inner) <= most))):
        at += _first(~((values[at] >= least) & (values[at] <= most)))
        why = "is negative" if values[at] < 0 == least else "is out of range"
        what = "not a number (NaN)" if np.isnan(values[at]) else f"{values[at]:g} {why}"
        raise _fault(name, at, what)


def _first(is_wrong: NDArray[np.bool_]) -> tuple[int, ...]:
    """Return the index of the first true entry, or () if there is none."""
    at = np.unravel_index(is_wrong.argmax(), is_wrong.shape) if is_wrong.any() else ()
    return tuple(map(int, at))


def _fault(name: str, at: tuple[int, ...], what: str) -> InputError:
    words = ("problem", "place", "axis" if name == "coordinates" else "to place")
    where = ", ".join(f"{word} {index}" for word, index in zip(words, at, strict=False))
    return InputError(f"{name}, {where}: {what}")


def _sizes(shape: tuple[int, ...]) -> str:
    return f"{shape[0]:,} problems of {shape[1]:,} places"
