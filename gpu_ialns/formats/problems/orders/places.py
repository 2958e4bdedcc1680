"""Where the rows of a sheet of orders are."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import inf, isinf, nan

import numpy as np

from gpu_ialns.formats.sheets.addresses import Located, address_part, located
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import words
from gpu_ialns.formats.sheets.numbers import parse_number
from gpu_ialns.formats.sheets.points import ANGLE, split_point
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.vocabulary import ORIGIN
from gpu_ialns.model import Floats, InputError
from gpu_ialns.places.match import is_point

_NO_THOUSANDS = {".": True, ",": True}


def split_coordinates(sheet: Sheet) -> None:
    """Turn a column of pairs into two. Latitude comes first unless something says otherwise."""
    for prefix in ("", f"{ORIGIN}_"):
        if column := sheet.column(f"{prefix}coordinates"):
            _split_pairs(sheet, column, prefix)


def _split_pairs(sheet: Sheet, column: Column, prefix: str) -> None:
    points = []
    for row, text in enumerate(column.cells):
        point = _north_first(text, is_east_first(column.heading))
        if point is None and not is_empty(text):
            sheet.fault(row, column, f"{text!r:.60} is not a pair such as 52.2035, -2.1935")
            point = "1", "1"  # so that it is not called empty as well
        points.append(point or ("", ""))
    axes = ("y", "x") if is_flat(column.heading) else ("lat", "lon")
    for field, cells in zip(axes, zip(*points, strict=True), strict=True):
        sheet.put(prefix + field, cells, column)


def is_flat(heading: str) -> bool:
    return bool(re.search("x(coord[a-z]*)?y", "".join(words(heading))))


@lru_cache(64)
def is_east_first(heading: str) -> bool:
    return is_flat(heading) or bool(re.search("(lon|lng).*lat", "".join(words(heading))))


def _north_first(text: str, is_turned: bool) -> tuple[str, str] | None:
    if isinstance(text, Located):
        first, second = (located(half, text.pin) for half in text.split(", "))
        return (second, first) if is_turned else (first, second)
    if (point := split_point(text)) is None:
        return None
    is_turned = is_turned or text.startswith("POINT") or bool(re.search("[EW]", point[0]))
    return (point[1], point[0]) if is_turned else point


def point_in(columns: Sequence[Column], row: int) -> tuple[float, float] | None:
    """Return a row's longitude and latitude, from two columns or one. None if they are faulty."""
    cells: Sequence[str] = [column.cells[row] for column in columns]
    if len(cells) == 1:
        cells = _north_first(cells[0], is_east_first(columns[0].heading)) or ("", "")
    with suppress(InputError):
        if all(cells) and is_point(*(point := tuple(map(_degrees, ("lat", "lon"), cells)))):
            return point[1], point[0]
    return None


def read_coordinates(sheet: Sheet) -> Floats | None:
    """Return longitude and latitude, or x and y, if the sheet has them; NaN where none is found."""
    fields = ("lon", "lat") if sheet.column("lat") else ("x", "y")
    if not all(map(sheet.column, fields)):
        return None
    has_addresses = fields[0] == "lon" and any(address_part(c.heading) for c in sheet.unused)
    hint = "; --geocoder URL or --places FILE finds it by its address" if has_addresses else ""
    for field in fields:
        for row, text in enumerate(sheet.texts(field)):
            if is_empty(text):
                sheet.fault(row, field, f"is empty{hint}")
    return np.column_stack([_axis(sheet, field) for field in fields])


def _axis(sheet: Sheet, field: str) -> Floats:
    limit = {"lon": 180, "lat": 90}.get(field, inf)
    number = sheet.number_parser(field) if isinf(limit) else partial(_degrees, field)

    def parse(text: str) -> float:
        if isinstance(text, Located) and not text.pin.match.is_found:
            return nan
        value = number(text)
        if isinf(value) or abs(value) > limit:
            hint = "; are lat and lon swapped?" if abs(value) <= 180 else ""
            bounds = "" if isinf(limit) else f" (±{limit}){hint}"
            raise InputError(f"{text} is out of range{bounds}")
        return value

    return sheet.read(field, parse, nan)


def _degrees(field: str, text: str) -> float:
    if (text[-1].isdigit() and not text[0].isalpha()) or not (found := ANGLE.fullmatch(text)):
        return parse_number(text, _NO_THOUSANDS)
    side = found["before"] or found["after"] or ""
    if side not in ("NS" if field == "lat" else "EW"):
        raise InputError(f"{text} is no {field}; are lat and lon swapped?")
    parts = (found[part] or "0" for part in ("degrees", "minutes", "seconds"))
    size = sum(float(part.replace(",", ".")) / 60**power for power, part in enumerate(parts))
    return -size if side in ("S", "W") or found["sign"] in ("-", "−") else size
