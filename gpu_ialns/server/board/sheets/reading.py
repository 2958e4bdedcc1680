"""From the form's files and boxes to a problem, in the readers' own words."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from gpu_ialns.formats.problems.options import Options
from gpu_ialns.formats.problems.orders.located_sheet import located_sheet
from gpu_ialns.formats.problems.orders.tabs import Tables
from gpu_ialns.formats.problems.reading import read
from gpu_ialns.formats.problems.roads.asking import NoMapError
from gpu_ialns.formats.sheets.numbers import parse_number
from gpu_ialns.formats.sheets.points import split_point
from gpu_ialns.formats.sheets.table import Table
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import Floats, InputError, Problem
from gpu_ialns.model.problem import has_matrices
from gpu_ialns.places.address import is_address
from gpu_ialns.places.locator import Locator
from gpu_ialns.roads.roads import Roads, RoadTravel, straight_travel
from gpu_ialns.server.board.sheets.additions import Additions, added_orders
from gpu_ialns.server.board.sheets.addresses import Addresses
from gpu_ialns.server.board.sheets.files import Files
from gpu_ialns.server.board.sheets.form import AMOUNTS, FLAGS
from gpu_ialns.server.board.sheets.survey import Survey
from gpu_ialns.server.board.sheets.words import flag_of
from gpu_ialns.server.calls import require_size
from gpu_ialns.server.settings import Limits, Work

_OF_ANY_FILE = ("speed", "traffic")
_OF_SHEETS = ("day", "times")
_OF_DEPOTS = ("depot", "depot_at")
_EITHER_MARK = {".": True, ",": True}


@dataclass(frozen=True)
class _DryRunRoads(Roads):
    """Straight lines in place of a server, to find a sheet's faults. No plan is made with them."""

    limits: Limits = field(default_factory=Limits)

    def travel(self, profile: str, points: Floats, *_: Any) -> RoadTravel:
        self.server(profile)
        self.limits.require(tasks=len(points) - min(len(points) // 10 + 1, self.limits.vehicles))
        return straight_travel(points, 100.0)


class Reader:
    """Reads the form's problem, as often as is wanted, from files that are opened once."""

    def __init__(
        self, work: Work, files: Files, survey: Survey | None, addresses: Addresses
    ) -> None:
        self._work, self._files, self._form, self._addresses = work, files, files.form, addresses
        self.is_sheet = files.is_sheet
        self._arguments = _arguments(files, survey, addresses)
        self._source: Any = files.path if survey is None else self._amended(survey)
        if survey is None and (self._form.added or self._form.cancelled):
            raise InputError(
                f"{files.path}: orders can be added or cancelled only in a sheet, and this is none"
            )

    def dry_run(self, notes: Notes | None = None) -> Problem:
        """Return the problem, with straight lines for any roads, so that no server is asked."""
        return self._dry_run(self._source, notes)

    def by_road(self, roads: Roads) -> Problem:
        return self._read(self._source, roads, None)

    def saved(self) -> bytes:
        """Return the sheet with its amendments, and the coordinates of its addresses."""
        if not self.is_sheet:
            raise InputError(f"{self._files.path}: only a sheet can be saved with coordinates")
        boxes = {k: v for k, v in self._arguments.items() if k in ("day", *_OF_DEPOTS)}

        def save(locator: Locator) -> bytes:
            return located_sheet(self._source, Options(locator=locator, **boxes), ".xlsx")[0]

        return self._addresses.attempt(save)

    def _amended(self, survey: Survey) -> Tables:
        tables = self._files.tables
        orders = replace(tables.orders, cancelled=self._form.cancelled)
        if self._form.added:

            def read_quietly(table: Table) -> Problem:
                return self._dry_run(tables._replace(orders=table), None)

            additions = Additions(orders, survey, read_quietly)
            orders = additions.table_with(added_orders(self._form, survey), self._files.warn)
        return tables._replace(orders=orders)

    def _dry_run(self, source: Any, notes: Notes | None) -> Problem:
        """Read the problem as if by road, unless it has a speed, a matrix, or no lat and lon."""
        roads = _DryRunRoads(self._work.roads.addresses, limits=self._work.limits)
        is_wanted = roads.addresses and "speed" not in self._form.boxes and not self._has_matrix()
        try:
            problem = self._read(source, roads if is_wanted else None, notes)
        except NoMapError:
            problem = self._read(source, None, notes)
        require_size(problem, self._work.limits)
        return problem

    def _has_matrix(self) -> bool:
        with suppress(InputError):
            files = self._files
            return not files.is_sheet and has_matrices(read(files.path, encoding=files.encoding))
        return False

    def _read(self, source: Any, roads: Roads | None, notes: Notes | None) -> Problem:
        reading = partial(read, source, **self._arguments, roads=roads, notes=notes)
        if not self.is_sheet:
            return reading()
        problem = self._addresses.attempt(lambda locator: reading(geocoder=locator))
        warnings = [*self._files.warnings, *problem.warnings]
        return problem.replace(name=Path(self._files.path).stem, warnings=warnings)


def _arguments(files: Files, survey: Survey | None, addresses: Addresses) -> dict[str, Any]:
    """Return the options of `read`. Boxes that the page hides for this file have no effect."""
    form = files.form
    shown = [*_OF_ANY_FILE, *AMOUNTS, *(_OF_SHEETS if survey else ())]
    if survey and (not survey.depots or "moves_depot" in form.ticks):
        shown += _OF_DEPOTS
    found: dict[str, Any] = {box: form.boxes[box] for box in shown if box in form.boxes}
    found |= {box: _amount(box, found[box]) for box in AMOUNTS if box in found}
    if "depot_at" in found and not (addresses.can_find and is_address(found["depot_at"])):
        found["depot_at"] = _point(found["depot_at"])
    ticks = {tick: tick in form.ticks for tick in FLAGS}
    return found | ticks | {"fleet": files.fleet, "encoding": files.encoding}


def _amount(box: str, text: str) -> float:
    with suppress(InputError):
        if 0 <= (number := parse_number(text, {})) < inf:
            return number
    raise InputError(f"{flag_of(box)} takes a number from 0 up, not {text!r:.60}")


def _point(text: str) -> list[float]:
    with suppress(InputError):
        if point := split_point(text):
            return [parse_number(part, _EITHER_MARK) for part in point]
    raise InputError(f"--depot-at takes two numbers, as in 52.2, -2.19, not {text!r:.60}")
