"""What a server is started with, and its limits."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gpu_ialns.model import InputError
from gpu_ialns.places.locator import Locator
from gpu_ialns.roads.roads import Roads


class TooLargeError(InputError):
    """A request is past one of the limits."""


@dataclass(frozen=True)
class Limits:
    megabytes: float = 32  # the largest request
    tasks: int = 2000
    vehicles: int = 500
    seconds: float = 60  # the longest search
    queue: int = 32  # requests under way or waiting

    def require(self, *, tasks: int = 0, vehicles: int = 0) -> None:
        for what, count in (("tasks", tasks), ("vehicles", vehicles)):
            if count > (most := getattr(self, what)):
                raise TooLargeError(f"there are {count:,} {what}, and this server takes {most:,}")


@dataclass(frozen=True, kw_only=True)
class Work:
    """What the workers need to know."""

    limits: Limits = field(default_factory=Limits)
    roads: Roads = field(default_factory=lambda: Roads({}))
    locator: Locator = field(default_factory=Locator)
    search: Mapping[str, Any] = field(default_factory=dict)  # arguments of `solve`
    ignored_keys: Collection[str] = ()


@dataclass(frozen=True, kw_only=True)
class Access:
    host: str = "127.0.0.1"
    port: int = 3000  # as in vroom-express
    token: str | None = None
    names: Collection[str] = ()  # further host names by which it is reached
    root_path: str = ""  # under which a proxy offers it


@dataclass(frozen=True, kw_only=True)
class Keeping:
    """Where jobs are kept, how many, and for how long."""

    folder: Path | None = None  # Without one, they are in memory only.
    unfinished: int = 256
    megabytes: float = 512  # of all their requests and plans
    seconds: float = 86_400  # after their end
