"""The method's parameters: each one's default, its range, and the preset that uses it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import wraps
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from gpu_ialns.model.errors import InputError

T = TypeVar("T")

REMOVED_SHARES = ("lowered_share", "usual_share", "raised_share", "highest_share")
# The parameters that only one operator uses.
DESTROY_OF = {"similarity_power": "similarity"}
REPAIR_OF = {
    "regret_k": "regret",
    "random_k": "random-k",
    "random_k_period": "random-k",
    "short_wait": "min-waiting",
}


def _number(default: Any, least: float, most: float, only: str = "") -> Any:
    """Return a number's field. Its range keeps the kernel's integers from overflowing."""
    return field(default=default, metadata={"range": (least, most), "only": only})


def _switch(default: bool, only: str = "") -> Any:
    return field(default=default, metadata={"only": only})


def _suggesting_names(cls: type[T]) -> type[T]:
    """Make an unknown keyword an InputError that names the nearest parameter."""
    initialise: Callable[..., None] = cls.__init__

    @wraps(initialise)
    def checked(self: T, /, **values: Any) -> None:
        check_names(values)
        initialise(self, **values)

    cls.__init__ = checked  # type: ignore[assignment, method-assign]
    return cls


@_suggesting_names
@dataclass(frozen=True, kw_only=True, repr=False)
class Parameters:
    """The numbers of the method, by default the paper's. docs/experiments.md lists them.

    Raises:
        InputError: A name is unknown, or a value is out of range.
    """

    # Cooling. Temperatures are in the problem's units of cost.
    first_temperature: float = _number(500.0, 1e-12, 1e15, "paper")
    last_temperature: float = _number(0.01, 1e-12, 1e15, "paper")  # a chain ends under it
    cooling_rate: float = _number(0.98, 0.001, 0.999999, "paper")  # the factor from level to level
    level_iterations: int = _number(100, 1, 10**9, "paper")
    least_acceptance: float = _number(0.05, 0, 1, "paper")  # in a weight period, or a chain ends

    # The operators' scores and weights.
    score_best: int = _number(6, 0, 100)
    score_better: int = _number(3, 0, 100)
    score_equal: int = _number(1, 0, 100, "paper")
    score_worse: int = _number(0, 0, 100, "paper")
    weight_period: int = _number(1000, 1, 10_000)  # iterations between updates
    weight_alpha: float = _number(0.8, 0, 1, "paper")  # the share of a weight that an update keeps
    least_weight: float = _number(0.01, 0.001, 1, "paper")  # times the first

    # The share of the customers that an iteration removes, and the streaks that change it.
    lowered_share: float = _number(0.05, 0, 1, "paper")
    usual_share: float = _number(0.10, 0, 1, "paper")
    raised_share: float = _number(0.15, 0, 1, "paper")
    highest_share: float = _number(0.20, 0, 1, "paper")  # only on a dispersed problem
    successes_to_lower: int = _number(5, 1, 10**9)
    failures_to_raise: int = _number(10, 1, 10**9)
    failures_to_raise_again: int = _number(10, 1, 10**9, "paper")  # after those

    # Single operators.
    similarity_power: int = _number(6, 1, 100)  # D; 1 takes any customer, however unrelated
    regret_k: int = _number(3, 2, 100)
    random_k: int = _number(3, 1, 10**6)  # at first
    random_k_period: int = _number(500, 1, 10**9, "paper")  # iterations in which it grows by 1
    short_wait: float = _number(5.0, 0, 1e15)  # the longest that min-waiting lets pass

    # The population.
    crossover: bool = _switch(True, "tuned")  # or else an anneal starts from one archived plan
    covering: bool = _switch(True, "tuned")  # of the customers by pooled routes
    self_tuning: bool = _switch(False, "tuned")  # Teams try out first temperatures.

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if each.type is bool:
                value = _checked_switch(each.name, value)
            else:
                value = _checked_number(each.name, value, each.type is int, *each.metadata["range"])
            object.__setattr__(self, each.name, value)
        for low, high in (("last_temperature", "first_temperature"), *pairwise(REMOVED_SHARES)):
            if (least := getattr(self, low)) > (most := getattr(self, high)):
                raise InputError(f"{low} is {least:g}, so {high} cannot be as low as {most:g}")

    def __repr__(self) -> str:
        return f"Parameters({', '.join(f'{name}={v!r}' for name, v in changed(self).items())})"


PARAMETER_FIELDS = {each.name: each for each in fields(Parameters)}


def parameters_for(preset: str, given: object) -> Parameters:
    """Return the parameters that an argument gives, if the preset uses them all."""
    if isinstance(given, Mapping):
        check_names(given, preset)
        return Parameters(**given)
    if not isinstance(given, Parameters | None):
        raise InputError(f"parameters: {given!r} is not a Parameters or a dict")
    check_names(changed(given or DEFAULTS), preset)
    return given or DEFAULTS


def changed(parameters: Parameters) -> dict[str, Any]:
    """Return the values that are not the defaults, by name."""
    values = vars(parameters).items()
    return {name: value for name, value in values if value != getattr(DEFAULTS, name)}


def check_names(names: Iterable[str], preset: str = "") -> None:
    """Raise InputError unless each name is of a parameter that the preset, if any, uses."""
    for name in names:
        if name not in PARAMETER_FIELDS:
            nearest = get_close_matches(str(name), PARAMETER_FIELDS, n=1)
            hint = f"did you mean {nearest[0]}?" if nearest else ""
            hint = hint or f"there are {', '.join(PARAMETER_FIELDS)}"
            raise InputError(f"parameters: {name!r} is unknown; {hint}")
        if preset and (only := PARAMETER_FIELDS[name].metadata["only"]) not in ("", preset):
            raise InputError(f"{name}: only the preset {only} uses it, and the preset is {preset}")


def check_operators(
    parameters: Parameters, destroy: Collection[str] | None, repair: Collection[str] | None
) -> None:
    """Raise InputError if a changed parameter's operator is not among those that were chosen."""
    for name in changed(parameters):
        for operator_of, chosen in ((DESTROY_OF, destroy), (REPAIR_OF, repair)):
            if (operator := operator_of.get(name)) and chosen and operator not in chosen:
                raise InputError(f"{name}: only the operator {operator} uses it, which is left out")


def _checked_switch(name: str, value: object) -> bool:
    if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise InputError(f"{name}: {value!r} is not true or false")
    return bool(value)


def _checked_number(name: str, value: Any, is_whole: bool, least: float, most: float) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most) or (is_whole and value != int(value)):
        kind = "whole number" if is_whole else "number"
        span = f"{least:,} to {most:,}" if is_whole else f"{least:g} to {most:g}"
        raise InputError(f"{name}: {value!r} is not a {kind} from {span}")
    return int(value) if is_whole else float(value)


DEFAULTS = Parameters()
