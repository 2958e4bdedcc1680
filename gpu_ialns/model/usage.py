"""Which fields and further rules a problem uses."""

from typing import Any

import numpy as np

from gpu_ialns.model.field_kinds import LISTS, Field, Kind, Owner
from gpu_ialns.model.fields import FIELDS
from gpu_ialns.model.problem_data import ProblemData


def rules_of(problem: ProblemData) -> list[str]:
    return list(dict.fromkeys(f.rule for f in FIELDS if f.rule and uses(problem, f)))


def uses(problem: ProblemData, field: Field) -> bool:
    """Return whether a field holds anything but its default, anywhere in the problem."""
    if field.on is Owner.BREAK:
        breaks = (pause for kind in problem.fleet for pause in kind.breaks)
        return any(is_set(pause, field) for pause in breaks)
    if field.on is Owner.VEHICLE:
        return any(is_set(kind, field) for kind in problem.fleet)
    if field.on is Owner.PROBLEM:
        return is_set(problem, field)
    values = getattr(problem, field.name)
    if field.kind is Kind.WHOLE and field.rule:  # A depot's priority means nothing.
        values = values[problem.customers]
    return not is_blank(values, field)


def is_blank(values: Any, field: Field) -> bool:
    """Return whether a problem's column holds the field's default in every row."""
    if field.kind in LISTS:
        return not any(values)
    if field.kind is Kind.BY_TYPE:
        return values is None or bool(np.isnan(values).all())
    if field.kind is Kind.OWN:
        return values is None or not len(values)
    return bool((values == field.default).all())


def is_set(record: Any, field: Field) -> bool:
    """Return whether this vehicle type, break or problem holds anything but the field's default."""
    value = getattr(record, field.name)
    if field.default == () or field.kind is Kind.OWN:
        return value is not None and len(value) > 0
    if field.kind is Kind.LOAD:
        return bool(np.size(value) > 1 or np.any(np.not_equal(value, field.default)))
    return bool(value != field.default)
