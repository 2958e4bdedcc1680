"""Units, as headings and cells spell them."""

import re
from collections.abc import Iterable

from gpu_ialns.model import Kind

MINUTES_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
}
KILOMETRES_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344}
# The words that name one of those, but for `m`, which may as well be minutes.
LENGTHS = {
    **dict.fromkeys(("km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"), "km"),
    **dict.fromkeys(("mi", "mile", "miles", "mileage"), "mi"),
}
METRES = dict.fromkeys(("m", "metres", "meters"), "m")
SPEEDS = {"kmh": "km", "kph": "km", "kmph": "km", "mph": "mi"}

# Each with its dimension and its usual spelling.
LOAD_UNITS = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilograms"), ("weight", "kg")),
    **dict.fromkeys(("lb", "lbs", "pounds"), ("weight", "lb")),
    **dict.fromkeys(("t", "tonne", "tonnes", "ton", "tons"), ("weight", "t")),
    **dict.fromkeys(("m3", "cbm"), ("volume", "m3")),
    **dict.fromkeys(("ft3", "cuft"), ("volume", "ft3")),
    **dict.fromkeys(("l", "ltr", "litre", "litres", "liter", "liters"), ("volume", "l")),
}
# What takes up room by its number; and what is often counted only for the driver's sake.
BULKY = ("pallets", "crates", "cases", "boxes", "parcels", "kegs", "cages", "pieces", "units")
SMALL = ("packages", "items", "cartons", "bags", "totes", "trays", "pcs", "colli")

_WITH_UNIT = re.compile(r"([-+−\d.,'’\s]*\d) ?([a-z]+[3³]?)\.?", re.IGNORECASE)
_WITH_LENGTH = re.compile(
    r"(?P<number>.*\d)\s?(?P<per>(?:kg ?)?(?:/ ?|per |a ))?(?P<unit>[a-z]+)\.?"
    r"(?P<hourly>(?: ?/ ?| per | an )(?:h|hr|hour))?"
)


def counted(word: str) -> str:
    """Return the plural of a thing that is counted, such as a pallet, or else ""."""
    return next((each for each in (*BULKY, *SMALL) if each in (word, f"{word}s", f"{word}es")), "")


def length_among(words: Iterable[str]) -> str:
    """Return the unit of length that the words of a heading such as `speed mph` name, if any."""
    found = {LENGTHS.get(word) or SPEEDS.get(word) for word in words}
    return next((unit for unit in ("mi", "km") if unit in found), "")


def split_length(text: str, kind: Kind) -> tuple[str, str]:
    """Return a number and its unit of length. Text that has none, or a wrong one, stays whole.

    A distance is like `120 mi`, a speed like `30 mph`, and any other kind like `0.45/mile`.
    """
    if not (found := _WITH_LENGTH.fullmatch(text[:60].lower())):
        return text, ""
    number, per, word, hourly = found.groups()
    is_speed = bool(hourly) != (word in SPEEDS)
    is_rate = kind not in (Kind.DISTANCE, Kind.SPEED)
    unit = (LENGTHS | METRES | SPEEDS).get(word)
    fits = unit and bool(per) == is_rate and is_speed == (kind is Kind.SPEED)
    return (number, unit) if unit and fits else (text, "")


def split_unit(text: str) -> tuple[str, str]:
    """Return `100 KG` as 100 and kg. Other text has no unit."""
    found = None if text.isdecimal() else _WITH_UNIT.fullmatch(text[:40])
    return (found[1], found[2].lower().replace("³", "3")) if found else (text, "")
