"""Cells as text, and the writing of sheets in which text never turns into a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time, timedelta
from math import isfinite
from numbers import Integral, Real
from typing import Any, NamedTuple

Cell = str | float | datetime | time | timedelta | None
Cells = Sequence[Cell]
Columns = dict[str, list[Cell]]  # by heading

# Apostrophes count too, so that text which already looks escaped survives a round trip.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PADDING = re.compile("^[\\s\u200b\ufeff]+")
_WIDEST_COLUMN = 40  # characters


class Row(NamedTuple):
    """The trimmed cells of one line of a sheet."""

    line: int  # as an editor or a spreadsheet counts, from 1
    cells: tuple[str, ...]

    def padded(self, width: int) -> "Row":
        return Row(self.line, self.cells + ("",) * (width - len(self.cells)))


class Numeral(str):
    """A cell that was stored as a number, so its point is a decimal point in any country."""


class Shared(str):
    """A cell that is merged with the one above, whose text it has."""


class Covered(str):
    """An empty cell that is merged with one to its left."""

    text: str  # of the merged cell
    first: int  # the position of the column that holds it


class Unsaved(str):
    """A formula whose result the workbook lacks."""


class _SharedNumeral(Shared, Numeral):
    pass


def shared(text: str) -> Shared:
    return _SharedNumeral(text) if isinstance(text, Numeral) else Shared(text)


def covered(text: str, first: int) -> Covered:
    cell = Covered()
    cell.text, cell.first = text, first
    return cell


def trimmed(text: str) -> str:
    return _PADDING.sub("", text).rstrip().rstrip("\u200b")


def as_text(value: object) -> str:
    """Return a value from a workbook or a data frame as it would be typed."""
    if value is None:
        return ""
    if isinstance(value, str):
        return trimmed(value)
    if type(value) in (float, int):  # the same as below, but far quicker
        return Numeral(repr(value).removesuffix(".0"))
    if isinstance(value, Real) and not isinstance(value, bool):
        exact = str(value) if isinstance(value, Integral) else repr(float(value))
        return Numeral(exact.removesuffix(".0"))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return trimmed(str(value))  # Dates and times print in ISO's form.


def escape(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape(text: str) -> str:
    """Take away the apostrophe that `escape` adds."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def finite(value: float) -> Cell:
    return float(value) if isfinite(value) else None


def filled(columns: Columns) -> Columns:
    return {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}


def render_table(header: Sequence[str], rows: Iterable[Cells], suffix: str) -> bytes:
    """Return a .csv, .tsv or .xlsx file. Give numbers as numbers: every `str` is kept as text."""
    if suffix.lower() == ".xlsx":
        return render_workbook({"Sheet1": [header, *rows]})
    texts = ([escape(c) if isinstance(c, str) else as_text(c) for c in r] for r in (header, *rows))
    return render_text(texts, "\t" if suffix.lower() == ".tsv" else ",")


def render_text(rows: Iterable[Sequence[str]], delimiter: str) -> bytes:
    """Return a file of cells that are escaped already."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    text = out.getvalue()
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def render_workbook(sheets: Mapping[str, Sequence[Cells]]) -> bytes:
    """Return an .xlsx file of named sheets, each with its header as the first row."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows, strict=False), 1):
            width = min(max(len(as_text(cell)) for cell in column) + 2, _WIDEST_COLUMN)
            sheet.column_dimensions[get_column_letter(number)].width = width
        for row in rows:
            sheet.append([_workbook_cell(sheet, value) for value in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _workbook_cell(sheet: Any, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    is_too_long = isinstance(value, int) and abs(value) >= 10**15  # for a spreadsheet's number
    if is_too_long or (isinstance(value, float) and not isfinite(value)):
        value = str(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
    cell.data_type = "s"
    if _FORMULA.match(value):
        cell.quotePrefix = True  # keeps it text after someone edits the cell
    return cell
