"""Orders may be tied to each other: in their order on a route, together, apart, or one of some.

A stop that is fixed is not judged, since it cannot be mended. Those that follow it are.
"""

from collections.abc import Iterator
from itertools import pairwise

from numpy.typing import NDArray

from gpu_ialns.judge.rules.rule import Rule
from gpu_ialns.judge.walk import Day, Walk
from gpu_ialns.model import Id, Problem, Violation, rules
from gpu_ialns.model.relations import FIRST, LAST
from gpu_ialns.model.wording import first_few


class Position(Rule, order=101, only_under=rules.POSITIONS):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        ids, words = walk.problem.ids, walk.problem.position
        for row, before in _falls(walk, walk.customers, walk.lookups.relations.positions):
            if words[row] == FIRST:
                what = f"it must be {FIRST}, but comes after {ids[before]}"
            else:
                what = f"it comes after {ids[before]}, which must be {LAST}"
            yield walk.violation("position", row, 1, what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        is_too_late = day.problem.position[row] == FIRST and day.underway and day.underway.departed
        return f"{so_far}; it must be {FIRST}" if is_too_late else so_far


class LockedOrder(Rule, order=102, only_under=rules.LOCKS):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        locks = walk.lookups.relations.locks
        for row, before in _falls(walk, [row for row in walk.customers if locks[row]], locks):
            what = f"it is locked before {walk.problem.ids[before]}, but comes after it"
            yield walk.violation("locked", row, 1, what)


class After(Rule, order=103, only_under=rules.AFTER):
    holds_alone = False

    def of_route(self, walk: Walk) -> Iterator[Violation]:
        predecessors, ids = walk.lookups.relations.predecessors, walk.problem.ids
        place = {row: index for index, row in enumerate(walk.rows)}
        for row in filter(predecessors.__contains__, _open(walk)):
            for before in predecessors[row]:
                if place.get(before, len(walk.rows)) > place[row]:
                    where = "comes later" if before in place else "is not on this route"
                    what = f"it must come after {ids[before]}, which {where}"
                    yield walk.violation("after", row, 1, what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        if not (rows := day.lookups.relations.predecessors.get(row)):
            return so_far
        if out := [before for before in rows if before not in day.walk_of]:
            return f"it must come after {_listed(day.problem, out)}, which no route serves"
        return f"{so_far}; it must come after {_listed(day.problem, rows)}"


class Together(Rule, order=104, only_under=rules.TOGETHER):
    holds_alone = False

    def of_route(self, walk: Walk) -> Iterator[Violation]:
        groups, names = walk.lookups.relations.together, walk.problem.together
        met = {names[row]: row for row in reversed(_open(walk))}
        on_route = set(walk.rows)
        for name, row in reversed(met.items()):
            if absent := [other for other in groups.get(name, ()) if other not in on_route]:
                others = _listed(walk.problem, absent)
                what = f"it must be together with {others} ({name}), which this route lacks"
                yield walk.violation("together", row, len(absent), what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        group = day.lookups.relations.together.get(day.problem.together[row], ())
        others = _listed(day.problem, [other for other in group if other != row])
        return f"{so_far}; it must be together with {others}" if group else so_far


class Apart(Rule, order=105, only_under=rules.APART):
    def of_route(self, walk: Walk) -> Iterator[Violation]:
        first_of: dict[str, int] = {}
        for index, row in enumerate(walk.rows):
            for name in sorted(walk.problem.apart[row]):
                if (other := first_of.setdefault(name, row)) != row and index >= walk.fixed:
                    what = f"it must be apart from {walk.problem.ids[other]} ({name})"
                    yield walk.violation("apart", row, 1, what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        groups = (day.lookups.relations.apart.get(name, ()) for name in day.problem.apart[row])
        served = sorted({other for group in groups for other in group if other in day.walk_of})
        return (
            f"{so_far}; it must be apart from {_listed(day.problem, served)}" if served else so_far
        )


class OneOf(Rule):
    """It has no `order`, so that its reason, which needs no other, is the last word."""

    def of_plan(self, day: Day) -> Iterator[Violation]:
        for name in day.lookups.relations.alternatives:
            first, *others = _served(day, name) or [-1]
            for row in (row for row in others if row in _open(day.walk_of[row])):
                what = f"only one of {name} is to be served, and {day.problem.ids[first]} is too"
                yield day.walk_of[row].violation("one of", row, 1, what)

    def reason(self, day: Day, row: int, so_far: str) -> str:
        if row not in (choice_of := day.lookups.relations.choice_of):
            return so_far
        name = choice_of[row][0]
        if (other := served_instead(day, row)) is not None:
            return f"not needed: {other} is the one of {name} that is served"
        return so_far if _served(day, name) else f"{so_far}; nor is any other of {name} served"


def served_instead(day: Day, row: int) -> Id | None:
    """Return the alternative to an order that is served in its place, if there is one."""
    if row not in (choice_of := day.lookups.relations.choice_of):
        return None
    served = _served(day, choice_of[row][0])
    is_other = served and all(choice_of[other] != choice_of[row] for other in served)
    return day.problem.ids[served[0]] if is_other else None


def _served(day: Day, group: str) -> list[int]:
    """Return a row of each of a group's alternatives that is on a route, the fixed ones first."""
    choices = day.lookups.relations.alternatives[group]
    rows = [stops[0] for stops in choices if stops[0] in day.walk_of]
    return sorted(rows, key=lambda row: row in _open(day.walk_of[row]))


def _open(walk: Walk) -> list[int]:
    return walk.rows[walk.fixed :]


def _falls(walk: Walk, rows: list[int], numbers: NDArray) -> Iterator[tuple[int, int]]:
    """Yield each open row whose number is lower than the one before it, with that row."""
    is_open = set(_open(walk))
    for before, row in pairwise(rows):
        if row in is_open and numbers[row] < numbers[before]:
            yield row, before


def _listed(problem: Problem, rows: list[int]) -> str:
    return first_few([problem.ids[row] for row in rows], 6)
