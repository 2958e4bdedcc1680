"""The split deliveries of the 12th DIMACS challenge, in .sd and .cri files.

A file has the number of customers and the capacity, then the demands, then each place's x and y.
"""

import re
from itertools import islice

import numpy as np

from gpu_ialns.formats.source import Source, filled_lines
from gpu_ialns.model import Problem
from gpu_ialns.model.limits import MAX_CUSTOMERS

_NUMBER = r"[-+]?\.?\d[-+.\deE]*"
_SIZES = re.compile(rf"\d+\s+{_NUMBER}")
_DEMANDS = re.compile(rf"{_NUMBER}(\s|$)")


def recognises(head: str) -> bool:
    lines = [line.text for line in islice(filled_lines(head), 2)]
    return len(lines) == 2 and bool(_SIZES.fullmatch(lines[0]) and _DEMANDS.match(lines[1]))


def parse(text: str, source: Source) -> Problem:
    sizes, *lines = filled_lines(text.rstrip("\x1a \t\r\n"))  # DOS ends a file with that mark.
    count, capacity = sizes.text.split()
    customers = source.whole(sizes.number, "customers", count, MAX_CUSTOMERS)
    demands, places = lines[: -customers - 1], lines[-customers - 1 :]
    words = [(line.number, word) for line in demands for word in line.text.split()]
    if len(words) != customers:
        wanted = f"{customers:,} demands, and then a line for each of {customers + 1:,} places"
        source.refuse(sizes.number, "customers", f"needs {wanted}; is the file cut short?")
    source.locate("capacity", "capacity", [sizes.number])
    source.locate("delivery", "demand", [sizes.number, *(number for number, _ in words)])
    columns = source.columns(places, {"x": "x", "y": "y"})
    return source.problem(
        coordinates=np.column_stack([columns["x"], columns["y"]]),
        delivery=[0, *(source.number(number, "demand", word) for number, word in words)],
        capacity=source.number(sizes.number, "capacity", capacity),
        rounding="nearest",
        split=True,
    )
