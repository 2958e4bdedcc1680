"""A vehicle that has broken down does no more."""

from collections.abc import Iterator
from math import inf

from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.underway import set_aside
from gpu_ialns.judge.walk import Day
from gpu_ialns.model import Violation
from gpu_ialns.model.wording import counted, first_few, format_time


class Breakdowns(Rule, order=140):
    def of_plan(self, day: Day) -> Iterator[Violation]:
        problem, underway = day.problem, day.underway
        if underway is None or not underway.breakdowns:
            return
        done = {left.vehicle: {str(s.id) for s in left.stops} for left in underway.departed}
        for walk in day.walks:
            names = [str(problem.ids[row]) for row in walk.customers]
            more = [name for name in names if name not in done.get(walk.vehicle, ())]
            if more and (breakdown := underway.breakdown_of(walk.vehicle)):
                when = format_time(problem, breakdown.at)
                what = f"the vehicle broke down at {when}, and cannot serve {first_few(more)}"
                yield walk.violation("broken", None, len(more), what)
        # Vehicles of one type are only counted, so a route may have any number.
        idle = set_aside(problem, underway).keys() - {walk.vehicle for walk in day.walks}
        broken, routes = sum(bool(underway.breakdown_of(each)) for each in idle), len(day.walks)
        size = problem.fleet[0].count or inf
        if len(problem.fleet) == 1 and routes <= size < routes + broken:
            message = f"{counted(routes, 'route')}, but {broken} of the fleet's {size} broke down"
            yield Violation("broken", None, None, routes + broken - size, message)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        name, carrier = str(day.problem.ids[row]), day.carrier(row)
        breakdowns = day.underway.breakdowns if day.underway else ()
        if not (last := next((each for each in breakdowns[::-1] if name in each.goods), None)):
            return so_far
        broke = f"vehicle {last.vehicle} broke down with its goods"
        if carrier is None:
            return f"{broke}; {so_far}"
        if carrier.vehicle != last.vehicle:
            return so_far
        if day.lookups.ride_limits[0][row] < inf:
            return f"{broke}, which have a max_ride and so are not collected"
        return f"{broke}, which no depot has; they can only be collected from it"
