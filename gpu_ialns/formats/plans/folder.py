"""A folder with the plans of several problem files, each under a name of its own."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from gpu_ialns.formats.atomic import make_folder
from gpu_ialns.formats.plans.writing import SUFFIXES
from gpu_ialns.model.errors import InputError


def plan_paths(files: Sequence[Path], folder: Path, formats: Sequence[str]) -> list[list[Path]]:
    """Make the folder, and say where each file's plan goes in each format."""
    suffixes = dict.fromkeys(f".{name.lower().lstrip('.')}" for name in formats)
    for suffix in suffixes:
        if suffix not in SUFFIXES:
            known = ", ".join(known[1:] for known in SUFFIXES)
            raise InputError(f"format: {suffix[1:]!r} is not one of {known}")
    make_folder(folder)
    names = distinct([file.stem for file in files])
    return [[folder / f"{name}{suffix}" for suffix in suffixes] for name in names]


def distinct(names: Sequence[str]) -> list[str]:
    """Repeats become name-2, name-3 and so on. Case is ignored, as some file systems do."""
    taken = {name.casefold() for name in names}
    chosen: dict[str, str] = {}
    for name in names:
        if name.casefold() in chosen:
            numbered = (f"{name}-{number}" for number in count(2))
            name = next(free for free in numbered if free.casefold() not in taken)
            taken.add(name.casefold())
        chosen[name.casefold()] = name
    return list(chosen.values())
