"""The rows of an .xlsx workbook's sheets."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime
from io import BytesIO
from itertools import repeat
from typing import Any

from gpu_ialns.formats.sheets.cells import Numeral, Row, as_text
from gpu_ialns.formats.text import FilePath
from gpu_ialns.model.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**20
MAX_CELLS = 5_000_000  # empty ones before a filled one count, since they cost time as well

_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >]")
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


def read_sheets(data: bytes, path: FilePath) -> dict[str, list[Row]]:
    """The rows that are not blank, of each sheet that is not hidden."""
    if not data.startswith(b"PK"):
        raise InputError(f"{path}: an .xls or password-protected workbook; save it as plain .xlsx")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return _read_sheets(BytesIO(data), path)
    except InputError:
        raise
    except Exception as error:  # damage surfaces from zip, XML and openpyxl as nearly any type
        raise InputError(f"{path}: not a readable .xlsx workbook ({error!r:.100})") from error


def _read_sheets(file: BytesIO, path: FilePath) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    with zipfile.ZipFile(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: unpacks to {unpacked / 2**20:,.0f} MB, and the limit is "
                f"{MAX_UNPACKED_BYTES // 2**20} MB; save the sheet alone, or as CSV"
            )
        has_formulas = any(
            _FORMULA_TAG.search(archive.read(name))
            for name in archive.namelist()
            if "worksheets/" in name
        )
        with (
            closing(load_workbook(file, read_only=True, data_only=True)) as values,
            closing(load_workbook(file, read_only=True) if has_formulas else values) as formulas,
        ):
            return {
                sheet.title: list(
                    _rows(path, sheet, formulas[sheet.title] if has_formulas else None)
                )
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }


def _rows(path: FilePath, sheet: Any, formulas: Any) -> Iterator[Row]:
    seen = 0
    formula_rows = repeat(()) if formulas is None else _cells(formulas)
    for line, (cells, typed) in enumerate(zip(_cells(sheet), formula_rows, strict=False), 1):
        seen += len(cells) + 1
        if seen > MAX_CELLS:
            raise InputError(f"{path}: sheet {sheet.title!r} has over {MAX_CELLS:,} cells")
        texts = [_text(cell) for cell in cells]
        for column, (cell, source) in enumerate(zip(cells, typed, strict=False)):
            # A formula that was never calculated must not pass for an empty cell.
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                texts[column] = source.value if isinstance(source.value, str) else "=?"
        if any(texts):
            yield Row(line, tuple(texts))


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly
    return sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.year <= 1900:
        return as_text(value - _EXCEL_DAY_ZERO)  # a time of 24:00 or later
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return Numeral(as_text(value).zfill(len(cell.number_format)))  # shown as 007
    return as_text(value)
