"""The flags of every command that searches.

A command takes `search: SearchOptions` and calls `solve(problem, **search.arguments())`.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from gpu_ialns.model import InputError
from gpu_ialns_cli.options.flags import flag

_flag = partial(flag, panel="Search")

SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}

Chains = Annotated[
    int | None, _flag("N", "How many chains search side by side; by default, what suits.")
]
Backend = Annotated[
    Literal["auto", "cuda", "cpu", "jax", "serial"],
    _flag(None, "The engine; auto takes the fastest that works here."),
]
Device = Annotated[int, _flag("N", "Which GPU to use.")]
Threads = Annotated[int | None, _flag("N", "CPU threads; by default, one a core.")]
TraceFile = Annotated[
    Path | None, _flag("FILE", "Save the current cost, temperature and weights over time as .csv.")
]


@dataclass(frozen=True)
class EngineOptions:
    """The flags of commands that take the rest of their settings from each request."""

    chains: Chains = None
    backend: Backend = "auto"
    device: Device = 0


@dataclass(frozen=True)
class SearchOptions:
    time_limit: Annotated[
        float | None,
        _flag("SECONDS", "How long to search. By default until it converges, at most 10 s."),
    ] = None
    iterations: Annotated[
        int | None, _flag("N", "Iterations for each chain, instead of a time limit.")
    ] = None
    chains: Chains = None
    seed: Annotated[int, _flag("N", "The seed of the random numbers.")] = 0
    objective: Annotated[
        Literal["cost", "distance", "vehicles"],
        _flag(None, "What to minimise; vehicles means fewest vehicles, then distance."),
    ] = "cost"
    backend: Backend = "auto"
    preset: Annotated[
        Literal["tuned", "paper"] | None,
        _flag(None, "Our settings, or exactly the paper's; tuned unless the engine is serial."),
    ] = None
    threads: Threads = None
    device: Device = 0
    destroy: Annotated[str | None, _flag("A,B", "Use only these destroy operators.")] = None
    repair: Annotated[str | None, _flag("A,B", "Use only these repair operators.")] = None
    parameters: Annotated[
        list[str] | None,
        _flag("NAME=VALUE", "Change a parameter, as in cooling_rate=0.9. May repeat.", "--set"),
    ] = None
    ray: Annotated[
        str | None, _flag("local|ADDRESS", "Run on a Ray cluster: a new one here, or that one.")
    ] = None

    def arguments(self) -> dict[str, Any]:
        """Return the flags that have a value, as keyword arguments of `solve`."""
        flags = vars(self) | {"destroy": _names(self.destroy), "repair": _names(self.repair)}
        flags["parameters"] = _assignments(self.parameters) if self.parameters else None
        return {name: value for name, value in flags.items() if value is not None}


def chain_counts(text: str) -> list[int]:
    try:
        return [int(count) for count in text.split(",")]
    except ValueError:
        raise InputError(f"chains: {text!r} is not a list of whole numbers, such as 1,64") from None


def _assignments(texts: list[str]) -> dict[str, Any]:
    """Return the values of --set by name. `solve` refuses those that make no sense."""
    values: dict[str, Any] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f"--set: {text!r} is not NAME=VALUE, as in cooling_rate=0.9")
        if (name := name.replace("-", "_")) in values:
            raise InputError(f"--set: {name!r} is given twice")
        values[name] = _value(value)
    return dict(sorted(values.items()))


def _value(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return SWITCHES.get(text.lower(), text)


def _names(text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]
