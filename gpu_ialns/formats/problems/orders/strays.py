"""Points that lie far from all the others, and the slips that put them there."""

from collections.abc import Callable, Collection

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.model import Floats
from gpu_ialns.model.travel import great_circle, straight_line

SPREADS = 10  # a stray is this many times as far out as the usual point,
LEAST_KM = 60  # and at least this far
_MOST_NAMED, _MOST_TRIED = 10, 200

_SLIPS: dict[str, Callable[[float, float], tuple[float, float]]] = {
    "its {y} and {x} may be swapped": lambda x, y: (y, x),
    "its {x} may have the wrong sign": lambda x, y: (-x, y),
    "its {y} may have the wrong sign": lambda x, y: (x, -y),
    "its {y} and {x} may have the wrong signs": lambda x, y: (-x, -y),
    "the point in its {x} may be misplaced": lambda x, y: (x / 10, y),
    "the point in its {y} may be misplaced": lambda x, y: (x, y / 10),
    "its {x} may have lost a digit": lambda x, y: (x * 10, y),
    "its {y} may have lost a digit": lambda x, y: (x, y * 10),
}


def check_strays(
    sheet: Sheet,
    ids: list[str],
    points: Floats,
    depots: list[int],
    doubted: Collection[int],
    options: Options,
) -> None:
    """Refuse 0, 0, where a geocoder puts what it cannot find, and warn of other strays.

    The `doubted` rows have a warning already, and may be at NaN.
    """
    geographic = sheet.column("lat") is not None
    measure = great_circle if geographic else straight_line
    is_zero = ~points.any(axis=1) & geographic
    is_sound = ~is_zero & ~np.isnan(points[:, 0])
    sound = points[is_sound] if is_sound.any() else np.ones((1, 2))
    centre = np.median(sound, axis=0) if len(sound) > 2 else sound[0]
    away = measure(points, centre)
    usual = float(np.quantile(measure(sound, centre), 0.5, method="lower"))
    far = max(SPREADS * usual, LEAST_KM) if geographic else 3 * SPREADS * usual or np.inf
    for row in np.flatnonzero(is_zero & (away > far) & (len(points) > 1)).tolist():
        sheet.fault(row, "lat", f"{ids[row]!r} is at 0, 0, in the ocean; was its address found?")
    sheet.source.raise_faults()

    if not geographic and _look_like_degrees(points):
        options.warn("x and y look like degrees, but count as a flat map; call them lon and lat.")
    x, y = ("lon", "lat") if geographic else ("x", "y")
    strays = []
    for row in np.argsort(-away)[: min((away > far).sum(), _MOST_TRIED)].tolist():
        apart = np.nan_to_num(measure(points, points[row]), nan=np.inf)
        apart[row] = np.inf
        if row in doubted or (row not in depots and apart[depots].min() < far):
            continue  # The latter is in another depot's region.
        mended = {
            cause: measure(np.array(slip(*points[row])), centre) for cause, slip in _SLIPS.items()
        }
        cause = min(mended, key=mended.__getitem__)
        if mended[cause] < far / 2 and (row not in depots or apart.min() > far):
            strays.append((row, cause.format(x=x, y=y)))
        elif geographic and not points[row].all():
            strays.append((row, f"its {y if points[row, 0] else x} may be missing"))
        elif apart.min() > far:
            strays.append((row, "its address may have been found in the wrong place"))
    for row, cause in sorted(strays)[:_MOST_NAMED]:
        distance = f"{away[row]:,.0f} km" if geographic else f"{away[row]:,.6g}"
        options.warn(
            f"On {sheet.lines_of([row])}, {ids[row]!r} is {distance} from the others: {cause}."
        )
    if len(strays) > _MOST_NAMED:
        rest = [row for row, _ in sorted(strays)[_MOST_NAMED:]]
        options.warn(f"The places on {sheet.lines_of(rest)} are far from the others too.")


def _look_like_degrees(points: Floats) -> bool:
    """Return whether they are precise numbers in a small region that is far from the origin."""
    is_precise = (points.round(2) != points).any()
    return bool(is_precise and np.ptp(points, axis=0).max() < 2 and 5 < abs(points).max() <= 180)
