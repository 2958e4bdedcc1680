"""The form's addresses: those that have a match, and those that are still to be looked up."""

import re
from collections.abc import Callable
from typing import TypeVar

from gpu_ialns.places.address import Address
from gpu_ialns.places.locator import Locator, LookUpNeededError, Pin
from gpu_ialns.places.match import Match, Quality
from gpu_ialns.server.board.sheets.form import Form
from gpu_ialns.server.settings import Work

T = TypeVar("T")

_STAND_IN_STEP = 1e-5  # degrees. Two addresses must not seem to be one place.
_ABOUT_POSITIONS = re.compile(r"from the others|^The depot (is at|.* vehicles leave from)")


class Addresses:
    """With `may_guess`, addresses that lack a match get stand-ins. No plan is made with those."""

    def __init__(self, work: Work, form: Form, may_guess: bool = False) -> None:
        self._locator, self._matches = work.locator, dict(form.matches)
        self._may_guess = may_guess and work.locator.geocoder is not None
        self.can_find = bool(work.locator)
        self.pending: list[Address] = []
        self._pins: dict[str, Pin] = {}

    def attempt(self, read: Callable[[Locator], T]) -> T:
        """Return what `read` gives with a locator that asks no server."""
        while True:
            locator = self._locator.offline(self._matches)
            self._pins = locator.pins
            try:
                return read(locator)
            except LookUpNeededError as error:
                if not self._may_guess:
                    raise
                for address in error.addresses:
                    self.pending.append(address)
                    degrees = 1 + _STAND_IN_STEP * len(self.pending)
                    self._matches[address.key] = Match(Quality.CONFIRMED, degrees, degrees)

    @property
    def pins(self) -> dict[str, Pin]:
        """By id, the places of the last reading that came from addresses, once all have a match."""
        return {} if self.pending else self._pins

    def is_sound(self, message: str) -> bool:
        """Return whether a message holds wherever the pending addresses turn out to be."""
        return not (self.pending and _ABOUT_POSITIONS.search(message))
