"""What calamine does not tell of an .xlsx file: its open tab, its size, and some cells' text."""

import re
import zipfile
from io import BytesIO
from xml.etree import ElementTree

_PREFIX = rb"(?:\w+:)?"
_FILLED_CELL = re.compile(rb"<" + _PREFIX + rb'c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_CELL = re.compile(rb"<(" + _PREFIX + rb")c\b([^>]*+)(?<!/)>(.*?)</\1c>", re.DOTALL)
_VALUE, _FORMULA = (re.compile(rb"<" + _PREFIX + tag + rb"\b[^>]*>([^<]*)") for tag in (b"v", b"f"))
_TYPE, _STYLE = re.compile(rb'\st="(\w+)"'), re.compile(rb'\ss="(\d+)"')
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
        view = book.find(".//{*}workbookView")
        active = 0 if view is None else int(view.get("activeTab", 0))
        self.active = dict(enumerate(self._sheets)).get(active)

    def extent(self, sheet: str, most_rows: int) -> tuple[int, int]:
        """The last row and column in use, found before calamine allocates their rectangle."""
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
        """A copy in which these are text: errors and formulas with no saved result, which would
        pass for empty cells, and numbers that are long or shown as 007, which may be ids."""
        parts, widths = dict(self._parts), self._padded_styles()
        for name in (self._sheets[sheet] for sheet in sheets):
            if widths or any(sign.search(parts[name]) for sign in _DOUBTFUL):
                parts[name] = _CELL.sub(lambda cell: _as_shown(cell, widths), parts[name])
        copy = BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        return copy.getvalue()

    def _padded_styles(self) -> dict[int, int]:
        """The number of digits that each such style shows."""
        if "xl/styles.xml" not in self._parts:
            return {}
        styles = self._tree("xl/styles.xml")
        widths = {
            each.get("numFmtId"): len(code)
            for each in styles.iterfind("{*}numFmts/*")
            if re.fullmatch("00+", code := each.get("formatCode", ""))
        }
        formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/*"))
        return {style: widths[each] for style, each in enumerate(formats) if each in widths}

    def _tree(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._parts[name])


def _as_shown(cell: re.Match[bytes], widths: dict[int, int]) -> bytes:
    prefix, attributes, content = cell.groups()
    kind, value = _first(_TYPE, attributes) or b"n", _first(_VALUE, content)
    width = widths.get(int(_first(_STYLE, attributes) or 0), 0)
    if kind == b"n" and not value and _FORMULA.search(content):
        value = b"=" + (_first(_FORMULA, content) or b"?")
    elif kind == b"n" and value.isdigit() and (width or len(value) > 15):
        value = value.zfill(width)
    elif kind != b"e":
        return cell[0]
    start = b'<%sc%s t="str">' % (prefix, _TYPE.sub(b"", attributes))
    return start + b"<%sv>%s</%sv></%sc>" % (prefix, value, prefix, prefix)


def _first(pattern: re.Pattern[bytes], text: bytes) -> bytes:
    return found[1] if (found := pattern.search(text)) else b""
