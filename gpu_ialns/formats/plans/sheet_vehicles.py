"""Which vehicles a plan's sheet means, where it has names such as `Dave` or `Van 2`."""

from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import count

from gpu_ialns.formats.mild_warnings import mild_warning
from gpu_ialns.formats.plans.sheet_columns import Rows, plain_number
from gpu_ialns.formats.plans.vehicle_names import are_alike
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Problem
from gpu_ialns.model.bindings import name_key
from gpu_ialns.model.roster import Roster, label_key, numbered, title
from gpu_ialns.model.wording import counted, first_few

MOST_MISSPELT = 2  # rows with one slip
MOST_COMPARED = 200  # labels, since each is compared with every other
LEAST_LIKENESS = 0.8  # `Nroth` has this much of `North`, and `East` less of `West`


class SheetVehicles:
    """Each line's vehicle in `numbers`, and in `labels` the names that stand for vehicles."""

    def __init__(self, rows: Rows, problem: Problem, source: Source, heading: str) -> None:
        self._rows, self._roster, self._are_alike = rows, Roster(problem), are_alike(problem)
        self.numbers: dict[int, int] = {}
        self.labels: dict[int, str] = {}
        plain = {line: plain_number(row["vehicle"]) for line, row in rows.items()}
        by_name, refused = self._placed_names(plain), set()
        for line, row in rows.items():
            text, number = row["vehicle"], plain[line]
            self.numbers[line] = by_name.get(label_key(text), 0) if number is None else int(number)
            if number is not None and (number < 1 or not number.is_integer()):
                source.fault(
                    line, heading, f"{text!r} is not a vehicle's number (1, 2, ...) or name"
                )
            elif not self.numbers[line] and text not in refused:
                refused.add(text)
                advice = "use a driver or vehicle of the fleet, or fill in a 'vehicle type' column"
                source.fault(line, heading, f"{text!r} fits no free vehicle; {advice}")
            elif number is None:
                self.labels.setdefault(self.numbers[line], str(text))

    def warnings(self) -> Iterator[str]:
        """Yield the doubts about labels that are not the fleet's own."""
        free = {n: label for n, label in self.labels.items() if not self._roster.own_number(label)}
        yield from self._guesses(free)
        yield from self._misspellings(free)

    def _placed_names(self, plain: Mapping[int, float | None]) -> dict[str, int]:
        """Return the vehicle of each name that can be placed in the fleet, by the name's key."""
        stated_types: dict[str, str] = {}
        for row in (self._rows[line] for line, number in plain.items() if number is None):
            name = label_key(row["vehicle"])
            stated_types[name] = stated_types.get(name) or row.get("vehicle type", "")
        numbers = {name: own for name in stated_types if (own := self._roster.own_number(name))}
        used = {int(number) for number in plain.values() if number} | {*numbers.values()}
        for name, stated in stated_types.items():
            free = (number for number in self._candidates(name, stated) if number not in used)
            if name not in numbers and (number := next(free, None)):
                numbers[name] = number
                used.add(number)
        return numbers

    def _candidates(self, name: str, stated_type: str) -> Iterator[int]:
        roster = self._roster
        yield from roster.named(name)
        if len(roster.fleet) == 1:
            yield from filter(None, [numbered(name)[1]])
            yield from count(1)
        for kind, vehicles in zip(roster.fleet, roster.numbers, strict=True):
            if kind.name and label_key(kind.name) == label_key(stated_type):
                yield from vehicles
        if self._are_alike:
            yield from range(1, roster.size + 1)

    def _guesses(self, free: Mapping[int, str]) -> Iterator[str]:
        """Yield a warning where a free label was given a vehicle that has a name of its own."""
        roster, guesses = self._roster, []
        row_of = {self.numbers[line]: row for line, row in self._rows.items()}
        for number, label in free.items():
            vehicle, row = roster[number], row_of[number]
            is_only = vehicle.name and len(roster.numbers[vehicle.type or 0]) == 1 < roster.size
            is_stated = row.get("driver") == vehicle.driver if vehicle.driver else not is_only
            if not (is_stated or (is_only and row.get("vehicle type") == vehicle.name)):
                guesses.append(f"{label!r} is {title(vehicle)}")
        if guesses:
            yield mild_warning(
                f"{first_few(guesses, 5)}: the plan names no vehicle or driver of the fleet."
            )

    def _misspellings(self, free: Mapping[int, str]) -> Iterator[str]:
        """Yield a warning for each rare label that is nearly a more common one."""
        stops = Counter(self.numbers.values())
        rare = [number for number in free if stops[number] <= MOST_MISSPELT]
        for number in rare[:MOST_COMPARED]:
            rivals = (
                label
                for other, label in self.labels.items()
                if (stops[other], -other) > (stops[number], -number)
            )
            if meant := next((each for each in rivals if _is_slip(free[number], each)), None):
                yield mild_warning(
                    f"the plan's {free[number]!r}, with {counted(stops[number], 'stop')}, is "
                    f"another route than {meant!r}, as it is read."
                )


def _is_slip(label: str, other: str) -> bool:
    """Return whether two labels differ only by their spaces, or by a slip in one word."""
    ours, theirs = label_key(label).split(), label_key(other).split()
    if len(ours) != len(theirs):
        return name_key(label) == name_key(other)
    differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
    if len(differing) != 1 or not "".join(differing[0]).isalpha():
        return False
    return SequenceMatcher(None, *differing[0]).ratio() >= LEAST_LIKENESS
