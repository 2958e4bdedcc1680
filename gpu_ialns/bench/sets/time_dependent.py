"""The time-dependent instances as they are published: JSON files, beside one list of solutions."""

import json
from math import inf
from pathlib import Path

from gpu_ialns.model import InputError

SOLUTIONS = "solutions.json"


def is_instance(file: Path) -> bool:
    """Return whether a file is one. Other JSON files in a folder are mostly plans."""
    try:
        return file.suffix.lower() == ".json" and b'"cluster_speeds"' in file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None


def listed_cost(instance: Path) -> float | None:
    """Return the lowest cost that the list beside an instance gives for it."""
    path = instance.with_name(SOLUTIONS)
    if not (path.is_file() and is_instance(instance)):
        return None
    try:
        solutions = json.loads(path.read_bytes())
        costs = [each["value"] for each in solutions if each["instance_name"] == instance.stem]
        if all(0 < cost < inf for cost in costs):
            return min(map(float, costs), default=None)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        pass
    raise InputError(f"{path}: must list solutions, each with an instance_name and a value above 0")
