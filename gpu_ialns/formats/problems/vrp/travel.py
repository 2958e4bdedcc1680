"""A VRPLIB file's coordinates and edge weights."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.source import quoted
from gpu_ialns.model import Floats, Rounding
from gpu_ialns.model.travel import straight_line

_WEIGHTS = "EDGE_WEIGHT_SECTION"
KNOWN = (
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "SCALE"),
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", _WEIGHTS),
)

# What EUC_2D means in the published sets of each TYPE that we solve.
ROUNDING_BY_TYPE: dict[str, Rounding] = {
    **dict.fromkeys(("CVRP", "ACVRP", "DCVRP", "VRP", "TSP", "ATSP", "VRPB"), "nearest"),
    **dict.fromkeys(("VRPTW", "CVRPTW", "PCVRPTW", "MTVRPTWR"), "dimacs"),
    **dict.fromkeys(("MDVRP", "MDVRPTW", "SDVRPTW", "HFVRP", "OVRP"), "none"),
    **dict.fromkeys(("VRPSPD", "VRPSPDTW", "MVRPB", "TSPTW", "PDPTW", "VRPBTW"), "none"),
}
_CUTS: dict[str, Callable[[Floats], Floats]] = {
    "EUC_2D": lambda exact: np.floor(exact + 0.5),
    "CEIL_2D": lambda exact: np.ceil(exact - 1e-9),  # scaling leaves 3 as 3.0000000000000004
    "FLOOR_2D": lambda exact: np.floor(exact + 1e-9),
}

# Which cells each format lists, row by row. A symmetric triangle read by columns is the other
# triangle read by rows.
_CELLS: dict[str, Callable[[int], NDArray[np.bool_]]] = {
    "FULL_MATRIX": lambda size: np.ones((size, size), bool),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda size: np.tri(size, k=-1, dtype=bool)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda size: ~np.tri(size, dtype=bool)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda size: np.tri(size, dtype=bool)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda size: np.tri(size, dtype=bool).T),
}


def read_travel(file: Keywords, size: int, kind: str) -> dict[str, Any]:
    """Return the arguments of `Problem` that say how far apart the places are."""
    measure = _choice(file, "EDGE_WEIGHT_TYPE", (*_CUTS, "EXACT_2D", "EXPLICIT"))
    # LKH-3 computes in integers, and SCALE is its precision: with 10, distances are cut to tenths.
    scale = file.whole("SCALE", 10**9) if "SCALE" in file and measure != "EXACT_2D" else 1
    if measure == "EXPLICIT" and scale != 1:
        file.source.refuse(file["SCALE"].line, "SCALE", "is not supported with EXPLICIT weights")
    if measure == "EXPLICIT":
        drawn = [name for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if name in file]
        return {
            "distances": _matrix(file, size),
            "coordinates": _coordinates(file, drawn[0], size) if drawn else None,
        }
    if _WEIGHTS in file:
        file.source.refuse(file[_WEIGHTS].line, _WEIGHTS, "needs EDGE_WEIGHT_TYPE : EXPLICIT")
    points = _coordinates(file, "NODE_COORD_SECTION", size)
    if measure == "EXACT_2D" or (measure == "EUC_2D" and scale == 1):
        rounding = ROUNDING_BY_TYPE[kind] if measure == "EUC_2D" else "none"
        return {"coordinates": points, "rounding": rounding}
    if (measure, scale) == ("FLOOR_2D", 10):
        return {"coordinates": points, "rounding": "dimacs"}
    file.source.require(file["EDGE_WEIGHT_TYPE"].line, "EDGE_WEIGHT_TYPE", matrix=size)
    distances = np.empty((size, size))
    with np.errstate(all="ignore"):  # the problem refuses coordinates that overflow
        for row, point in enumerate(points):
            distances[row] = _CUTS[measure](straight_line(point, points) * scale) / scale
    return {"coordinates": points, "distances": distances}


def _choice(file: Keywords, name: str, choices: tuple[str, ...]) -> str:
    value = file[name].text.upper()
    if value not in choices:
        message = f"{quoted(value)} is not supported; these are: {', '.join(choices)}"
        file.source.refuse(file[name].line, name, message)
    return value


def _coordinates(file: Keywords, name: str, size: int) -> Floats:
    return file.table(name, size, ["x", "y"])


def _matrix(file: Keywords, size: int) -> Floats:
    file.source.require(file["DIMENSION"].line, "DIMENSION", matrix=size)
    layout = _choice(file, "EDGE_WEIGHT_FORMAT", tuple(_CELLS))
    weights, one_side = _weights(file), size * (size - 1) // 2
    expected = size**2 if layout == "FULL_MATRIX" else one_side + size * ("DIAG" in layout)
    if len(weights) != expected:
        message = f"has {len(weights):,} numbers, but {layout} of {size} nodes has {expected:,}"
        hint = "; is the file cut short?" if len(weights) < expected else ""
        file.source.refuse(file[_WEIGHTS].line, _WEIGHTS, message + hint)
    cells, matrix = _CELLS[layout](size), np.zeros((size, size))
    matrix[cells] = weights
    file.source.locate("distances", _WEIGHTS, [file[_WEIGHTS].line])
    return np.where(cells, matrix, matrix.T)


def _weights(file: Keywords) -> Floats:
    """Return the section's numbers as one stream, however they are wrapped."""
    parts = [np.empty(0)]
    for line, text in file[_WEIGHTS].lines():
        words = text.lower().replace("null", "inf").split()
        try:
            weights = np.array(words, float)
        except ValueError:
            weights = np.array([np.nan])
        if np.isnan(weights).any() or "_" in text:
            weights = np.array([file.source.number(line, _WEIGHTS, word) for word in words])
        if (weights < 0).any():
            file.source.fault(line, _WEIGHTS, f"{weights.min():g} is negative")
        parts.append(weights.clip(min=0))
    return np.concatenate(parts)
