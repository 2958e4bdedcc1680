"""Bringing kilometres and miles to the one unit that a problem's distances have."""

from collections.abc import Iterator

from gpu_ialns.formats.sheets.units import KILOMETRES_IN
from gpu_ialns.model import InputError
from gpu_ialns.model.wording import first_few

_WORDS = {"km": "kilometres", "m": "metres", "mi": "miles"}


class DistanceUnits:
    """Converts figures while a problem is read, and remembers which of them named a unit."""

    def __init__(self) -> None:
        self.own = ""  # of the problem's distances; it stays empty if nothing tells
        self._first_in: dict[str, str] = {}  # by unit, what first named it
        self._bare: dict[str, None] = {}

    def scale(self, unit: str, what: str) -> float:
        """Return the problem's distance in one `unit`. With no unit, a figure is in its own."""
        if not unit:
            self._bare[what] = None
            return 1.0
        self._first_in.setdefault(unit, what)
        if self.own:
            return KILOMETRES_IN[unit] / KILOMETRES_IN[self.own]
        if "mi" in self._first_in and len(self._first_in) > 1:
            both = " and ".join(f"{_WORDS[u]} in {where}" for u, where in self._first_in.items())
            raise InputError(
                f"there are {both}, and nothing says which the distances are in. Write the unit "
                "in the corner cell of their matrix, or after the headings x and y"
            )
        return 1.0

    def doubts(self) -> Iterator[str]:
        """Yield claims to check, where miles stand beside figures that have no unit."""
        if (in_miles := self._first_in.get("mi")) is None:
            return
        if not self.own:
            yield f"the distances are in miles, like {in_miles}: nothing was converted."
        elif self._bare and (self.own != "mi" or len(self._first_in) > 1):
            yield (
                f"{_WORDS[self.own]} are meant in {first_few([*self._bare])}, as is assumed, "
                f"though there are miles in {in_miles}. A unit such as km, miles or mph in a "
                "heading, a matrix's corner cell or --speed says which."
            )
