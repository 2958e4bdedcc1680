"""What a heading means, by its words."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from gpu_ialns.formats.sheets import units
from gpu_ialns.model import Field, Kind

# The ranks say how surely a heading gives its field. Of two columns, the lower rank is used.
CHOSEN, NAMED, SYNONYM, BARE_DIMENSION, BARE_AMOUNT, LOOSE = range(-1, 5)

_UNITS = {*units.MINUTES_IN, *units.KILOMETRES_IN, "deg", "degrees", "eur", "usd", "gbp", "hhmm"}
_IN_KILOMETRES = dict.fromkeys(units.LENGTHS, "km") | dict.fromkeys(units.SPEEDS, "kph")
_FILLERS = {"in", "of", "the", "optional", "24h", "dd", "mm", "yyyy"}
_DIMENSIONS = {"weight": "weight", "mass": "weight", "volume": "volume", "vol": "volume"}
_DIMENSIONS |= {word: word for word in units.BULKY}
_LOOSE_DIMENSIONS = {"cube": "volume", "wt": "weight"} | {word: word for word in units.SMALL}
_AMOUNTS = {"amount", "quantity", "qty"}
_LOAD_FILLERS = {*_FILLERS, *["to", "total", "order", "gross", "vehicle", "van", "truck"]}
_COUNT_OF = re.compile(r"^(?:number|num|no|nr) (?:of )?(?=.)| count$")


class Meaning(NamedTuple):
    """What a heading says about its column."""

    field: str
    rank: int = NAMED
    dimension: str = ""  # of a load
    unit: str = ""


class HeadingPattern:
    """The words of the headings that give a field.

    A heading fits if it has a word from each group that it `needs`, and otherwise only words that
    it `may` have. The groups are separated by +.
    """

    def __init__(self, field: str, needs: str, may: str = "", rank: int = SYNONYM) -> None:
        self.meaning = Meaning(field, rank)
        self.needs = [set(part.split()) for part in needs.split("+")]
        self.words = set(may.split()).union(*self.needs)

    def fits(self, words: Iterable[str]) -> bool:
        found = set(words)
        return found - _FILLERS <= self.words and all(part & found for part in self.needs)


class Vocabulary:
    """The headings of one kind of sheet. The first pattern that fits a heading decides.

    Args:
        loads: These have a column for each dimension. A bare `weight` belongs to the first.
        ordinary: The fields whose columns are read and written by their kind alone.
        own: The names of the fields that have readers and writers of their own.
        measured: The further columns whose headings may name a unit of length.
        ties: The headings of the fields that count only if the values fit, and no other does.
        passing: What a user may call a column that still passes through. It becomes its dimension.
    """

    def __init__(
        self,
        patterns: Sequence[HeadingPattern],
        loads: Sequence[HeadingPattern],
        ordinary: Iterable[Field],
        own: Iterable[str],
        measured: Iterable[str] = (),
        ties: Sequence[HeadingPattern] = (),
        passing: Iterable[str] = (),
    ) -> None:
        self._patterns, self._loads, self._ties = patterns, loads, ties
        self.ordinary = {field.name: field for field in ordinary}
        self.held = {*self.ordinary, *own}
        self.measured = {*measured, *(n for n, f in self.ordinary.items() if f.distance_power)}
        self._by_type = {
            "".join(words(field.heading)): name
            for name, field in self.ordinary.items()
            if field.kind is Kind.BY_TYPE
        }
        self.fields = list(dict.fromkeys(each.meaning.field for each in (*patterns, *loads, *ties)))
        self._passing = list(passing)
        self.fields += self._passing
        self._known = set().union(*(each.words for each in (*patterns, *loads)))
        self._known |= {*_FILLERS, *_UNITS, *_DIMENSIONS, *_AMOUNTS, *units.LOAD_UNITS}
        self._known |= _IN_KILOMETRES.keys()
        self.meaning = lru_cache(4096)(self._meaning)

    def tie(self, heading: str) -> Meaning | None:
        """Return the binding or relation that a column with this heading may hold."""
        return _first_fit(self._ties, plain_words(heading))

    def chosen(self, name: str) -> Meaning | None:
        """Return the field that a user means by this name."""
        if (spelled := "_".join(words(name))) in self._passing:
            return Meaning("", dimension=spelled)
        tie = self.tie(name)
        return tie if tie and tie.rank == NAMED else self.meaning(name)

    def _meaning(self, heading: str) -> Meaning | None:
        role, colon, dimension = (part.strip() for part in heading.partition(":"))
        if colon and dimension and any(role.lower() == p.meaning.field for p in self._loads):
            return Meaning(role.lower(), NAMED, dimension)
        if colon and dimension and (field := self._by_type.get("".join(words(role)))):
            return Meaning(field, NAMED, dimension)  # as in `service: bike`
        parts = self._words(heading)
        if not (length := units.length_among(parts)):
            return self._with_unit(parts) or self._load(parts)
        # The patterns are written in kilometres. A `driving cost per mile` is no cost of time.
        metric = [_IN_KILOMETRES.get(part, part) for part in parts]
        found = self._with_unit(metric)
        return found._replace(unit=length) if found and found.field in self.measured else None

    def _with_unit(self, parts: list[str]) -> Meaning | None:
        if found := _first_fit(self._patterns, parts):
            return found
        if parts and parts[-1] in _UNITS and (found := _first_fit(self._patterns, parts[:-1])):
            return found._replace(unit=parts[-1])
        return None

    def _words(self, heading: str) -> list[str]:
        """Return a heading's words as they are known: `pick up` joined, and `READYTIME` split."""
        joined: list[str] = []
        for word in words(heading):
            if joined and joined[-1] + word in self._known:
                word = joined.pop() + word
            joined.append(word)
        return [part for word in joined for part in self._split(word[:30]) or [word]]

    def _split(self, word: str) -> list[str] | None:
        if word in self._known or word.isdigit():
            return [word]
        for cut in range(len(word) - 1, 0, -1):
            head, tail = word[:cut], word[cut:]
            is_word = head in self._known and (cut > 1 or head in "xy")
            if is_word and tail not in ("s", "t", "l", "m") and (rest := self._split(tail)):
                return [head, *rest]
        return None

    def _load(self, parts: list[str]) -> Meaning | None:
        spelled, counts = _COUNT_OF.subn("", " ".join(parts))
        dimension, unit, bare_rank = "", "", LOOSE if counts else BARE_DIMENSION
        rest: list[str] = []
        for word in spelled.split():
            if (counts or _AMOUNTS.intersection(parts)) and units.counted(word) not in ("", word):
                word, bare_rank = units.counted(word), LOOSE  # `Unit` alone is part of an address
            if word in units.LOAD_UNITS:
                dimension, unit = dimension or units.LOAD_UNITS[word][0], units.LOAD_UNITS[word][1]
            elif word in _DIMENSIONS:
                dimension = _DIMENSIONS[word]
            elif word in _LOOSE_DIMENSIONS:
                dimension, bare_rank = _LOOSE_DIMENSIONS[word], LOOSE
            elif word.isdigit() and rest:
                dimension = word
            elif word not in _AMOUNTS | _LOAD_FILLERS:
                rest.append(word)
        if rest:
            found = _first_fit(self._loads, rest)
            return found and found._replace(dimension=dimension, unit=unit)
        if not self._loads:
            return None
        first = self._loads[0].meaning.field
        if dimension and parts not in (["t"], ["l"]):
            return Meaning(first, bare_rank, dimension, unit)
        has_amount = first == "delivery" and _AMOUNTS.intersection(parts)
        return Meaning(first, BARE_AMOUNT) if has_amount else None


def words(heading: str) -> list[str]:
    """Return a heading's words: `Ready Time`, `ready_time` and `readyTime` give ready, time."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading[:200]))
    return re.findall(r"[^\W_]+", spaced.casefold().replace("hh:mm", "hhmm"))


def plain_words(text: str) -> list[str]:
    """Return the words without their accents."""
    letters = unicodedata.normalize("NFD", text[:200])
    return words("".join(letter for letter in letters if not unicodedata.combining(letter)))


def plain_text(text: str) -> str:
    return " ".join(plain_words(text))


def _first_fit(patterns: Sequence[HeadingPattern], parts: list[str]) -> Meaning | None:
    for pattern in patterns:
        if "".join(parts) == pattern.meaning.field.replace("_", ""):
            return Meaning(pattern.meaning.field)
    return next((pattern.meaning for pattern in patterns if pattern.fits(parts)), None)
