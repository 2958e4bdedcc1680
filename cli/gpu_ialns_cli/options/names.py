"""Vehicles and drivers in a flag that is written NAME,NAME."""

from collections.abc import Collection, Iterable

from gpu_ialns.model import Problem
from gpu_ialns.model.roster import is_vehicle_name


def names_in(flags: Iterable[str], problem: Problem, labels: Collection[str]) -> list[str]:
    """Return the names, which commas part unless the whole is one name, such as `Smith, J`."""
    parted = (
        [text] if is_vehicle_name(text, problem, labels) else text.split(",") for text in flags
    )
    return [name.strip() for names in parted for name in names if name.strip()]
