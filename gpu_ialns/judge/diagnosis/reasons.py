"""Why customers are on no route, in words and numbers that a planner can act on."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from gpu_ialns.judge.diagnosis.obstacles import Verdicts
from gpu_ialns.judge.noise import RELATIVE
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.plan import Route, Unserved
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import Floats
from gpu_ialns.model.wording import counted, format_number, load_label


def why_unserved(problem: Problem, rows: Rows, routes: Sequence[Route]) -> tuple[Unserved, ...]:
    """A reason for each of these customers, whom the routes leave out."""
    if not len(rows):
        return ()
    direct = best = Verdicts(problem, rows, detours=False)
    alone = direct.able.max(axis=0)
    if not alone.all() and (problem.distances is not None or problem.durations is not None):
        best = Verdicts(problem, rows, detours=True)
    possible = best.able.max(axis=0)
    used = np.bincount([route.vehicle_type for route in routes], minlength=len(problem.fleet))
    spare = used < [inf if kind.count is None else kind.count for kind in problem.fleet]
    could_go = (best.able & spare[:, None]).max(axis=0)
    in_use = used @ best.able

    def reason(index: int, penalty: float) -> str:
        if not possible[index]:
            return best.nearest_miss(index)
        if penalty < inf:
            why = "not worth serving" if could_go[index] else "no vehicle is free"
            return f"optional, and {why}: its penalty is {format_number(penalty)}"
        if not could_go[index]:
            busy = counted(in_use[index], "vehicle")
            return f"on no route, and the fleet is full: {busy} could serve it, and none is free"
        if not alone[index]:
            return "on no route; it can be served only on the way to or from other customers"
        return "on no route, though a vehicle is free to serve it"

    return tuple(
        Unserved(problem.ids[row], reason(index, penalty), penalty < inf)
        for index, (row, penalty) in enumerate(
            zip(rows.tolist(), problem.penalty[rows].tolist(), strict=True)
        )
    )


def fleet_notes(problem: Problem, routes: Sequence[Route], complete: bool) -> tuple[str, ...]:
    """How many vehicles the load alone needs, where the fleet is or may be too small."""
    if any(kind.count is None for kind in problem.fleet):
        return ()
    counts = [kind.count or 0 for kind in problem.fleet]
    largest = problem.capacities.max(axis=0)
    fits = (np.maximum(problem.delivery, problem.pickup) <= largest).all(axis=1)
    carried = fits & (problem.penalty == inf)
    needed, total, what = max(
        (
            _vehicles_to_carry(total, problem.capacities[:, dimension], counts),
            total,
            f"{load_label(problem, dimension)} to {verb}",
        )
        for verb, amounts in (("deliver", problem.delivery), ("collect", problem.pickup))
        for dimension, total in enumerate(amounts[carried].sum(axis=0).tolist())
    )
    size = sum(counts)
    ran_out = len(routes) > size or (len(routes) == size and not complete)
    if needed <= size and not (ran_out and needed > 1):
        return ()
    return (
        f"The load alone needs at least {counted(needed, 'vehicle')} "
        f"({format_number(total)}{what}); the fleet has {size}.",
    )


def _vehicles_to_carry(total: float, capacities: Floats, counts: list[int]) -> int:
    """Largest vehicles first, and then more of the largest than the fleet has."""
    needed, left = 0, total * (1 - RELATIVE)
    for capacity, count in sorted(zip(capacities.tolist(), counts, strict=True), reverse=True):
        if left <= 0:
            return needed
        if left <= capacity * count:
            return needed + max(ceil(left / capacity), 1)
        needed, left = needed + count, left - capacity * count
    return needed + ceil(left / capacities.max())
