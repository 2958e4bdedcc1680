"""Running every contender on every instance, and keeping each run as it ends."""

import hashlib
import json
import platform
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from itertools import product
from pathlib import Path
from typing import Any

from gpu_ialns.bench.peers.running import PEERS, require_modelled
from gpu_ialns.bench.runs import Contender, Job, Run
from gpu_ialns.bench.sets.instances import Instance, Reference, reference_of
from gpu_ialns.bench.solvers import Keep, execute, execute_side_by_side
from gpu_ialns.bench.store import FILE_NAME, Key, Store
from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.formats.plans.writing import write
from gpu_ialns.model import EngineError, InputError, Plan, Rounding
from gpu_ialns.planning.tasks.pool import Task, run_tasks
from gpu_ialns.search.settings import DEFAULT_SECONDS

# Side by side, a contender's turn has this many instances for each core. That is enough to spread
# the cost of starting its processes, and few enough to hold in memory.
TURN_PER_CORE = 50

Jobs = Iterable[tuple[Key, Job]]


@dataclass(frozen=True)
class Suite:
    """The runs to make: every contender on every instance, with every seed."""

    instances: Sequence[Instance]
    contenders: Sequence[Contender]
    seeds: Sequence[int]
    objective: str = "cost"
    rounding: Rounding | None = None  # as the user asked; each instance has the one in use
    ray: str | None = None  # the cluster on which each run is a task
    side_by_side: int | None = None  # how many runs are made at once, each on one core

    def settings(self) -> dict[str, Any]:
        """Return all that must be equal for two runs to belong in one table."""
        here = f"{platform.machine()}, {usable_cores()} cores"
        settings = {
            "objective": self.objective,
            "round": self.rounding,
            "machine": here if self.ray is None else "a Ray cluster",
            "side by side": self.side_by_side,
        }
        for contender in self.contenders:
            described = {"version": _version(contender.solver), **contender.options}
            settings |= {f"{contender.name} {name}": value for name, value in described.items()}
        return {name: value for name, value in settings.items() if value is not None}

    def default_folder(self) -> Path:
        """Return a folder named after settings and instances, so that a command finds it again."""
        identity = [self.settings(), [instance.git_blob_sha1 for instance in self.instances]]
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
        return Path("bench-results", digest[:8])


@dataclass(frozen=True)
class Entry:
    """One contender's runs on one instance."""

    instance: Instance
    reference: Reference | None
    contender: str
    runs: Sequence[Run]


def choose_contenders(
    options: Mapping[str, Any], against: str | None, peer_time_limit: float | None
) -> list[Contender]:
    """Return our search with these options, and the peer on as many cores."""
    options = {name: value for name, value in options.items() if value is not None}
    if "iterations" not in options:
        options.setdefault("time_limit", DEFAULT_SECONDS)
    ours = Contender("gpu-ialns", "gpu-ialns", options)
    if against is None:
        if peer_time_limit is not None:
            raise InputError("--peer-time-limit needs --against")
        return [ours]
    title, package = PEERS[against].title, PEERS[against].package
    if _version(package) is None:
        raise InputError(f"{title} is not installed. Run: pip install 'gpu-ialns[{against}]'")
    time_limit = options.get("time_limit") if peer_time_limit is None else peer_time_limit
    if time_limit is None:
        raise InputError("With --iterations, say how long the peer runs: --peer-time-limit")
    if not 0 < time_limit < float("inf"):
        raise InputError(f"The peer's time limit must be a positive number, not {time_limit}")
    cores = options.get("threads") or usable_cores()
    return [ours, Contender(against, package, {"time_limit": time_limit, "cores": cores})]


def for_one_core(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return our search's options for runs that have one core each."""
    backend = options.get("backend", "auto")
    if backend not in ("auto", "cpu", "serial"):
        raise InputError(f"--one-core-each cannot hold --backend {backend} to one core")
    return {**options, "backend": "cpu" if backend == "auto" else backend, "threads": 1}


def plan_path(folder: Path, instance: str, contender: str, seed: int) -> Path:
    return folder / "plans" / f"{instance}-{contender}-seed{seed}.sol"


def run_suite(
    suite: Suite, folder: Path, notes: Callable[[str], None] = lambda _: None
) -> list[Entry]:
    """Make the runs that `folder` does not hold yet, and return all that the suite asks for."""
    # Every file is read before the first run, so that a bad one cannot end a suite hours in.
    references = {instance.name: _examine(instance, suite) for instance in suite.instances}
    try:
        (folder / "plans").mkdir(parents=True, exist_ok=True)
        store = Store(folder / FILE_NAME, suite.settings())
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None

    # Contenders take turns, so a change in the machine's speed touches them alike.
    turns = [(contender, seed) for seed in suite.seeds for contender in suite.contenders]
    wanted = [_key(instance, *turn) for instance in suite.instances for turn in turns]
    done = sum(key in store.runs for key in wanted)
    if done:
        notes(f"Resuming: {done} of {len(wanted)} runs are already in {store.path}")

    def jobs(instances: Sequence[Instance] = suite.instances) -> Jobs:
        for instance in instances:
            if pending := [turn for turn in turns if _key(instance, *turn) not in store.runs]:
                problem = instance.read()
                for contender, seed in pending:
                    job = Job(problem, contender, suite.objective, seed, instance.path)
                    yield _key(instance, contender, seed), job

    def keep(key: Key, job: Job, run: Run, plan: Plan) -> None:
        nonlocal done
        write(plan_path(folder, key.instance, key.contender, key.seed), job.problem, plan)
        store.add(key, run, references[key.instance])
        done += 1
        subject = f"{key.instance}, {key.contender}, seed {key.seed}"
        found = f"{run.value:.2f}, {run.vehicles} vehicles" if run.feasible else "no feasible plan"
        notes(f"[{done}/{len(wanted)}] {subject}: {found}, {run.seconds:.2f} s")

    if suite.side_by_side:
        _run_side_by_side(suite, suite.side_by_side, jobs, keep)
    elif suite.ray is None:
        for key, job in jobs():
            keep(key, job, *execute(job))
    elif done < len(wanted):
        _run_on_ray(suite.ray, suite.contenders[0].options, jobs(), keep)

    return [
        Entry(i, references[i.name], c.name, [store.runs[_key(i, c, s)] for s in suite.seeds])
        for i in suite.instances
        for c in suite.contenders
    ]


def _examine(instance: Instance, suite: Suite) -> Reference | None:
    """Return an instance's reference, once it is known that every contender can solve it."""
    problem = instance.read()
    for contender in suite.contenders:
        if contender.solver != "gpu-ialns":
            require_modelled(Job(problem, contender, suite.objective, 0, instance.path))
    return reference_of(instance, problem, suite.objective)


def _run_side_by_side(
    suite: Suite, cores: int, jobs: Callable[[Sequence[Instance]], Jobs], keep: Keep
) -> None:
    size = TURN_PER_CORE * cores
    for first in range(0, len(suite.instances), size):
        pending = list(jobs(suite.instances[first : first + size]))
        for seed, contender in product(suite.seeds, suite.contenders):
            turn = [(k, job) for k, job in pending if (k.seed, job.contender) == (seed, contender)]
            if turn:
                execute_side_by_side(dict(turn), cores, keep)


def _run_on_ray(address: str, ours: Mapping[str, Any], jobs: Jobs, keep: Keep) -> None:
    """Run each job as a task. All reserve what ours needs, so that the peer has the same."""
    from gpu_ialns.planning.tasks.cluster import ray_pool

    tasks = (Task((key, job), partial(execute, job), ours["threads"]) for key, job in jobs)
    with ray_pool(address, ours.get("backend", "auto")) as pool:
        for (key, job), ended in run_tasks(pool, tasks):
            if isinstance(ended, InputError | EngineError):
                raise ended
            keep(key, job, *ended)


def _key(instance: Instance, contender: Contender, seed: int) -> Key:
    return Key(instance.name, instance.git_blob_sha1, contender.name, seed)


def _version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None
