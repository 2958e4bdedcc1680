"""How a plan shares orders among visits, and what is wrong with that.

The rest of the judge then sees each visit as an order of its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import fsum, nan

import numpy as np

from gpu_ialns.judge.amounts import Trip, found_amounts
from gpu_ialns.judge.noise import exceeds
from gpu_ialns.judge.underway import with_fixed_stops
from gpu_ialns.model import Floats, Id, InputError, Plan, Problem, Underway, Violation
from gpu_ialns.model.incidents import OWN_PICKUP
from gpu_ialns.model.part_names import part_name
from gpu_ialns.model.parts import Parts, Visit, id_of, visits_of
from gpu_ialns.model.plan import has_parts, left_the_depot
from gpu_ialns.model.problem import rows_by_name
from gpu_ialns.model.roster import Roster
from gpu_ialns.model.split import goods_in_words, goods_of, size_columns, splittable
from gpu_ialns.model.wording import counted, first_few, format_number, load_label

Given = Sequence[tuple[int, Sequence[Id | Visit]]]  # each route's vehicle and stops
Place = tuple[int, int]  # the index of a route, and of a stop on it


def may_have_parts(problem: Problem, underway: Underway | None) -> bool:
    fixed = (stop for left in (underway.departed if underway else ()) for stop in left.stops)
    return bool(problem.split.any()) or any(stop.parts > 1 for stop in fixed)


def parts_of(problem: Problem, plan: Plan) -> Parts:
    """Return the parts that a judged plan has. They keep their numbers."""
    given = [(route.vehicle, visits_of(route)) for route in plan.routes]
    return Sharing(problem, given, plan.underway).parts if has_parts(plan) else Parts(problem, {})


def day_of(problem: Problem, plan: Plan) -> Problem:
    """Return the problem that has every row of a judged plan, also of a re-planned day."""
    if not (plan.underway and has_parts(plan)):
        return with_fixed_stops(problem, plan.underway)
    parts = parts_of(problem, plan)
    return parts.without_parts(with_fixed_stops(parts.problem, parts.underway_apart(plan.underway)))


class Sharing:
    """The parts of a plan's orders. `routes` and `underway` call them by their own ids."""

    def __init__(
        self,
        problem: Problem,
        given: Given,
        underway: Underway | None,
        starts: Mapping[Place, float] | None = None,
    ) -> None:
        """Parts are numbered by their `starts`. In a re-planned day they keep their numbers."""
        self._problem, self._given, self._underway = problem, given, underway
        self._row_of, self._whole = rows_by_name(problem), goods_of(problem)
        self._fixed, self._loaded = _fixed_parts(given, underway), left_the_depot(underway)
        self._places = self._places_by_order()
        self._numbers = {
            place: number
            for places in self._places.values()
            for place, number in zip(places, self._numbered(places, starts or {}), strict=True)
        }
        self._goods = {place: self._stated(place) for place in self._numbers}
        if underway and underway.breakdowns:
            self._add_moved_pickups()
        self._unstated = [
            name
            for name, places in self._places.items()
            if name in self._row_of and np.isnan([self._goods[p] for p in places]).any()
        ]
        if self._unstated:
            self._goods |= self._found_goods()
        rows = ((self._row_of.get(name), places) for name, places in self._places.items())
        amounts = {row: self._amounts(row, places) for row, places in rows if row is not None}
        departed = underway.departed if underway else ()
        gone = [s for left in departed for s in left.stops if str(s.id) not in self._row_of]
        self.parts = Parts(problem, amounts, further=len(gone))
        self.underway = self.parts.underway_apart(underway)
        self.routes = [
            (vehicle, [self._name((index, k)) for k in range(len(visits))])
            for index, (vehicle, visits) in enumerate(given)
        ]

    def starts(self, plan: Plan) -> dict[Place, float] | None:
        """Return when each part starts in the judged plan, unless their numbers go by that."""
        start_of = {str(stop.id): stop.start for route in plan.routes for stop in route.stops}
        starts = {place: start_of.get(str(self._name(place)), 0.0) for place in self._numbers}
        are_in_order = (
            self._numbered(places, starts) == [self._numbers[place] for place in places]
            for places in self._places.values()
        )
        return None if all(are_in_order) else starts

    def violations(self) -> Iterator[Violation]:
        for name, places in self._places.items():
            if (row := self._row_of.get(name)) is not None:
                yield from self._sum_faults(row, places)
                # An order may change after some of it has left, and then the rest is as it is.
                if len(places) > 1 and not self._has_begun(row, places):
                    yield from (fault for p in places for fault in self._part_faults(row, p))

    def notes(self, is_faulty: bool) -> Iterator[str]:
        if self._unstated:
            advice = " Other amounts may break fewer rules, so give the plan's own." * is_faulty
            orders = f"{counted(len(self._unstated), 'split order')} ({first_few(self._unstated)})"
            yield f"The plan lacks amounts for {orders}; they were chosen to fit the loads.{advice}"

    def _visit(self, place: Place) -> Visit:
        visit = self._given[place[0]][1][place[1]]
        return visit if isinstance(visit, Visit) else Visit(visit)

    def _name(self, place: Place) -> Id:
        return self.parts.name(self._visit(place).id, self._numbers.get(place, 1))

    def _places_by_order(self) -> dict[str, list[Place]]:
        """Return the visits of each order that is in parts, by its id as text."""
        may_split, places = splittable(self._problem), defaultdict(list)
        for index, (_, visits) in enumerate(self._given):
            for k, visit in enumerate(visits):
                places[str(id_of(visit))].append((index, k))

        def is_in_parts(name: str, own: list[Place]) -> bool:
            row = self._row_of.get(name)
            if any(place in self._fixed for place in own):  # What has happened is taken as fact.
                return True
            if row is None or not may_split[row]:
                return False
            goods = self._stated(own[0])
            return len(own) > 1 or bool((goods[goods >= 0] != self._whole[row, goods >= 0]).any())

        return {name: own for name, own in places.items() if is_in_parts(name, own)}

    def _numbered(self, places: list[Place], starts: Mapping[Place, float]) -> list[int]:
        """Return the number of each of an order's parts."""
        if self._underway:
            numbers = [self._fixed.get(p, self._visit(p)).part for p in places]
            free = (number for number in range(1, len(places) + 1) if number not in numbers)
            firsts = [number * (number not in numbers[:k]) for k, number in enumerate(numbers)]
            return [number or next(free) for number in firsts]
        in_turn = sorted(places, key=lambda place: (starts.get(place, 0), self._visit(place).part))
        number_of = {place: number for number, place in enumerate(in_turn, 1)}
        return [number_of[place] for place in places]

    def _stated(self, place: Place) -> Floats:
        """Return a visit's goods, with NaN for what the order has and the plan does not say."""
        visit = self._fixed.get(place, self._visit(place))
        dimensions, row = self._problem.capacities.shape[1], self._row_of.get(str(visit.id))
        goods = np.full(2 * dimensions, nan)
        for side, amounts in zip(np.split(goods, 2), (visit.delivery, visit.pickup), strict=True):
            if amounts is not None:
                side[:] = _amounts(visit, amounts, dimensions)
        return goods if row is None else np.where(self._whole[row] > 0, goods, np.nan_to_num(goods))

    def _add_moved_pickups(self) -> None:
        """Give back to their parts the pickups that a breakdown has given stops of their own."""
        visits = (visit for _, own in self._given for visit in own if isinstance(visit, Visit))
        by_name = {str(visit.id): visit for visit in visits}
        for place, number in self._numbers.items():
            name = part_name(self._visit(place).id, number, self._row_of)
            if (moved := by_name.get(f"{name}{OWN_PICKUP}")) and moved.id not in self._row_of:
                pickup = np.split(self._goods[place], 2)[1]
                pickup += _amounts(moved, moved.pickup, len(pickup))

    def _found_goods(self) -> dict[Place, Floats]:
        problem, roster = self._problem, Roster(self._problem)
        places, rows, trips = list[Place](), list[int](), list[Trip]()
        for index, (vehicle, visits) in enumerate(self._given):
            trips.append((roster[vehicle].type or 0, []))
            for k, row in enumerate(self._row_of.get(str(id_of(visit))) for visit in visits):
                if row in problem.depots:
                    trips.append((trips[-1][0], []))
                elif row is not None:
                    trips[-1][1].append(len(rows))
                    places.append((index, k))
                    rows.append(row)
        goods = [self._goods.get(p, self._whole[row]) for p, row in zip(places, rows, strict=True)]
        found = zip(places, found_amounts(problem, rows, np.array(goods), trips), strict=True)
        return {place: own for place, own in found if place in self._goods}

    def _amounts(self, row: int, places: list[Place]) -> Floats:
        """Return an order's parts by number. What a begun order lacks is a part on no route."""
        by_number = {self._numbers[place]: self._goods[place] for place in places}
        parts = np.array([*by_number.values()])
        count, rest = self._count(places), np.maximum(self._whole[row] - parts.sum(axis=0), 0)
        rest *= exceeds(self._whole[row], parts.sum(axis=0)) & self._has_begun(row, places)
        count += bool(rest.any()) and count == len(by_number)
        amounts = np.zeros((count, len(rest)))
        amounts[np.array([*by_number]) - 1] = parts
        if gaps := [index for index in range(count) if index + 1 not in by_number]:
            amounts[gaps[0]] = rest
        return amounts

    def _has_begun(self, row: int, places: list[Place]) -> bool:
        """Return whether a vehicle has been to one of an order's parts, or has left with one."""
        if self._underway is None:
            return False
        order, numbers = self._problem.ids[row], range(1, self._count(places) + 2)
        names = {str(part_name(order, number, self._row_of)) for number in numbers}
        return bool(names & self._loaded) or any(place in self._fixed for place in places)

    def _count(self, places: list[Place]) -> int:
        return max(self._numbers[place] for place in places)

    def _sum_faults(self, row: int, places: list[Place]) -> Iterator[Violation]:
        problem, dimensions = self._problem, self._problem.capacities.shape[1]
        totals = map(fsum, np.transpose([self._goods[place] for place in places]))
        for column, (total, whole) in enumerate(zip(totals, self._whole[row], strict=True)):
            is_open = any(self._goods[p][column] for p in places if p not in self._fixed)
            is_short = exceeds(whole, total) and not self._has_begun(row, places)
            if is_short or (exceeds(total, whole) and is_open):
                side = "pickup" if column >= dimensions else "delivery"
                message = (
                    f"customer {problem.ids[row]}: its parts add up to {format_number(total)}"
                    f"{load_label(problem, column % dimensions)}, "
                    f"but its {side} is {format_number(whole)}"
                )
                yield Violation("split", None, problem.ids[row], abs(total - whole), message)

    def _part_faults(self, row: int, place: Place) -> Iterator[Violation]:
        name, vehicle = self._problem.ids[row], self._given[place[0]][0]
        goods, whole, least = self._goods[place], self._whole[row], self._problem.min_split[row]

        def fault(amount: float, what: str) -> Violation:
            where = f"route {vehicle}, customer {name}: a part with {goods_in_words(goods)}"
            return Violation("split", vehicle, name, amount, f"{where} {what}")

        if exceeds(least, size := goods[size_columns(whole[None])[0]]):
            yield fault(least - size, f"is under the min split of {format_number(least)}")
        elif not goods.any():
            yield fault(1, "is no part")
        if (broken := np.abs(goods - np.rint(goods))[whole == np.rint(whole)]).any():
            yield fault(broken.max(), "is not whole, as the order is")


def _fixed_parts(given: Given, underway: Underway | None) -> dict[Place, Visit]:
    """Return the visits that are parts and can no longer change, as they were made."""
    stops_of = {left.vehicle: left.stops for left in (underway.departed if underway else ())}
    return {
        (index, k): Visit(stop.id, stop.delivery, stop.pickup, stop.part)
        for index, (vehicle, visits) in enumerate(given)
        for k, (stop, visit) in enumerate(zip(stops_of.get(vehicle, ()), visits, strict=False))
        if stop.parts > 1 and str(stop.id) == str(id_of(visit))
    }


def _amounts(visit: Visit, amounts: object, dimensions: int) -> Floats:
    """Return what a plan states for a delivery or a pickup. None or NaN is left unsaid."""
    try:
        values = np.array(amounts, float).reshape(-1)
    except (TypeError, ValueError, OverflowError):
        values = np.zeros(0)
    is_complete = len(values) == dimensions or values.tolist() == [0]
    if not is_complete or (values < 0).any() or (values > 1e100).any():
        wanted = f"{counted(dimensions, 'number')} from 0"
        raise InputError(f"a part of {visit.id}: its amounts must be {wanted}, not {amounts!r}")
    return values
