"""Where an address was found, and how surely."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from gpu_ialns.model import InputError
from gpu_ialns.model.travel import great_circle

Point = tuple[float, float]  # longitude and latitude


class Quality(StrEnum):
    """From the best to the worst. Saved sheets hold these words."""

    CONFIRMED = "confirmed"  # by a customer list, or by a pin that the planner has set
    HOUSE = "house"
    STREET = "street only"
    AMBIGUOUS = "ambiguous"
    FAR = "far"
    DIFFERENT = "different"
    TOWN = "town only"
    NOTHING = "not found"


_DOUBTS = {
    Quality.STREET: "only its street was found",
    Quality.AMBIGUOUS: "its address fits several places",
    Quality.FAR: "its address was found far from the others",
    Quality.DIFFERENT: "only a different address was found",
    Quality.TOWN: "only the town or district of its address was found",
    Quality.NOTHING: "its address was not found",
}


@dataclass(frozen=True)
class Match:
    quality: Quality
    lat: float | None = None  # None for a town or nothing
    lon: float | None = None
    label: str = ""  # what was matched

    @property
    def is_found(self) -> bool:
        return self.quality not in (Quality.TOWN, Quality.NOTHING)

    @property
    def point(self) -> Point | None:
        return None if self.lat is None or self.lon is None else (self.lon, self.lat)

    @property
    def doubt(self) -> str:
        """Return what is wrong with it and what was matched, or nothing if it is sure."""
        doubt = _DOUBTS.get(self.quality, "")
        return f"{doubt}: {self.label}" if doubt and self.label else doubt

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"quality": self.quality.value}

    @staticmethod
    def from_json(record: object) -> "Match":
        """Return the match that `to_json` gave. The record may come from anybody."""
        if isinstance(record, dict) and record.get("quality") in list(Quality):
            bare = Match(Quality(record["quality"]), label=str(record.get("label") or "")[:300])
            if not bare.is_found:
                return bare
            if is_point(record.get("lat"), record.get("lon")):
                return replace(bare, lat=record["lat"], lon=record["lon"])
        raise InputError(f"a match has a quality, a lat, a lon and a label, not {record!r:.80}")


def is_point(lat: Any, lon: Any) -> bool:
    are_numbers = {type(lat), type(lon)} <= {int, float}
    return are_numbers and abs(lat) <= 90 and abs(lon) <= 180


def first_of(rivals: Sequence[Match], apart_km: float) -> Match:
    """Return the first of these matches, as ambiguous if another is further from it than this."""
    first, *others = rivals
    points = np.array([match.point for match in rivals], float)
    is_ambiguous = others and great_circle(points[0], points).max() > apart_km
    return replace(first, quality=Quality.AMBIGUOUS) if is_ambiguous else first
