"""Vehicles and drivers in a flag that is written NAME,NAME."""

from collections.abc import Collection, Iterable

from gpu_ialns.model import Problem
from gpu_ialns.model.bindings import name_key


def names_in(flags: Iterable[str], problem: Problem, labels: Collection[str]) -> list[str]:
    """Return the names, which commas part unless the whole is one name, such as `Smith, J`."""
    parted = ([text] if is_known(text, problem, labels) else text.split(",") for text in flags)
    return [name.strip() for names in parted for name in names if name.strip()]


def is_known(name: str, problem: Problem, labels: Collection[str]) -> bool:
    """Return whether it is the name of a vehicle type or a driver, or one of a plan's labels."""
    own = (each for kind in problem.fleet for each in (kind.name, *kind.drivers))
    return name_key(name) in map(name_key, (*own, *labels))
