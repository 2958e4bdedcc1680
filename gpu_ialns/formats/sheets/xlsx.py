"""What calamine does not tell of an .xlsx file: its open tab, its size, and some cells' text."""

import re
import zipfile
from functools import partial
from io import BytesIO
from xml.etree import ElementTree

UNSAVED = "\ue000"  # stands before a formula that has no result; no font has a letter for it

_PREFIX = rb"(?:\w+:)?"
_FILLED_CELL = re.compile(rb"<" + _PREFIX + rb'c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_CELL = re.compile(rb"<(" + _PREFIX + rb")c\b([^>]*+)(?<!/)>(.*?)</\1c>", re.DOTALL)
_VALUE, _FORMULA = (re.compile(rb"<" + _PREFIX + tag + rb"\b[^>]*>([^<]*)") for tag in (b"v", b"f"))
_TYPE, _STYLE = re.compile(rb'\st="(\w+)"'), re.compile(rb'\ss="(\d+)"')
_COLUMN = re.compile(rb'\sr="([A-Z]+)')
_IN_MILES = re.compile(r"(?i)[0#] *((?:/ ?|per )?(?:mi|miles?|mph))\.? *(?:;|$)")
_DOUBTFUL = tuple(map(re.compile, (rb't="e"', rb"<f[ >/]", rb":f[ >/]", rb"v>\d{16}")))


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._parts = {name: archive.read(name) for name in archive.namelist()}
        book = self._tree("xl/workbook.xml")
        links = self._tree("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "").lstrip("/") for link in links}
        self._sheets = {
            sheet.get("name", ""): "xl/" + targets[link].removeprefix("xl/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        calculations = book.findall(".//{*}calcPr")
        self._is_uncalculated = any(c.get("fullCalcOnLoad") in ("1", "true") for c in calculations)
        view = book.find(".//{*}workbookView")
        active = 0 if view is None else int(view.get("activeTab", 0))
        self.active = dict(enumerate(self._sheets)).get(active)

    def extent(self, sheet: str, most_rows: int) -> tuple[int, int]:
        """Return the last row and column in use, before calamine allocates their rectangle."""
        rows, letters = set(), {b"A"}
        for cell in _FILLED_CELL.finditer(self._parts[self._sheets[sheet]]):
            letters.add(cell[1])
            rows.add(cell[2])
            if len(rows) > most_rows:
                break
        last_row = max(map(int, rows), default=0)
        last = max(letters, key=lambda name: (len(name), name))
        return last_row, sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))

    def as_shown(self, sheets: list[str]) -> bytes:
        """Return a copy in which doubtful cells are text.

        Errors and unsaved formulas would pass for empty, and long or padded numbers may be ids.
        A number that only its format shows to be miles would pass for kilometres.
        """
        parts, codes = dict(self._parts), self._number_formats().items()
        widths = {style: len(code) for style, code in codes if re.fullmatch("00+", code)}
        shown = ((style, _IN_MILES.search(re.sub(r'["\\]', "", code))) for style, code in codes)
        units = {style: found[1] for style, found in shown if found}
        for name in (self._sheets[sheet] for sheet in sheets):
            if widths or units or any(sign.search(parts[name]) for sign in _DOUBTFUL):
                unsaved = _placeholder_columns(parts[name]) if self._is_uncalculated else set()
                parts[name] = _CELL.sub(partial(_as_shown, widths, units, unsaved), parts[name])
        copy = BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        return copy.getvalue()

    def _number_formats(self) -> dict[int, str]:
        """Return the code of each style that has a number format of its own."""
        if "xl/styles.xml" not in self._parts:
            return {}
        styles = self._tree("xl/styles.xml")
        codes = {
            f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/*")
        }
        formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/*"))
        return {style: codes[each] for style, each in enumerate(formats) if each in codes}

    def _tree(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._parts[name])


def _placeholder_columns(sheet: bytes) -> set[bytes]:
    """Return the columns whose formulas all have the 0 that programs store for no result."""
    blank: dict[bytes, bool] = {}
    for _, attributes, content in _CELL.findall(sheet):
        if _FORMULA.search(content):
            column = _first(_COLUMN, attributes)
            blank[column] = blank.get(column, True) and _first(_VALUE, content) in (b"", b"0")
    return {column for column, is_blank in blank.items() if is_blank}


def _as_shown(
    widths: dict[int, int], units: dict[int, str], unsaved: set[bytes], cell: re.Match[bytes]
) -> bytes:
    prefix, attributes, content = cell.groups()
    kind, value = _first(_TYPE, attributes) or b"n", _first(_VALUE, content)
    style = int(_first(_STYLE, attributes) or 0)
    width = widths.get(style, 0)
    has_no_result = (kind == b"n" and not value) or not _VALUE.search(content)
    if _FORMULA.search(content) and (has_no_result or _first(_COLUMN, attributes) in unsaved):
        value = f"{UNSAVED}=".encode() + (_first(_FORMULA, content) or b"?")
    elif kind == b"n" and value and style in units:
        value = f"{float(value):.15g} {units[style]}".encode()
    elif kind == b"n" and value.isdigit() and (width or len(value) > 15):
        value = value.zfill(width)
    elif kind != b"e":
        return cell[0]
    start = b'<%sc%s t="str">' % (prefix, _TYPE.sub(b"", attributes))
    return start + b"<%sv>%s</%sv></%sc>" % (prefix, value, prefix, prefix)


def _first(pattern: re.Pattern[bytes], text: bytes) -> bytes:
    return found[1] if (found := pattern.search(text)) else b""
