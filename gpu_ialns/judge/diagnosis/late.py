"""Why customers are on no route, in a day that has begun."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gpu_ialns.judge.diagnosis.reasons import why_unserved
from gpu_ialns.judge.underway import carriers, carrying
from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.plan import Departed, Route, Underway, Unserved
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import format_number, format_time


def why_unserved_now(
    problem: Problem, rows: Rows, routes: Sequence[Route], underway: Underway
) -> tuple[Unserved, ...]:
    if not len(rows):
        return ()
    from_now = [
        replace(kind, shift_start=min(max(kind.shift_start, underway.now), kind.shift_end))
        for kind in problem.fleet
    ]
    from_depot = why_unserved(problem.replace(fleet=from_now), rows, routes)
    gone = Counter(left.vehicle_type for left in underway.departed)
    all_gone = all(gone[index] == kind.count for index, kind in enumerate(problem.fleet))
    carrier_of = carriers(underway)

    def reason(row: int, usual: str) -> str:
        delivers = problem.delivery[row].any()
        carrier = carrier_of.get(str(problem.ids[row])) if delivers else None
        if problem.due[row] < underway.now:
            stays = f"; its delivery stays on vehicle {carrier.vehicle}" if carrier else ""
            return f"its window closed at {format_time(problem, problem.due[row])}{stays}"
        if carrier:
            return _stuck_on_board(problem, row, carrier)
        if delivers and all_gone:
            return "its delivery is in the depot, and every vehicle has left"
        if not underway.departed:
            return usual
        what = "its delivery needs a vehicle that has not left"
        if not delivers:
            what = "no vehicle under way takes it"
        return what + ("" if all_gone else f"; from the depot: {usual}")

    return tuple(
        replace(left, reason=reason(row, left.reason))
        for row, left in zip(rows.tolist(), from_depot, strict=True)
    )


def _stuck_on_board(problem: Problem, row: int, carrier: Departed) -> str:
    name = problem.ids[row]
    if carrying(carrier, name, problem.delivery[row]):
        return (
            f"its delivery is on vehicle {carrier.vehicle}, which has no time or room to serve it"
        )
    loaded, wanted = (
        "/".join(map(format_number, np.atleast_1d(amounts)))
        for amounts in (carrier.cargo[str(name)], problem.delivery[row])
    )
    return (
        f"its delivery is now {wanted}, but vehicle {carrier.vehicle} left with {loaded}; "
        "enter the difference as a new order"
    )
