"""Values that no problem may hold. All faults are found at once, so one edit can mend them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model.contradictions import contradictions
from gpu_ialns.model.errors import Fault, FieldError
from gpu_ialns.model.field_kinds import LARGEST, NUMBERS, Kind
from gpu_ialns.model.fields import PLACE_FIELDS, PROBLEM_FIELDS
from gpu_ialns.model.fleet import Remaining
from gpu_ialns.model.fleet_validation import vehicle_faults
from gpu_ialns.model.problem_data import ProblemData
from gpu_ialns.model.ranges import column_faults, range_fault, rows_where
from gpu_ialns.model.usage import uses
from gpu_ialns.model.wording import format_number, format_time, load_label

_SETTINGS = (Kind.FLAG, Kind.CHOICE, Kind.DATE, Kind.TEXT)
_WITH_OWN_MESSAGES = ("ready", "due", "service")


def validate_settings(given: Mapping[str, Any]) -> None:
    """Raise FieldError if a setting is wrong. They say how the rest is read, so come first."""
    fields = PROBLEM_FIELDS | {"geographic": PROBLEM_FIELDS["clock"]}  # That flag has no row.
    for name, field in fields.items():
        if field.kind in _SETTINGS and (fault := range_fault(field, given[name], ())):
            raise FieldError([(None, name, fault)])


def validate(problem: ProblemData) -> None:
    """Raise FieldError if anything is wrong, with the faults of rows first and in row order."""
    checks = _id_faults, _travel_faults, _amount_faults, _window_faults, _number_faults
    of_rows = [fault for check in (*checks, _shipment_faults) for fault in check(problem)]
    faults = sorted(of_rows, key=lambda fault: fault[0] or 0) + list(_setting_faults(problem))
    for index, kind in enumerate(problem.fleet):
        for name, message in vehicle_faults(problem, kind, problem.capacities[index]):
            faults.append((None, f"fleet[{index}].{name}", message))
    if faults:
        raise FieldError(faults)
    if others := contradictions(problem):
        raise FieldError(sorted(others, key=lambda fault: fault[0] or 0), others)


def _id_faults(problem: ProblemData) -> Iterator[Fault]:
    seen = set()
    for row, name in enumerate(problem.ids):
        if not isinstance(name, int | str) or name == "":
            yield row, "id", f"must be a whole number or some text, not {name!r}"
        elif str(name) in seen:  # 7 and "7" would be one id in a plan's file.
            yield row, "id", f"{name!r} is repeated"
        seen.add(str(name))


def _travel_faults(problem: ProblemData) -> Iterator[Fault]:
    if problem.coordinates is not None:
        axes = {"lon": 180, "lat": 90} if problem.geographic else {"x": inf, "y": inf}
        for (field, limit), values in zip(axes.items(), problem.coordinates.T, strict=True):
            for row in rows_where(_unusable(values)):
                yield row, field, _why_unusable(values[row])
            for row in rows_where(~_unusable(values) & (np.abs(values) > limit)):
                yield row, field, f"{values[row]:g} is not between -{limit} and {limit} degrees"
    for field, matrix in (("distances", problem.distances), ("durations", problem.durations)):
        if matrix is not None:
            for row in rows_where(matrix.min(axis=1) < 0):
                to = matrix[row].argmin()
                yield row, field, f"{matrix[row, to]:g}, to {problem.ids[to]!r}, is negative"
    for name, matrices in problem.profiles.items():
        for key, matrix in matrices.items():
            for row in rows_where(matrix.min(axis=1) < 0):
                yield row, f"profiles[{name!r}].{key}", f"{matrix[row].min():g} is negative"


def _amount_faults(problem: ProblemData) -> Iterator[Fault]:
    columns = [("service", problem.service, "")] + [
        (field, values, load_label(problem, dimension) if _names_fit(problem) else "")
        for field, table in (("delivery", problem.delivery), ("pickup", problem.pickup))
        for dimension, values in enumerate(table.T)
    ]
    for field, values, label in columns:
        hint = "; goods to collect go in the pickup column" if field == "delivery" else ""
        for row in rows_where(_unusable(values)):
            yield row, field, _why_unusable(values[row]) + label
        for row in rows_where(~_unusable(values) & (values < 0)):
            yield row, field, f"{format_number(values[row])}{label} is negative{hint}"
        for row in problem.depots:
            if 0 < values[row] < LARGEST:
                yield row, field, f"must be 0 at a depot, not {format_number(values[row])}{label}"


def _window_faults(problem: ProblemData) -> Iterator[Fault]:
    ready, due = problem.ready, problem.due
    bad_ready, bad_due = _unusable(ready), ~(due > -LARGEST)
    for row in rows_where(bad_ready):
        yield row, "ready", _why_unusable(ready[row])
    for row in rows_where(bad_due):
        yield row, "due", _why_unusable(due[row])
    for row in rows_where((ready > due) & ~bad_ready & ~bad_due):
        opens, closes = format_time(problem, ready[row]), format_time(problem, due[row])
        yield row, "ready", f"{opens} is after due, {closes}"


def _number_faults(problem: ProblemData) -> Iterator[Fault]:
    is_replan = isinstance(problem.fleet[0], Remaining)
    for name, field in PLACE_FIELDS.items():
        is_number = field.kind in NUMBERS or field.kind is Kind.BY_TYPE
        if not is_number or name in _WITH_OWN_MESSAGES or getattr(problem, name) is None:
            continue
        values = getattr(problem, name)
        # A re-plan ranks the goods on board above the sum of all other orders' priorities.
        ranged = replace(field, most=max(field.most, LARGEST)) if is_replan else field
        yield from ((row, name, message) for row, message in column_faults(ranged, values))
        if field.needs and not uses(problem, PLACE_FIELDS[field.needs[0]]):
            for row in rows_where(np.isfinite(values) & (values != field.default))[:1]:
                yield row, name, field.needs[1]


def _shipment_faults(problem: ProblemData) -> Iterator[Fault]:
    for row, count in Counter(problem.shipments.ravel().tolist()).items():
        if row in problem.depots:
            yield row, "shipments", "a depot is in none; goods for or from it need no shipment"
        elif count > 1:
            yield row, "shipments", "a stop is one end of one shipment; give each its own row"
    for origin, destination in problem.shipments.tolist():
        names = repr(problem.ids[origin]), repr(problem.ids[destination])
        if problem.delivery[origin].any():
            yield origin, "delivery", f"must be 0, since it sends a shipment to {names[1]}"
        if problem.pickup[destination].any():
            yield destination, "pickup", f"must be 0, since it gets a shipment from {names[0]}"
        sent, got = problem.pickup[origin], problem.delivery[destination]
        if (sent != got).any():
            amounts = ["/".join(map(format_number, each)) for each in (got, sent)]
            yield destination, "delivery", f"is {amounts[0]}, but {names[0]} sends {amounts[1]}"


def _setting_faults(problem: ProblemData) -> Iterator[Fault]:
    for name, field in PROBLEM_FIELDS.items():
        if field.kind in NUMBERS and (fault := range_fault(field, getattr(problem, name), ())):
            yield None, name, fault
    if not _names_fit(problem):
        yield None, "load_names", f"needs one name a load dimension: {problem.capacities.shape[1]}"
    if len(problem.load_units) not in (0, problem.capacities.shape[1]):
        yield None, "load_units", f"needs one unit a load dimension: {problem.capacities.shape[1]}"


def _names_fit(problem: ProblemData) -> bool:
    return len(problem.load_names) in (0, problem.capacities.shape[1])


def _unusable(values: NDArray) -> NDArray[np.bool_]:
    return ~(np.abs(values) < LARGEST)


def _why_unusable(value: float) -> str:
    return "not a number (NaN)" if np.isnan(value) else f"{value:g} is out of range"
