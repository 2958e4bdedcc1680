"""The tables that all of a plan's routes look up in its problem, worked out once."""

from functools import cache, cached_property, partial
from itertools import pairwise

from gpu_ialns.model import Floats, Problem, rules, stops
from gpu_ialns.model.bindings import Bindings
from gpu_ialns.model.margin import narrowed, preferred_due
from gpu_ialns.model.problem import traffic_of
from gpu_ialns.model.relations import Relations
from gpu_ialns.model.split import is_tied
from gpu_ialns.model.usage import rules_of

# Under these, a route has more than one timetable to choose from.
CHOICES = {rules.RELEASES, rules.WINDOWS, rules.BREAKS, rules.SOFT_WINDOWS, rules.RIDES}


class Lookups:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.rules = problem, set(rules_of(problem))
        self.has_choices = bool(self.rules & CHOICES)
        self.qualified = stops.qualified(problem)
        self.bindings, self.relations = Bindings(problem), Relations(problem)
        self.grace = stops.grace(problem)
        self.preferred_due = preferred_due(problem)
        self.depot_loads = stops.depot_loads(problem)
        self.ride_limits = [limits.tolist() for limits in stops.ride_limits(problem)]
        self.origin, self.destination = (rows.tolist() for rows in stops.partners(problem))
        self.traffic = cache(partial(traffic_of, problem))  # by vehicle type
        self._sites = stops.sites(problem) if rules.SETUPS in self.rules else None
        self._stays = cache(partial(stops.stays, problem))

    @cached_property
    def variants(self) -> list[Problem]:
        """The problems whose windows a timetable tries in turn: with the margin, then without."""
        return list(dict.fromkeys([narrowed(self.problem), self.problem]))

    @cached_property
    def late_prices(self) -> Floats:
        return stops.lateness_prices(self.problem)

    @cached_property
    def is_tied(self) -> list[bool]:
        """Whether each order is kept whole by a shipment or a relation."""
        return is_tied(self.problem).tolist()

    def stays(self, vehicle_type: int, path: list[int]) -> list[float]:
        """Return the service and set-up time at each row of a path but its first and last."""
        service, setup = self._stays(vehicle_type)
        if self._sites is None:
            return service[path[1:-1]].tolist()
        moves = [here != there for here, there in pairwise(self._sites[path[:-1]])]
        return (service[path[1:-1]] + setup[path[1:-1]] * moves).tolist()
