"""A digest of all in a problem that decides which plans are feasible and what they cost.

Checkpoints store it, so it never changes for a problem that a release could read. That is why the
fields go in version by version, and each version's in the form that it was released with.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from gpu_ialns.model import FIELDS, Field, Kind, Owner, Period, Problem, rules
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.usage import rules_of, uses
from gpu_ialns.model.vehicles import first_vehicles


def fingerprint(problem: Problem) -> str:
    """Return the digest of a problem whose margin has been applied to its windows."""
    digest = hashlib.sha256(f"{problem.rounding} {problem.geographic}".encode())
    for part in (*_version_1(problem), *_version_2(problem), *_later_versions(problem)):
        if isinstance(part, str):
            digest.update(part.encode())
        else:
            digest.update(b"-" if part is None else np.ascontiguousarray(part, "<f8").ravel().data)
    return digest.hexdigest()


def _version_1(problem: Problem) -> Iterator[Any]:
    of_problem, of_types = _decisive(1, apart=("fleet", "rounding", "capacity"))
    yield from (getattr(problem, "depots" if f.name == "depot" else f.name) for f in of_problem)
    types = zip(problem.fleet, problem.capacities, strict=True)
    yield [[*_values(kind, of_types), *capacity] for kind, capacity in types]


def _version_2(problem: Problem) -> Iterator[Any]:
    if not rules_of(problem):
        return
    of_problem, of_types = _decisive(2, apart=("breaks",))
    of_rules = [field for field in of_problem if field.rule or field.needs]
    lists = [field for field in of_rules if field.kind in (Kind.WINDOWS, Kind.NAMES)]
    other_columns = [f for f in of_problem if f.on is Owner.PLACE and f not in of_rules]
    yield from _values(problem, (field for field in of_rules if field not in lists))
    yield from (matrix for own in problem.profiles.values() for matrix in own.values())
    yield from _values(problem, (field for field in other_columns if uses(problem, field)))
    of_types.sort(key=lambda field: (field.kind is Kind.DEPOTS, field.kind is Kind.NAMES))
    fleet = [
        [
            *(_in_json(field, getattr(kind, field.name)) for field in of_types),
            *(astuple(replace(pause, name=""))[:5] for pause in kind.breaks),
        ]
        for kind in problem.fleet
    ]
    profiles = {name: list(own) for name, own in problem.profiles.items()}
    columns = [[_in_json(field, cell) for cell in getattr(problem, field.name)] for field in lists]
    yield json.dumps([*columns, profiles, fleet], default=float)


def _in_json(field: Field, value: Any) -> Any:
    if field.is_unordered:
        return sorted(value)
    return list(value) if field.kind is Kind.DEPOTS else value


def _later_versions(problem: Problem) -> Iterator[Any]:
    """Yield each later field that is in use, with its name."""
    breaks = [pause for kind in problem.fleet for pause in kind.breaks]
    for field in FIELDS:
        if field.since > 2 and not field.is_label and uses(problem, field):
            records: Any = {Owner.VEHICLE: problem.fleet, Owner.BREAK: breaks}
            values = [getattr(record, field.name) for record in records.get(field.on, [problem])]
            yield json.dumps([field.name, values], default=_plain)
    if {rules.BINDINGS, rules.PREFERENCES} & {*rules_of(problem)}:  # Then names are no mere labels.
        bindings, vehicles = Bindings(problem), first_vehicles(problem)
        yield from (bindings.permits(vehicles), bindings.misses(vehicles))
    if any(problem.after):
        yield json.dumps(Relations(problem).predecessors)


def _decisive(version: int, apart: tuple[str, ...]) -> tuple[list[Field], list[Field]]:
    """Return a version's fields of the problem and of its vehicle types, but for those `apart`."""
    fields = [f for f in FIELDS if f.since == version and not f.is_label and f.name not in apart]
    of_problem = [field for field in fields if field.on not in (Owner.VEHICLE, Owner.BREAK)]
    return of_problem, [field for field in fields if field.on is Owner.VEHICLE]


def _values(record: object, fields: Iterable[Field]) -> list[Any]:
    return [getattr(record, field.name) for field in fields]


def _plain(value: Any) -> Any:
    if isinstance(value, Period):
        own = b"" if value.durations is None else np.ascontiguousarray(value.durations, "<f8").data
        return [value.start, value.end, value.factor, hashlib.sha256(own).hexdigest()]
    return sorted(value) if isinstance(value, set | frozenset) else np.asarray(value).tolist()
