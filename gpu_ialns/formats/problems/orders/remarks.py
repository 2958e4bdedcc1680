"""Saying how a sheet's columns were read, and warning of those that the plan will ignore."""

import re
from collections.abc import Iterator, Sequence

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.kinds import DEPOT
from gpu_ialns.formats.problems.orders.two_places import has_two_places
from gpu_ialns.formats.sheets import unused
from gpu_ialns.formats.sheets.columns import Column, is_called
from gpu_ialns.formats.sheets.descriptive import ADDRESS, VEHICLE
from gpu_ialns.formats.sheets.headings import LOOSE, SYNONYM, plain_text, words
from gpu_ialns.formats.sheets.sheet import Sheet
from gpu_ialns.formats.sheets.times import date_of, is_moment
from gpu_ialns.formats.sheets.vocabulary import (
    FLEET,
    MATCHED,
    NO,
    ORDERS,
    ORIGIN,
    POSITION_FIELDS,
    TIES,
)

_OF_VEHICLES = " of the vehicles"
_CONSTRAINT = re.compile(
    r"\b(skill|priorit|capacit|vehicle|driver|truck|van\b|max|min\b|minim|limit|window|tw\b|time|"
    r"hours|date|days?\b|break|shift|before|after|sequence|preced|requir|must|optional|allow|"
    r"forbid|restrict|zone|temperature|chill|frozen|refrig|hazard|weight|volume|pallet|height|"
    r"length|width|qty|quantity|amount|demand|load|deliver|pick|collect|ready|due|open|clos|earl|"
    r"late|start|end\b|service|duration|depot|speed|cost|release|lift|slot|assign|team|types|"
    r"temp\b|size|feature|urgen|appointment|depend)"
)
_DESCRIPTION = re.compile(
    r"\b(address|street|city|town|post|zip|note|comment|instruction|phone|email|contact|cash|"
    r"price|fee|charge|pay|paid|balance|invoice|created|placed|updated|status|"
    r"country|county|province|state\b|company|mobile|tel\b|e mail)|"
    r"(amount|total) due|(deliver|collect) (to|from)$|(?<!driver )(?<!vehicle )\bname"
)
_RECORD = re.compile(r"\b(invoice|created|placed|updated)")
_BARE_HOURS = re.compile(
    r"([01]?\d|2[0-4]) ?[-–] ?([01]?\d|2[0-4])|[0-2]\d{3} ?[-–] ?[0-2]\d[0-5]\d"
)
_HARMLESS_FIELDS = ("id", "name", "shipment", "active", *POSITION_FIELDS)
_DECIMAL = re.compile(r"\d+[.,]\d+")
_SAME_PLACE = 0.01  # degrees
_ELSEWHERE = re.compile(r"\b(pick ?up|collect|collection|origin|sender|from|start|end|home)\b")
_GUESSES = {
    "window": "the time windows",
    "type": "the stops' types",
    "coordinates": "the places",
    "closed": "the closed hours",
}


def describe_columns(sheet: Sheet, options: Options) -> None:
    readings = (
        column.label
        if words(column.heading) == words(column.label)
        else f"{column.heading!r} as {column.label}"
        for column in sheet.given
    )
    options.notes(f"Columns read from {sheet.table.source}: {', '.join(readings)}.")
    read = {column.position for column in sheet.given}
    read |= {column.position for column in sheet.unused if column.field in TIES}  # told of later
    if headings := ", ".join(repr(c.heading) for c in sheet.unused if c.position not in read):
        options.notes(f"Columns not used for planning: {headings}.")


def note_unmatched_ignores(sheets: Sequence[Sheet], options: Options) -> None:
    """Say which headings --ignore names in vain. They may be a plan's, so it is no error."""
    headings = [
        (position, heading)
        for sheet in sheets
        for position, heading in enumerate(sheet.table.header)
        if all(column.position != position for column in sheet.given)
    ]
    for name in options.ignore:
        if not any(is_called(position, heading, name) for position, heading in headings):
            options.notes(f"--ignore {name!r} names no unused column of the orders or vehicles.")


def warn_of_orders_columns(sheet: Sheet, options: Options) -> None:
    """Warn of each column whose meaning is a guess, and of each unused one that may matter."""
    for column in (column for column in sheet.given if column.is_guessed):
        field = column.field.removeprefix(f"{ORIGIN}_")
        options.ask_to_check(
            f"column {column.heading!r} gives {_GUESSES[field]}: only its values say so. "
            f"If it does, name it with --column {column.field}=HEADING; "
            "if not, use --ignore."
        )
    others = [c for c in sheet.unused if not c.is_ignored and c.field not in TIES]
    for warning in doubts_of(sheet, others, options):
        options.warn(warning)


def doubts_of(sheet: Sheet, columns: Sequence[Column], options: Options) -> Iterator[str]:
    """Yield the warnings that these columns of the orders deserve if they are not used."""
    is_depot = [kind == DEPOT for kind in sheet.texts("kind")]
    is_depot[0] |= not any(is_depot) and options.depot_at is None
    for column in columns:
        if warning := _plain_constraint(sheet, column, "") or _other_doubt(sheet, column, is_depot):
            yield warning


def _other_doubt(sheet: Sheet, column: Column, is_depot: Sequence[bool]) -> str:
    orders = [cell for cell, depot in zip(column.cells, is_depot, strict=True) if not depot]
    if (any(orders) and unused.is_constant(orders)) or _is_addressee(column):
        return ""
    if _is_second_address(sheet, column) or _is_second_position(sheet, column):
        return unused.rule_warning(column.heading, "", "further places")
    if column.label in POSITION_FIELDS:
        return ""
    ids = sheet.texts("id")
    rows = [row for row, cell in enumerate(column.cells) if cell or not is_depot[row]]
    cells = [(ids[row], column.cells[row]) for row in rows]
    return unused.warning_for(column.heading, "", cells, ids)


def warn_of_fleet_columns(sheet: Sheet, options: Options) -> None:
    """Warn of each unused column that may matter."""
    names = sheet.texts("name" if sheet.column("name") else "type")
    for column in (column for column in sheet.unused if not column.is_ignored):
        heading, cells = column.heading, [*zip(names, column.cells, strict=True)]
        if warning := _plain_constraint(sheet, column, _OF_VEHICLES):
            options.warn(warning)
        elif column.label == "name" or VEHICLE.search(plain_text(heading)):
            continue
        elif _is_address(heading) and _ELSEWHERE.search(" ".join(words(heading))):
            options.warn(unused.rule_warning(heading, _OF_VEHICLES, "places"))
        elif warning := unused.warning_for(heading, _OF_VEHICLES, cells, names):
            options.warn(warning)
        elif FLEET.meaning(heading) and not {cell.casefold() for cell in column.cells} <= NO:
            # A rule for all is still a rule.
            options.warn(unused.unknown_warning(heading, _OF_VEHICLES))


def _plain_constraint(sheet: Sheet, column: Column, whose: str) -> str:
    """Return the warning for a column whose heading or wording shows that it is a constraint."""
    subject = f"Column {column.heading!r}{whose}"
    is_order_date = sheet.column("date") and words(column.heading) == ["order", "date"]
    if column.label in MATCHED:
        return f"{subject} is not respected, since no sheet of vehicles has {column.label}."
    if _looks_like_constraint(column) and not is_order_date and not _is_addressee(column):
        return f"{subject} looks like a constraint, but the plan does not respect it."
    if rows := [row for row, cell in enumerate(column.cells) if unused.names_a_limit(cell)]:
        return (
            f"{subject} says what the plan does not respect, on {sheet.lines_of(rows)}: "
            f"{column.cells[rows[0]]!r:.60}."
        )
    return ""


def _is_addressee(column: Column) -> bool:
    """Return whether it is a `Ship to` or `Deliver to` of names or addresses."""
    is_so_called = words(column.heading) in (["ship", "to"], ["deliver", "to"])
    return is_so_called and not column.field and any(" " in c for c in column.cells)


def _is_address(heading: str) -> bool:
    spelled = plain_text(heading)
    return bool(ADDRESS.search(spelled)) and not re.search("mail|country|region", spelled)


def _is_second_position(sheet: Sheet, column: Column) -> bool:
    """Return whether it has other degrees than the row's own."""

    def degrees(*cells: str) -> list[float]:
        return [float(found.replace(",", ".")) for found in _DECIMAL.findall(" ".join(cells))]

    rows = zip(column.cells, *map(sheet.texts, ("lat", "lon")), strict=True)
    return column.label in ("lat", "lon", "coordinates") and any(
        min(abs(angle - other) for other in own) > _SAME_PLACE
        for cell, *place in rows
        if len(own := degrees(*place)) == 2
        for angle in degrees(cell)
    )


def _is_second_address(sheet: Sheet, column: Column) -> bool:
    """Return whether it is a `Pickup address` beside the address of the row's own place."""
    is_elsewhere = {
        other.heading: bool(_ELSEWHERE.search(" ".join(words(other.heading))))
        for other in sheet.unused
        if _is_address(other.heading)
    }
    is_second = is_elsewhere.get(column.heading, False) and not all(is_elsewhere.values())
    return is_second and not (has_two_places(sheet) or sheet.column("ship_to"))


def _looks_like_constraint(column: Column) -> bool:
    values = {cell for cell in column.cells if cell.casefold() not in NO}
    spelled = " ".join(words(column.heading))
    if not values or column.label in _HARMLESS_FIELDS or _RECORD.search(spelled):
        return False
    if column.label == "type":
        return column.meaning.rank <= SYNONYM
    if column.field or all(map(_is_time_of_day, values)):
        return True
    named = ORDERS.meaning(column.heading)  # though its values did not fit
    field = named.field if named and named.rank < LOOSE else ""
    is_named = field and field not in _HARMLESS_FIELDS and not field.startswith(ORIGIN)
    return bool(is_named or _CONSTRAINT.search(spelled)) and not _DESCRIPTION.search(spelled)


def _is_time_of_day(cell: str) -> bool:
    is_clock = ":" in cell and is_moment(cell) and not date_of(cell)
    return is_clock or bool(_BARE_HOURS.fullmatch(cell))
