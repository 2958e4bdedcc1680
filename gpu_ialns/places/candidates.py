"""Which of Nominatim's candidates an address means, and how well that one fits it."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from gpu_ialns.places.address import Address, is_among, is_number, words
from gpu_ialns.places.match import Match, Quality, first_of, is_point

STREET_RANK, HOUSE_RANK = 26, 28  # Nominatim's lowest `place_rank` for each
# Candidates that are further apart are different places. A street comes in many pieces.
APART_KM = {Quality.HOUSE: 0.2, Quality.STREET: 3.0}
POSTCODE_AREA = 3  # characters; Nominatim guesses the rest from the neighbours
_SHORTEST_NAME = 4  # letters; shorter words of a street's name are `de`, `la` and their like
_STOPS_AND_SIGNS = ("highway", "railway", "public_transport")  # They bear other places' names.


class Candidate(NamedTuple):
    lat: float
    lon: float
    label: str
    rank: int
    name: str  # of a shop or a building
    house: str
    road: str
    postcode: str
    around: str  # the districts, town and country that it lies in

    @staticmethod
    def of(raw: Any) -> "Candidate":
        """Read one place of an answer. Raise ValueError if it is none."""
        try:
            parts = {key: str(text) for key, text in raw["address"].items()}
            lat, lon, rank = float(raw["lat"]), float(raw["lon"]), int(raw["place_rank"])
            label, name = str(raw["display_name"])[:300], str(raw.get("name") or "")
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise ValueError(f"a place is {raw!r:.60}") from None
        if not is_point(lat, lon):
            raise ValueError(f"a place is at {lat:g}, {lon:g}")
        house, road, postcode = (parts.pop(key, "") for key in ("house_number", "road", "postcode"))
        if raw.get("type") == "square":
            rank, road = STREET_RANK, name
        if rank >= HOUSE_RANK:
            parts.pop(str(raw.get("addresstype")), None)
            name = "" if raw.get("class") in _STOPS_AND_SIGNS else name
        around = ", ".join(parts.values())
        return Candidate(lat, lon, label, rank, name, house, road, postcode, around)


def best_match(address: Address, candidates: Sequence[Candidate]) -> Match:
    if not candidates:
        return Match(Quality.NOTHING)
    for area in (each for each in candidates if each.rank < STREET_RANK):
        if set(address.words) <= set(words(area.label)):  # though a shop may be called so too
            return Match(Quality.TOWN, label=area.label)
    qualities = [_quality(address, candidate) for candidate in candidates]
    best = min(qualities, key=list(Quality).index)
    rivals = [each for each, quality in zip(candidates, qualities, strict=True) if quality is best]
    if best is Quality.TOWN:
        return Match(best, label=rivals[0].label)
    rivals = [each for each in rivals if _is_named(address, each)] or rivals
    matches = [Match(best, each.lat, each.lon, each.label) for each in rivals]
    return first_of(matches, APART_KM[best]) if best in APART_KM else matches[0]


def _quality(address: Address, found: Candidate) -> Quality:
    typed, is_named = address.words, _is_named(address, found)
    if found.rank < STREET_RANK or set(typed) <= set(words(f"{found.around}, {found.postcode}")):
        return Quality.TOWN
    is_on_street = _has_street(typed, found)
    if not (is_on_street or is_named):
        return Quality.DIFFERENT
    if has_other_postcode(address, found) or _has_other_town(address, found):
        return Quality.DIFFERENT
    if found.rank < HOUSE_RANK:
        return Quality.STREET
    numbers = _house_numbers(typed, found)
    if not (numbers and found.house):
        return Quality.HOUSE if is_named else Quality.STREET
    is_there = is_on_street and numbers.intersection(words(found.house))
    return Quality.HOUSE if is_there else Quality.DIFFERENT


def _is_named(address: Address, found: Candidate) -> bool:
    """Return whether the address names this building. One may be named after its street."""
    name = set(words(found.name))
    is_own = not name <= {*words(found.road), *words(found.around)}
    return found.rank >= HOUSE_RANK and is_own and name <= set(address.words)


def _street_words(found: Candidate) -> list[str]:
    return [word for word in words(found.road) if len(word) >= _SHORTEST_NAME]


def _has_street(typed: list[str], found: Candidate) -> bool:
    joined = "".join(typed)  # for `Haupt Strasse`
    return all(is_among(word, typed) or word in joined for word in _street_words(found))


def _house_numbers(typed: list[str], found: Candidate) -> set[str]:
    numbers = list(filter(is_number, typed))
    for word in words(found.road):  # as in `Route 66`
        if word in numbers:
            numbers.remove(word)
    return {*numbers} - {*_postcodes(typed, found)}


def _postcodes(typed: list[str], found: Candidate) -> list[str]:
    """Return the typed words that look like the first word of the candidate's postcode."""
    shapes = [_shape(word) for word in words(found.postcode)[:1]]
    taken = words(f"{found.house}, {found.road}")
    return [word for word in typed[1:] if _shape(word) in shapes and word not in taken]


def _shape(word: str) -> str:
    return re.sub(r"\d", "0", re.sub(r"\D", "a", word))


def has_other_postcode(address: Address, found: Candidate) -> bool:
    areas = {word[:POSTCODE_AREA] for word in _postcodes(address.words, found)}
    return bool(areas) and words(found.postcode)[0][:POSTCODE_AREA] not in areas


def _has_other_town(address: Address, found: Candidate) -> bool:
    """Return whether the first place that is named after the street is none of the candidate's."""
    street, around = set(words(found.road)), words(found.around)
    parts = [[word for word in words(part) if not is_number(word)] for part in address.parts]
    shared = [len(street.intersection(part)) for part in parts]
    town = next(filter(None, parts[shared.index(max(shared)) + 1 :]), [])
    return bool(town) and not any(is_among(word, around) for word in town)
