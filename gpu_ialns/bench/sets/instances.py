"""Finding the instances of a suite, and the reference that each is measured against."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from pathlib import Path

from gpu_ialns.bench.sets import published, time_dependent
from gpu_ialns.bench.sets.fetch import downloads
from gpu_ialns.bench.sets.published import LATER_SETS, PRICED_SETS, SETS, Published, git_blob_sha1
from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.judge.check import check
from gpu_ialns.model import FIELDS, InputError, Kind, Plan, Problem, Rounding
from gpu_ialns.model.usage import uses
from gpu_ialns.roads.cache import cache_folder

# What counts as an instance inside a folder. A file named outright may be of any format.
SUFFIXES = (".txt", ".vrp", ".vrpspd", ".vrpspdtw", ".vrpsdptw", ".pdptw", ".sd", ".cri")
FLOAT_NOISE = 1e-9  # The same routes, summed in another order, may differ by this share.


@dataclass(frozen=True)
class Reference:
    """The best known plan's figures under one objective."""

    value: float  # its cost under the objective `cost`, else its distance
    tolerance: float  # half the last published digit: values this close are the same
    vehicles: int | None = None  # given only where vehicles rank first

    def gap(self, value: float) -> float:
        """Return by how many percent a value is over the reference."""
        if abs(value - self.value) <= self.tolerance + FLOAT_NOISE * self.value:
            return 0.0
        return 100 * (value / self.value - 1) if self.value else nan

    def excess(self, value: float, vehicles: int) -> tuple[int, float]:
        """Return the extra vehicles and the gap, which are below (0, 0) for a better plan."""
        return 0 if self.vehicles is None else vehicles - self.vehicles, self.gap(value)


@dataclass(frozen=True)
class Instance:
    path: Path
    git_blob_sha1: str
    rounding: Rounding | None
    published: Published | None  # None if it is unknown, or its figures are for another rounding

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> Problem:
        return read(self.path, rounding=self.rounding)


def value_of(plan: Plan, objective: str) -> float:
    """Return the figure that gaps are taken of."""
    return plan.cost if objective == "cost" else plan.distance


def find_instances(targets: Sequence[str], rounding: Rounding | None = None) -> list[Instance]:
    """Return the instances of named sets, of folders, and of single files."""
    found: dict[str, Instance] = {}
    for target in targets:
        for path in _files(target):
            instance = instance_at(path, rounding)
            twin = found.setdefault(instance.name, instance)
            if twin.git_blob_sha1 != instance.git_blob_sha1:
                raise InputError(f"{twin.path} and {path} would share the name {instance.name}")
    return list(found.values())


def reference_of(instance: Instance, problem: Problem, objective: str) -> Reference | None:
    """Return the published figure if there is one, or else that of a plan beside the instance."""
    if instance.published and (
        found := _from_figures(instance.published, objective, _cost_is_distance(problem))
    ):
        return found
    if cost := time_dependent.listed_cost(instance.path):
        return Reference(cost, 0.0) if objective == "cost" else None

    beside = instance.path.with_suffix(".sol"), instance.path.with_name(f"{instance.name}_sol.json")
    if (path := next(filter(Path.is_file, beside), None)) is None:
        return None
    stored = read_plan(path, problem)
    plan = check(problem, stored.routes, stored.vehicles)
    if path.suffix == ".json" and plan.unserved and not plan.violations:
        return None  # This is VROOM's answer, and its cost is for fewer tasks.
    if not plan.feasible:
        raise InputError(
            f"{path}: not feasible, so it is no reference. `gpu-ialns check` says why; "
            "it may need another --round"
        )
    vehicles = plan.vehicles if objective == "vehicles" else None
    return Reference(value_of(plan, objective), 0.0, vehicles)


def published_reference(sha1: str, rounding: Rounding | None, objective: str) -> Reference | None:
    """Return the published figure for the instance with this hash, without its file."""
    known = _published_as(sha1, rounding)
    return _from_figures(known, objective, known.set not in PRICED_SETS) if known else None


def set_folder(name: str) -> Path:
    places = [cache_folder() / name]
    if root := os.environ.get("GPU_IALNS_BENCHMARKS"):
        places.insert(0, Path(root, name))
    for place in places:
        if place.is_dir():
            return place
    advice = f"Run `gpu-ialns fetch {name}`" if name in downloads() else "Put its files there"
    raise InputError(f"The set {name} is not in {' or '.join(map(str, places))}. {advice}")


def _files(target: str) -> list[Path]:
    is_path = target not in SETS or (target in LATER_SETS and Path(target).exists())
    path = Path(target) if is_path else set_folder(target)
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{target}: no such file or folder, nor one of the sets {', '.join(SETS)}")
    files = [file for file in path.glob("*") if file.is_file() and _is_instance(file)]
    if not files:
        raise InputError(f"{path}: no file here ends in {', '.join(SUFFIXES)}")
    # With numbers padded, 200_1 comes before 1000_1.
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(9), file.name))


def _is_instance(file: Path) -> bool:
    return file.suffix.lower() in SUFFIXES or time_dependent.is_instance(file)


def instance_at(path: Path, rounding: Rounding | None = None) -> Instance:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    try:
        sha1 = git_blob_sha1(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    known = _published_as(sha1, rounding)
    return Instance(path, sha1, known.rounding if known else rounding, known)


def _published_as(sha1: str, rounding: Rounding | None) -> Published | None:
    # A file is known by its content, so that an edited copy does not inherit the reference.
    known = next((p for p in published.published_instances() if p.git_blob_sha1 == sha1), None)
    return known if known and rounding in (None, known.rounding) else None


def _from_figures(known: Published, objective: str, cost_is_distance: bool) -> Reference | None:
    figures, tolerance = known.figures, known.figures.get("precision", 0) / 2
    if objective == "vehicles":
        if "record_vehicles" in figures:
            return Reference(figures["record_distance"], tolerance, int(figures["record_vehicles"]))
    elif "cost" in figures and (objective == "cost" or cost_is_distance):
        return Reference(figures["cost"], tolerance)
    return None


def _cost_is_distance(problem: Problem) -> bool:
    return not any(uses(problem, f) for f in FIELDS if f.kind in (Kind.COST, Kind.HOURLY_COST))
