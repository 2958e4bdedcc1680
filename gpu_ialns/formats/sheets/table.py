"""A header and rows of text, found in a CSV or TSV file, a workbook or a data frame."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from gpu_ialns.formats.sheets.cells import Columns, Covered, Row, as_text
from gpu_ialns.formats.sheets.delimited import possible_delimiters, split_rows
from gpu_ialns.formats.sheets.numbers import NUMERIC
from gpu_ialns.formats.sheets.workbook import MAX_CELLS, MAX_ROWS, read_tabs, too_long
from gpu_ialns.formats.text import FilePath, Notes, decode, is_workbook, read_bytes
from gpu_ialns.model import InputError
from gpu_ialns.model.limits import MAX_MATRIX_PLACES
from gpu_ialns.model.precision import widened

Knows = Callable[[str], object]  # true for a heading that the caller expects

MAX_COLUMNS = 2 * MAX_MATRIX_PLACES  # a matrix has one a place
_HEADER_WITHIN = 30  # rows
_CHANGES_MEANING = re.compile(
    r"(?i)^(closed|unavailable|not? \w+|lunch|break|pick.?up|collection|origin|delivery|"
    r"drop.?off|destination)( (hours|times?|break|window))?$"
)


@dataclass(frozen=True)
class Table:
    """Trimmed text cells. Blank rows are left out, and no row is shorter than the header."""

    source: str  # what messages call it: the file, and in a workbook the sheet
    header: tuple[str, ...]
    header_line: int
    rows: tuple[Row, ...] = ()
    delimiter: str = ""  # empty unless it came from text
    tab: str = ""  # its name in a workbook
    top: tuple[Row, ...] = ()  # the rows down to the header, as they were written
    # What a planner has changed, without editing the file:
    choices: Mapping[int, str] = field(default_factory=dict)  # fields by position; "" for none
    added: Mapping[int, str] = field(default_factory=dict)  # the ids of new rows, by their lines
    cancelled: tuple[str, ...] = ()  # ids

    def __str__(self) -> str:
        return self.source

    @property
    def title(self) -> str:
        """The text above the header."""
        return " ".join(cell for row in self.top[:-1] for cell in row.cells)

    @property
    def first_rows(self) -> tuple[Row, ...]:
        """The rows that could be the header."""
        return (*self.top, *self.rows[:_HEADER_WITHIN])[:_HEADER_WITHIN]

    def error(self, message: str) -> InputError:
        """Return an error that points at the header."""
        return InputError(f"{self.source}, line {self.header_line}: {message}")

    @property
    def listing(self) -> str:
        return ", ".join(f"{heading!r:.40}" for heading in self.header[:30] if heading)


def read_tables(
    path: FilePath,
    knows: Knows,
    encoding: str | None,
    notes: Notes | None = None,
    most_rows: int | None = None,
) -> list[Table]:
    """Return a table for each tab that is not empty, with the open one first.

    The header is the early row with the most cells that `knows` accepts, so a title above it is
    passed over. The delimiter is chosen in the same way.

    A text file is refused as soon as it passes `most_rows`. A workbook may have other tabs.
    """
    streams, of_text = stream_tables(path, knows, encoding, notes), most_rows or MAX_ROWS
    return [_filled(table, rows, MAX_ROWS if table.tab else of_text) for table, rows in streams]


def stream_tables(
    path: FilePath, knows: Knows, encoding: str | None, notes: Notes | None = None
) -> list[tuple[Table, Iterator[Row]]]:
    """Return each tab's header and an iterator of its unpadded rows, as a matrix is too big."""
    data = read_bytes(path)
    if is_workbook(data):
        streams = [
            _below_header(f"{path}, sheet {name!r}", rows, rows, knows, tab=name)
            for name, rows in read_tabs(data, path).items()
            if rows
        ]
    else:
        streams = _text_stream(decode(data, path, encoding, notes), str(path), knows)
    if not streams:
        raise InputError(f"{path}: the file is empty")
    return streams


def with_header(table: Table, header: Row) -> Table:
    """Return the table with another of its first rows as the header."""
    if header.line == table.header_line:
        return table
    origin = {"delimiter": table.delimiter, "tab": table.tab}
    headed = _headed(table.source, [r for r in table.first_rows if r.line <= header.line], **origin)
    below = (row for row in (*table.top, *table.rows) if row.line > header.line)
    return _filled(headed, below, MAX_ROWS)


def past_title(table: Table, knows: Knows) -> Table:
    """Return the table, headed by its first full row of text if hardly any heading is known."""
    if not table.top or _score(table.header, knows) > 1:
        return table
    most = max(sum(map(bool, row.cells)) for row in table.first_rows)

    def may_be_header(row: Row) -> bool:
        is_full = 2 * sum(map(bool, row.cells)) > most
        return is_full and not any(map(NUMERIC.fullmatch, row.cells))

    header = next(filter(may_be_header, (table.top[-1], *table.first_rows)), table.top[-1])
    return with_header(table, header)


def table_of(columns: Columns) -> Table:
    """Return the table that these columns would be read back as."""
    rows = enumerate(zip(*columns.values(), strict=True), 2)
    return Table("", tuple(columns), 1, tuple(Row(n, tuple(map(as_text, row))) for n, row in rows))


def frame_table(frame: Any) -> Table:
    """Return a pandas DataFrame's table. Its header counts as line 1, as it would in a CSV."""
    source = "data frame"
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_long(source)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [_frame_column(frame.iloc[:, index]) for index in range(frame.shape[1])]
    rows = (Row(line, cells) for line, cells in enumerate(zip(*columns, strict=True), 2))
    header = tuple(as_text(heading) for heading in frame.columns)
    return Table(source, header, 1, tuple(row for row in rows if any(row.cells)))


def _frame_column(series: Any) -> list[str]:
    series = widened("", series)
    cells = zip(series, series.isna(), strict=True)
    return ["" if is_na else as_text(cell) for cell, is_na in cells]


def _text_stream(text: str, source: str, knows: Knows) -> list[tuple[Table, Iterator[Row]]]:
    def top(delimiter: str) -> list[Row]:
        rows: list[Row] = []
        with suppress(InputError):  # perhaps the wrong delimiter; if not, it is raised again
            rows.extend(islice(split_rows(text[: 2**20], delimiter, source), _HEADER_WITHIN))
        return rows

    def fit(delimiter: str) -> tuple[int, int, int]:
        """Where no heading is known, decimal commas split the rows as well, but not the header."""
        fits = ((_score(row.cells, knows), len(row.cells)) for row in tops[delimiter])
        score, width = max(fits, default=(0, 0))
        return score, width, sum(1 < width == len(row.cells) for row in tops[delimiter])

    tops = {delimiter: top(delimiter) for delimiter in possible_delimiters(text)}
    delimiter = max(tops, key=fit)
    rows = split_rows(text, delimiter, source)
    if not tops[delimiter]:
        next(rows, None)  # raises whatever kept the first row from being read
        return []
    return [_below_header(source, tops[delimiter], rows, knows, delimiter=delimiter)]


def _below_header(
    source: str, top: Sequence[Row], rows: Iterable[Row], knows: Knows, **origin: Any
) -> tuple[Table, Iterator[Row]]:
    line, _ = max(top[:_HEADER_WITHIN], key=lambda row: _score(row.cells, knows))
    table = _headed(source, [row for row in top[:_HEADER_WITHIN] if row.line <= line], **origin)
    return table, (row for row in rows if row.line > line)


def _headed(source: str, top: Sequence[Row], **origin: Any) -> Table:
    """Return a table with no rows yet, whose header is the last of these."""
    line, header = top[-1]
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{source}, line {line}: over {MAX_COLUMNS:,} columns")
    above = next((row.cells for row in top if row.line == line - 1), ())
    return Table(source, _under_groups(header, above), line, top=tuple(top), **origin)


def _under_groups(header: tuple[str, ...], above: Sequence[str]) -> tuple[str, ...]:
    """Put a heading such as `Closed`, which is merged over `from` and `to`, before each."""
    merged = {cell.first: cell.text for cell in above if isinstance(cell, Covered)}
    start = next((position for position, heading in enumerate(header) if heading), 0)
    groups = {first: text for first, text in merged.items() if first > start}  # not a title
    headings = list(header)
    for position, cell in enumerate(above[: len(header)]):
        group = groups.get(cell.first if isinstance(cell, Covered) else position, "")
        if header[position] and _CHANGES_MEANING.search(group) and group != header[position]:
            headings[position] = f"{group} {header[position]}"
    return tuple(headings)


def _score(cells: Sequence[str], knows: Knows) -> int:
    return sum(bool(cell and knows(cell)) for cell in set(cells[:MAX_COLUMNS]))


def _filled(table: Table, rows: Iterator[Row], most_rows: int) -> Table:
    kept, cells = [], 0
    for row in rows:
        kept.append(row.padded(len(table.header)))
        cells += len(kept[-1].cells)
        if len(kept) > most_rows or cells > MAX_CELLS:
            raise too_long(table.source, most_rows)
    return replace(table, rows=tuple(kept))
