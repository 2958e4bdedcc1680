"""Planning like an earlier day: each customer prefers the driver that it had then."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gpu_ialns.formats.plans.earlier import Earlier, Visit, earlier_visits
from gpu_ialns.judge.check import check, walked_routes
from gpu_ialns.judge.rules.bindings import MISSED
from gpu_ialns.model import Plan, Problem, Result, Route
from gpu_ialns.model.details import details_of
from gpu_ialns.model.roster import Roster, label_key
from gpu_ialns.model.wording import counted
from gpu_ialns.report.contacts import contact_of
from gpu_ialns.search import so_far
from gpu_ialns.search.request import Request, Solver

DECIMALS = 6  # of coordinates that count as the same


class Customer(NamedTuple):
    """What tells a customer from day to day. Each part may be unknown."""

    id: str
    place: tuple[float, ...] | None
    contact: tuple[str, str] | None  # the name and the address

    def is_at_odds_with(self, other: "Customer") -> bool:
        pairs = (self.place, other.place), (self.contact, other.contact)
        known = [ours == theirs for ours, theirs in pairs if ours and theirs]
        return bool(known) and not any(known)


def solve_like(problem: Problem, like: Earlier, request: Request, solver: Solver) -> Result:
    remarks: list[str] = []
    visits = earlier_visits(like, problem, remarks.append)
    matches = _matches(problem, visits)
    wishes = {
        row: vehicles
        for row, own in matches.items()
        if (vehicles := {visits[index].vehicle for index in own} - {0})
        if not problem.preferred_driver[row]
    }
    roster = Roster(problem)
    names = {vehicle: _name_of(roster, vehicle) for vehicle in set().union(*wishes.values())}
    cells = [
        [names[vehicle] for vehicle in wishes[row]] if row in wishes else cell
        for row, cell in enumerate(problem.preferred_driver)
    ]
    if request.initial is None and request.resume is None and wishes:
        request = replace(request, initial=_as_before(problem, visits, matches))
    with so_far.turned_by(lambda plan: check(problem, plan)):
        found = solver(problem.replace(preferred_driver=cells), request)

    # The judge's notes on missed preferences are to be about the problem's own.
    plan = check(problem, found.plan)
    others = (note for note in found.plan.notes if not note.startswith(MISSED))
    notes = dict.fromkeys((*plan.notes, *others, _note(problem, plan, len(matches), wishes)))
    plan = replace(plan, notes=tuple(notes), unserved=found.unserved)
    return replace(found, plan=plan, notes=(*remarks, *found.notes))


def _matches(problem: Problem, visits: Sequence[Visit]) -> dict[int, list[int]]:
    """Return, for each order that has any, the indices of the earlier visits to its customer."""
    then = [_customer(visit.id, visit.location, visit.details, problem.details) for visit in visits]
    headings = {heading for visit in visits for heading in visit.details}
    points = problem.coordinates
    today = {
        row: _customer(
            str(problem.ids[row]),
            None if points is None else points[row].tolist(),
            details_of(problem, row),
            headings,
        )
        for row in problem.customers.tolist()
    }
    indices: list[defaultdict[Hashable, list[int]]] = [defaultdict(list) for _ in Customer._fields]
    for index, customer in enumerate(then):
        for by_key, key in zip(indices, customer, strict=True):
            by_key[key].append(index)
    # Some firms number each day's orders from 1, so an id may have passed to another customer.
    matches = {}
    for row, customer in today.items():
        same_id, *others = (
            by.get(key, []) if key else [] for by, key in zip(indices, customer, strict=True)
        )
        same_id = [index for index in same_id if not customer.is_at_odds_with(then[index])]
        same_place, same_contact = others
        both = [index for index in same_place if index in same_contact]
        if own := same_id or both or same_place or same_contact:
            matches[row] = own
    return matches


def _customer(
    name: str, location: Sequence[float] | None, details: Mapping[str, str], headings: Iterable[str]
) -> Customer:
    """Return a customer by the details under these headings, which the other day has too."""
    shared = {heading.casefold() for heading in headings}
    contact = contact_of({key: cell for key, cell in details.items() if key.casefold() in shared})
    keys = label_key(contact.name), label_key(contact.address)
    place = tuple(round(value, DECIMALS) for value in location or ())
    return Customer(name, place or None, keys if any(keys) else None)


def _name_of(roster: Roster, number: int) -> str:
    """Return what `preferred_driver` calls a vehicle."""
    vehicle = roster[number]
    own = (name for name in (vehicle.driver, vehicle.name) if roster.named(name) == [number])
    return next(own, f"vehicle {number}" if roster.named(str(number)) else str(number))


def _as_before(
    problem: Problem, visits: Sequence[Visit], matches: dict[int, list[int]]
) -> tuple[Route, ...]:
    """Return routes on which the orders follow their customers' earlier visits."""
    routes = defaultdict(list)
    for row, (index, *_) in sorted(matches.items(), key=lambda match: match[1][0]):
        if vehicle := visits[index].vehicle:
            routes[vehicle].append(problem.ids[row])
    return walked_routes(problem, list(routes.items()))


def _note(problem: Problem, plan: Plan, matched: int, wishes: dict[int, set[int]]) -> str:
    stops = ((route.vehicle, stop.row) for route in plan.routes for stop in route.stops)
    kept = len({row for vehicle, row in stops if vehicle in wishes.get(row, ())})
    orders = counted(len(problem.customers), "order")
    note = (
        f"Like the earlier plan: {matched:,} of {orders} matched, and {kept:,} kept their driver."
    )
    if others := matched - len(wishes):
        note += f" For {others:,}, that driver is not in the fleet, or another is preferred."
    return note
