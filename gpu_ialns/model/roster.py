"""Finding a plan's vehicles in a fleet that may have been edited since.

Numbers run through the whole fleet, so they shift when a row is added or taken out. A vehicle is
known by its type's name instead, and among several of that name by its driver.
"""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self, TypeVar

from gpu_ialns.model.bindings import name_key, number_in
from gpu_ialns.model.changes import renumbered_changes
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.plan import Departed, Plan, Route, Underway, Vehicle, reported_vehicles
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.vehicles import crews, first_vehicles
from gpu_ialns.model.wording import first_few

_BY_ROW = re.compile(r"type \d+")  # a sheet's name for a nameless row, where rows are left out
MOST_NAMESAKES = 10_000  # of one type, which may have a billion vehicles
Driven = TypeVar("Driven", Route, Departed)


class Roster:
    """The vehicles of a problem, by number."""

    def __init__(self, problem: Problem) -> None:
        firsts = first_vehicles(problem).tolist()
        self.fleet, self.crews, self._firsts = problem.fleet, crews(problem), firsts
        self.numbers = list(map(range, firsts, firsts[1:]))  # of each type
        self.size = firsts[-1] - 1

    def __getitem__(self, number: int) -> Vehicle:
        """Return a vehicle. A number beyond the fleet's is taken for one of the last type."""
        index = min(bisect_right(self._firsts, number), len(self.fleet)) - 1
        return Vehicle(number, index, self.fleet[index].name, self.crews[index].get(number, ""))

    def notable(self, used: Iterable[int] = ()) -> tuple[Vehicle, ...]:
        """Return these vehicles, each type's first, and all that have a driver."""
        numbers = {number for number in used if number <= self.size}
        for crew, own in zip(self.crews, self.numbers, strict=True):
            numbers.update(own[: max(len(crew), 1)])
        return tuple(self[number] for number in sorted(numbers))

    def named(self, name: str) -> list[int]:
        """Return the vehicles that a name may mean: by driver, by type, or as in `van 2`."""
        for key in (name_key, label_key) if name_key(name) else ():
            found, wanted = set[int](), key(name)
            for kind, crew, own in zip(self.fleet, self.crews, self.numbers, strict=True):
                found.update(n for n, driver in crew.items() if key(driver) == wanted and n in own)
                found.update(own[:MOST_NAMESAKES] if key(kind.name) == wanted else ())
            if found:
                return sorted(found)
        stem, ordinal = numbered(name)
        for kind, own in zip(self.fleet, self.numbers, strict=True):
            if stem and stem == label_key(kind.name) and 0 < ordinal <= len(own):
                return [own[ordinal - 1]]
        return []

    def own_number(self, name: str) -> int | None:
        """Return the one vehicle that a name means. `Vehicle 3` is such a name, but `3` is not."""
        if found := self.named(name):
            return found[0] if len(found) == 1 else None
        return None if name.isdecimal() else number_in(label_key(name)) or None

    def is_unchanged(self, vehicle: Vehicle) -> bool:
        """Return whether its number still means the same vehicle, as far as the plan tells."""
        today = self[vehicle.number]
        facts = (vehicle.name, today.name), (vehicle.driver, today.driver)
        names_agree = all(name_key(then) == name_key(now) for then, now in facts if then)
        exists = vehicle.number <= self.size or len(self.fleet) == 1
        return names_agree and exists and vehicle.type in (None, today.type)


class Matching:
    """Today's number for each vehicle of a plan. One that is gone gets one beyond the fleet's."""

    @classmethod
    def of(cls, problem: Problem, plan: Plan, first: Iterable[int] = ()) -> Self:
        driving = (route.vehicle for route in plan.routes)
        return cls(problem, plan.roster, [*first, *driving, *reported_vehicles(plan.underway)])

    def __init__(self, problem: Problem, roster: Sequence[Vehicle], used: Sequence[int]) -> None:
        """Match the `used` vehicles, which have routes. If too few are left, the first win."""
        self.today, self._used = Roster(problem), used
        if any(_BY_ROW.fullmatch(kind.name) for kind in problem.fleet):
            roster = list(map(_named_by_row, roster))
        self._then = {vehicle.number: vehicle for vehicle in roster}
        self._numbers: dict[int, int] = {}
        self.gone: dict[int, Vehicle] = {}  # by the number that it has now
        is_nameless = not (problem.fleet[0].name or self.today.crews[0])
        if all(map(self.today.is_unchanged, roster)) or (is_nameless and len(problem.fleet) == 1):
            self._numbers = {number: number for number in used}
            return
        self._taken = {number for number in used if number not in self._then}
        self._namesakes = _types_by_name(roster), _types_by_name(self.today.notable())
        self._named = Counter(name_key(vehicle.name) for vehicle in roster)
        self._by_driver = defaultdict(list)
        for vehicle in self.today.notable():
            self._by_driver[name_key(vehicle.driver)].append(vehicle)
        # Idle vehicles claim their places too, or one that is gone could be given theirs.
        in_turn = [self._then[n] for n in dict.fromkeys([*used, *self._then]) if n in self._then]
        for places in (self._of_type_and_driver, self._unmoved, self._of_type, self._of_driver):
            for vehicle in in_turn:
                self._claim(vehicle, places(vehicle))
        self._let_the_first_win(in_turn)
        for vehicle in in_turn:
            if vehicle.number not in self._numbers:
                number = max([self.today.size, *self._taken]) + 1
                self._claim(vehicle, [number])
                self.gone[number] = vehicle

    def number(self, then: int) -> int:
        return self._numbers.get(then, then)

    def roster(self) -> tuple[Vehicle, ...]:
        """Return the renumbered plan's roster, in which those that are gone keep their names."""
        today = self.today.notable(map(self.number, self._used))
        gone = (
            Vehicle(number, None if then.name or then.driver else then.type, then.name, then.driver)
            for number, then in self.gone.items()
        )
        return (*today, *gone)

    def renumbered(self, plan: Plan) -> Plan:
        routes = map(self._renumbered, plan.routes)
        underway = self.underway(plan.underway)
        return replace(plan, routes=tuple(routes), underway=underway, roster=self.roster())

    def underway(self, then: Underway | None) -> Underway | None:
        if then is None:
            return None
        changes = then.changes and renumbered_changes(then.changes, self.number)
        delays = tuple(replace(d, vehicle=self.number(d.vehicle)) for d in then.delays)
        broken = tuple(replace(b, vehicle=self.number(b.vehicle)) for b in then.breakdowns)
        departed = tuple(map(self._renumbered, then.departed))
        return Underway(then.now, departed, changes, delays, broken)

    def require(self, numbers: Iterable[int]) -> None:
        """Refuse a fleet that lacks one of these vehicles, which have left their depots."""
        for number in numbers:
            if self.number(number) in self.gone:
                raise InputError(
                    f"the plan's {title(self._then[number])} has left, but is no longer in the "
                    "fleet; keep its row, since the goods and the stops so far are its own"
                )

    def remarks(self) -> Iterator[str]:
        """Yield a sentence on each vehicle with a route that has another number, name or driver."""
        for number in dict.fromkeys(n for n in self._used if n in self._then):
            then, now = self._then[number], self._now(number)
            if now.number in self.gone:
                continue
            if not self.today.is_unchanged(then._replace(number=now.number, type=None)):
                if now.name or now.driver:
                    yield f"The route of {title(then)} is now that of {title(now)}."
            elif now.number != number:
                yield f"Vehicle {number}{_names(then)} is now vehicle {now.number}."

    def _renumbered(self, driven: Driven) -> Driven:
        now = self._now(driven.vehicle)
        return replace(driven, vehicle=now.number, vehicle_type=now.type or 0)

    def _now(self, then: int) -> Vehicle:
        return self.today[self.number(then)]

    def _claim(self, vehicle: Vehicle, places: Iterable[int]) -> None:
        free = (number for number in places if number not in self._taken)
        if vehicle.number not in self._numbers and (number := next(free, None)):
            self._numbers[vehicle.number] = number
            self._taken.add(number)

    def _let_the_first_win(self, in_turn: list[Vehicle]) -> None:
        """Hand on the numbers of a type with no count, which has fewer when rows are gone."""
        if all(vehicle.number in self._numbers for vehicle in in_turn):
            return
        types = zip(self.today.fleet, self.today.numbers, self.today.crews, strict=True)
        plain = {n for kind, own, crew in types if kind.count is None for n in own[len(crew) :]}
        for index, vehicle in enumerate(in_turn):
            if vehicle.number in self._numbers:
                continue
            if own := plain.intersection(self._of_type(vehicle)):
                later = (each.number for each in in_turn[:index:-1])
                if loser := next((n for n in later if self._numbers.get(n) in own), None):
                    self._numbers[vehicle.number] = self._numbers.pop(loser)

    def _of_type_and_driver(self, vehicle: Vehicle) -> Iterator[int]:
        for number in self._of_driver(vehicle):
            if name_key(self.today[number].name) == name_key(vehicle.name):
                yield number

    def _of_driver(self, vehicle: Vehicle) -> Iterator[int]:
        if vehicle.driver:
            yield from (today.number for today in self._by_driver[name_key(vehicle.driver)])

    def _unmoved(self, vehicle: Vehicle) -> Iterator[int]:
        if next(self._of_type(vehicle), None) == vehicle.number:
            yield vehicle.number

    def _of_type(self, vehicle: Vehicle) -> Iterator[int]:
        name = name_key(vehicle.name)
        then, now = (types[name] for types in self._namesakes)
        for index in self._types_of(vehicle, then, now):
            own = self.today.numbers[index]
            is_one_of_a_kind = name and len(own) == len(now) == self._named[name] == 1
            if is_one_of_a_kind or not (vehicle.driver and self.today.crews[index]):
                # With one type, the judge counts routes and any number will do.
                is_any = len(self.today.fleet) == 1 and not vehicle.type
                yield from [vehicle.number] * (vehicle.number in own or is_any)
                yield from own

    def _types_of(self, vehicle: Vehicle, then: list[int], now: list[int]) -> list[int]:
        """Return the types that it may now have, given those that had and have its name."""
        if vehicle.type is not None and len(then) == len(now):
            return [now[then.index(vehicle.type)]]
        own = self.today[vehicle.number].type if vehicle.type is None else vehicle.type
        if not vehicle.name or not any(kind.name for kind in self.today.fleet):
            return [own] if own is not None and own < len(self.today.fleet) else []
        return sorted(now, key=lambda index: index != own)


def find_vehicle(name: str | int, plan: Plan, matching: Matching) -> int:
    """Return today's number of the one vehicle with this name or driver, or number in the plan."""
    today, found = matching.today, set[int]()
    if isinstance(name, str):
        labels = {route.vehicle: label_key(route.label) for route in plan.routes if route.label}
        found = {matching.number(n) for n, label in labels.items() if label == label_key(name)}
        found = (found - matching.gone.keys()) | {*today.named(name)}
    if not found and (number := number_in(str(name))):
        driving = {route.vehicle for route in plan.routes}
        if matching.number(number) <= today.size or number in driving:
            found = {matching.number(number)} - matching.gone.keys()
    if len(found) == 1:
        return found.pop()
    if found:
        titles = [title(today[number]) for number in sorted(found)]
        raise InputError(f"{name!r} may be {first_few(titles, 4)}; give a driver or a number")
    titles = [route.label for route in plan.routes if route.label]
    titles += [title(each) for each in matching.roster() if each.number not in matching.gone]
    raise InputError(f"{name!r} is no vehicle's name, driver or number; try {first_few(titles, 6)}")


def is_vehicle_name(name: str, problem: Problem, labels: Iterable[str]) -> bool:
    """Return whether it is the name of a vehicle type or a driver, or one of a plan's labels."""
    types = (kind.name for kind in problem.fleet)
    drivers = (driver for crew in crews(problem) for driver in crew.values())
    return name_key(name) in map(name_key, (*types, *drivers, *labels))


def label_key(name: str) -> str:
    """Return a form of a typed name that ignores case and punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())) or name


def numbered(name: str) -> tuple[str, int]:
    """Return the two parts of a name such as `Van 2`, or else "" and 0."""
    found = re.fullmatch(r"(.*?) ?(\d{1,3})", label_key(name))
    return (found[1], int(found[2])) if found else ("", 0)


def title(vehicle: Vehicle) -> str:
    """Return a title such as "vehicle 2 (Van B, Sue)"."""
    return f"vehicle {vehicle.number}{_names(vehicle)}"


def _names(vehicle: Vehicle) -> str:
    names = ", ".join(filter(None, (vehicle.name, vehicle.driver)))
    return f" ({names})" if names else ""


def _named_by_row(vehicle: Vehicle) -> Vehicle:
    is_known = vehicle.name or vehicle.driver or vehicle.type is None
    return vehicle if is_known else vehicle._replace(name=f"type {(vehicle.type or 0) + 1}")


def _types_by_name(vehicles: Iterable[Vehicle]) -> defaultdict[str, list[int]]:
    types = defaultdict(list)
    for index, name in sorted({(v.type, name_key(v.name)) for v in vehicles if v.type is not None}):
        types[name].append(index)
    return types
