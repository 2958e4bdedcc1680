"""Which points are far from the rest."""

from collections.abc import Collection

import numpy as np

from gpu_ialns.model.travel import great_circle
from gpu_ialns.places.match import Point

SPREADS = 10  # A far point is this many times as far out as the usual one,
LEAST_KM = 10  # and at least this far.
COMPANY = 3  # So many points together are a further town that is served, if they are also
COMPANY_SHARE = 0.05  # this share of all.


def far_points(given: Collection[Point]) -> set[Point]:
    """Return those that are far from the middle, and have little company."""
    points = np.array(list(set(given)))
    if len(points) < COMPANY:
        return set()
    away = great_circle(points, np.median(points, axis=0))
    far = max(SPREADS * np.quantile(away, 0.5, method="lower"), LEAST_KM)
    outer, company = points[away > far], max(COMPANY, COMPANY_SHARE * len(points))
    return {
        (lon, lat)
        for lon, lat in outer.tolist()
        if (great_circle(points, np.array([lon, lat])) < far / 2).sum() < company
    }
