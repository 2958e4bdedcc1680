"""A run's state on disk: a NumPy .npz archive of plain arrays, read without pickle."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, fields, is_dataclass, replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from gpu_ialns.formats.atomic import check_writable, write_atomically
from gpu_ialns.model import InputError, Problem, Progress, Rows
from gpu_ialns.model.parameters import Parameters
from gpu_ialns.packing.layout import fields_of
from gpu_ialns.packing.links import PackedRoute, to_routes
from gpu_ialns.packing.ranks import best_first
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import regrouped
from gpu_ialns.search.balance import Unbalanced
from gpu_ialns.search.budget import Budget
from gpu_ialns.search.fingerprint import fingerprint
from gpu_ialns.search.migration import migrated
from gpu_ialns.search.population.population import Population
from gpu_ialns.search.run import Run, State
from gpu_ialns.search.settings import Settings
from gpu_ialns.search.tuning import Tuning

FORMAT, VERSION = "gpu-ialns-checkpoint", 3
INTERVAL = 10.0  # seconds between saves, at least
WORK_SHARE = 0.02  # the most of the run that saving may take
# The settings that shape the search. The others say where it runs, and may change.
KEPT = ("time_limit", "iterations", "chains", "seed", "preset", "objective", "destroy", "repair")


class Saver:
    """A checkpoint's writer. A failure, such as a full disk, is noted and the search goes on."""

    def __init__(
        self, path: Path, rows: Rows, run: tuple[Problem, Settings], unbalanced: Unbalanced | None
    ) -> None:
        check_writable(path)
        self.path, self.rows, self.failure, self._due = path, rows, "", 0.0
        problem, settings = run
        about = {"format": FORMAT, "version": VERSION, "problem": fingerprint(problem)}
        about |= {"uneven": unbalanced, "parameters": vars(settings.parameters)}
        self._about = about | {key: getattr(settings, key) for key in KEPT}

    def is_due(self) -> bool:
        return perf_counter() >= self._due

    def save(self, run: Run) -> None:
        state = run.state()
        if run.failed:
            return
        arrays = fields_of(state.teams) | {"seconds": np.array(state.seconds)}
        arrays |= _flatten(state.population, "population") | _flatten(state.budget, "budget")
        arrays["history"] = np.array([astuple(point) for point in state.history], float)
        self.write(arrays, chains=state.teams["chains"].size)

    def write(self, arrays: dict[str, Any], **settings: int) -> None:
        """Write a search's arrays, with the settings that it has chosen itself."""
        began, data = perf_counter(), io.BytesIO()
        about = np.array(json.dumps(self._about | settings, default=int))
        np.savez(data, allow_pickle=False, about=about, rows=self.rows, **arrays)
        try:
            write_atomically(self.path, data.getvalue())
            self.failure = ""
        except InputError as error:
            self.failure = f"The checkpoint was not saved: {error}"
        self._due = perf_counter() + max(INTERVAL, (perf_counter() - began) / WORK_SHARE)


class Checkpoint:
    """A checkpoint that has been read, and found to be of this problem."""

    def __init__(self, path: Path, problem: Problem) -> None:
        self.path = path
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
                self._arrays = dict(archive)
            self._about = json.loads(self._arrays["about"].item())
            figures = self._about.get("uneven")
            self.unbalanced = None if figures is None else Unbalanced(*figures)
            name, version = self._about["format"], self._about["version"]
        except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        except _DAMAGE:
            raise self._damaged() from None
        is_whole = {*KEPT, "problem"} <= self._about.keys() and "rows" in self._arrays
        if name != FORMAT or not is_whole:
            raise self._damaged()
        if version not in range(1, VERSION + 1):
            raise InputError(f"{path}: checkpoint version {version} needs a newer gpu-ialns")
        if self._about["problem"] != fingerprint(problem):
            what = "this checkpoint is of another problem, or was read otherwise"
            raise InputError(f"{path}: {what}")
        try:
            self._parameters = Parameters(**self._about.get("parameters", {}))
        except _DAMAGE:
            raise self._damaged() from None
        self.rows = self._arrays["rows"]
        if not np.array_equal(np.sort(self.rows), problem.customers):
            raise self._damaged()

    def settings(self, given: dict[str, Any]) -> Settings:
        """Return the saved settings. Those `given` must agree, but may set a new budget."""
        kept = {name: self._about[name] for name in KEPT}
        kept["parameters"] = self._parameters
        if given.keys() & {"time_limit", "iterations"}:
            kept |= {"time_limit": None, "iterations": None}
        settings, saved = Settings(**kept | given), Settings(**kept)
        before, after = (vars(each) | vars(each.parameters) for each in (saved, settings))
        for name in (*KEPT[2:], *vars(saved.parameters)):
            if (was := before[name]) != (now := after[name]):
                raise InputError(f"{self.path}: the saved run has {name} {was}, not {now}")
        return settings

    def state(self, tables: Tables, settings: Settings, tuning: Tuning, has_teams: bool) -> State:
        """Return the saved state, in teams of one unless the engine that goes on `has_teams`."""
        arrays, population = self._arrays, Population.new(tables, tuning)
        try:
            blank = _flatten(population, "population")
            arrays = migrated(arrays, self._about["version"], tables, blank)
            count, size = arrays["chains.key"].shape
            teams = np.zeros(count, tables.team_dtype(size))
            for name, field in fields_of(teams).items():
                field[...] = arrays[name]
            teams = teams if has_teams or size == 1 else regrouped(tables, teams, size=1)
            population = _filled(population, "population", arrays)
            # The engine here may be far slower, so the saved timings are left behind.
            budget = Budget(arrays["budget.done"].item(), arrays["budget.round_end"].item())
            state = State(teams, population, budget, seconds=float(arrays["seconds"]))
            kinds: Any = [field.type for field in fields(Progress)]
            for row in arrays["history"].tolist():
                state.history.append(Progress(*(k(v) for k, v in zip(kinds, row, strict=True))))
        except _DAMAGE:
            raise self._damaged() from None
        if settings.iterations is not None:  # A new budget may end before the round does.
            state.budget.round_end = min(state.budget.round_end, settings.iterations)
        return state

    def best_routes(self, tables: Tables, settings: Settings, tuning: Tuning) -> list[PackedRoute]:
        teams = self.state(tables, settings, tuning, has_teams=True).teams
        return to_routes(tables, teams["best"][best_first(teams)[0]])

    @contextmanager
    def reading(self, name: str) -> Iterator[np.ndarray]:
        """Yield one array. If it cannot be used, the checkpoint is said to be damaged."""
        try:
            yield self._arrays[name]
        except _DAMAGE:
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError(f"{self.path}: this is not a gpu-ialns checkpoint, or it is damaged")


# The archive's checksums turn any changed byte into one of these.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError),
    *(AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError),
)


def _flatten(value: Any, name: str) -> dict[str, np.ndarray]:
    """Return the arrays and numbers in nested dataclasses, by their dotted names."""
    if not is_dataclass(value):
        return {name: np.asarray(value)}
    parts = (_flatten(part, f"{name}.{field}") for field, part in _stored(value))
    return {key: array for part in parts for key, array in part.items()}


def _filled(blank: Any, name: str, arrays: dict[str, np.ndarray]) -> Any:
    """Return the inverse of `_flatten`, in the shape and with the types of `blank`."""
    kind: Any = type(blank)
    if not is_dataclass(kind):
        return arrays[name] if kind is np.ndarray else kind(arrays[name].item())
    return replace(blank, **{f: _filled(v, f"{name}.{f}", arrays) for f, v in _stored(blank)})


def _stored(state: Any) -> list[tuple[str, Any]]:
    return [(name, part) for name, part in vars(state).items() if not isinstance(part, Tuning)]
