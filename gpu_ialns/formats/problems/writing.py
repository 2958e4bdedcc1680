"""Writing a problem in the format that a file's extension names."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from gpu_ialns.formats.atomic import write_atomically
from gpu_ialns.formats.problems import jd, solomon
from gpu_ialns.formats.problems.features import Feature, features_of
from gpu_ialns.formats.problems.orders.ties.writing import changed_ties
from gpu_ialns.formats.problems.orders.writing import write_orders
from gpu_ialns.formats.problems.problem_json import writing as problem_json
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.formats.problems.vrp import writing as vrp
from gpu_ialns.formats.text import FilePath, Notes
from gpu_ialns.model import InputError, Problem, rules


class _Target(NamedTuple):
    render: Callable[[Problem], str]
    holds: set[str] | None  # None for all


_LKH: set[str] = {Feature.MATRIX, Feature.ROUNDING, rules.MAX_WORK, Feature.ZERO_CUSTOMER}
_VRPLIB = _LKH | {
    *(Feature.DIMENSIONS, Feature.OPTIONAL, Feature.ALLOWED, Feature.DEPOTS, Feature.TYPES),
    *(rules.COSTS, rules.OPEN_ROUTES, rules.MAX_DISTANCE, rules.MAX_DURATION),
    *(rules.TRIPS, rules.RELEASES),
}
_JD: set[str] = {
    *(Feature.MATRIX, Feature.DURATIONS, Feature.ROUNDING, Feature.GEOGRAPHIC),
    *(Feature.OWN_IDS, Feature.ZERO_CUSTOMER, rules.COSTS),
}
_TARGETS = {
    ".json": _Target(problem_json.render, None),
    ".txt": _Target(solomon.render, {Feature.OWN_IDS}),
    ".vrp": _Target(vrp.render, _VRPLIB),
    ".vrpspd": _Target(partial(vrp.render, lkh=True), _LKH),
    ".vrpspdtw": _Target(partial(vrp.render, lkh=True), _LKH),
    ".pdptw": _Target(partial(vrp.render, lkh=True), _LKH | {rules.SHIPMENTS}),
    ".vrpsdptw": _Target(jd.render, _JD),
}
_SHEETS = (".csv", ".tsv", ".xlsx")


def write_problem(problem: Problem, path: FilePath, notes: Notes | None = None) -> None:
    """Write a problem, unless the format that the extension names cannot hold it.

    It is read back first, so a writer needs no copy of its reader's limits.
    """
    extension = Path(path).suffix.lower()
    with TemporaryDirectory() as folder:
        trial = Path(folder, f"problem{extension}")
        try:
            _write(problem, trial, extension)
            _read_back(trial, problem)
        except InputError as error:
            raise InputError(str(error).replace(str(trial), str(path))) from None
        write_atomically(path, trial.read_bytes())
    if notes and extension == ".vrpsdptw" and problem.coordinates is not None:
        notes(f"{path} holds the distances and times between the places, not their coordinates.")


def _read_back(path: Path, problem: Problem) -> None:
    try:
        copy = read(path)
    except InputError as error:
        first = str(error).partition("\n")[0].removeprefix(str(path)).lstrip(",: ")
        raise InputError(
            f"{path}: is not written, since it could not be read back: {first}"
        ) from None
    if changed := ", ".join(map(repr, changed_ties(problem, copy))):
        raise InputError(
            f"{path}: a {path.suffix} file cannot hold {changed} so that it reads back the same. "
            "A .json file holds it all."
        )


def _write(problem: Problem, path: Path, extension: str) -> None:
    if extension in _SHEETS:
        write_orders(problem, path)
        return
    if extension not in _TARGETS:
        known = ", ".join([*_TARGETS, *_SHEETS])
        raise InputError(f"{path}: the extension must name a problem format: {known}")
    render, holds = _TARGETS[extension]
    if lost := [feature for feature in features_of(problem) if holds and feature not in holds]:
        raise InputError(
            f"{path}: a {extension} file cannot hold {'; '.join(lost)}. A .json file holds it all."
        )
    if extension == ".vrpsdptw" and len(problem.ids) > jd.MAX_WRITTEN_PLACES:
        raise InputError(
            f"{path}: a {extension} file has a line for each pair of places, "
            f"so it is written for at most {jd.MAX_WRITTEN_PLACES:,}"
        )
    write_atomically(path, render(problem))
