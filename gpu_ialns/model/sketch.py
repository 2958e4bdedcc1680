"""A plan's routes as a small SVG picture for notebooks. It holds none of the user's text."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, sqrt

import numpy as np

from gpu_ialns.model.arrays import Rows
from gpu_ialns.model.travel import Floats

SIDE, MARGIN = 2000, 30  # in the picture's own units, which are whole
PIXELS_PER_UNIT = 0.24
CAPTION_HEIGHT = 100
MOST_ROUTES, MOST_STOPS = 1000, 20_000  # Beyond these, evenly spaced ones are drawn.
FIRST_HUE, GOLDEN_ANGLE = 215, 137.5  # Such turns keep consecutive routes' colours apart.

Ends = Mapping[int, tuple[int, int | None]]  # the depots' rows, by vehicle type in use
Line = tuple[int, Sequence[int], bool]  # a vehicle type, its stops' rows, and whether it broke down


class Backdrop:
    """What a plan keeps of its problem, so that it can be drawn without it."""

    def __init__(self, coordinates: Floats, geographic: bool, ends: Ends, left_out: Rows) -> None:
        self.coordinates, self.geographic = coordinates, geographic
        self.ends, self.left_out = ends, left_out

    def __deepcopy__(self, _: object) -> None:
        """Leave it out of `dataclasses.asdict(plan)`, which programs write as JSON."""


def sketch(backdrop: Backdrop, routes: Sequence[Line], caption: str) -> str:
    """Return the picture of some routes."""
    points = _projected(backdrop)
    shown = routes[:: _stride(len(routes), MOST_ROUTES)]
    stride = _stride(sum(len(rows) for _, rows, _ in shown) + len(backdrop.left_out), MOST_STOPS)
    dot = float(np.clip(260 / sqrt(len(points)), 4, 24))

    def path(rows: Sequence[int | None] | Rows, each: str = "") -> str:
        """Return a line through these rows, or else the mark `each` at all of them."""
        places = (f"{x},{y}" for x, y in points[[r for r in rows if r is not None]].tolist())
        return "".join(f"M{place}{each}" for place in places) if each else f"M{' '.join(places)}"

    def shapes() -> Iterator[str]:
        for index, (kind, rows, is_broken) in enumerate(shown):
            (start, end), stops = backdrop.ends[kind], rows[::stride]
            yield f'<g stroke="hsl({round(FIRST_HUE + index * GOLDEN_ANGLE) % 360},70%,38%)">'
            # Legs to and from the depot are faint, or they would hide the middle of a large plan.
            legs = path([start, stops[0]]) + path([stops[-1], None if is_broken else end])
            yield f'<path d="{legs}" opacity="{dot / 60:.2f}"/><path d="{path(stops)}"/>'
            yield f'<path d="{path(stops, "h0")}" stroke-width="{dot:.0f}"/></g>'
        crosses = path(backdrop.left_out[::stride], "m-12-12l24,24m0-24l-24,24")
        yield f'<path class="unserved" d="{crosses}" stroke="red"/>'
        depots = sorted({row for ends in backdrop.ends.values() for row in ends if row is not None})
        yield f'<path class="depots" d="{path(depots, "m-20-20h40v40h-40z")}" fill="black"/>'

    width, height = SIDE + 2 * MARGIN, int(points[:, 1].max()) + MARGIN + CAPTION_HEIGHT
    caption += " (thinned)" if stride > 1 or len(shown) < len(routes) else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width * PIXELS_PER_UNIT:.0f}" height="{height * PIXELS_PER_UNIT:.0f}">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<g fill="none" stroke-width="{dot / 3:.1f}" stroke-linecap="round">'
        f"{''.join(shapes())}</g>"
        f'<text x="{MARGIN}" y="{height - MARGIN}" font-family="sans-serif" font-size="46">'
        f"{caption}</text></svg>"
    )


def _stride(count: int, most: int) -> int:
    return max(ceil(count / most), 1)


def _projected(backdrop: Backdrop) -> Rows:
    """Return each row's place in the picture, with north at the top."""
    x, y = backdrop.coordinates.T
    if backdrop.geographic:
        x = ((x - x[0] + 180) % 360 - 180) * np.cos(np.radians(y.mean()))  # the short way round
    points = np.column_stack([x - x.min(), y.max() - y])
    return np.rint(points / (points.max() or 1) * SIDE).astype(np.intp) + MARGIN
