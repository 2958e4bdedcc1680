"""What each cell of a tie's column says, and whether the column's values fit its heading."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from gpu_ialns.formats.problems.orders.fleet import Listed
from gpu_ialns.formats.problems.orders.kinds import NAME_HEADINGS
from gpu_ialns.formats.problems.orders.ties.names import (
    ALL_OF,
    FAILED_FORMULA,
    NOBODY,
    Cell,
    Names,
    Vehicles,
    spelling_key,
)
from gpu_ialns.formats.sheets.cells import Unsaved
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import CHOSEN, LOOSE, NAMED, plain_text
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.vocabulary import NO, YES
from gpu_ialns.model import PLACE_FIELDS, Problem
from gpu_ialns.model.bindings import FROM_DEPOT, PREFERRED_DRIVER
from gpu_ialns.model.relations import FIRST, LAST, LOCKED_ORDER, ONE_OF

GROUPS = "together", "apart", ONE_OF
_PLACES = {
    FIRST: "first 1st start beginning erste erster zuerst eerste premier primero primo",
    LAST: "last end final letzte letzter zuletzt laatste dernier ultimo último",
}
_NO_GROUP = NOBODY - {"all"} | {"0.0"}
_SLIPS_TRIED = 20


class TieColumn:
    """A column's cells by their lines. Those of other days count as evidence too."""

    def __init__(
        self, column: Column, sheet: Sheet, problem: Problem, fleet: Sequence[Listed]
    ) -> None:
        self.column, self.field = column, column.field
        self.is_chosen = column.meaning.rank == CHOSEN
        self._sheet, self._problem, self._fleet = sheet, problem, fleet
        homes = {sheet.lines[row] for row in problem.depots}
        self._texts = {
            line: text
            for line, cells in sheet.table.rows
            if (text := cells[column.position]) and line not in homes
        }
        self._values = {text.casefold() for text in self._texts.values()}
        self._first_spellings: dict[str, str] = {}  # of groups
        self.names = self._known_names()
        read = cache(self._reader())
        cells = {line: read(text) for line, text in self._texts.items()}
        self.cells = {line: cell for line, cell in cells.items() if any(cell)}

    def misfit(self) -> str:
        """Return why the column is no rule, or nothing if its values fit."""
        if self.column.has(Unsaved):
            return "it has formulas with no saved result"
        if self.field in GROUPS:
            if self._is_flags():
                return "it holds yes and no, and not the names of groups"
            lone, are_numbers = self.lone_members(), all(v[0].isdigit() for v in self._values)
            # Two flats or references may be the same by chance.
            if len(lone) == len(self.cells) or (are_numbers and 2 * len(lone) > len(self.cells)):
                return "most of its names are on one row only, so they are no groups"
        if self.field == "territory" and all(kind.territories is None for kind in self._fleet):
            return "no sheet of vehicles has territories"
        if self.field == "territory" and self.column.meaning.rank == NAMED:
            return ""
        strange = [(line, c.unknown[0]) for line, c in self.cells.items() if not c.is_known]
        slips = sum(bool(self.names.nearest(name)) for _, name in strange[:_SLIPS_TRIED])
        if len(strange) < len(self.cells) and 2 * (len(strange) - slips) <= len(self.cells):
            return ""
        line, name = strange[0]
        return f"on line {line}, {self.complaint(name)}"

    def complaint(self, name: str) -> str:
        """Return what is wrong with a name that is not known."""
        said = f"{name!r:.60} is not {self.names.noun}"
        if self.field == "after":
            return f"{said} (if it has been served, keep its row)"
        if self.field in (*GROUPS, LOCKED_ORDER, "position"):
            return said
        if nearest := self.names.nearest(name):
            return f"{said} (is it {nearest!r:.60}?)"
        return f"{said} ({self.names.listing})"

    def lone_members(self) -> list[int]:
        """Return the lines all of whose groups have no other member."""
        sizes = Counter(name for cell in self.cells.values() for name in cell.names)
        return [
            line
            for line, cell in self.cells.items()
            if cell.names and all(sizes[name] == 1 for name in cell.names)
        ]

    def lines_with(self, text: str) -> set[int]:
        return {line for line, own in self._texts.items() if own == text}

    def _is_flags(self) -> bool:
        may_be_names = self._values <= {"1", "x", "y"} and self._values != {"y"}
        return self._values <= YES | NO and not may_be_names

    def _reader(self) -> Callable[[str], Cell]:
        if self.field in GROUPS:
            return self._groups
        return _lock if self.field == LOCKED_ORDER else self.names.read

    def _groups(self, text: str) -> Cell:
        """Return the groups in a cell, each spelled as where it first occurs."""
        is_tick = text.casefold() in ("yes", "true") and not self.is_chosen
        if is_tick or FAILED_FORMULA.fullmatch(text):
            return Cell(unknown=(text,))
        parts = re.split(r"\s*[,;|\n]\s*", text) if self.field == "apart" else [str(text)]
        names = [part for part in parts if part.casefold() not in _NO_GROUP]
        firsts = (self._first_spellings.setdefault(spelling_key(name), name) for name in names)
        return Cell(tuple(dict.fromkeys(firsts)))

    def _known_names(self) -> Names:
        if self.field == FROM_DEPOT:
            return self._depots()
        if self.field == PREFERRED_DRIVER:
            noun = "a driver or vehicle of the fleet"
            return self._with_drivers(Vehicles(self._fleet, True, noun))
        match self.field:
            case "vehicle":
                rank = self.column.meaning.rank
                is_ticks = rank > NAMED and self._values <= {"0", "1"}
                return Vehicles(self._numbered(), rank < LOOSE and not is_ticks, "in the fleet")
            case "driver":
                return self._with_drivers(Names("a driver of the fleet"))
            case "territory":
                names = Names("a territory of the fleet")
                for name in (name for kind in self._fleet for name in kind.territories or ()):
                    names.add([name], name)
                return names
            case "position":
                names = Names(f"{FIRST} or {LAST}")
                for place, words in _PLACES.items():
                    longer = [f"{place} {word}" for word in ("stop", "drop", "call", "delivery")]
                    names.add([*words.split(), *longer], place)
                return names
            case "after":
                return self._orders()
        return Names("a whole number" if self.field == LOCKED_ORDER else "the name of a group")

    def _numbered(self) -> Sequence[Listed]:
        """Return the fleet. If it has no limit, only the user can say that numbers are vehicles."""
        if self.is_chosen and len(self._fleet) == 1 and self._fleet[0].size is None:
            return [self._fleet[0]._replace(size=len(self._problem.customers))]
        return self._fleet

    def _with_drivers(self, names: Names) -> Names:
        for kind in self._fleet:
            for driver in kind.crew:
                names.add([driver], driver if kind.goes_out else None)
        return names

    def _depots(self) -> Names:
        """Return the depots' ids. Several may also go by their names, or by their own cells."""
        names, depots = Names("a depot"), self._problem.depots
        for row in depots:
            names.add([str(self._problem.ids[row])], str(self._problem.ids[row]))
        titles = [c for c in self._sheet.unused if plain_text(c.heading) in NAME_HEADINGS]
        for row in depots if len(depots) > 1 else ():
            spellings = [column.cells[row] for column in (self.column, *titles)]
            free = [each for each in spellings if names.find(each) is None]
            names.add((s for s in free if s.casefold() not in NOBODY), str(self._problem.ids[row]))
        return names

    def _orders(self) -> Names:
        """Return today's ids, and those of the other rows. Mere row numbers may shift."""
        names = Names("the id of an order", ALL_OF)
        given = [column for column in self._sheet.given if column.field == "id"]
        for row in self._problem.customers.tolist() if given or self.is_chosen else ():
            names.add([str(self._problem.ids[row])], str(self._problem.ids[row]))
        kept = set(self._sheet.lines)
        for column in given:
            rows = zip(self._sheet.table.rows, column.cells, strict=True)
            names.add((name for row, name in rows if row.line not in kept), None)
        names.add(self._sheet.table.cancelled, None)
        return names


def _lock(text: str) -> Cell:
    number = re.fullmatch(r"([0-9]{1,10})(?:[.,]0+)?", text)
    if text.casefold() in NOBODY or (number and int(number[1]) == 0):
        return Cell()
    is_valid = number and int(number[1]) <= PLACE_FIELDS[LOCKED_ORDER].most
    return Cell((number[1],)) if number and is_valid else Cell(unknown=(text,))
