"""Problems made of another's rows, or of some of its vehicle types."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.model.arguments import MATRICES
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.field_kinds import LISTS, NUMBERS, Kind
from gpu_ialns.model.fields import PLACE_FIELDS
from gpu_ialns.model.problem import Id, Problem
from gpu_ialns.model.traffic import Period
from gpu_ialns.model.vehicles import first_vehicles, some_of

LIST_COLUMNS = [name for name, f in PLACE_FIELDS.items() if f.kind in LISTS]
_BY_TYPE = ["allowed", *(name for name, f in PLACE_FIELDS.items() if f.kind is Kind.BY_TYPE)]
# What each array holds for a row that says nothing.
BLANK = {
    name: field.default
    for name, field in PLACE_FIELDS.items()
    if field.kind in (*NUMBERS, Kind.LOAD, Kind.FLAG) or name in _BY_TYPE
} | {"ready": -inf, "coordinates": 0.0}


def of_rows(problem: Problem, rows: Rows) -> dict[str, Any]:
    """Return the arguments of `Problem` that have rows, for these rows, which may repeat."""
    return (
        {name: values[rows] for name, values in _arrays(problem).items()}
        | {name: [getattr(problem, name)[row] for row in rows] for name in LIST_COLUMNS}
        | _matrices(problem, lambda matrix: matrix[np.ix_(rows, rows)])
        | {"periods": _periods(problem, lambda matrix: matrix[np.ix_(rows, rows)])}
    )


def of_types(problem: Problem, types: Sequence[int]) -> dict[str, Any]:
    """Return the arguments that have a column for each vehicle type, for these types."""
    return {name: table[:, types] for name, table in _arrays(problem).items() if name in _BY_TYPE}


def told_apart(problem: Problem) -> Problem:
    """Return the problem with a type of their own for the vehicles that orders single out.

    A search knows only types. The vehicles keep their numbers, names and drivers.
    """
    bindings = Bindings(problem)
    if not bindings.tell_vehicles_apart:
        return problem
    firsts = first_vehicles(problem).tolist()
    fleet = [
        some_of(problem.fleet[kind], numbers.start - firsts[kind], len(numbers))
        for kind, numbers in bindings.alike
    ]
    return problem.replace(fleet=fleet, **of_types(problem, [kind for kind, _ in bindings.alike]))


def with_more_rows(problem: Problem, ids: Sequence[Id], **given: Any) -> Problem:
    """Return the problem with more rows, which have no roads in a matrix.

    They ask for nothing but what is `given`: arguments of `Problem`, for the new rows alone.
    """
    size, more = len(problem.ids), len(ids)

    def joined(name: str) -> np.ndarray | None:
        parts = (getattr(problem, name), size), (given.get(name), more)
        if (known := next((part for part, _ in parts if part is not None), None)) is None:
            return None
        blank = np.full((max(size, more), *np.shape(known)[1:]), BLANK[name])
        return np.concatenate([blank[:rows] if part is None else part for part, rows in parts])

    details = given.get("details", {})
    grown = problem.replace(
        **{name: joined(name) for name in BLANK},
        **{
            name: (*getattr(problem, name), *given.get(name, [None] * more))
            for name in LIST_COLUMNS
        },
        **_matrices(problem, lambda matrix: np.pad(matrix, (0, more), constant_values=inf)),
        details={
            column: (*problem.details.get(column, [""] * size), *details.get(column, [""] * more))
            for column in problem.details | details
        },
        shipments=[*problem.shipments.tolist(), *given.get("shipments", ())],
        ids=[*problem.ids, *ids],
        periods=(),
    )

    def padded(matrix: np.ndarray) -> np.ndarray:
        rows = np.arange(size + more)
        durations = np.array(grown.duration(rows[:, None], rows))
        durations[:size, :size] = matrix
        return durations

    return grown.replace(periods=_periods(problem, padded)) if problem.periods else grown


def _arrays(problem: Problem) -> dict[str, np.ndarray]:
    return {name: values for name in BLANK if (values := getattr(problem, name)) is not None}


def _periods(problem: Problem, change: Callable[[np.ndarray], np.ndarray]) -> list[Period]:
    return [
        period if period.durations is None else replace(period, durations=change(period.durations))
        for period in problem.periods
    ]


def _matrices(problem: Problem, change: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
    given = {name: getattr(problem, name) for name in MATRICES}
    if problem.distances is problem.durations:
        given["distances"] = None
    profiles = {
        name: {key: change(matrix) for key, matrix in matrices.items()}
        for name, matrices in problem.profiles.items()
    }
    changed = {name: None if matrix is None else change(matrix) for name, matrix in given.items()}
    return changed | {"profiles": profiles}
