"""Looking up addresses at the Nominatim server that a user has named."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from http.client import HTTPException
from importlib.util import find_spec
from numbers import Real
from time import sleep
from typing import Any
from urllib.parse import urlsplit

from gpu_ialns.model import InputError
from gpu_ialns.model.errors import RoadError
from gpu_ialns.places.address import Address, is_number
from gpu_ialns.places.cache import Cache
from gpu_ialns.places.candidates import HOUSE_RANK, Candidate, best_match, has_other_postcode
from gpu_ialns.places.match import Match
from gpu_ialns.roads import gate, requests

PUBLIC_RATE = 1.0  # requests a second, as public servers' policies ask
TIMEOUT = 20.0  # seconds, for one answer
PAUSES = (1.0, 4.0)  # the seconds before each further try
MOST_CANDIDATES = 10

AddressProgress = Callable[[int, int], object]  # done and total; a true result stops the look-up


class GeocoderError(RoadError):
    """A geocoder has failed. It is reported as a road server's failure is."""


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Geocoder:
    url: str
    interval: float  # the seconds from one request to the next
    progress: AddressProgress = _ignore

    @staticmethod
    def at(url: object, rate: float | None = None) -> "Geocoder":
        """Return the geocoder at this address, which is asked `rate` times a second at most."""
        address = requests.checked_address(url, "a geocoder").removesuffix("/search")
        if rate is None:
            rate = float("inf") if requests.is_loopback(address) else PUBLIC_RATE
        if not (isinstance(rate, Real) and rate > 0):
            raise InputError(f"--geocoder-rate must be a number above 0, not {rate!r}")
        if not find_spec("geopy"):
            raise InputError("--geocoder needs geopy. Run: pip install 'gpu-ialns[geocode]'")
        return Geocoder(address, 1 / rate)

    def look_up(
        self, addresses: Sequence[Address], notes: Callable[[str], None] = _ignore
    ) -> dict[Address, Match]:
        """Return each address's match, or those so far if `progress` says to stop."""
        matches: dict[Address, Match] = {}
        if not addresses:
            return matches
        with Cache(self.url, notes) as cache:
            for done, address in enumerate(addresses):
                if self.progress(done, len(addresses)):
                    break
                matches[address] = self._match(address, cache)
        self.progress(len(matches), len(addresses))
        return matches

    def _match(self, address: Address, cache: Cache) -> Match:
        whole, core = ", ".join(address.parts), ", ".join(_core(address.parts))
        found = self._candidates(whole, cache) if whole else []
        if core != whole and not best_match(address, found).is_found:
            others = self._candidates(core, cache)
            found += [each for each in others if not has_other_postcode(address, each)]
        return best_match(address, found)

    def _candidates(self, query: str, cache: Cache) -> list[Candidate]:
        if (found := cache.candidates(query.casefold())) is None:
            found = self._ask(query, cache)
            cache.keep(query.casefold(), found, any(each.rank >= HOUSE_RANK for each in found))
        return found

    def _ask(self, query: str, cache: Cache) -> list[Candidate]:
        gate.before_asking(self.url)
        pauses = list(PAUSES)
        while True:
            while self.interval and not cache.take_turn(self.interval):
                sleep(min(self.interval / 20, 1))
            try:
                return _search(self.url, query)
            except TimeoutError:
                why = f"no answer in {TIMEOUT:g} s"
                raise GeocoderError(f"the geocoder {self.url} failed: {why}") from None
            except (OSError, HTTPException) as error:
                if not pauses:
                    why = requests.why(error)
                    raise GeocoderError(f"the geocoder {self.url} failed: {why}") from None
                sleep(pauses.pop(0))
            except ValueError as error:
                message = f"the geocoder {self.url} does not answer as Nominatim does: {error}"
                raise GeocoderError(message) from None


def _core(parts: list[str]) -> list[str]:
    """Return the street and the postcode, or else all from the street on.

    Nominatim finds nothing if one word is not on its map, such as a building's name or a district.
    """
    numbered = [part for part in parts if is_number(part)]
    if len(numbered) > 1 and not numbered[0].isdigit():
        return numbered
    return parts[parts.index(numbered[0]) :] if numbered else parts


def _search(url: str, query: str) -> list[Candidate]:
    from geopy.adapters import BaseSyncAdapter
    from geopy.geocoders import Nominatim

    class Adapter(BaseSyncAdapter):
        """geopy's own adapters follow redirects, and wait for ever for an answer that trickles."""

        def get_json(self, url: str, **_: object) -> list[Any]:
            return _places(*requests.get_within(url, TIMEOUT))

        get_text = get_json

    scheme, host, path, *_ = urlsplit(url)
    server = Nominatim(
        domain=host + path, scheme=scheme, user_agent=requests.USER_AGENT, adapter_factory=Adapter
    )
    found = server.geocode(query, exactly_one=False, limit=MOST_CANDIDATES, addressdetails=True)
    return [Candidate.of(each.raw) for each in found or ()]


def _places(status: int, body: bytes) -> list[Any]:
    """Return the places in an answer. geopy would take `null` or an error for nothing found."""
    try:
        places = json.loads(body)
    except (ValueError, RecursionError):
        places = None
    if status != 200 or not isinstance(places, list):
        raise ValueError(requests.described(status, body))
    for place in places:
        Candidate.of(place)
    return places
