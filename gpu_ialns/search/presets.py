"""The two presets: which operators are on the wheels, and how much one iteration removes."""

from typing import Any

import numpy as np

from gpu_ialns.engines.layout import DESTROYS, OPERATORS, REPAIRS, WEIGHT_ONE
from gpu_ialns.search.knobs import K
from gpu_ialns.search.settings import Settings

PAPER_SHARES = (0.05, 0.10, 0.15, 0.20)  # of the customers: q lowered, usual, raised, highest
PAPER_OPERATORS = DESTROYS[:5] + REPAIRS[:5]
NEIGHBOURS = 128


def tuned_weights() -> dict[str, float]:
    """First weights. The paper's operators cost many sweeps, so they start with few turns."""
    weights = dict.fromkeys(PAPER_OPERATORS, K("OLD", 0.002))
    weights["random"] = K("RANDOM", 0.002)
    weights["vehicle"] = K("VEHICLE", 0.002)
    weights["regret"] = K("REGRET", 0.002)
    return weights | {"strings": 1, "tails": K("TAILS", 0.1), "refit": K("REFIT", 0.1), "blinks": 1}


def preset_scalars(settings: Settings, customers: int, types: int) -> dict[str, Any]:
    """The header fields that a preset decides."""
    scalars: dict[str, Any] = {
        "priors": _priors(settings, types),
        "neighbour_count": min(customers, NEIGHBOURS),
        "max_string": K("STRING", 10),
        "knobs": [
            K("NOFAR", 0),
            K("SPLIT", 50),
            K("STAYS", 1000),
            K("PARTNERS", 5),
            K("TAILQ", 100),
            K("SEEDMISS", 50),
            K("BLINK", 1),
            K("OPEN", 3),
            K("X", 0),
        ],
    }
    if settings.preset == "paper":
        q_levels = [max(1, int(share * customers + 0.5)) for share in PAPER_SHARES]
        return scalars | {"q_levels": q_levels, "max_removed": customers, "scope": customers}
    q = K("Q", 10)
    near = K("NEAR", 192)
    return scalars | {
        "tuned": 1,
        "q_levels": np.minimum([K("QLOW", 5), K("QUSUAL", q), q, q], customers),
        "max_removed": min(customers, 64),
        "scope": min(customers, K("SCOPE", 128)),
        "near_gaps": near if customers > near * 1.5 else 0,
    }


def _priors(settings: Settings, types: int) -> list[int]:
    weights = tuned_weights() if settings.preset == "tuned" else dict.fromkeys(PAPER_OPERATORS, 1.0)
    if types == 1:
        weights.pop("refit", None)
    for wheel, chosen in ((DESTROYS, settings.destroy), (REPAIRS, settings.repair)):
        if chosen is not None:
            weights |= {name: float(name in chosen) for name in wheel}
    return [round(WEIGHT_ONE * weights.get(name, 0)) for name in OPERATORS]
