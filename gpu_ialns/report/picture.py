"""A plan's routes as a PNG or SVG picture."""

import warnings
from collections.abc import Sequence
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from gpu_ialns.model import Floats, Plan, Problem, Route
from gpu_ialns.model.left_out import count_wanted
from gpu_ialns.model.plan import count_served, not_served
from gpu_ialns.model.vehicles import vehicle_title
from gpu_ialns.report.drawing import (
    distance_caption,
    distance_unit,
    drawn_depots,
    drawn_ends,
    flat_points,
    route_colour,
    street_line,
)
from gpu_ialns.report.plots import saved

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, MUTED, ALERT = "#17202e", "#5b6678", "#c62828"
MOST_LEGEND_ROUTES = 20  # Past this, colours cannot be told apart anyway.
MOST_COLOURS = 200  # The routes of one colour are drawn at once, which is far quicker.


def render(problem: Problem, plan: Plan, suffix: str) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    figure = Figure(figsize=(9, 6.4), dpi=130, layout=ConstrainedLayoutEngine(w_pad=0.2, h_pad=0.2))
    axes = figure.add_subplot()
    points = flat_points(problem)
    dot = float(np.clip(48 / sqrt(len(points)), 1.8, 6))
    for index in range(min(len(plan.routes), MOST_COLOURS)):
        routes = plan.routes[index::MOST_COLOURS]
        _draw_routes(axes, problem, routes, points, route_colour(index), dot)
    if len(plan.routes) > MOST_LEGEND_ROUTES:
        for line in axes.lines:
            line.set_label(None)
    _draw_places(axes, problem, plan, points, dot)
    _draw_frame(axes, problem, plan)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        return saved(figure, suffix.removeprefix("."))


def _draw_routes(
    axes: "Axes", problem: Problem, routes: Sequence[Route], points: Floats, colour: str, dot: float
) -> None:
    tours, legs, roads = [], [], []
    for route in routes:
        rows = [stop.row for stop in route.stops]
        tours.append(points[rows])
        if (streets := street_line(problem, route)) is not None:
            roads.append(flat_points(problem, streets))
            continue
        start, end = drawn_ends(problem, route)
        legs += [
            points[np.array(leg)] for leg in ([start, rows[0]], [rows[-1], end]) if None not in leg
        ]
    name = _printable(vehicle_title(problem, routes[0]), 36)
    label = f"{name}: {routes[0].distance:,.1f} {distance_unit(problem)}"
    style = "o" if roads else "o-"
    axes.plot(*_apart(tours), style, color=colour, ms=dot, lw=dot / 3.2, mew=0, label=label)
    # Straight legs to and from the depot are faint, or they would hide the middle of a large plan.
    for lines, alpha in ((roads, 0.8), (legs, dot / 12)):
        if lines:
            axes.plot(*_apart(lines), color=colour, lw=dot / 4, alpha=alpha, zorder=1)
    # A ring round the first stop shows which way the route runs.
    firsts = np.transpose([tour[0] for tour in tours])
    axes.plot(*firsts, "o", color=colour, ms=dot * 1.9, mfc="none", mew=dot / 5)


def _apart(lines: list[Floats]) -> Floats:
    """Return the x and the y of several lines, with a gap after each."""
    return np.vstack([part for line in lines for part in (line, [[np.nan, np.nan]])][:-1]).T


def _draw_places(axes: "Axes", problem: Problem, plan: Plan, points: Floats, dot: float) -> None:
    if plan.routes:
        axes.plot([], [], "o", color=MUTED, ms=9, mfc="none", label="First stop")
    axes.plot(*points[drawn_depots(problem)].T, "s", color=INK, ms=10, mec="white", label="Depot")
    for optional, colour, label in ((False, ALERT, "Not served"), (True, MUTED, "Left out")):
        ids = {left.id for left in not_served(plan) if left.optional == optional}
        rows = [row for row in problem.customers if problem.ids[row] in ids]
        if rows:
            label = f"{label} ({len(rows):,})"
            rows = [row for row in rows if not problem.unlocated[row]]
            axes.plot(*points[rows].T, "x", color=colour, ms=dot + 1.5, mew=dot / 3, label=label)


def _draw_frame(axes: "Axes", problem: Problem, plan: Plan) -> None:
    totals = [
        f"Vehicles: {plan.vehicles:,}",
        f"Distance: {plan.distance:,.1f} {distance_unit(problem)}".strip(),
        f"Served: {count_served(plan):,} of {count_wanted(problem, plan):,}",
        *([] if plan.feasible else ["NOT FEASIBLE"]),
        *([f"Warnings: {len(problem.warnings)}"] if problem.warnings else []),
    ]
    title = _printable(problem.name, 60) or "Route plan"
    axes.set_title(title, loc="left", pad=26, size=15, weight="bold", color=INK, parse_math=False)
    axes.annotate(
        "   ·   ".join(totals),
        (0, 1),
        (0, 9),
        xycoords="axes fraction",
        textcoords="offset points",
        color=MUTED if plan.feasible else ALERT,
    )
    origin = "Kilometres east and north of the depot. " if problem.geographic else ""
    axes.set_xlabel(origin + distance_caption(problem), loc="left", color=MUTED, size=9)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_facecolor("#f7f9fb")
    axes.set_axisbelow(True)
    axes.grid(color="#e6eaf0", linewidth=0.7)
    axes.tick_params(length=0, labelsize=8, colors=MUTED)
    axes.spines[:].set_visible(False)
    legend = axes.legend(
        loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9, labelspacing=0.8
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def _printable(text: str, most: int) -> str:
    """Return the text cut to fit, and without control characters, which SVG cannot hold."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= most else text[: most - 1] + "…"
