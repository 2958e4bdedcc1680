"""An address as a planner has typed it, and its words."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

LONGEST = 300  # characters; longer text is no address
# These say nothing of where the house is, and Nominatim finds nothing beside them.
_ASIDES = re.compile(
    r"\([^)]*\)|\S+@\S+|(\b(tel|tél|phone)\b\W*)?(\+|\b0)\d(?:[ /.-]?\d){8,}"
    r"|\b(c/o|attn|chez)\b[^,\d]*"
    r"|\b(\d+(st|nd|rd|th|er?|[eè]me|\.)|ground|first|second|top) ?(floor|[eé]tage|og|stock)\b"
    r"|\b(flat|apt|appt|apartment|appartement|suite|unit|floor|[eé]tage|b[aâ]t(iment)?|block?|whg)"
    r"\b\.? ?#?(\d+[a-z]?|[a-z]\d*)\b|\bcedex\b( \d+)?|\b(p\.? ?o\.? box|b\.?p\.?) ?\d+"
    r"|(?<=, )[a-z]{1,2}[- ](?=\d{4,5} [^\W\d])",  # the country's letters in `D-10115 Berlin`
    re.IGNORECASE,
)
_NUMBER_AND_SUFFIX = re.compile(r"\b(\d+) (bis|ter|[a-z](?= ?(,|$)))\b")


@dataclass(frozen=True)
class Address:
    """Only the `text` is ever sent anywhere. The rest finds a customer in a list."""

    text: str
    customer: str = ""  # the customer's number
    name: str = ""

    @property
    def key(self) -> str:
        """What a table of matches calls it."""
        return " | ".join(filter(None, (self.customer, self.name, self.text)))

    @property
    def parts(self) -> list[str]:
        """The parts between its commas, without flats, floors, phones and other asides."""
        text = _ASIDES.sub(" ", re.sub(r"[;\r\n]", ",", self.text[:LONGEST]))
        parts = (" ".join(part.split()).strip("-– ") for part in text.split(","))
        return [part for part in parts if words(part)]

    @property
    def words(self) -> list[str]:
        return words(", ".join(self.parts))


def words(text: str) -> list[str]:
    """Return the words in lower case and without accents. `12 bis` is one."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", _NUMBER_AND_SUFFIX.sub(r"\1\2", plain))


def is_address(given: object) -> bool:
    """Return whether it is text that has a word or a postcode, and so is no pair of numbers."""
    return isinstance(given, str) and bool(re.search(r"[^\W\d_]{2}", given))


def is_number(word: str) -> bool:
    return any(map(str.isdigit, word))


def is_among(word: str, others: Iterable[str]) -> bool:
    """Return whether the word is one of these, written in full or for short."""
    return any(_stands_for(word, other) or _stands_for(other, word) for other in others)


def _stands_for(short: str, full: str) -> bool:
    """Return whether it has the other's first letter and then only its letters, as `Bd` has."""
    if short == full or is_number(short + full):
        return short == full
    letters = iter(full)
    return short[0] == full[0] and all(letter in letters for letter in short)
