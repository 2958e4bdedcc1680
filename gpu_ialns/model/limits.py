"""The sizes past which a problem is refused, however it comes.

`Problem` holds to them. A reader asks here too, before it allocates anything large.
"""

from gpu_ialns.model.errors import InputError

MAX_CUSTOMERS = 200_000
MAX_PLACES = 201_000  # Depots count too.
MAX_MATRIX_PLACES = 21_000  # where a leg is stored for each pair of them
MAX_TYPES = 21_000
MAX_VEHICLES = 10**9  # of one type
MAX_BREAKS = 8  # of one type
MAX_PERIODS = 200
MAX_DIMENSIONS = 1000
MAX_DETAILS = 21_000_000
MAX_PAIRS = 21_000_000  # of a place and a vehicle type or load dimension, past MAX_MATRIX_PLACES

_LIMITS = {
    "customers": (MAX_CUSTOMERS, "customers"),
    "places": (MAX_PLACES, "places"),
    "matrix": (MAX_MATRIX_PLACES, "places in a matrix of travel"),
    "types": (MAX_TYPES, "vehicle types"),
    "periods": (MAX_PERIODS, "periods"),
    "dimensions": (MAX_DIMENSIONS, "load dimensions"),
    "details": (MAX_DETAILS, "cells of further text"),
}


def excess(**sizes: int) -> str:
    """Return the complaint about the first of these sizes that is past its limit, or else ""."""
    for key, size in sizes.items():
        most, what = _LIMITS[key]
        if size > most:
            return f"{size:,} {what}; the limit is {most:,}"
    return ""


def require(**sizes: int) -> None:
    if complaint := excess(**sizes):
        raise InputError(complaint)


def require_room_for(places: int, count: int, what: str) -> None:
    """Refuse to plan the largest problems with so many things that each place needs a cell for."""
    if places > MAX_MATRIX_PLACES and count > (most := MAX_PAIRS // places):
        raise InputError(f"{count:,} {what}; with {places:,} places the limit is {most:,}")
