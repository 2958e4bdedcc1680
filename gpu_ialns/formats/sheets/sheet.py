"""A table whose columns are known, read as numbers and times while its faults are gathered."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import filterfalse, islice
from math import inf, nan

import numpy as np

from gpu_ialns.formats.sheets import numbers
from gpu_ialns.formats.sheets.bare_times import clock_minutes
from gpu_ialns.formats.sheets.cells import Unsaved
from gpu_ialns.formats.sheets.columns import Column, unused_columns
from gpu_ialns.formats.sheets.headings import Meaning, Vocabulary
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.units import MINUTES_IN, split_unit
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Floats, InputError, Kind
from gpu_ialns.model.errors import FieldError
from gpu_ialns.model.wording import first_few

_DASHES = ("-", "–", "—")  # how accounting formats show an empty amount
TEXT_KINDS = (Kind.TEXT, Kind.NAMES, Kind.FLAG, Kind.DEPOT, Kind.DEPOTS)
_TEXT_COLUMNS = {"id", "type", "name", "driver", "active", "start_depot", "end_depot"}
_TEXT_COLUMNS |= {"date", "origin_date", "ship_to", "shipment", "territory"}
_HOURS_AND_MINUTES = re.compile(r"(\d{1,3}) ?h(?:ours?|rs?)? ?([0-5]?\d) ?(?:m|mins?|minutes?)?")


class Sheet:
    """Columns by their fields. Readers give the default for an empty cell, NaN for a bad one."""

    def __init__(
        self,
        table: Table,
        vocabulary: Vocabulary,
        columns: Sequence[Column],
        used: Sequence[Column],
    ) -> None:
        self.table, self.source, self.ordinary = table, Source(table.source), vocabulary.ordinary
        self.lines = [row.line for row in table.rows]
        self.columns, self.unused = list(used), unused_columns(columns, used)
        self.given = list(used)  # as they were read, while `columns` are brought to one form
        text = _TEXT_COLUMNS | {name for name, f in self.ordinary.items() if f.kind in TEXT_KINDS}
        self._marks = numbers.decimal_marks(x for c in used if c.field not in text for x in c.cells)
        for column in (column for column in used if column.has(Unsaved)):
            for row in (row for row, cell in enumerate(column.cells) if isinstance(cell, Unsaved)):
                self.fault(row, column, numbers.unsaved_formula(column.cells[row]))
        self.source.raise_faults()
        if table.delimiter:
            self._check_widths()

    def __len__(self) -> int:
        return len(self.lines)

    def all(self, *fields: str) -> list[Column]:
        return [column for field in fields for column in self.columns if column.field == field]

    def column(self, *fields: str) -> Column | None:
        """Return the column of the first of these fields that has one."""
        return next(iter(self.all(*fields)), None)

    def of_kind(self, kind: Kind) -> list[Column]:
        """Return the columns of the ordinary fields of this kind."""
        return self.all(*(name for name, field in self.ordinary.items() if field.kind is kind))

    def unit(self, field: str | Column) -> str:
        return column.meaning.unit if (column := self._resolve(field)) else ""

    def texts(self, field: str | Column) -> list[str]:
        column = self._resolve(field)
        return list(column.cells) if column else [""] * len(self)

    def rows(self, *fields: str) -> list[tuple[str, ...]]:
        """Return each row's cells in these fields."""
        return list(zip(*map(self.texts, fields), strict=True))

    def put(self, field: str, texts: Sequence[str], origin: Column | None = None) -> None:
        """Give a field new cells. Messages name its column, or else the one that they are from."""
        old = self.column(field)
        like = old or origin or Column(-1, field, Meaning(field), ())
        new = like._replace(meaning=like.meaning._replace(field=field), cells=tuple(texts))
        self.columns = [*(column for column in self.columns if column is not old), new]

    def account_for(self, column: Column, field: str) -> None:
        """Count an unused column as read, though it still passes through."""
        if column in self.unused:
            self.unused[self.unused.index(column)] = column._replace(is_ignored=True)
            self.given = sorted([*self.given, column.giving(field)])

    def keep(self, rows: Sequence[int | None]) -> None:
        """Keep only these rows, in this order. None adds an empty one."""

        def kept(column: Column) -> Column:
            cells = tuple("" if row is None else column.cells[row] for row in rows)
            headings = tuple(column.row_headings[row or 0] for row in rows if column.row_headings)
            return column._replace(cells=cells, row_headings=headings)

        self.lines = [self.table.header_line if row is None else self.lines[row] for row in rows]
        self.columns, self.unused = list(map(kept, self.columns)), list(map(kept, self.unused))

    def fault(self, row: int | None, field: str | Column | None, message: str) -> None:
        """Record a fault in a row, or in the header if the row is None."""
        line = self.table.header_line if row is None else self.lines[row]
        column = self._resolve(field) if field else None
        headings = column.row_headings if column else ()
        heading = headings[row or 0] if headings else column and column.heading
        self.source.fault(line, f"column {heading!r}" if column else "", message)

    @contextmanager
    def locating(self, fields: Mapping[str, str], rows: Sequence[int] = ()) -> Iterator[None]:
        """Report a problem's faults by line and column, after any that have been gathered.

        `fields` has those of ours that differ from the model's, and `rows` each vehicle type's.
        """
        self.source.raise_faults()
        try:
            yield
        except FieldError as error:
            if rows and all(row is not None for row, _, _ in error.faults):
                raise  # They are faults of the orders, and this is the fleet.
            for row, field, message in error.faults:
                if of_type := re.fullmatch(r"fleet\[(\d+)\]\.(.*)", field):
                    row, field = rows[int(of_type[1])], of_type[2]
                if not (column := self.column(fields.get(field, field))):
                    message = f"{fields.get(field, field).replace('_', ' ')}: {message}"
                self.fault(row, column, message)
            self.source.raise_faults()

    def lines_of(self, rows: Sequence[int]) -> str:
        """Return words such as "lines 3, 4, 9 and 12 more"."""
        lines = list(dict.fromkeys(self.lines[row] for row in rows))  # One may hold two stops.
        return f"line{'s' * (len(lines) > 1)} {first_few(lines, 5)}"

    def amounts(self, field: str | Column, default: float, if_negative: str = "") -> Floats:
        """Return numbers from zero up. They may be infinite only where that is the default."""
        number = self.number_parser(field)
        return self.read(field, lambda text: _amount(number(text), default, if_negative), default)

    def durations(self, field: str | Column, default: float) -> Floats:
        """Return lengths of time, such as `15`, `0:15` or `1h30`. Any with a unit are minutes."""

        def parse(text: str) -> float:
            if ":" in text and (minutes := Timeline(clock=True).minutes(text)) is not None:
                if not re.fullmatch(r"[\d:.,]+", text):
                    raise InputError(f"{text!r} is a time of day, not a length of time")
                return minutes
            if both := _HOURS_AND_MINUTES.fullmatch(text.lower()):
                return 60 * int(both[1]) + int(both[2])
            digits, unit = split_unit(text)
            if unit in MINUTES_IN or unit == "m":
                return _amount(number(digits), default) * MINUTES_IN.get(unit, 1)
            return _amount(number(text), default) * scale

        number, scale = self.number_parser(field), MINUTES_IN.get(self.unit(field), 1)
        return self.read(field, parse, default)

    def times(self, field: str, timeline: Timeline, default: float) -> Floats:
        """Return points in time. With a default of inf they close a window, or else open one."""

        def parse(text: str) -> float:
            minutes = timeline.minutes(text, closing=default == inf)
            if minutes is None and timeline.in_seconds:
                return _amount(number(text), default) * (scale * 60 if scale else 1) / 60
            if minutes is None and timeline.clock and scale is None:
                minutes = clock_minutes(text, timeline.decimal_hours)
            if minutes is not None:
                return minutes
            try:
                value = number(text)
            except InputError:
                if timeline.clock or ":" in text:
                    message = f"{text!r:.60} is not a time such as 8:30 or 2:15 PM"
                    raise InputError(message) from None
                raise
            if timeline.clock and value != default:
                raise InputError(f"{text} is a plain number among clock times; write it like 8:30")
            return _amount(value, default) * (scale or 1)

        number, scale = self.number_parser(field), MINUTES_IN.get(self.unit(field))
        return self.read(field, parse, default)

    def number_parser(self, field: str | Column) -> Callable[[str], float]:
        shown = numbers.decimal_marks(split_unit(text)[0] for text in self.texts(field))
        roles = numbers.choose_decimal_marks(shown, self._marks, self.table.delimiter)
        return lambda text: numbers.parse_number(text, roles)

    def read(self, field: str | Column, parse: Callable[[str], float], default: float) -> Floats:
        values = np.full(len(self), default, float)
        known = lru_cache(typed=True)(parse)
        for row, text in enumerate(self.texts(field)):
            if is_empty(text):
                continue
            try:
                values[row] = known(text)
            except InputError as error:
                self.fault(row, field, str(error))
                values[row] = nan
        return values

    def _resolve(self, field: str | Column) -> Column | None:
        return self.column(field) if isinstance(field, str) else field

    def _check_widths(self) -> None:
        """Record a fault in each row that a stray delimiter has made wider than the header."""
        width = len(self.table.header)
        for row, (_, cells) in enumerate(self.table.rows):
            if any(cells[width:]):
                advice = f"put quotation marks around a cell that holds {self.table.delimiter!r}"
                count = f"has {len(cells)} cells, but the header has {width}"
                self.fault(row, None, f"{count}; {advice}")


def is_empty(text: str) -> bool:
    return not text or text in _DASHES


def distinct_values(cells: Iterable[str]) -> list[str]:
    """Return a sample of the different values in a column, without the empty ones."""
    return list(islice(filterfalse(is_empty, dict.fromkeys(cells)), 200))


def mostly(test: Callable[[str], object], values: Collection[str]) -> bool:
    return 2 * sum(map(bool, map(test, values))) > len(values)


def _amount(value: float, default: float, if_negative: str = "") -> float:
    if value < 0:
        raise InputError(f"{value:g} is negative{if_negative}")
    if value == inf and default != inf:
        raise InputError("must be finite")
    return value
