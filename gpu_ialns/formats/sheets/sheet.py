"""A table whose columns are known, read as numbers and times while its faults are gathered."""

import re
from collections.abc import Callable, Sequence
from math import inf, isinf, nan

import numpy as np

from gpu_ialns.formats.sheets.columns import Column
from gpu_ialns.formats.sheets.numbers import choose_decimal_marks, decimal_marks, parse_number
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.times import Timeline
from gpu_ialns.formats.sheets.vocabulary import MINUTES_IN
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.travel import Floats

MAX_FAULTS_SHOWN = 200

_DASHES = ("-", "–", "—")  # how accounting formats show an empty amount
_TEXT_FIELDS = ("id", "type", "start_depot", "end_depot")


class Faults:
    """All that is wrong with a table, so that it can be mended in one go."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._found: list[tuple[int, str]] = []

    def add(self, line: int, heading: str | None, message: str) -> None:
        column = "" if heading is None else f", column {heading!r}"
        self._found.append((line, f"{self._source}, line {line}{column}: {message}"))

    def __len__(self) -> int:
        return len(self._found)

    def raise_any(self) -> None:
        messages = [message for _, message in sorted(self._found, key=lambda fault: fault[0])]
        if len(messages) > MAX_FAULTS_SHOWN:
            messages[MAX_FAULTS_SHOWN:] = [f"and {len(messages) - MAX_FAULTS_SHOWN:,} more"]
        if messages:
            raise InputError("\n".join(messages))


class Sheet:
    """Each reader gives a value a row: its default for an empty cell, and NaN for a bad one."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        self.table = table
        self.columns = columns
        self.faults = Faults(table.source)
        self._marks = decimal_marks(
            row.cells[column.position]
            for column in columns
            if column.meaning.field not in _TEXT_FIELDS
            for row in table.rows
        )
        if table.delimiter:
            self._check_widths()

    def __len__(self) -> int:
        return len(self.table.rows)

    def all(self, field: str) -> list[Column]:
        return [column for column in self.columns if column.meaning.field == field]

    def column(self, field: str) -> Column | None:
        return next(iter(self.all(field)), None)

    def unit(self, field: str) -> str:
        return column.meaning.unit if (column := self.column(field)) else ""

    def texts(self, field: str | Column) -> list[str]:
        column = self._resolve(field)
        return [row.cells[column.position] if column else "" for row in self.table.rows]

    def fault(self, row: int, field: str | Column, message: str) -> None:
        column = self._resolve(field)
        self.faults.add(self.table.rows[row].line, column.heading if column else None, message)

    def coordinates(self, field: str, limit: float = inf) -> Floats:
        def parse(text: str) -> float:
            value = number(text.removesuffix("°"))
            if isinf(value) or abs(value) > limit:
                raise InputError(
                    f"{text} is out of range" + ("" if isinf(limit) else f" (±{limit})")
                )
            return value

        for row, text in enumerate(self.texts(field)):
            if is_empty(text):
                self.fault(row, field, "is empty")
        # No angle has thousands.
        number = self._number_parser(field, None if isinf(limit) else {".": True, ",": True})
        return self._read(field, parse, nan)

    def amounts(self, field: str | Column, default: float, if_negative: str = "") -> Floats:
        """Numbers from zero up. They may be infinite only where that is the default."""
        number = self._number_parser(field)
        return self._read(field, lambda text: _amount(number(text), default, if_negative), default)

    def durations(self, field: str, default: float) -> Floats:
        """Lengths of time: `15`, `0:15` or `15 min`. Those with a unit become minutes."""

        def parse(text: str) -> float:
            if ":" in text and (minutes := Timeline(clock=True).minutes(text)) is not None:
                if not re.fullmatch(r"[\d:.,]+", text):
                    raise InputError(f"{text!r} is a time of day, not a length of time")
                return minutes
            digits = text.rstrip("abcdefghijklmnopqrstuvwxyz")
            if digits and (unit := text[len(digits) :]) in MINUTES_IN:
                return _amount(number(digits.strip()), default) * MINUTES_IN[unit]
            return _amount(number(text), default) * scale

        number, scale = self._number_parser(field), MINUTES_IN.get(self.unit(field), 1)
        return self._read(field, parse, default)

    def times(self, field: str, timeline: Timeline, default: float) -> Floats:
        """Points in time. With a default of inf they close a window, otherwise they open one."""

        def parse(text: str) -> float:
            minutes = timeline.minutes(text, closing=default == inf)
            if minutes is not None:
                return minutes
            try:
                value = number(text)
            except InputError:
                if timeline.clock or ":" in text:
                    raise InputError(
                        f"{text!r:.60} is not a time such as 8:30 or 2:15 PM"
                    ) from None
                raise
            if timeline.clock and value != default:
                raise InputError(f"{text} is a plain number among clock times; write it like 8:30")
            return _amount(value, default) * scale

        number, scale = self._number_parser(field), MINUTES_IN.get(self.unit(field), 1)
        return self._read(field, parse, default)

    def check_order(self, opens: str, early: Floats, closes: str, late: Floats) -> None:
        """Find the rows whose window closes before it opens."""
        opening, closing = self.texts(opens), self.texts(closes)
        for row in np.flatnonzero(early > late).tolist():
            hint = "; past midnight, write 02:00 as 26:00" if ":" in closing[row] else ""
            what = f"{opening[row]} is after {closes.replace('_', ' ')} {closing[row]}"
            self.fault(row, opens, what + hint)

    def _resolve(self, field: str | Column) -> Column | None:
        return self.column(field) if isinstance(field, str) else field

    def _number_parser(
        self, field: str | Column, is_decimal: dict[str, bool] | None = None
    ) -> Callable[[str], float]:
        shown = decimal_marks(self.texts(field))
        roles = is_decimal or choose_decimal_marks(shown, self._marks, self.table.delimiter)
        return lambda text: parse_number(text, roles)

    def _read(self, field: str | Column, parse: Callable[[str], float], default: float) -> Floats:
        values = np.full(len(self), default, float)
        for row, text in enumerate(self.texts(field)):
            if is_empty(text):
                continue
            try:
                values[row] = parse(text)
            except InputError as error:
                self.fault(row, field, str(error))
                values[row] = nan
        return values

    def _check_widths(self) -> None:
        """A stray delimiter shifts every later cell of its row into the wrong column."""
        width = len(self.table.header)
        for line, cells in self.table.rows:
            if any(cells[width:]):
                self.faults.add(
                    line,
                    None,
                    f"has {len(cells)} cells, but the header has {width}; "
                    f"put quotation marks around a cell that holds {self.table.delimiter!r}",
                )


def is_empty(text: str) -> bool:
    return not text or text in _DASHES


def _amount(value: float, default: float, if_negative: str = "") -> float:
    if value < 0:
        raise InputError(f"{value:g} is negative{if_negative}")
    if value == inf and default != inf:
        raise InputError("must be finite")
    return value
