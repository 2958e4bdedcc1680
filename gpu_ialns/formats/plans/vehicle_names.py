"""Which cells name no vehicle, and which vehicles differ only in their names."""

from typing import Any

import numpy as np

from gpu_ialns.model import VEHICLE_FIELDS, Problem
from gpu_ialns.model.vehicles import unstaffed

_NO_VEHICLE = ("", "-", "–", "—", "none", "n/a", "unassigned", "unserved", "cancelled")


def is_no_vehicle(name: str) -> bool:
    return name.casefold() in _NO_VEHICLE


def builds(problem: Problem) -> list[int]:
    """Return, for each vehicle type, the first that differs from it only in names and count."""
    tables = problem.allowed, problem.service_by_type, problem.setup_by_type
    facts = [field for field in VEHICLE_FIELDS.values() if field.name not in ("name", "count")]
    keys = [
        (
            *(_comparable(getattr(kind, f.name), f.is_unordered) for f in facts),
            *(table[:, index].tobytes() for table in tables if table is not None),
        )
        for index, kind in enumerate(map(unstaffed, problem.fleet))
    ]
    firsts: dict[object, int] = {}
    return [firsts.setdefault(key, index) for index, key in enumerate(keys)]


def _comparable(value: Any, is_unordered: bool) -> str:
    return repr(np.asarray(sorted(value) if is_unordered else value).tolist())


def are_alike(problem: Problem) -> bool:
    """Return whether a route has the same times and cost on every vehicle."""
    return not any(builds(problem))
