"""Rows with two places, each of which becomes a shipment's two rows."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT, PICKUP, USUAL
from gpu_ialns.formats.problems.orders.shipments import Pairs, link_rows, row_ids
from gpu_ialns.formats.sheets.addresses import doubtful_address
from gpu_ialns.formats.sheets.cells import as_text
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.descriptive import ADDRESS, CONTACT
from gpu_ialns.formats.sheets.headings import CHOSEN, LOOSE, SYNONYM, Meaning, plain_text, words
from gpu_ialns.formats.sheets.points import is_precise_point
from gpu_ialns.formats.sheets.sheet import Sheet, is_empty
from gpu_ialns.formats.sheets.vocabulary import (
    DESTINATION,
    ORDERS,
    ORIGIN,
    POSITIONS,
    SIDES,
    STAYS,
    STOP_FIELDS,
)
from gpu_ialns.formats.sheets.windows import is_clock_window
from gpu_ialns.model import Kind

# These also open and close windows, so they name a side only before the name of a field.
_VAGUE_SIDES = {"from": ORIGIN, "start": ORIGIN, "to": DESTINATION, "end": DESTINATION}
_TIMES = ("ready", "due", "window")
_OWN_TIMES = (*_TIMES, *STAYS)
# Values of these kinds add up, so on both stops of a shipment they would count twice.
_SUMMED = (Kind.COST, Kind.HOURLY_COST, Kind.WHOLE, Kind.NUMBER, Kind.BY_TYPE)


def with_origins(columns: Sequence[Column]) -> list[Column]:
    """Return the columns, with fields such as `origin_lat` if the rows have two places.

    The destination's columns give the usual fields.
    """
    sides = list(map(side_and_meaning, columns))

    def has_position(side: str) -> bool:
        fields = {
            meaning.field
            for column, (own, meaning) in zip(columns, sides, strict=True)
            if own == side and any(column.cells) and not (own and column.is_ignored)
        }
        return any(fields >= set(labels) for labels in POSITIONS)

    placed = [side for side in (ORIGIN, DESTINATION, "") if has_position(side)][:2]
    if len(placed) < 2:
        return [c.giving("") if _is_origin(c) else c for c in columns]
    unnamed = "" if "" not in placed else DESTINATION if ORIGIN in placed else ORIGIN
    named = {(side, meaning.field) for side, meaning in sides if side}
    found = []
    for column, (side, meaning) in zip(columns, sides, strict=True):
        if meaning.field not in STOP_FIELDS:
            found.append(column)
        elif not side and not unnamed and any(meaning.field in labels for labels in POSITIONS):
            found.append(column.giving(""))  # a third place
        else:
            is_of_day = meaning.field == "date"
            side = side or ("" if is_of_day else unnamed) or _only_side_left(meaning.field, named)
            field = f"{ORIGIN}_{meaning.field}" if side == ORIGIN else meaning.field
            read = column._replace(meaning=meaning._replace(field=field), is_shared=not side)
            found.append(read)
    return found


def _only_side_left(field: str, named: set[tuple[str, str]]) -> str:
    """Return the side that has no such column of its own, if the other has."""
    alike = _TIMES if field == "window" else (field, "window") if field in _TIMES else (field,)
    free = [side for side in SIDES if all((side, each) not in named for each in alike)]
    return free[0] if len(free) == 1 else "" if free else DESTINATION


def split_side(heading: str) -> tuple[str, list[str]]:
    """Return the side that a heading names, and its other words."""
    spelled = re.sub(r"\b(pick|drop) (up|off)\b", r"\1\2", " ".join(words(heading)))
    parts = re.sub(r"\B(lat(itude)?|lon(g|gitude)?|lng)$", r" \1", spelled).split()
    for side, names in SIDES.items():
        rest = [part for part in parts if part not in names.split()]
        if rest != parts:
            return side, rest
    for end in (0, -1) if parts else ():
        if parts[end] in _VAGUE_SIDES:
            return _VAGUE_SIDES[parts[end]], parts[1:] if end == 0 else parts[:-1]
    return "", parts


def side_and_meaning(column: Column) -> tuple[str, Meaning]:
    own, (side, rest) = column.meaning, split_side(column.heading)
    if _is_origin(column):
        return ORIGIN, own._replace(field=own.field.removeprefix(f"{ORIGIN}_"))
    if own.rank == CHOSEN or not side:
        return "", own
    values = [cell for cell in column.cells[:200] if not is_empty(cell)]
    if values and all(map(is_precise_point, values)):
        return side, Meaning("coordinates", SYNONYM)
    spelled, meaning = words(column.heading), ORDERS.meaning(" ".join(rest))
    if own.field and {*spelled} - {*rest} <= _VAGUE_SIDES.keys():  # `Time window from`
        is_prefix = spelled[0] in ("from", "to") and not {*rest} <= {*_VAGUE_SIDES, "date"}
        return (side, meaning) if is_prefix and meaning else ("", own)
    if meaning:
        return side, meaning._replace(rank=max(meaning.rank, SYNONYM))
    if values and all(map(is_clock_window, values)):
        return side, Meaning("window", LOOSE)
    if spelled[0] in ("loading", "unloading") and rest[:1] in (["time"], ["min"], ["minutes"]):
        return side, Meaning("service", SYNONYM)
    return (side, own) if own.field == "service" else ("", own)


def _is_origin(column: Column) -> bool:
    return column.field.startswith(f"{ORIGIN}_")


def has_two_places(sheet: Sheet) -> bool:
    return any(map(_is_origin, sheet.columns))


def split_shipments(sheet: Sheet, options: Options) -> None:
    """Put a row for its pickup before each row that has two places."""
    if not has_two_places(sheet):
        return
    axes = ("lat", "lon") if sheet.column("lat") else ("x", "y")
    origin, destination = sheet.column(f"{ORIGIN}_{axes[0]}"), sheet.column(axes[0])
    if origin is None or destination is None:
        message = "the two places of a row need coordinates of one kind"
        sheet.source.refuse(sheet.table.header_line, "", message)
    sheet.put("id", row_ids(sheet))
    stops = list(_stops(sheet, axes, options))
    sheet.keep([row for row, _ in stops])
    at_origin = [side == ORIGIN for _, side in stops]
    pairs = [(n - 1, n) for n in range(1, len(stops)) if stops[n - 1][0] == stops[n][0]]
    if pairs:
        _explain(sheet, origin, destination, options)
    # A row that fills only a plain `lat` and `lon` is whatever its type says.
    is_named, kinds = bool(split_side(origin.heading)[0]), sheet.texts("kind")
    for row, goes_to in enumerate(sheet.texts(axes[0])):
        if at_origin[row] and kinds[row] != DEPOT and (is_named or not is_empty(goes_to)):
            kinds[row] = PICKUP
    for _, delivery in pairs:
        kinds[delivery] = USUAL
    sheet.put("kind", kinds)
    _merge_sides(sheet, at_origin, {pickup for pickup, _ in pairs})
    _share_out(sheet, pairs, DESTINATION if is_named else ORIGIN)
    link_rows(sheet, pairs, origin)


def _stops(sheet: Sheet, axes: tuple[str, str], options: Options) -> Iterator[tuple[int, str]]:
    """Yield each stop's row and side. The only depot is no stop, unless it is given times."""
    prefixes = {ORIGIN: f"{ORIGIN}_", DESTINATION: ""}
    places = {
        side: list(map(_place, sheet.rows(*(prefix + axis for axis in axes))))
        for side, prefix in prefixes.items()
    }
    times = {
        side: [c for f in _OWN_TIMES if (c := sheet.column(prefix + f)) and not c.is_shared]
        for side, prefix in prefixes.items()
    }
    kinds, ids = sheet.texts("kind"), sheet.texts("id")
    depots = [r for r in range(len(sheet)) if kinds[r] == DEPOT or ids[r] == str(options.depot)]
    homes = [places[DESTINATION][row] or places[ORIGIN][row] for row in depots]
    if options.depot_at is not None:
        homes[:1] = [_place(list(map(as_text, np.ravel(options.depot_at).tolist())))]
    for row in range(len(sheet)):
        sides = [side for side in prefixes if places[side][row]] or [DESTINATION]
        for side, other in (sides, sides[::-1]) if len(sides) == 2 else ():
            is_known = places[side][row] == places[other][row] or [places[side][row]] == homes
            if row in depots or (is_known and not any(c.cells[row] for c in times[side])):
                sides = [other]
                break
        yield from ((row, side) for side in sides)


def _place(cells: Sequence[str]) -> tuple[str, ...]:
    """Return what is the same for one place however its numbers are padded, or nothing."""
    plain = (re.sub(r"\.0*$|(\.\d*?)0+$", r"\1", cell.replace(",", ".")) for cell in cells)
    return () if all(map(is_empty, cells)) else doubtful_address(cells) or tuple(plain)


def _explain(sheet: Sheet, origin: Column, destination: Column, options: Options) -> None:
    claim = f"is a shipment from {origin.heading!r} to {destination.heading!r}"
    if not split_side(origin.heading)[0] and "deliver" in destination.heading.casefold():
        options.ask_to_check(f"each row with two places {claim}; if not, --ignore the second.")
    else:
        options.notes(f"A row with two places {claim}.")
    if (window := sheet.column("window")) and window.is_shared:
        options.ask_to_check(
            f"column {window.heading!r} holds for both stops of a shipment; if not, call it "
            "'pickup window' or 'delivery window'."
        )


def _merge_sides(sheet: Sheet, at_origin: list[bool], pickups: set[int]) -> None:
    """Bring the origin's cells into the usual fields, on the rows that are at an origin."""
    for field in STOP_FIELDS:
        first, second = sheet.column(f"{ORIGIN}_{field}"), sheet.column(field)
        like = second or first
        if like is None or (first is None and like.is_shared):
            continue
        of_origin, of_other = (_with_unit(column, len(sheet)) for column in (first, second))
        cells = [
            (of_origin[row] or ("" if row in pickups else of_other[row])) if at else of_other[row]
            for row, at in enumerate(at_origin)
        ]
        headings = tuple(((first if at else second) or like).heading for at in at_origin)
        unit = "" if field in STAYS else like.meaning.unit
        merged = like._replace(
            meaning=Meaning(field, unit=unit), cells=tuple(cells), row_headings=headings
        )
        sheet.columns = [*(c for c in sheet.columns if c is not first and c is not second), merged]


def _with_unit(column: Column | None, rows: int) -> list[str]:
    """Return the cells. Lengths get their heading's unit, since the other side's may differ."""
    if column is None:
        return [""] * rows
    unit = column.meaning.unit if column.field.endswith(STAYS) else ""
    is_bare = re.compile(r"[\d.,]+").fullmatch
    return [f"{cell} {unit}" if unit and is_bare(cell) else cell for cell in column.cells]


def _share_out(sheet: Sheet, pairs: Pairs, usual_side: str) -> None:
    """Leave on each stop of a shipment only what is its own: its amount, address and phone."""
    rows = {ORIGIN: {pickup for pickup, _ in pairs}, DESTINATION: {row for _, row in pairs}}

    def only_at(side: str, column: Column) -> Column:
        others = rows[DESTINATION if side == ORIGIN else ORIGIN] if side else ()
        cells = ("" if row in others else cell for row, cell in enumerate(column.cells))
        return column._replace(cells=tuple(cells))

    def side_of_detail(heading: str) -> str:
        is_of_one_stop = any(kind.search(plain_text(heading)) for kind in (ADDRESS, CONTACT))
        return (split_side(heading)[0] or usual_side) if is_of_one_stop else ""

    sheet.columns = [only_at(_side_of_field(c.field), c) for c in sheet.columns]
    sheet.unused = [only_at(side_of_detail(c.heading), c) for c in sheet.unused]


def _side_of_field(name: str) -> str:
    """Return the stop of a shipment that a field of the whole row belongs to, or "" for both."""
    if (field := ORDERS.ordinary.get(name)) is None:
        return {"delivery": DESTINATION, "pickup": ORIGIN}.get(name, "")
    companion = ORDERS.ordinary.get(field.needs[0], field) if field.needs else field
    return DESTINATION if field.kind in _SUMMED or companion.kind in _SUMMED else ""
