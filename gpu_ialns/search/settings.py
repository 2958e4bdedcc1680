"""A search's settings, checked once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from numbers import Integral, Real
from typing import Self

from gpu_ialns.engines.choice import BACKENDS
from gpu_ialns.model import InputError, Progress
from gpu_ialns.model.errors import check_choice
from gpu_ialns.model.parameters import check_operators
from gpu_ialns.packing.presets import Method

Callback = Callable[[Progress], object] | None  # It stops a run by returning True.

DEFAULT_SECONDS = 10.0
MAX_CHAINS = 1 << 20


class AtMost(float):
    """A time limit that, like the default one, need not be spent in full."""


@dataclass(frozen=True, kw_only=True)
class Settings(Method):
    """The arguments of `solve` that shape the search."""

    time_limit: float | None = None
    iterations: int | None = None
    chains: int | None = None
    seed: int = 0
    backend: str = "auto"
    preset: str = ""  # By default it is the backend's own.
    threads: int | None = None
    device: int = 0
    ray: str | None = None
    trace: bool = False

    def __post_init__(self) -> None:
        if not self.preset:
            object.__setattr__(self, "preset", "paper" if self.backend == "serial" else "tuned")
        if self.time_limit is not None:
            if self.iterations is not None:
                raise InputError("give a time limit or a number of iterations, not both")
            if not (isinstance(self.time_limit, Real) and 0 < float(self.time_limit) < inf):
                raise InputError(f"time limit: {self.time_limit!r} is not a positive number")
        _check_whole("iterations", self.iterations, 0, 2**62)
        _check_whole("chains", self.chains, 1, MAX_CHAINS)
        _check_whole("seed", self.seed, 0, 2**63 - 1)
        _check_whole("threads", self.threads, 1, 4096)
        _check_whole("device", self.device, 0, 4096)
        if self.ray is not None and not (isinstance(self.ray, str) and self.ray):
            raise InputError(f"ray: {self.ray!r} is not local, auto or HOST:PORT")
        if self.ray and self.device:
            raise InputError("device: Ray uses every GPU it sees; set CUDA_VISIBLE_DEVICES instead")
        if not isinstance(self.trace, bool):
            raise InputError(f"trace: {self.trace!r} is not True or False")
        check_choice("backend", self.backend, BACKENDS)
        super().__post_init__()
        check_operators(self.parameters, self.destroy, self.repair)

    @property
    def seconds(self) -> float:
        """The time limit in force."""
        return inf if self.iterations is not None else self.time_limit or DEFAULT_SECONDS

    @property
    def may_end_early(self) -> bool:
        unstated = self.time_limit is None or isinstance(self.time_limit, AtMost)
        return unstated and self.iterations is None

    def lasting(self, seconds: float) -> Self:
        """Return these settings with another time limit, which is as firm as the present one."""
        return replace(self, time_limit=AtMost(seconds) if self.may_end_early else seconds)


def _check_whole(name: str, value: object, least: int, most: int) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(f"{name}: {value!r} is not a whole number from {least} to {most:,}")
