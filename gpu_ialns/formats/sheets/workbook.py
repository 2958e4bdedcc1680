"""The rows of a workbook's tabs: .xlsx, .xls or .ods."""

import re
import zipfile
from collections.abc import Sequence
from datetime import date, datetime, time
from functools import lru_cache
from io import BytesIO
from typing import Any

from gpu_ialns.formats.sheets.cells import Row, Unsaved, as_text, covered, shared
from gpu_ialns.formats.sheets.libraries import require_workbook_reader
from gpu_ialns.formats.sheets.ods import Merge, merged_columns
from gpu_ialns.formats.sheets.xlsx import UNSAVED, Xlsx
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model import InputError
from gpu_ialns.model.limits import MAX_CUSTOMERS

MAX_UNPACKED_BYTES = 100 * 2**20
MAX_ROWS = 4 * MAX_CUSTOMERS  # a plan has rows for the depot as well as for its stops
MAX_CELLS = 5_000_000  # empty ones before a filled one count, since they cost time as well

_EXCEL_DAY_ZERO = datetime(1899, 12, 31)
_ERROR_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
# What calamine would give as empty cells. In .xls: BIFF8's BoolErr and Formula records.
_XLS_ERRORS = re.compile(
    rb"\x05\x02\x08\x00.{6}%s\x01|\x06\x00.{8}\x02\x00%s\x00{3}\xff\xff" % ((_ERROR_CODE,) * 2),
    re.DOTALL,
)
_ODS_ERRORS_AND_MERGES = re.compile(rb'value-type="error"|number-rows-spanned="(?!1")')


def read_tabs(data: bytes, path: FilePath) -> dict[str, list[Row]]:
    """Return the rows that are not blank, of each tab that is not hidden, the open one first."""
    require_workbook_reader(path)
    try:
        return _read_tabs(data, path)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage surfaces as nearly any type, a Rust panic included
        raise InputError(
            f"{path}: not a readable workbook ({error!r:.100}); "
            "save it as plain .xlsx, with no password"
        ) from error


def too_long(source: str, most_rows: int = MAX_ROWS) -> InputError:
    return InputError(
        f"{source}: over {most_rows:,} rows or {MAX_CELLS:,} cells; "
        f"the limit is {MAX_CUSTOMERS:,} customers"
    )


def _read_tabs(data: bytes, path: FilePath) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    xlsx = _inspect(data, path)
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    names = [
        tab.name
        for tab in book.sheets_metadata
        if tab.visible == SheetVisibleEnum.Visible and tab.typ == SheetTypeEnum.WorkSheet
    ]
    if xlsx:
        for name in names:
            rows, columns = xlsx.extent(name, MAX_ROWS)
            if rows > MAX_ROWS or rows * columns > MAX_CELLS:
                raise too_long(f"{path}, sheet {name!r}")
        book = CalamineWorkbook.from_filelike(BytesIO(xlsx.as_shown(names)))
        names.sort(key=lambda name: name != xlsx.active)
    is_ods = data.startswith(b"PK") and not xlsx  # Calamine refuses to read its merged cells.
    of_ods = merged_columns(data) if is_ods else {}
    tabs = (book.get_sheet_by_name(name, load_merged_cells=not is_ods) for name in names)
    return {
        tab.name: _rows(tab, of_ods.get(tab.name, ()) if is_ods else tab.merged_cell_ranges, path)
        for tab in tabs
    }


def _inspect(data: bytes, path: FilePath) -> Xlsx | None:
    """Refuse what is too large or would be misread, and return an .xlsx file's parts."""
    if not data.startswith(b"PK"):
        if _XLS_ERRORS.search(data):
            raise InputError(f"{path}: has errors such as #N/A; mend them, or save it as .xlsx")
        return None
    with zipfile.ZipFile(BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES // 2**20} MB; save the sheet alone, or as CSV"
            )
        if "content.xml" not in archive.namelist():
            return Xlsx(archive)
        if _ODS_ERRORS_AND_MERGES.search(archive.read("content.xml")):
            raise InputError(f"{path}: has merged rows or errors such as #N/A; save it as .xlsx")
    return None


def _rows(tab: Any, merged: Sequence[Merge], path: FilePath) -> list[Row]:
    if tab.end and (tab.end[0] + 1) * (tab.end[1] + 1) > MAX_CELLS:
        raise too_long(f"{path}, sheet {tab.name!r}")
    columns = [_texts(values) for values in zip(*tab.to_python(skip_empty_area=False), strict=True)]
    filled = [any(cells) for cells in zip(*columns, strict=True)]
    for (top, left), (bottom, right) in merged:
        for row in range(top, min(bottom + 1, len(filled)) if left < len(columns) else 0):
            text = columns[left][top]
            columns[left][row] = text if row == top or isinstance(text, Unsaved) else shared(text)
            for column in columns[left + 1 : right + 1] if text else ():
                column[row] = covered(text, left)
    rows = enumerate(zip(*columns, strict=True))
    return [Row(row + 1, cells) for row, cells in rows if filled[row]]


def _texts(values: tuple[Any, ...]) -> list[str]:
    """Return a column's text. Calamine drops a midnight, which the other cells' times restore."""
    has_times = datetime in set(map(type, values))

    @lru_cache(None, typed=True)
    def text(value: Any) -> str:
        if type(value) is date and (has_times or value.year <= 1900):
            value = datetime.combine(value, time())
        if type(value) is datetime and value.year <= 1900:
            value -= _EXCEL_DAY_ZERO  # a time of 24:00 or later
        if isinstance(value, str) and value.startswith(UNSAVED):
            return Unsaved(value.removeprefix(UNSAVED))
        return as_text(value)

    return list(map(text, values))
