"""The files given by --distances, --durations and --matrix."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from os import PathLike
from pathlib import Path
from typing import Any

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.roads.matrices import read_matrix
from gpu_ialns.formats.problems.roads.osrm import read_osrm_table
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.units import length_among
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import Floats, InputError
from gpu_ialns.model.arguments import MATRICES
from gpu_ialns.model.arrays import no_roads
from gpu_ialns.model.travel import great_circle

_SAMPLED_PLACES = 100


def read_roads(
    options: Options, ids: Sequence[str], lon_lat: Floats | None
) -> tuple[Floats | None, Floats | None]:
    """Return distances and durations, where there is a file for them.

    This settles the problem's unit of distance, if the places or the files tell it.
    """
    if lon_lat is not None or options.matrix is not None:
        options.units.own = options.units.own or "km"
    distances, durations = options.distances, options.durations
    if options.matrix is None:
        return (
            None if distances is None else _distances(distances, ids, lon_lat, options),
            None if durations is None else _durations(durations, ids, options),
        )
    if (distances, durations) != (None, None):
        raise InputError("--matrix gives all road travel; leave out --distances and --durations")
    km, minutes = read_osrm_table(options.matrix, ids, lon_lat, options.notes)
    return None if km is None else _scaled(km, "km", options.matrix, options), minutes


def _distances(
    path: FilePath, ids: Sequence[str], lon_lat: Floats | None, options: Options
) -> Floats:
    legs, unit, caption = read_matrix(path, ids, options.encoding)
    # A single `mile` is no unit in such a name as Last Mile Ltd.
    hints = (
        [word for word in words(text) if word != "mile"] for text in (caption, Path(path).stem)
    )
    if not unit and (unit := next(filter(None, map(length_among, hints)), "")) == "mi":
        options.ask_to_check(
            f"{path} is in miles, as it is read: only its name or title says so. A unit in its "
            "corner cell decides."
        )
    if not unit and lon_lat is not None and _is_shorter_than_straight(legs, lon_lat):
        options.ask_to_check(
            f"{path} is in kilometres, as it is read: its roads are shorter than straight lines. "
            "If it is in miles, write that in its corner cell."
        )
    options.units.own = options.units.own or unit
    return _scaled(legs, unit, path, options)


def _scaled(legs: Floats, unit: str, path: FilePath, options: Options) -> Floats:
    if (scale := options.units.scale(unit, str(path))) != 1:
        legs[no_roads(legs)] = inf
        legs *= scale
    return legs


def _is_shorter_than_straight(legs: Floats, lon_lat: Floats) -> bool:
    """Return whether many of the first places' legs could not be kilometres of road."""
    points = lon_lat[:_SAMPLED_PLACES]
    straight = great_circle(points[:, None], points)
    is_far = straight > 1  # Nearer places may have been moved together, onto their roads.
    is_short = legs[: len(points), : len(points)] < 0.95 * straight
    return bool(4 * is_short[is_far].sum() > is_far.sum())


def _durations(path: FilePath, ids: Sequence[str], options: Options) -> Floats:
    legs, unit, _ = read_matrix(path, ids, options.encoding)
    if unit not in ("", "m"):  # which is minutes here
        raise InputError(f"{path}: is in {unit}, so it holds distances, and not durations")
    return legs


def read_profiles(
    options: Options, ids: Sequence[str], lon_lat: Floats | None
) -> dict[str, dict[str, Floats]]:
    profiles = {}
    for name, given in (options.profiles or {}).items():
        paths = [given] if isinstance(given, str | PathLike) else list(given)
        if len(paths) not in (1, 2):
            raise InputError(f"--profile {name}: takes an OSRM reply, or durations and distances")
        files: dict[str, Any] = dict.fromkeys(("durations", "distances", "matrix"))
        is_reply = len(paths) == 1 and Path(paths[0]).suffix.lower() == ".json"
        files |= zip(["matrix"] if is_reply else ["durations", "distances"], paths, strict=False)
        own = replace(options, **files, roads=None)
        matrices = zip(MATRICES, read_roads(own, ids, lon_lat), strict=True)
        options.warnings.extend(own.warnings)
        profiles[name] = {key: matrix for key, matrix in matrices if matrix is not None}
    return profiles
