"""pandas arguments, put into a problem's order by their labels. All else goes by position."""

from collections.abc import Sequence
from typing import Any

from gpu_ialns.model.errors import InputError

_NORTHWARD = ("lat", "latitude", "y", "northing")
_BY_POSITION = "pass it with .to_numpy() to go by position"


def is_labelled(values: object) -> bool:
    return hasattr(values, "iloc")


class RowOrder:
    """The order of the ids, or else that of the first labelled argument."""

    def __init__(self, ids: Sequence | None, given_ids: Any) -> None:
        self._ids = None if ids is None else list(map(str, ids))
        self._first = ("ids", given_ids) if is_labelled(given_ids) else None

    def rows(self, name: str, values: Any) -> Any:
        if not is_labelled(values):
            return values
        if self._first and self._first[0] == "ids" and values.index.equals(self._first[1].index):
            return values  # a column of the table that the ids are from
        by_id = self._by_id(name, values.index, strict=values.index.dtype.kind not in "iu")
        return self._like_first(name, values) if by_id is None else values.iloc[by_id]

    def matrix(self, name: str, values: Any) -> Any:
        if not is_labelled(values) or values.ndim != 2:
            return values
        rows, columns = (self._by_id(name, axis, strict=False) for axis in values.axes)
        if rows is not None and columns is not None:
            return values.iloc[rows, columns]
        if _is_unnamed_range(values.columns):  # its columns follow its rows
            values = values.set_axis(values.index, axis=1) if _is_square(values) else values
        elif _is_unnamed_range(values.index):
            values = values.set_axis(values.columns) if _is_square(values) else values
        if _is_unnamed_range(values.index) or not _is_square(values):
            return values
        if set(_texts(values.index)) != set(_texts(values.columns)):
            raise InputError(f"{name}: its rows and columns have other labels; {_BY_POSITION}")
        ordered = self.rows(name, values)
        return ordered.iloc[:, _positions(name, ordered.columns, _texts(ordered.index))]

    def _by_id(self, name: str, index: Any, strict: bool) -> list[int] | None:
        """Return each id's position in the index. If `strict`, it must have all ids or none."""
        if self._ids is None or _is_unnamed_range(index):
            return None
        found = set(self._ids).intersection(_texts(index))
        if len(found) == len(set(self._ids)) or (found and (strict or index.name)):
            return _positions(name, index, self._ids)
        return None

    def _like_first(self, name: str, values: Any) -> Any:
        self._first = self._first or (name, values)
        owner, first = self._first
        if values.index.equals(first.index) or _is_standalone(values) or _is_standalone(first):
            return values
        labels, wanted = _texts(values.index), _texts(first.index)
        if _is_unnamed_range(values.index) or _is_unnamed_range(first.index):
            if labels != wanted and set(labels) == set(wanted):
                raise InputError(
                    f"{name}: its index is in another order than that of {owner}; "
                    f"reindex it, or {_BY_POSITION}"
                )
            return values
        if set(labels).isdisjoint(wanted):
            return values
        return values.iloc[_positions(name, values.index, wanted)]


def in_column_order(values: Any, names: Sequence[str]) -> Any:
    """Return a frame's columns, or a series, in the order of `names` if those label them."""
    if not is_labelled(values) or sorted(labels := _texts(values.axes[-1])) != sorted(names):
        return values
    if len(set(names)) < len(names):
        return values
    return values.take([labels.index(name) for name in names], axis=values.ndim - 1)


def column_names(*tables: Any) -> list[str]:
    """Return the column names of the first table that is a frame."""
    return next((_texts(t.columns) for t in tables if is_labelled(t) and t.ndim == 2), [])


def eastward_first(coordinates: Any) -> Any:
    first = next(iter(column_names(coordinates)), "")
    return coordinates.iloc[:, ::-1] if first.casefold() in _NORTHWARD else coordinates


def _positions(name: str, index: Any, wanted: Sequence[str]) -> list[int]:
    position_of = {label: position for position, label in enumerate(_texts(index))}
    if len(position_of) < len(index):
        raise InputError(f"{name}: its labels repeat; {_BY_POSITION}")
    if missing := [label for label in wanted if label not in position_of]:
        raise InputError(f"{name}: its labels lack {', '.join(missing[:5])}; {_BY_POSITION}")
    return [position_of[label] for label in wanted]


def _texts(index: Any) -> list[str]:
    return list(map(str, index))


def _is_square(frame: Any) -> bool:
    return frame.shape[0] == frame.shape[1]


def _is_unnamed_range(index: Any) -> bool:
    """Return whether it is the index that pandas makes up where there are no labels."""
    return hasattr(index, "step") and index.name is None


def _is_standalone(values: Any) -> bool:
    """Return whether it was made from a bare list or array, and so is no part of a table."""
    unnamed = values.name is None if values.ndim == 1 else _is_unnamed_range(values.columns)
    return unnamed and _is_unnamed_range(values.index)
