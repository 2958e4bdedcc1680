"""What the pictures and the page have in common: colours, projection and captions."""

from colorsys import hls_to_rgb

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model.problem import Problem
from gpu_ialns.model.travel import EARTH_RADIUS_KM, Floats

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
GOLDEN_TURN = 0.381966  # steps of this much of the hue circle keep neighbours far apart


def route_colour(index: int) -> str:
    if index < len(PALETTE):
        return PALETTE[index]
    channels = hls_to_rgb(index * GOLDEN_TURN % 1, 0.27 + 0.05 * (index % 3), 0.7)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def flat_points(problem: Problem) -> Floats:
    """[rows, 2]: the coordinates, or kilometres east and north of the depot if geographic."""
    assert problem.coordinates is not None
    if not problem.geographic:
        return problem.coordinates
    depot = problem.coordinates[problem.depots[0]]
    east = (problem.coordinates[:, 0] - depot[0] + 180) % 360 - 180  # the short way round
    north = mercator(problem.coordinates[:, 1]) - mercator(depot[1])  # as street maps are drawn
    radius = EARTH_RADIUS_KM * np.cos(np.radians(depot[1]))
    return np.column_stack([np.radians(east), north]) * radius


def mercator(latitude: ArrayLike) -> Floats:
    return np.arcsinh(np.tan(np.radians(np.clip(latitude, -89.9, 89.9))))


def distance_unit(problem: Problem) -> str:
    """Nothing is claimed for a matrix, which is in whatever unit its maker chose."""
    return "km" if problem.geographic and problem.distances is None else ""


def distance_caption(problem: Problem) -> str:
    if problem.distances is None:
        return "Distances are straight lines, not roads."
    return "Distances come from the given matrix."
