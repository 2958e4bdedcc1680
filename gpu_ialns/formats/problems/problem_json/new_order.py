"""Adding an order to a problem, from its fields as a JSON problem's place has them."""

import json
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record
from gpu_ialns.formats.problems.problem_json.reading import Places
from gpu_ialns.formats.problems.problem_json.values import has_clock_time
from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.model import Id, Problem
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.problem import has_matrices
from gpu_ialns.model.rows import with_more_rows

NewOrder = Mapping[str, Any] | Sequence[Mapping[str, Any]]  # one place, or a shipment's two


def with_new_order(problem: Problem, order: NewOrder | str, awaits_roads: bool = False) -> Problem:
    """Return the problem with the order's rows at its end. Text is read as JSON.

    If it `awaits_roads`, a road server is yet to give its travel, and so the order's too.
    """
    source, size = Source("order"), len(problem.ids)
    of_periods = any(period.durations is not None for period in problem.periods)
    if of_periods or (has_matrices(problem) and not awaits_roads):
        advice = "so it must be a row of the problem, and be given by its id"
        source.refuse(None, "", f"the matrices have no roads to a new place, {advice}")
    records = _records(order, source)
    places = Places(records, source, "" if len(records) == 1 else "[{}].")
    source.raise_faults()
    if not problem.clock and any(map(has_clock_time, records)):
        source.fault(None, "", "has a clock time, but this problem's times are numbers")
    ids, fleet = _ids(problem, places), list(problem.fleet)
    given = places.columns(fleet, problem.capacities.shape[1]) | {
        "coordinates": _coordinates(problem, places),
        "allowed": places.allowed(fleet),
        "details": places.details(),
        "shipments": _shipments(problem, places, ids),
    }
    source.raise_faults()
    try:
        return with_more_rows(problem, ids, **given)
    except FieldError as error:
        for row, field, message in error.faults:
            if row is not None and row >= size:
                places.fault(row - size, field, message)
            else:
                source.fault(None, field, f"at {problem.ids[row or 0]}: {message}")
        source.raise_faults()
        raise


def _records(order: NewOrder | str, source: Source) -> list[Record]:
    try:
        text = order if isinstance(order, str) else json.dumps(order, default=_as_json)
    except (TypeError, ValueError, RecursionError) as error:
        source.refuse(None, "", f"must hold only what JSON can: {error}")
    is_list = text.lstrip().startswith("[")
    document = json_file.load(f'{{"":{text}}}' if is_list else text, source)
    source.raise_faults()
    records = document[""] if is_list else [document]
    if not (0 < len(records) <= 2 and all(isinstance(each, Record) for each in records)):
        source.refuse(None, "", "must be an id, a place's fields, or a shipment's two places")
    for record in records:
        record.line = 0  # It comes from no file.
    return records


def _as_json(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, set | frozenset) else str(value)


def _ids(problem: Problem, places: Places) -> list[Id]:
    """Return the new rows' ids. By default they are free numbers, from the first's position."""
    given = places.column("id", None)
    taken = set(map(str, (*problem.ids, *given)))
    free = (number for number in count(len(problem.ids)) if str(number) not in taken)
    return [next(free) if name is None else name for name in given]


def _coordinates(problem: Problem, places: Places) -> list[list[float]]:
    axes = ("lon", "lat") if problem.geographic else ("x", "y")
    for row, place in enumerate(places.values):
        if place.keys() & {"x", "y", "lon", "lat"} != {*axes}:
            places.fault(row, " and ".join(axes), "must say where it is, as for the other places")
    return [[place.get(axis, 0.0) for axis in axes] for place in places.values]


def _shipments(problem: Problem, places: Places, ids: list[Id]) -> list[tuple[int, int]]:
    size, pairs = len(problem.ids), []
    for row, name in enumerate(places.column("ship_to", None)):
        if name is not None:
            names = list(map(str, (*problem.ids, *ids)))
            if str(name) in names:
                pairs.append((size + row, names.index(str(name))))
            else:
                places.fault(row, "ship_to", f"no place has the id {quoted(name)}")
    if len(ids) == 2 and [size, size + 1] not in map(sorted, pairs):
        places.source.fault(None, "", "two places must be one shipment: give one a ship_to")
    return pairs
