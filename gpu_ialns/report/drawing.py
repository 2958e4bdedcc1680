"""What the pictures and the page have in common: colours, projection and captions."""

from colorsys import hls_to_rgb

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model import Floats, Problem, Route
from gpu_ialns.model.problem import streets_of
from gpu_ialns.model.travel import EARTH_RADIUS_KM
from gpu_ialns.model.vehicles import ends_of

# Each is dark enough to carry white text. Pure red is kept for what is wrong.
PALETTE = (
    "#2563c9",
    "#c75b0b",
    "#0b8568",
    "#8a46c4",
    "#c22f7e",
    "#8c7200",
    "#0a7f9e",
    "#55801a",
    "#8d5140",
    "#46527a",
)
MAP_CREDIT = "© OpenStreetMap contributors"
GOLDEN_TURN = 0.381966  # Turning the hue by this much keeps neighbours far apart.


def route_colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    channels = hls_to_rgb(index * GOLDEN_TURN % 1, 0.27 + 0.05 * (index % 3), 0.7)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def flat_points(problem: Problem, points: Floats | None = None) -> Floats:
    """Return the points, by default the problem's; lon and lat become km from the depot."""
    assert problem.coordinates is not None
    points = problem.coordinates if points is None else points
    if not problem.geographic:
        return points
    depot = problem.coordinates[problem.depots[0]]
    east = (points[:, 0] - depot[0] + 180) % 360 - 180  # the short way round
    north = mercator(points[:, 1]) - mercator(depot[1])  # as street maps are drawn
    radius = EARTH_RADIUS_KM * np.cos(np.radians(depot[1]))
    return np.column_stack([np.radians(east), north]) * radius


def _is_drawn(problem: Problem, depot: int) -> bool:
    """Return False for a depot that is 0 away from all, which only lets routes start anywhere."""
    return problem.durations is None or bool(problem.durations[depot].any())


def drawn_depots(problem: Problem) -> list[int]:
    return [row for row in problem.depots if _is_drawn(problem, row)]


def drawn_ends(problem: Problem, route: Route) -> list[int | None]:
    start, end = ends_of(problem, route)
    return [start if _is_drawn(problem, start) else None, end]


def route_points(problem: Problem, route: Route) -> Floats:
    assert problem.coordinates is not None
    start, end = drawn_ends(problem, route)
    rows = [start, *(stop.row for stop in route.stops), end]
    return problem.coordinates[[r for r in rows if r is not None and not problem.unlocated[r]]]


def street_line(problem: Problem, route: Route) -> Floats | None:
    """Return the route along the streets, or None if the problem has no road server."""
    along = streets_of(problem).get(problem.fleet[route.vehicle_type].profile)
    return None if along is None else along(route_points(problem, route))


def mercator(latitude: ArrayLike) -> Floats:
    return np.arcsinh(np.tan(np.radians(np.clip(latitude, -89.9, 89.9))))


def distance_unit(problem: Problem) -> str:
    """Return "km" or nothing. A matrix is in whatever unit its maker chose."""
    return "km" if streets_of(problem) or (problem.geographic and problem.distances is None) else ""


def distance_caption(problem: Problem) -> str:
    if streets_of(problem):
        return f"Distances are by road. Map data {MAP_CREDIT}."
    if problem.distances is None:
        return "Distances are straight lines, not roads."
    return "Distances come from the given matrix."
