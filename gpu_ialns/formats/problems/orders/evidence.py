"""What a column's values say about it, beside its heading or against it."""

from collections.abc import Callable, Collection, Sequence

from gpu_ialns.formats.problems.orders.availability import with_availability
from gpu_ialns.formats.problems.orders.breaks import is_incomplete
from gpu_ialns.formats.problems.orders.closed_hours import with_closures
from gpu_ialns.formats.problems.orders.kinds import PICKUP, kind_of, kinds_of
from gpu_ialns.formats.problems.orders.ordinary_columns import is_number_or_time, may_give
from gpu_ialns.formats.problems.orders.two_places import with_origins
from gpu_ialns.formats.problems.orders.working_day import SHIFT_ENDS
from gpu_ialns.formats.sheets import vocabulary
from gpu_ialns.formats.sheets.addresses import Located
from gpu_ialns.formats.sheets.cells import Unsaved
from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.headings import LOOSE, NAMED, SYNONYM, HeadingPattern, words
from gpu_ialns.formats.sheets.numbers import NUMERIC
from gpu_ialns.formats.sheets.points import is_precise_point, split_point
from gpu_ialns.formats.sheets.sheet import distinct_values
from gpu_ialns.formats.sheets.times import date_of, is_date
from gpu_ialns.formats.sheets.units import split_unit
from gpu_ialns.formats.sheets.vocabulary import FLEET, NO, ORDERS, YES
from gpu_ialns.formats.sheets.windows import is_clock_window, is_time, split_window, window_parts
from gpu_ialns.model import Field

# Earlier releases passed these columns through, like those of the fields with `since` above 1.
_ONCE_UNREAD = {*vocabulary.FURTHER_WINDOWS, *vocabulary.BREAK_COLUMNS, "ship_to", "speed"}
_TIMES = ("ready", "due", "window")
_HOME_WORDS = {*vocabulary.DEPOT_WORDS, "start", "home", "origin"}
_TIME_WORDS = {"time", "times", "hours", "when", "appointment", "availability", "eta"}
# Headings that are too vague to give a field by themselves, but agree with values that do.
_AGREEING = {
    "window": HeadingPattern("", "time times hours when appointment availability", vocabulary.WHEN),
    "coordinates": HeadingPattern(
        "", "location position point place geo geometry geocode wkt", vocabulary.PLACE
    ),
    "type": HeadingPattern(
        "", "action operation direction leg task job service pickup p", "or delivery d"
    ),
}


def with_evidence(columns: list[Column]) -> list[Column]:
    """Return the orders' columns, each with the meaning that its heading and values agree on."""
    columns, fields = with_origins(with_closures(columns)), ORDERS.ordinary
    columns = [c.giving("") if _is_misnamed(c, columns, fields) else _by_values(c) for c in columns]
    times = [(c, distinct_values(c.cells)) for c in columns if c.label in _TIMES]
    dates = [c for c, values in times if c.meaning.rank == LOOSE and _all(is_date, values)]
    of_day = [value for column, values in times if column not in dates for value in values]
    if not of_day or any(map(date_of, of_day)):
        return columns
    # `Start date` stands beside `Start time`.
    return [column.giving("date") if column in dates else column for column in columns]


def with_fleet_evidence(columns: list[Column]) -> list[Column]:
    others = [c for c in columns if _is_misnamed(c, columns, FLEET.ordinary) or _is_no_shift(c)]
    others += [c for c in columns if c.field == "territory" and (c.is_ignored or c.has(Unsaved))]
    return with_availability([c.giving("") if c in others else c for c in columns])


def _is_no_shift(column: Column) -> bool:
    """Return whether it has a shift's heading but no times: `Vehicle start` may be a place."""
    values, (field, rank, *_) = distinct_values(column.cells), column.meaning
    if column.is_settled:
        return False
    if field == "shift":
        return not _all(split_window, values)
    is_one_end = field in SHIFT_ENDS and rank != NAMED and bool(values)
    return is_one_end and not any(_fits("ready", value) for value in values)


def _is_misnamed(column: Column, columns: Sequence[Column], ordinary: dict[str, Field]) -> bool:
    """Return whether it has a field's heading, but holds something else or lacks its companion.

    Only columns that earlier releases passed through are spared like this. Others give faults.
    """
    name, values = column.field, distinct_values(column.cells)
    field = ordinary.get(name)
    if not (field.since > 1 if field else name in _ONCE_UNREAD) or column.is_settled or not values:
        return False
    present = {other.field for other in columns}
    if field:
        needed = field.needs[0] if field.needs else ""
        return needed in ordinary.keys() - present or not may_give(field, values)
    if name == "ship_to":  # often an address, or the customer's own number
        ids = [other.cells for other in columns if other.label in ("id", "")]
        return not any(
            {*values} & {*cells}
            and not any(a and a == b for a, b in zip(cells, column.cells, strict=True))
            for cells in ids
        )
    is_readable = name in vocabulary.BREAKS or any(map(is_number_or_time, values))
    return not is_readable or is_incomplete(name, values, present)


def _by_values(column: Column) -> Column:
    values, (field, rank, *_) = distinct_values(column.cells), column.meaning
    if column.is_settled or not values or field in ORDERS.ordinary or field in _ONCE_UNREAD:
        return column
    if flag := _flag_field(column, {value.casefold() for value in values}):
        return column.giving("" if vocabulary.is_negated(column.heading) else flag)
    if field == "type":
        return column.giving("type", rank if any(kinds_of(values)) else LOOSE + 1)
    if field and (rank == NAMED or any(_fits(field, value) for value in values)):
        return column
    found = _field_of_values(column, values)
    if not found or column.is_ignored or vocabulary.is_negated(column.heading):
        return column.giving("")
    read = column.giving(found, SYNONYM if found == "type" else LOOSE)
    return read._replace(is_guessed=not _AGREEING[found].fits(words(column.heading)))


def _field_of_values(column: Column, values: list[str]) -> str:
    if _all(is_precise_point, values):
        return "coordinates"
    if _is_directed(values):
        return "type"
    windows = list(filter(window_parts, values))
    is_about_time = _TIME_WORDS.intersection(words(column.heading))
    is_timed = is_about_time or any(is_clock_window(window_parts(v)[0]) for v in windows)
    return "window" if 2 * len(windows) > len(values) and is_timed else ""


def _fits(field: str, value: str) -> bool:
    """Return whether a value could be this field's. A `Deliver to` may hold addresses instead."""
    match field.removeprefix(f"{vocabulary.ORIGIN}_"):
        case "ready" | "due" | "window":
            return bool(NUMERIC.fullmatch(value) or is_time(value) or window_parts(value))
        case "delivery" | "pickup":
            return bool(NUMERIC.fullmatch(split_unit(value)[0]) or value[0] in "#=")
        case "service":
            return bool(NUMERIC.match(value))
        case "coordinates":
            return isinstance(value, Located) or bool(split_point(value))
    return True


def _flag_field(column: Column, values: set[str]) -> str:
    if not values <= YES | NO:
        return ""
    heading, field = set(words(column.heading)), column.field
    is_question = "is" in heading or "?" in column.heading
    if field and values <= {"0", "1"} and not is_question:
        return ""  # amounts or times
    if heading & _HOME_WORDS and heading <= {*_HOME_WORDS, "is", "point", "location", "flag"}:
        return "depot_flag"
    says_pickup = kind_of(" ".join(w for w in words(column.heading) if w not in ("is", "task")))
    return "pickup_flag" if says_pickup == PICKUP else ""


def _is_directed(values: list[str]) -> bool:
    """Return whether the values say pickup and delivery. Of single letters, only D and P do."""
    letters = {value.casefold() for value in values if len(value) < 3}
    kinds = kinds_of(values)
    return all(kinds) and PICKUP in kinds and letters in (set(), {"d", "p"}, {"pu", "do"})


def _all(test: Callable[[str], object], values: Collection[str]) -> bool:
    return bool(values) and all(map(test, values))
