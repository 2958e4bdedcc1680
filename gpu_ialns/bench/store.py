"""The file in which a suite keeps its runs, so that it can resume and be compared.

It is JSON Lines: a header with the settings, then one line a run, added as the run ends. A line's
`reference` may be absent, and is null where the instance has none.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

from gpu_ialns.bench.runs import Point, Run
from gpu_ialns.bench.sets.instances import Reference
from gpu_ialns.formats.atomic import write_atomically
from gpu_ialns.model import InputError

FILE_NAME = "runs.jsonl"
FORMAT = "gpu-ialns-runs"
VERSION = 1


class Key(NamedTuple):
    instance: str
    git_blob_sha1: str  # so that an edited instance is run again
    contender: str
    seed: int


@dataclass
class RunsFile:
    """What a file of runs holds."""

    settings: dict[str, Any] = field(default_factory=dict)
    runs: dict[Key, Run] = field(default_factory=dict)
    references: dict[str, Reference | None] = field(default_factory=dict)  # by the instance's hash
    is_torn: bool = False  # Its last line was cut short, and is left out.


class Store:
    """The runs made with one set of settings. A file made with others is refused."""

    def __init__(self, path: Path, settings: Mapping[str, Any]) -> None:
        self.path = path
        self.header = {"format": FORMAT, "version": VERSION, "settings": settings}
        self.runs: dict[Key, Run] = {}
        if path.exists():
            stored = read_runs(path)
            if changes := differences(stored.settings, json.loads(json.dumps(settings))):
                listed = "; ".join(f"{name} was {old}, is {new}" for name, old, new in changes)
                raise InputError(
                    f"{path} holds runs with other settings ({listed}). Choose another --output-dir"
                )
            if stored.is_torn:  # That run is made again.
                write_atomically(path, path.read_bytes().rpartition(b"\n")[0] + b"\n")
            self.runs = stored.runs

    def add(self, key: Key, run: Run, reference: Reference | None) -> None:
        # The header waits for the first run, so that refused settings do not claim the file.
        if not self.path.exists():
            write_atomically(self.path, json.dumps(self.header) + "\n")
        line = key._asdict() | asdict(run) | {"reference": reference and asdict(reference)}
        with self.path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(line) + "\n")
        self.runs[key] = run


def read_runs(path: Path) -> RunsFile:
    """Return what a file holds, and leave it as it is: a suite may still be adding to it."""
    try:
        whole, _, torn = path.read_bytes().rpartition(b"\n")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    found = RunsFile(is_torn=bool(torn))
    for number, line in enumerate(whole.split(b"\n"), 1):
        try:
            if number == 1:
                found.settings = _settings(json.loads(line), path)
            else:
                _add_line(json.loads(line), found)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            raise InputError(
                f"{path}, line {number}: damaged, or not a file of benchmark runs"
            ) from None
    return found


def differences(one: Mapping[str, Any], other: Mapping[str, Any]) -> list[tuple[str, Any, Any]]:
    """Return each setting that differs, with its two values."""
    return [
        (name, one.get(name, "unset"), other.get(name, "unset"))
        for name in {**one, **other}
        if one.get(name) != other.get(name)
    ]


def _settings(header: dict[str, Any], path: Path) -> dict[str, Any]:
    if header["format"] != FORMAT:
        raise ValueError(header["format"])
    if header["version"] > VERSION:
        raise InputError(
            f"{path}: version {header['version']} of the format is newer than this "
            f"program reads ({VERSION}). Upgrade gpu-ialns"
        )
    return {**header["settings"]}


def _add_line(line: dict[str, Any], found: RunsFile) -> None:
    names = (str(line[name]) for name in ("instance", "git_blob_sha1", "contender"))
    key = Key._make([*names, int(line["seed"])])
    value = _finite(line["value"]) if line["feasible"] else float(line["value"])
    found.runs[key] = Run(
        key.seed,
        bool(line["feasible"]),
        value,
        int(line["vehicles"]),
        _finite(line["seconds"]),
        tuple(Point(float(t), float(value), int(k)) for t, value, k in line["history"]),
    )
    if "reference" in line:
        found.references[key.git_blob_sha1] = _reference(line["reference"])


def _reference(stored: dict[str, Any] | None) -> Reference | None:
    if stored is None:
        return None
    vehicles = None if stored["vehicles"] is None else int(stored["vehicles"])
    return Reference(_finite(stored["value"]), _finite(stored["tolerance"]), vehicles)


def _finite(figure: Any) -> float:
    if not isfinite(number := float(figure)):
        raise ValueError(figure)
    return number
