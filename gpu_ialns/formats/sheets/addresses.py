"""Which part of an address a heading names, and the cells of places that were looked up."""

import re
from collections.abc import Sequence
from functools import lru_cache

from gpu_ialns.formats.sheets.cells import Numeral
from gpu_ialns.formats.sheets.descriptive import ADDRESS_PARTS, CONTACT, is_bookkeeping
from gpu_ialns.formats.sheets.headings import plain_words
from gpu_ialns.formats.sheets.vocabulary import CUSTOMER_WORDS, PLACE, SIDES
from gpu_ialns.places.locator import Pin
from gpu_ialns.report.contacts import role_of

NUMBER_WORDS = {"no", "nr", "num", "number", "nummer", "numero", "n"}
# Cells are sent to a server, so a heading with any further word is taken for no address.
_QUALIFIERS = {*PLACE.split(), *CUSTOMER_WORDS, *" ".join(SIDES.values()).split(), *NUMBER_WORDS}
_QUALIFIERS |= {"line", "full", "code", "codigo", "codice", "kod", "name", "from", "up", "off"}
_QUALIFIERS |= {"deliver", "and", "or", "und", "et", "de", "di", "livraison", "entrega"}


class Located(Numeral):
    """A coordinate that came from an address. It brings its pin through every step of reading."""

    pin: Pin


def located(text: str, pin: Pin) -> Located:
    cell = Located(text)
    cell.pin = pin
    return cell


def doubtful_address(cells: Sequence[str]) -> tuple[str, ...]:
    """Return the address if these coordinates are doubtful. Two such places may share a point."""
    pins = (cell.pin for cell in cells[:1] if isinstance(cell, Located))
    return tuple(pin.address.text or pin.address.key for pin in pins if pin.match.doubt)


@lru_cache(4096)
def address_part(heading: str) -> str:
    """Return the key of `ADDRESS_PARTS` that a column with this heading holds, or nothing."""
    spelled = plain_words(re.sub(r"(?<=[a-z])(?=\d)", " ", heading))
    own = [word for word in spelled if word not in _QUALIFIERS and not word.isdigit()]
    parts = [next((p for p, fits in ADDRESS_PARTS.items() if fits.search(w)), "") for w in own]
    is_of_person = any("mail" in w or CONTACT.search(re.sub("name$|naam$", "", w)) for w in own)
    if "address" in spelled:  # It is a qualifier too, as in `Address city`.
        is_of_person |= "name" in spelled
        parts = parts or ["" if {*spelled} & {"code", *NUMBER_WORDS} else "street"]
    if not (parts and all(parts)) or is_of_person or is_bookkeeping(heading):
        return ""
    if role_of(heading)[0] == "house" and not {"and", "und"} & {*spelled}:
        return "number"
    return min(parts, key=list(ADDRESS_PARTS).index)
