"""An answer's JSON. Loads, costs and violations are worked out from the request itself."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from math import floor
from typing import Any

import numpy as np

from gpu_ialns.formats.vroom.codes import OK
from gpu_ialns.formats.vroom.network import Network
from gpu_ialns.formats.vroom.request import HOUR, KILOMETRE, NOISE, Location, Request, Stay, Task
from gpu_ialns.formats.vroom.tour import Tour, Visit

Json = dict[str, Any]

SUMS = (*Stay._fields, "duration", "waiting_time", "priority")
_TIMED = ("lead_time", "delay")


def answer_of(
    request: Request, network: Network, tours: Sequence[Tour], wants_distances: bool
) -> Json:
    distances = _shows_distances(request, network, wants_distances)
    routes = [_Route(tour, network, request.dimensions).json(distances) for tour in tours]
    served = {visit.step.subject for tour in tours for visit in tour.visits}
    unassigned = [
        {"id": task.id, **_located(task.location), "type": task.type, **_described(task)}
        for task in request.tasks
        if task not in served
    ]
    summary: Json = {"cost": sum(route["cost"] for route in routes)}
    summary |= {"routes": len(routes), "unassigned": len(unassigned)}
    for key in ("delivery", "amount", "pickup") if request.dimensions else ():
        summary[key] = _total([route[key] for route in routes], request.dimensions)
    summary |= {key: sum(r[key] for r in routes) for key in (*SUMS, *["distance"] * distances)}
    summary["violations"] = _joined(route["violations"] for route in routes)
    return {"code": OK, "summary": summary, "unassigned": unassigned, "routes": routes}


def _shows_distances(request: Request, network: Network, is_wanted: bool) -> bool:
    is_wanted |= any(
        vehicle.counts_distance or "distances" in request.matrices.get(vehicle.profile, {})
        for vehicle in request.vehicles
    )
    return is_wanted and all(each.distances is not None for each in network.matrices.values())


class _Route:
    def __init__(self, tour: Tour, network: Network, dimensions: int) -> None:
        self.vehicle, self.visits, self.timings = tour
        self.dimensions = dimensions
        self.has_own_costs = network.matrices[self.vehicle.profile].costs is not None
        self.tasks = [v.step.subject for v in self.visits if isinstance(v.step.subject, Task)]
        self.order = {(task.shipment, task.type): at for at, task in enumerate(self.tasks)}

    def json(self, distances: bool) -> Json:
        steps = list(self._steps())
        sums = {key: sum(step[key] for step in steps) for key in (*Stay._fields, "waiting_time")}
        sums |= {key: steps[-1][key] for key in ("duration", "distance")}
        sums["priority"] = sum(task.priority for task in self.tasks)
        route = {"vehicle": self.vehicle.id, "cost": self._cost(sums), **_described(self.vehicle)}
        if self.dimensions:
            delivery, pickup = (
                _total([getattr(task, key) for task in self.tasks], self.dimensions)
                for key in ("delivery", "pickup")
            )
            route |= {"delivery": delivery, "amount": delivery, "pickup": pickup}
        route |= {key: sums[key] for key in (*SUMS, *["distance"] * distances)}
        for step in () if distances else steps:
            del step["distance"]
        violations = [step["violations"] for step in steps]
        if sum(step["type"] == "break" for step in steps) < len(self.vehicle.breaks):
            violations.append([{"cause": "missing_break"}])
        return route | {"steps": steps, "violations": _joined(violations)}

    def _cost(self, sums: Json) -> int:
        costs = self.vehicle.costs
        travel = (
            sums["duration"] * costs.per_hour / HOUR + sums["distance"] * costs.per_km / KILOMETRE
        )
        if self.has_own_costs:
            travel = sum(visit.leg.cost for visit in self.visits if visit.step.type != "break")
        work = sum(sums[key] for key in Stay._fields) * costs.per_task_hour // HOUR
        return costs.fixed * bool(self.tasks) + _whole(travel) + work

    def _steps(self) -> Iterator[Json]:
        jobs = [task.delivery for task in self.tasks if task.type == "job"]
        load = np.array(_total(jobs, self.dimensions))
        free = _whole(self.timings[0].start)  # when the last step ended
        duration = on_leg = tasks = 0  # the seconds driven in all and on this leg, and tasks done
        seconds = metres = 0.0  # the totals of the finished legs
        for visit, timing in zip(self.visits, self.timings, strict=True):
            (arrival, start), subject, leg = map(_whole, timing), visit.step.subject, visit.leg
            duration, on_leg = duration + arrival - free, on_leg + arrival - free
            free = start + sum(visit.stay)
            if visit.step.type != "break":
                seconds, metres, on_leg = seconds + leg.seconds, metres + leg.metres, 0
            share = min(on_leg / leg.seconds, 1) if leg.seconds else 0  # of the leg, at a break
            if isinstance(subject, Task):
                load, tasks = load + subject.pickup - subject.delivery, tasks + 1
            driving, distance = seconds + share * leg.seconds, metres + share * leg.metres
            totals = {"stops": tasks, "driving": driving, "distance": distance}
            causes = self.vehicle.violations(visit.step, load, totals, self._is_in_order(subject))
            yield {
                "type": visit.step.type,
                **_described(subject),
                **_located(visit.location),
                **({"id": subject.id} if subject else {}),
                **visit.stay._asdict(),
                "waiting_time": start - arrival,
                **({"job": subject.id} if isinstance(subject, Task) else {}),
                **({"load": load.tolist()} if self.dimensions else {}),
                "arrival": arrival,
                "duration": duration,
                "violations": _missed(visit, start) + [{"cause": cause} for cause in causes],
                "distance": _whole(distance),
            }

    def _is_in_order(self, subject: object) -> bool:
        """Return False for an end of a shipment whose pickup does not come before its delivery."""
        if not isinstance(subject, Task) or subject.type == "job":
            return True
        pickup, delivery = (self.order.get((subject.shipment, k)) for k in ("pickup", "delivery"))
        return pickup is not None and delivery is not None and pickup < delivery


def _missed(visit: Visit, start: int) -> list[Json]:
    """Return the violation of the nearest window, if the start is in none."""
    early, late = min(((a - start, start - b) for a, b in visit.windows), key=max)
    if max(early, late) <= 0:
        return []
    return [{"duration": int(max(early, late)), "cause": "lead_time" if early > 0 else "delay"}]


def _joined(lists: Iterable[list[Json]]) -> list[Json]:
    """Return one violation for each cause, with its durations summed."""
    totals: Counter[str] = Counter()
    for violation in (each for violations in lists for each in violations):
        totals[violation["cause"]] += violation.get("duration", 0)
    return [
        {"duration": total, "cause": cause} if cause in _TIMED else {"cause": cause}
        for cause, total in totals.items()
    ]


def _total(amounts: Sequence[Sequence[int]], dimensions: int) -> list[int]:
    return [sum(amount[at] for amount in amounts) for at in range(dimensions)]


def _whole(value: float) -> int:
    return floor(value + 0.5 + NOISE)


def _described(subject: Any) -> Json:
    return {"description": subject.description} if subject and subject.description else {}


def _located(location: Location | None) -> Json:
    index, point = location or (None, None)
    found = {"location": point and list(point), "location_index": index}
    return {key: value for key, value in found.items() if value is not None}
