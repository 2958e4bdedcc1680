"""The two presets: the operators on their wheels, and their parameters in the kernel's units."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log
from typing import Any

import numpy as np

from gpu_ialns.model.errors import check_choice
from gpu_ialns.model.parameters import DEFAULTS, REMOVED_SHARES, Parameters, parameters_for
from gpu_ialns.packing.layout import BILLION, DESTROYS, MOST_REMOVED, OPERATORS, REPAIRS, WEIGHT_ONE

PRESETS = ("tuned", "paper")
OBJECTIVES = ("cost", "distance", "vehicles")

PAPER_OPERATORS = DESTROYS[:5] + REPAIRS[:5]
PAPER_WEIGHTS = dict.fromkeys(PAPER_OPERATORS, 1.0)

# First weights. The paper's operators seldom help, so they must earn their turns.
TUNED_WEIGHTS = dict.fromkeys(PAPER_OPERATORS, 0.004) | {
    "strings": 1.0,
    "tails": 0.7,
    "refit": 0.1,
    "blinks": 1.0,
}
TUNED_Q = (5, 10, 10, 10)
MAX_STRING = 10
MOST_EJECTIONS = 8
SCOPE = 128
NEIGHBOURS = 128
NEAR_SLOTS = 192

NOISE = 1e-9  # what float64 arithmetic may have added to a whole number, or taken from it
PACKED_AS_GIVEN = (
    *("level_iterations", "score_best", "score_better", "score_equal", "score_worse"),
    *("weight_period", "successes_to_lower", "failures_to_raise"),
    *("similarity_power", "regret_k", "random_k", "random_k_period"),
)


@dataclass(frozen=True, kw_only=True)
class Method:
    """The settings that are packed with a problem."""

    preset: str = "tuned"
    objective: str = "cost"
    destroy: Sequence[str] | None = None
    repair: Sequence[str] | None = None
    parameters: Parameters = DEFAULTS

    def __post_init__(self) -> None:
        check_choice("preset", self.preset, PRESETS)
        check_choice("objective", self.objective, OBJECTIVES)
        object.__setattr__(self, "parameters", parameters_for(self.preset, self.parameters))
        for field, wheel in (("destroy", DESTROYS), ("repair", REPAIRS)):
            if (names := getattr(self, field)) is None:
                continue
            names = [n.strip() for n in names.split(",")] if isinstance(names, str) else list(names)
            choices = [name for name in wheel if self.preset == "tuned" or name in PAPER_OPERATORS]
            for name in names or [""]:
                check_choice(f"{field} operator", name, choices)
            object.__setattr__(self, field, tuple(names))


def preset_scalars(method: Method, customers: int, types: int, reloads: int) -> dict[str, Any]:
    """Return the header's fields that a preset decides."""
    scalars: dict[str, Any] = _packed_parameters(method.parameters) | {
        "priors": _priors(method, types),
        "neighbour_count": min(customers, NEIGHBOURS),
        "max_string": MAX_STRING,
    }
    if method.preset == "paper":
        shares = (getattr(method.parameters, name) for name in REMOVED_SHARES)
        q_levels = [max(1, int(share * customers + 0.5)) for share in shares]
        return dict(scalars, q_levels=q_levels, max_removed=customers + reloads, scope=customers)
    return scalars | {
        "tuned": 1,
        "score_equal": 0,  # Mostly it is the same plan again.
        "q_levels": np.minimum(TUNED_Q, customers),
        "max_removed": min(customers + reloads, MOST_REMOVED),
        "scope": min(customers, SCOPE),
        "most_ejections": MOST_EJECTIONS,
        "near_slots": NEAR_SLOTS if customers > 1.5 * NEAR_SLOTS else 0,
    }


def schedule_length(parameters: Parameters) -> int:
    """Return the iterations after which the paper's schedule is under its last temperature."""
    fall = log(parameters.last_temperature / parameters.first_temperature)
    levels = floor(fall / log(parameters.cooling_rate) + NOISE) + 1
    return levels * parameters.level_iterations


def _packed_parameters(given: Parameters) -> dict[str, int]:
    """Return the header's parameters, but for those that depend on the problem."""
    return {name: getattr(given, name) for name in PACKED_AS_GIVEN} | {
        "last_iteration": schedule_length(given),
        "cooling_rate": round(given.cooling_rate * BILLION),
        "fewest_accepted": ceil(given.least_acceptance * given.weight_period - NOISE),
        "weight_alpha": round(given.weight_alpha * BILLION),
        "least_weight": int(given.least_weight * WEIGHT_ONE),
        "failures_to_highest": given.failures_to_raise + given.failures_to_raise_again,
        "regret_shift": ((given.regret_k - 2) // 2).bit_length(),  # Two whole terms fit.
    }


def _priors(method: Method, types: int) -> list[int]:
    weights = dict(TUNED_WEIGHTS if method.preset == "tuned" else PAPER_WEIGHTS)
    if types == 1:
        weights.pop("refit", None)
    for wheel, chosen in ((DESTROYS, method.destroy), (REPAIRS, method.repair)):
        if chosen is not None:
            weights |= {name: float(name in chosen) for name in wheel}
    return [round(WEIGHT_ONE * weights.get(name, 0)) for name in OPERATORS]
