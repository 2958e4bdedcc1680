"""The names that a cell may hold: of vehicles, drivers, depots, territories and orders."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

from gpu_ialns.formats.problems.orders.fleet import Listed
from gpu_ialns.model.bindings import name_key, number_in
from gpu_ialns.model.wording import first_few

ALTERNATIVES = re.compile(r"(\s*(?:[,;|/\n]|\sor\s)\s*)", re.IGNORECASE)
ALL_OF = re.compile(r"(\s*(?:[,;|/\n&+]|\sand\s)\s*)", re.IGNORECASE)
FAILED_FORMULA = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
_NOBODY = "- – — 0 no none n/a na false any anyone all unassigned tbc tbd"
NOBODY = {"", *_NOBODY.split()}
_MOST_PARTS = 4  # of one name that has commas or slashes in it
_MOST_COMPARED = 500  # names, in search of one that is spelled alike


class Cell(NamedTuple):
    """What a cell says."""

    names: tuple[str, ...] = ()  # as the problem spells them
    absent: tuple[str, ...] = ()  # These are known, but have no part in today's problem.
    unknown: tuple[str, ...] = ()

    @property
    def is_known(self) -> bool:
        return bool(self.names or self.absent)

    @property
    def is_partly_absent(self) -> bool:
        return bool(self.names and self.absent)


class Names:
    """Spellings, each with the names that it stands for today, which may be none."""

    def __init__(self, noun: str, separators: re.Pattern[str] = ALTERNATIVES) -> None:
        self.noun, self._separators = noun, separators
        self._exact: dict[str, list[str]] = {}
        self._alike = defaultdict[str, list[str]](list)

    def add(self, spellings: Iterable[str], name: str | None) -> None:
        for spelling in filter(None, spellings):
            for names in (
                self._exact.setdefault(spelling, []),
                self._alike[spelling_key(spelling)],
            ):
                names += [name] if name and name not in names else []

    def find(self, text: str) -> list[str] | None:
        return self._exact.get(text, self._alike.get(spelling_key(text)))

    def read(self, text: str) -> Cell:
        names, absent, unknown = [], [], []
        for spelling, found in self._split(text):
            names += found or []
            absent += [spelling] if found == [] else []
            unknown += [spelling] if found is None and spelling.casefold() not in NOBODY else []
        return Cell(tuple(names), tuple(absent), tuple(unknown))

    def nearest(self, text: str) -> str:
        """Return the spelling of which this may be a slip, if there is one."""
        few = self._exact if len(self._exact) <= _MOST_COMPARED else ()
        spellings = {spelling.casefold(): spelling for spelling in few}
        found = get_close_matches(text[:100].casefold(), spellings, 1, 0.65)
        return spellings[found[0]] if found else ""

    @property
    def listing(self) -> str:
        return first_few([f"{spelling!r:.40}" for spelling in self._exact], 6) or "it names none"

    def _split(self, text: str) -> Iterator[tuple[str, list[str] | None]]:
        """Yield each name and what it stands for. The longest counts, as in `Smith, Dave`."""
        if (whole := self.find(text)) is not None or FAILED_FORMULA.fullmatch(text):
            yield text, whole
            return
        pieces, start = self._separators.split(text), 0  # Every other piece is a separator.
        while start < len(pieces):
            for end in range(min(start + 2 * _MOST_PARTS - 1, len(pieces)), start, -2):
                found = self.find(spelling := "".join(pieces[start:end]))
                if found is not None or spelling.casefold() in NOBODY:
                    break
            yield spelling, found
            start = end + 1


class Vehicles(Names):
    """The names of the fleet's vehicles, and their numbers in the order of its sheet."""

    def __init__(self, fleet: Sequence[Listed], by_number: bool, noun: str = "vehicle") -> None:
        super().__init__(noun)
        for kind in fleet:
            self.add(kind.spellings if kind.name else (), kind.name if kind.goes_out else None)
        # Beside vans that are called 7 and 12, a 2 is no second van.
        self._numbered = fleet if by_number and not any(map(number_in, self._exact)) else ()

    @property
    def listing(self) -> str:
        sizes = [kind.size or 0 for kind in self._numbered]
        if self._exact or not sizes:
            return super().listing
        return f"it has {sum(sizes)}" if all(sizes) else "it names none, and numbers need a count"

    def find(self, text: str) -> list[str] | None:
        found, number = super().find(text), number_in(spelling_key(text))
        if found is not None or not number:
            return found
        before = at_home = 0
        for kind in self._numbered:
            if kind.size is None:
                break
            if number <= (before := before + kind.size):
                return [str(number - at_home)] if kind.goes_out else []
            at_home += 0 if kind.goes_out else kind.size
        return None


def spelling_key(text: str) -> str:
    """Return what spellings have in common, though a spreadsheet made 7 of 007, or pandas 7.0."""
    number = re.fullmatch(r"0*([0-9]+)(?:\.0)?", text)
    return number[1] if number else name_key(normalize("NFKC", text)).removesuffix(".")
