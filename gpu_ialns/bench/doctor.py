"""What is installed, which engines work here, and what would make the others work."""

import platform
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from typing import TypeVar

from gpu_ialns.bench.generate import generate
from gpu_ialns.engines.choice import jax_platform
from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.engines.cuda.driver import NoCudaError, driver_version
from gpu_ialns.engines.cuda.gpu import Gpu, count_gpus
from gpu_ialns.engines.direct_cpu import supported_widths
from gpu_ialns.model import EngineError, Result
from gpu_ialns.search.solve import solve

PACKAGES = ("gpu-ialns", "numpy", "jax", "jaxlib", "cupy-cuda12x", "cupy-cuda13x")
FEATURE_PACKAGES = ("highspy", "openpyxl", "python-calamine")  # Each serves one feature only.
EXTRAS = ("pyvrp", "ray")  # Each is the name of its package too.
VECTORS = {16: "AVX-512", 8: "AVX2", 4: "NEON or SSE2"}

T = TypeVar("T")


@dataclass(frozen=True)
class EngineState:
    state: str  # "ok"; "absent", for want of a GPU or CuPy; or "failed"
    detail: str


@dataclass(frozen=True)
class Examination:
    versions: dict[str, str]
    cores: int
    vector_lanes: int | None  # None without the compiled kernel
    gpus: list[str]  # those that the cuda engine can use
    jax_platform: str | None
    engines: dict[str, EngineState]
    auto: str | None  # the engine that `auto` takes
    install: dict[str, str]  # the command for each missing package or extra

    def lines(self) -> list[str]:
        lanes = self.vector_lanes
        vectors = f"{lanes} lanes ({VECTORS[lanes]})" if lanes else "no compiled kernel"
        sections = {
            "Versions": self.versions,
            "Devices": {"CPU": f"{platform.machine()}, {self.cores} usable cores, {vectors}"}
            | {f"GPU {number}": gpu for number, gpu in enumerate(self.gpus)}
            | {"JAX runs on": self.jax_platform or "nothing"},
            "Engines": {name: f"{e.state}: {e.detail}" for name, e in self.engines.items()}
            | {"auto": f"takes {self.auto}" if self.auto else "has no engine to take"},
            "Optional, and not installed": self.install,
        }
        lines = []
        for title, facts in sections.items():
            if facts:
                lines += ["", title, *(f"  {name:<17}{fact}" for name, fact in facts.items())]
        return lines[1:]


def examine(device: int = 0) -> Examination:
    accelerator = _or_none(jax_platform)  # Once JAX is loaded, the cpu engine is tried through it.
    versions, engines = installed_versions(), _try_engines(device)
    order = ("cuda", "cpu", "jax") if accelerator == "cpu" else ("cuda", "jax", "cpu")
    return Examination(
        versions=versions,
        cores=usable_cores(),
        vector_lanes=_or_none(lambda: supported_widths()[-1]),
        gpus=_or_none(describe_gpus) or [],
        jax_platform=accelerator,
        engines=engines,
        auto=next((name for name in order if engines[name].state == "ok"), None),
        install={x: f"pip install {x}" for x in FEATURE_PACKAGES if x not in versions}
        | {x: f"pip install 'gpu-ialns[{x}]'" for x in EXTRAS if x not in versions},
    )


def describe_gpus() -> list[str]:
    """Return at least one line, or raise an EngineError that says why there is no GPU."""
    return [Gpu(number).describe() for number in range(count_gpus())]


def installed_versions() -> dict[str, str]:
    versions = {"Python": platform.python_version()}
    for package in PACKAGES + FEATURE_PACKAGES + EXTRAS:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    if driver := driver_version():
        versions["NVIDIA driver"] = "for CUDA {}.{}".format(*driver)
    return versions


def _try_engines(device: int) -> dict[str, EngineState]:
    """Return each engine's state. By the paper's method, all must end where `serial` does."""
    problem = generate(20, seed=0)

    def search(backend: str) -> Result:
        gpu = device if backend == "cuda" else 0
        return solve(problem, backend=backend, preset="paper", chains=2, iterations=30, device=gpu)

    expected = search("serial")
    states = {}
    for backend in ("cuda", "cpu", "jax"):
        try:
            found = search(backend)
        except EngineError as error:
            cause = error.__cause__ or error
            absent = isinstance(cause, NoCudaError)
            states[backend] = EngineState("absent" if absent else "failed", str(cause))
            continue
        if (found.plan, found.operators) == (expected.plan, expected.operators):
            states[backend] = EngineState("ok", "a short search ended as the serial engine's did")
        else:
            states[backend] = EngineState("failed", "a short search differed from the serial one")
    states["serial"] = (
        EngineState("ok", "the judge passed the plan of a short search")
        if expected.feasible
        else EngineState("failed", "the judge refused the plan of a short search")
    )
    return states


def _or_none(ask: Callable[[], T]) -> T | None:
    """Return the answer, or None if an engine fails, whose own line then gives the reason."""
    try:
        return ask()
    except EngineError:
        return None
