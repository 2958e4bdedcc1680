"""An order's bindings, preferences and relations in words."""

from collections.abc import Collection, Iterator, Sequence

from gpu_ialns.model import Id, Plan, Problem, Route, Stop
from gpu_ialns.model.bindings import FROM_DEPOT, PREFERRED_DRIVER, Bindings
from gpu_ialns.model.relations import LOCKED_ORDER, Relations
from gpu_ialns.model.vehicles import vehicle_title

MOST_NAMED = 5  # of a group's orders
_LEADS = {
    "vehicle": "on vehicle",
    "driver": "with driver",
    FROM_DEPOT: "from depot",
    PREFERRED_DRIVER: "Prefers",
    "territory": "Prefers territory",
}


class Ties:
    """The ties of a problem's orders. All of these words may name other drivers' customers."""

    def __init__(self, problem: Problem, locked: Collection[str] = ()) -> None:
        """`locked` has the ids of a plan's locked stops."""
        self._problem, self._locked = problem, frozenset(locked)
        self.bindings, self.relations = Bindings(problem), Relations(problem)

    def demands(self, row: int) -> dict[str, str]:
        """Return what an order "must be", by the field that says so."""
        problem, relations = self._problem, self.relations
        words = {field: self._naming(field, row) for field in self.bindings.hard}
        if position := problem.position[row]:
            words["position"] = f"{position} on its route"
        if earlier := relations.predecessors.get(row):
            words["after"] = f"after {self._others(earlier, row)}"
        if group := relations.together.get(name := problem.together[row]):
            words["together"] = f"together with {self._others(group, row)} ({name})"
        if names := sorted(problem.apart[row] & relations.apart.keys()):
            groups = (f"{self._others(relations.apart[name], row)} ({name})" for name in names)
            words["apart"] = f"apart from {' and '.join(groups)}"
        if relations.locks[row]:
            words[LOCKED_ORDER] = "in its locked order"
        return {field: text for field, text in words.items() if text}

    def of_stop(self, route: Route, stop: Stop) -> list[str]:
        """Return a few short sentences on a stop's ties, with the preferences that are met."""
        row = stop.row
        sentences = ["Locked to this vehicle"] if str(stop.id) in self._locked else []
        if demands := self.demands(row):
            sentences.append(f"Must be {'; '.join(demands.values())}")
        if row in self.relations.choice_of:
            sentences.append(f"Chosen of {self.relations.choice_of[row][0]}")
        return sentences + [words for words, is_met in self._preferences(route, stop) if is_met]

    def missed(self, route: Route, stop: Stop) -> list[str]:
        """Return the preferences of a stop that its vehicle does not meet."""
        return [words for words, is_met in self._preferences(route, stop) if not is_met]

    def table(self, plan: Plan) -> list[tuple[Id, str, str, str]]:
        """Return each stop that has ties, with its vehicle, its ties and its missed preferences."""
        rows = []
        for route in plan.routes:
            title = vehicle_title(self._problem, route)
            for stop in route.stops:
                ties, missed = self.of_stop(route, stop), self.missed(route, stop)
                if ties or missed:
                    rows.append((stop.id, title, ". ".join(ties), ". ".join(missed)))
        return rows

    def tally(self, plan: Plan) -> tuple[int, int]:
        """Return how many preferences of a plan's stops are met, and how many there are."""
        routes = plan.routes if self.bindings.soft else ()
        met = [met for r in routes for stop in r.stops for _, met in self._preferences(r, stop)]
        return sum(met), len(met)

    def _preferences(self, route: Route, stop: Stop) -> Iterator[tuple[str, bool]]:
        for field in self.bindings.soft:
            if words := self._naming(field, stop.row):
                yield words, self.bindings.suits(field, stop.row, route.vehicle)

    def _naming(self, field: str, row: int) -> str:
        names = sorted(getattr(self._problem, field)[row])
        return f"{_LEADS[field]} {' or '.join(names)}" if names else ""

    def _others(self, rows: Sequence[int], own: int) -> str:
        """Return the first few ids but one's own, without reading all of a large group."""
        first = [row for row in rows[:MOST_NAMED] if row != own]
        names = ", ".join(str(self._problem.ids[row]) for row in first)
        return names + " and others" * (len(rows) > MOST_NAMED)
