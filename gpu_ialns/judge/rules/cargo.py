"""In a day that has begun, a delivery is made by the vehicle that has its goods."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gpu_ialns.judge.rules.bindings import Bound
from gpu_ialns.judge.rules.relations import After, Apart, Position, Together
from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.underway import carrying
from gpu_ialns.judge.walk import Day
from gpu_ialns.model import Departed, Violation
from gpu_ialns.model.rules import SHIPMENTS, TRIPS
from gpu_ialns.model.wording import format_number, format_time


class Cargo(Rule, order=130):
    def of_plan(self, day: Day) -> Iterator[Violation]:
        for walk in day.walks if day.underway else ():
            # From its next reload on, a vehicle has whatever the depot has.
            reloads = [index for index in walk.goods.reloads if index + 1 >= walk.fixed]
            for index, row in enumerate(walk.rows[walk.fixed :], walk.fixed):
                name, delivery = day.problem.ids[row], day.problem.delivery[row]
                is_fetched = (reloads and index > reloads[0]) or day.lookups.origin[row] >= 0
                if (carrier := day.carrier(row)) and carrier.vehicle != walk.vehicle:
                    what = f"its delivery is on vehicle {carrier.vehicle}"
                elif is_fetched and not carrier:
                    continue
                elif walk.departed and not carrying(walk.departed, name, delivery):
                    what = "the vehicle left without this delivery, or with less"
                else:
                    continue
                yield walk.violation("cargo", row, 1, what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        problem, underway = day.problem, day.underway
        if underway is None:
            return so_far
        carrier, delivers = day.carrier(row), problem.delivery[row].any()
        if problem.due[row] + day.lookups.grace[row] < underway.now:
            stays = f"; its delivery stays on vehicle {carrier.vehicle}" if carrier else ""
            return f"its window closed at {format_time(problem, problem.due[row])}{stays}"
        if carrier:
            return _stuck_on_board(day, row, carrier)
        if not underway.departed or day.lookups.rules & {TRIPS, SHIPMENTS}:
            return so_far
        gone = Counter(left.vehicle_type for left in underway.departed)
        all_gone = all(gone[index] == kind.count for index, kind in enumerate(problem.fleet))
        if delivers and all_gone:
            return "its delivery is in the depot, and every vehicle has left"
        what = "its delivery needs a vehicle that has not left"
        if not delivers:
            what = "no vehicle under way takes it"
        return what + ("" if all_gone else f"; from the depot: {so_far}")


def _stuck_on_board(day: Day, row: int, carrier: Departed) -> str:
    problem, name = day.problem, day.problem.ids[row]
    if carrying(carrier, name, problem.delivery[row]):
        why = f"its delivery is on vehicle {carrier.vehicle}, and no place was found on that route"
        for rule in (Bound(), Position(), After(), Together(), Apart()):
            why = rule.reason(day, row, why)
        return why
    loaded, wanted = (
        "/".join(map(format_number, np.atleast_1d(amounts)))
        for amounts in (carrier.cargo[str(name)], problem.delivery[row])
    )
    return (
        f"its delivery is now {wanted}, but vehicle {carrier.vehicle} left with {loaded}; "
        "enter the difference as a new order"
    )
