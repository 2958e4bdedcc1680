"""What the planner has locked in a day that has begun: whole routes, or single stops.

A locked route is closed to the search. A locked stop is pinned to its vehicle, and gets a
`locked_order`. Locks lapse with a vehicle that has broken down, or that the fleet no longer has.
"""

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace

from gpu_ialns.judge.reasons import FREE_VEHICLE, NO_PLACE
from gpu_ialns.model import Departed, InputError, Plan, Problem, Underway, Unserved
from gpu_ialns.model.locks import locked_order, misordered, with_locks
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Matching, find_vehicle, title
from gpu_ialns.model.wording import first_few
from gpu_ialns.planning.replanning.next_trip import leaving_at, part_of
from gpu_ialns.planning.replanning.open_orders import NO_VEHICLE, Owed
from gpu_ialns.search.locks.locks import Names


def locked_vehicles(
    names: Names, plan: Plan, matching: Matching, underway: Underway
) -> frozenset[int]:
    """Return today's numbers of the vehicles with these names, drivers or numbers in the plan."""
    vehicles = set()
    for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
        try:
            vehicles.add(vehicle := find_vehicle(name, plan, matching))
        except InputError as cause:
            raise InputError(f"lock: {cause}") from None
        if underway.breakdown_of(vehicle):
            broken = title(matching.today[vehicle])
            raise InputError(f"lock: {broken} has broken down, and does no more")
    return frozenset(vehicles)


class Locks:
    """The locks on a plan that has today's numbers. With `keep`, all its stops are locked."""

    def __init__(
        self,
        day: Problem,
        underway: Underway,
        old: Plan,
        vehicles: frozenset[int],
        keep: bool,
        gone: Set[int],
    ) -> None:
        row_of = rows_by_name(day)
        self._routes = {route.vehicle: route for route in old.routes}
        fixed = {left.vehicle: len(left.stops) for left in underway.departed}
        ahead = {
            vehicle: part_of(day, route.visits[fixed.get(vehicle, 0) :], row_of)
            for vehicle, route in self._routes.items()
            if vehicle not in gone and not underway.breakdown_of(vehicle)
        }
        locked = set(map(str, old.locked))
        pinned = {
            row_of[str(name)]: vehicle
            for vehicle in ahead.keys() - vehicles
            for name in ahead[vehicle]
            if (keep or str(name) in locked) and row_of[str(name)] not in day.depots
        }
        held = [*(stop.id for left in underway.departed for stop in left.stops)]
        held += [name for names in ahead.values() for name in names]
        self._stored = locked.intersection(map(str, held))
        self._pinned = {str(day.ids[row]) for row in pinned}
        self.ordered = self._in_order(day, pinned) if pinned else day  # for the search
        self.owed = Owed({v: ahead.get(v, []) for v in vehicles}, vehicles, pinned=pinned)

    def _in_order(self, day: Problem, pinned: dict[int, int]) -> Problem:
        """Return the day with the order of the pinned stops. One that cannot keep it is barred."""
        row_of = rows_by_name(day)
        routes = (
            [row_of[str(name)] for name in self._routes[vehicle].customers if str(name) in row_of]
            for vehicle in set(pinned.values())
        )
        order = locked_order(day, routes, pinned)
        while conflicts := misordered(day, order):
            for rows in conflicts:
                row = next((row for row in rows if row in pinned), rows[0])
                order[row], pinned[row] = 0, NO_VEHICLE
        return day.replace(locked_order=order)

    def as_planned(self, underway: Underway) -> Underway:
        """Return the day in which a locked vehicle at a reload still waits for its next trip."""

        def waiting(left: Departed) -> Departed:
            if not (self.owed.deliveries.get(left.vehicle) and left.stops[-1].reload):
                return left
            planned = self._routes[left.vehicle].stops[len(left.stops) - 1]
            return leaving_at(left, max(planned.departure, left.stops[-1].departure))

        return replace(underway, departed=tuple(map(waiting, underway.departed)))

    def lost(self, plan: Plan) -> list[str]:
        """Return the ids of the locked stops that a plan leaves out."""
        return [str(left.id) for left in plan.unserved if str(left.id) in self._pinned]

    def carried_into(self, plan: Plan) -> Plan:
        """Return the new plan with the stored locks that still hold.

        The judge knows of no locks, so its reasons for the unserved orders are amended.
        """
        if self.owed.singled_out:
            plan = replace(plan, unserved=tuple(map(self._explained, plan.unserved)))
        return with_locks(plan, self._stored)

    def _explained(self, left: Unserved) -> Unserved:
        if FREE_VEHICLE not in left.reason and NO_PLACE not in left.reason:
            return left
        why = "it is locked" if str(left.id) in self._pinned else "what is locked could not move"
        return replace(left, reason=f"{left.reason.replace(FREE_VEHICLE, NO_PLACE)}; {why}")

    def remarks(self, plan: Plan) -> Iterator[str]:
        if lost := self.lost(plan):
            yield (
                f"Left out, since they no longer fit where they are locked: {first_few(lost)}. "
                "A further re-plan may give them to any vehicle."
            )
