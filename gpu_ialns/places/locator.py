"""The sources of places, asked in their order: known matches, a customer list, a geocoder."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gpu_ialns.model import InputError
from gpu_ialns.places.address import Address
from gpu_ialns.places.customers import CustomerList
from gpu_ialns.places.geocoder import AddressProgress, Geocoder
from gpu_ialns.places.match import Match, Quality

_NOT_LISTED = Match(Quality.NOTHING, label="it is not in the customer list")
_NO_ADDRESS = Match(Quality.NOTHING, label="the sheet has none")


class Pin(NamedTuple):
    address: Address
    match: Match


class LookUpNeededError(InputError):
    """A sheet cannot be read until these addresses have been looked up."""

    def __init__(self, message: str, addresses: Sequence[Address] = ()) -> None:
        super().__init__(message)
        self.addresses = addresses


@dataclass(frozen=True)
class Locator:
    geocoder: Geocoder | None = None
    customers: CustomerList | None = None
    matches: Mapping[str, Match] = field(default_factory=dict)  # by `Address.key`
    is_offline: bool = False  # The geocoder is not asked.
    # Reading a sheet leaves here the pin of each place that came from an address, by id.
    pins: dict[str, Pin] = field(default_factory=dict, init=False)

    def __bool__(self) -> bool:
        return bool(self.geocoder or self.customers or self.matches)

    def offline(self, matches: Mapping[str, Match]) -> "Locator":
        """Return a locator that takes these matches first, and asks no server for the others."""
        return replace(self, matches=matches, is_offline=True)

    def reporting(self, progress: AddressProgress) -> "Locator":
        return replace(self, geocoder=self.geocoder and replace(self.geocoder, progress=progress))

    def locate(
        self, addresses: Iterable[Address], notes: Callable[[str], None] = lambda _: None
    ) -> dict[Address, Match]:
        """Return the matches, but for those of addresses that are still to be looked up."""
        wanted = list(dict.fromkeys(addresses))
        answers = {each: self.matches[each.key] for each in wanted if each.key in self.matches}
        listed = self._listed(wanted)
        found = {a: match for a, match in listed.items() if match.quality is not Quality.DIFFERENT}
        found |= {a: match for a, match in answers.items() if match.quality is Quality.CONFIRMED}
        rest = [each for each in wanted if each not in found and each not in answers]
        if self.customers and not self.geocoder:
            answers |= dict.fromkeys(rest, _NOT_LISTED)
        answers |= {each: _NO_ADDRESS for each in rest if not each.parts and each not in answers}
        if self.geocoder and not self.is_offline:
            answers |= self.geocoder.look_up([each for each in rest if each.parts], notes)
        # A customer's other address is better than none, and gets a warning.
        return {a: m if m.is_found else listed.get(a, m) for a, m in answers.items()} | found

    def _listed(self, addresses: Sequence[Address]) -> dict[Address, Match]:
        if self.customers is None:
            return {}
        places = defaultdict(set)
        for address in (address for address in addresses if address.text):
            places[address.customer or address.name].add(tuple(address.words))
        matches = (
            self.customers.match(a, len(places[a.customer or a.name]) > 1) for a in addresses
        )
        return {address: match for address, match in zip(addresses, matches, strict=True) if match}
