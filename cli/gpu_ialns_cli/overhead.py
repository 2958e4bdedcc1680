"""What a command spends around its search, which its time limit counts too."""

from collections.abc import Iterable
from contextvars import ContextVar
from time import perf_counter

from gpu_ialns.roads import timeouts

BEGAN: ContextVar[float] = ContextVar("began")  # when the program started

# The seconds that writing takes on a modest core: to begin, for each 10,000 of the first customers,
# and for each 10,000 more, which a page only draws and JSON does not indent.
FIRST_CUSTOMERS = 20_000
WRITING = {
    ".sol": (0.0, 0.05, 0.02),
    ".json": (0.0, 0.4, 0.15),
    ".csv": (0.0, 0.4, 0.35),
    ".xlsx": (0.2, 3.2, 3.2),
    ".geojson": (0.0, 0.3, 0.25),
    ".png": (0.7, 0.2, 0.05),
    ".svg": (0.7, 0.3, 0.12),
    ".html": (0.0, 0.8, 0.06),
}


def overhead(customers: int, suffixes: Iterable[str]) -> float:
    """Return the seconds since the program started, and those that these files will take."""
    first, now = min(customers, FIRST_CUSTOMERS), perf_counter()
    rows = map(WRITING.__getitem__, suffixes)
    writing = sum(fixed + (first * a + (customers - first) * b) / 10_000 for fixed, a, b in rows)
    return now - BEGAN.get(now) + writing


def disregard(seconds: float) -> None:
    """Keep these past seconds from counting against the time limit."""
    if (began := BEGAN.get(None)) is not None:
        BEGAN.set(began + seconds)
    timeouts.current().began += seconds
