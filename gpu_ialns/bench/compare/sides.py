"""The sides of a comparison. Each is one solver's runs in one file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gpu_ialns.bench.runs import Run
from gpu_ialns.bench.sets.instances import Reference, published_reference
from gpu_ialns.bench.store import FILE_NAME, RunsFile, read_runs
from gpu_ialns.model import InputError
from gpu_ialns.model.wording import counted, first_few

SUITE_SETTINGS = ("objective", "round", "machine", "side by side")
# Under other values of these, a run's value measures something else.
MUST_AGREE = {"objective": "cost", "round": "the default"}


@dataclass
class Sample:
    """One solver's runs on one instance."""

    name: str
    reference: Reference | None
    runs: dict[int, Run] = field(default_factory=dict)  # by seed

    @property
    def feasible(self) -> list[Run]:
        return [run for run in self.runs.values() if run.feasible]


@dataclass
class Side:
    label: str  # what tells it from the other sides
    path: Path
    solver: str
    settings: Mapping[str, Any]  # the suite's and this solver's
    samples: dict[str, Sample]  # by the hash of the instance's file
    notes: list[str]

    @property
    def objective(self) -> str:
        return str(self.settings.get("objective", "cost"))

    @property
    def time_limit(self) -> float | None:
        seconds = self.settings.get("time_limit")
        return seconds if isinstance(seconds, int | float) else None

    @property
    def budget(self) -> str:
        """Return what each run was allowed, in words."""
        settings = self.settings
        if "iterations" in settings:
            chains = f" × {settings['chains']} chains" if "chains" in settings else ""
            return f"{settings['iterations']} iterations{chains}"
        if self.time_limit is None:
            return "not recorded"
        on_machine = re.search(r"(\d+) cores", str(settings.get("machine")))
        cores = settings.get("threads") or settings.get("cores") or (on_machine and on_machine[1])
        on_cores = f" × {counted(int(str(cores)), 'core')}" if str(cores).isdecimal() else ""
        return f"{self.time_limit:g} s{on_cores}"


def read_sides(paths: Sequence[Path], solvers: Sequence[str] = ()) -> list[Side]:
    """Return the files' solvers in order, or only the named ones in the order of their names."""
    files = [path / FILE_NAME if path.is_dir() else path for path in paths]
    if len({file.resolve() for file in files}) < len(files):
        raise InputError("a file of runs is given twice")
    sides = [side for file in files for side in _sides_in(file)]
    present = list(dict.fromkeys(side.solver for side in sides))
    if missing := [name for name in solvers if name not in present]:
        raise InputError(f"--solver {missing[0]}: the runs are those of {', '.join(present)}")
    if solvers:
        sides = [side for name in dict.fromkeys(solvers) for side in sides if side.solver == name]
    if len(sides) < 2:
        raise InputError(
            f"there are only the runs of {sides[0].solver} in {sides[0].path}. "
            "Give another file or solver, or make the suite with --against"
        )
    for side in sides:
        _require_comparable(sides[0], side)
        if sum(other.solver == side.solver for other in sides) > 1:
            place = side.path.parent if side.path.name == FILE_NAME else side.path
            side.label = f"{side.solver} in {place}"
    return sides


def _require_comparable(first: Side, other: Side) -> None:
    for name, default in MUST_AGREE.items():
        one, another = (side.settings.get(name, default) for side in (first, other))
        if one != another:
            raise InputError(
                f"--{name} is {one} in {first.path} and {another} in {other.path}, "
                "so their values cannot be compared"
            )


def _sides_in(path: Path) -> Iterator[Side]:
    stored = read_runs(path)
    if not stored.runs:
        raise InputError(f"{path}: it holds no runs")
    solvers = dict.fromkeys(key.contender for key in stored.runs)
    # The header has the suite's own order, whichever run happened to end first.
    order = [name for setting in stored.settings if (name := setting.split(" ")[0]) in solvers]
    for solver in dict.fromkeys([*order, *solvers]):
        settings = {
            name.removeprefix(f"{solver} "): value
            for name, value in stored.settings.items()
            if name in SUITE_SETTINGS or name.startswith(f"{solver} ")
        }
        side = Side(solver, path, solver, settings, {}, [])
        _add_samples(side, stored)
        yield side


def _add_samples(side: Side, stored: RunsFile) -> None:
    """Group a side's runs by the content of their instance, and note all that is left out."""
    latest = {key.instance: key.git_blob_sha1 for key in stored.runs}
    edited, copies = set(), set()
    for key, run in stored.runs.items():
        sha1 = key.git_blob_sha1
        if key.contender != side.solver:
            continue
        if sha1 != latest[key.instance]:
            edited.add(key.instance)
            continue
        if sha1 not in side.samples:
            published = published_reference(sha1, side.settings.get("round"), side.objective)
            side.samples[sha1] = Sample(key.instance, stored.references.get(sha1, published))
        if side.samples[sha1].name != key.instance:
            copies.add(key.instance)
        side.samples[sha1].runs.setdefault(key.seed, run)
    remarks = {
        "Edited during the suite, so only the last version counts": edited,
        "Copies of another instance, so counted with it": copies,
    }
    side.notes += [f"{text}: {first_few(sorted(of))}" for text, of in remarks.items() if of]
    if stored.is_torn:
        side.notes.append(f"The last line of {side.path} is cut short, and is left out.")
