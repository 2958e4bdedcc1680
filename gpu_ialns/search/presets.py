"""The two presets: which operators are on the wheels, and how much one iteration removes."""

from typing import Any

import numpy as np

from gpu_ialns.engines.layout import DESTROYS, OPERATORS, REPAIRS, WEIGHT_ONE
from gpu_ialns.search.settings import Settings

PAPER_SHARES = (0.05, 0.10, 0.15, 0.20)  # of the customers: q lowered, usual, raised, highest
PAPER_OPERATORS = DESTROYS[:5] + REPAIRS[:5]

# First weights. The paper's operators cost many sweeps or seldom help, so they get few turns.
TUNED_WEIGHTS = dict.fromkeys(PAPER_OPERATORS, 0.002) | {
    "strings": 1.0,
    "tails": 0.25,
    "refit": 0.1,
    "blinks": 1.0,
}
TUNED_Q = (5, 10, 10, 10)
MAX_STRING = 10
MAX_REMOVED = 64
SCOPE = 128
NEIGHBOURS = 128
NEAR_GAPS = 192


def preset_scalars(settings: Settings, customers: int, types: int) -> dict[str, Any]:
    """The header fields that a preset decides."""
    scalars: dict[str, Any] = {
        "priors": _priors(settings, types),
        "neighbour_count": min(customers, NEIGHBOURS),
        "max_string": MAX_STRING,
    }
    if settings.preset == "paper":
        q_levels = [max(1, int(share * customers + 0.5)) for share in PAPER_SHARES]
        return scalars | {"q_levels": q_levels, "max_removed": customers, "scope": customers}
    return scalars | {
        "tuned": 1,
        "q_levels": np.minimum(TUNED_Q, customers),
        "max_removed": min(customers, MAX_REMOVED),
        "scope": min(customers, SCOPE),
        "near_gaps": NEAR_GAPS if customers > 1.5 * NEAR_GAPS else 0,
    }


def _priors(settings: Settings, types: int) -> list[int]:
    weights = (
        dict(TUNED_WEIGHTS) if settings.preset == "tuned" else dict.fromkeys(PAPER_OPERATORS, 1.0)
    )
    if types == 1:
        weights.pop("refit", None)
    for wheel, chosen in ((DESTROYS, settings.destroy), (REPAIRS, settings.repair)):
        if chosen is not None:
            weights |= {name: float(name in chosen) for name in wheel}
    return [round(WEIGHT_ONE * weights.get(name, 0)) for name in OPERATORS]
