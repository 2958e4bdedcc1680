"""What one call of `solve` asks for, beside its problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from gpu_ialns.judge.check import Routes
from gpu_ialns.model import Problem, Result
from gpu_ialns.search.settings import Callback, Settings


@dataclass(frozen=True)
class Request:
    settings: Settings
    initial: Routes | None = None
    checkpoint: str | PathLike[str] | None = None  # to save to
    resume: str | PathLike[str] | None = None
    progress: Callback = None
    # Settings as they were given, which a checkpoint must agree with even if they are defaults.
    stated: Mapping[str, Any] = field(default_factory=dict)


Solver = Callable[[Problem, Request], Result]
