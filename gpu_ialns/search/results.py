"""The parts of a result that every kind of search makes alike."""

import numpy as np

from gpu_ialns.model import OperatorStats, Plan, Progress, Result
from gpu_ialns.packing.layout import DESTROYS, OPERATORS, Teams
from gpu_ialns.search.settings import Settings


def operator_stats(teams: Teams) -> tuple[OperatorStats, ...]:
    stats, chains = [], teams["chains"].ravel()
    is_destroy = np.arange(len(OPERATORS)) < len(DESTROYS)
    for wheel, members in (("destroy", is_destroy), ("repair", ~is_destroy)):
        weights = chains["weights"] * members
        shares = (weights / weights.sum(axis=1, keepdims=True)).mean(axis=0)
        uses = chains["total_uses"].sum(axis=0)
        stats += [
            OperatorStats(OPERATORS[op], wheel, int(uses[op]), float(shares[op]))
            for op in np.flatnonzero(shares)
        ]
    return tuple(stats)


def unsearched(
    plan: Plan, settings: Settings, end: Progress | None = None, stopped: bool = False
) -> Result:
    """Return the result of a run with no search. `end` is where its set-up was given up."""
    return Result(
        plan=plan,
        history=(end,) if end else (),
        operators=(),
        backend=settings.backend,
        preset=settings.preset,
        objective=settings.objective,
        chains=0,
        seed=settings.seed,
        iterations=0,
        load_seconds=0.0,
        search_seconds=end.seconds if end else 0.0,
        stopped=stopped,
        notes=("The run ended during set-up, before any search.",) if end else (),
    )
