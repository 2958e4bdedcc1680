"""The form's files, opened as tables with the planner's corrections."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.fleet import fleet_tabs
from gpu_ialns.formats.problems.orders.tabs import Tables, open_tabs, sort_tabs
from gpu_ialns.formats.problems.reading import is_sheet
from gpu_ialns.formats.sheets.cells import Row
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.sheets.vocabulary import FLEET
from gpu_ialns.model import InputError
from gpu_ialns.server.board.sheets.corrections import corrected
from gpu_ialns.server.board.sheets.form import File, Form, TypedRow
from gpu_ialns.server.board.sheets.titles import title_of

TYPED_VEHICLES = "the typed vehicles"  # as the source of a table
WARNING = "Warning: "  # how a note begins if it is one


class Upload:
    """A path in a temporary folder, of which messages show only the file's own name."""

    def __init__(self, file: File, folder: str) -> None:
        self._path = Path(folder, file.name)
        self._path.write_bytes(file.content)

    def __fspath__(self) -> str:
        return str(self._path)

    def __str__(self) -> str:
        return self._path.name


class Files:
    """Each part is opened when it is first wanted, so that a fault in one hides no other."""

    def __init__(self, form: Form, folder: str) -> None:
        if form.orders is None:
            raise InputError("there is no sheet of orders yet")
        self.form, self.path = form, Upload(form.orders, folder)
        self._fleet_path = Upload(form.fleet, folder) if form.fleet else None
        self.encoding = form.boxes.get("encoding")
        self.notes: list[str] = []  # made while the files are opened
        self._options = Options(encoding=self.encoding, notes=self.notes.append)

    def warn(self, text: str) -> None:
        self._options.warn(text)

    @property
    def warnings(self) -> list[str]:
        return warnings_among(self.notes)

    @cached_property
    def is_sheet(self) -> bool:
        return is_sheet(self.path, self.encoding)

    @cached_property
    def tabs(self) -> list[Table]:
        tables = open_tabs(self.path, self._options) if self.is_sheet else []
        return [corrected(table, self.form.corrections) for table in tables]

    @cached_property
    def tables(self) -> Tables:
        """The tables of the orders' file, if it is a sheet."""
        form, chosen = self.form, _named(self.tabs, self.form.boxes.get("sheet"))
        name = chosen.tab if chosen else None
        orders = sort_tabs(self.tabs, self.path, Options(sheet=name)).orders.tab
        others = [table for table in self.tabs if table.tab != orders]
        vehicles = None if form.fleet else _named(others, form.boxes.get("fleet_sheet"))
        tabs = [
            corrected(table, form.corrections, form.header) if table.tab == orders else table
            for table in self.tabs
            if table is not vehicles
        ]
        if orders and form.header:
            name = orders  # Another header must not make another tab the likelier one.
        found = sort_tabs(tabs, self.path, replace(self._options, sheet=name))
        vehicles = vehicles or found.vehicles
        if vehicles is None or vehicles.tab == orders:  # They may be on the depot's row.
            return found
        return found._replace(vehicles=self._as_fleet(vehicles))

    @cached_property
    def fleet_tabs(self) -> list[Table]:
        return fleet_tabs(self._fleet_path, self._options) if self._fleet_path else []

    @cached_property
    def fleet(self) -> Table | None:
        """The vehicles that replace any of the orders' file."""
        if tabs := self.fleet_tabs:
            return self._as_fleet(_named(tabs, self.form.boxes.get("fleet_sheet")) or tabs[0])
        return _typed_table(self.form.vehicles)

    def _as_fleet(self, table: Table) -> Table:
        return corrected(table, self.form.fleet_corrections, self.form.fleet_header)


@contextmanager
def opened(form: Form) -> Iterator[Files]:
    with TemporaryDirectory() as folder:
        yield Files(form, folder)


def warnings_among(notes: Sequence[str]) -> list[str]:
    return [note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)]


def _named(tabs: Sequence[Table], name: str | None) -> Table | None:
    """Return the tab of this name. One that was chosen for another workbook is no fault."""
    return next((table for table in tabs if table.tab.strip() == name), None)


def _typed_table(kinds: Sequence[TypedRow]) -> Table | None:
    """Return the typed vehicles under the titles of their boxes, with the first on line 1."""
    filled = {line: {"count": "unlimited", **kind} for line, kind in enumerate(kinds, 1) if kind}
    fields = list(dict.fromkeys(field for kind in filled.values() for field in kind))
    header = tuple(title_of(field, FLEET).capitalize() for field in fields)
    rows = [Row(line, tuple(kind.get(f, "") for f in fields)) for line, kind in filled.items()]
    table = Table(TYPED_VEHICLES, header, 0, tuple(rows), choices=dict(enumerate(fields)))
    return table if rows else None
