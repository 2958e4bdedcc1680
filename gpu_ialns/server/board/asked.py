"""A request about a plan, and the orders and the plan that it means."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import FLAG, NUMBER, OBJECT, TEXT, ValueKind, is_whole, list_of
from gpu_ialns.formats.plans.reading import parse_plan
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.formats.source import Source
from gpu_ialns.model import PLACE_FIELDS, InputError, Kind, Problem
from gpu_ialns.model.problem import has_matrices, rows_by_name
from gpu_ialns.planning.editing.moves import Move
from gpu_ialns.planning.replanning.delays import by_timetable
from gpu_ialns.planning.replanning.reports import RECOVERIES
from gpu_ialns.server.board import sheets
from gpu_ialns.server.calls import load_json
from gpu_ialns.server.settings import Work
from gpu_ialns.server.worker import Report


def _by_vehicle(what: str, accepts: Callable[[Any], bool]) -> ValueKind:
    return ValueKind(f"{what} by vehicle", json_file.object_of(accepts))


_INDEX = ValueKind("a whole number from 0", lambda value: is_whole(value) and value >= 0)
_MOVE = {"order": TEXT, **dict.fromkeys(("part", "vehicle", "before"), _INDEX)}
_KEYS = {
    **dict.fromkeys(("form", "move"), OBJECT),
    **dict.fromkeys(("plan", "now", "file"), TEXT),  # The page keeps a JSON plan as text.
    **dict.fromkeys(("lock", "vehicles"), ValueKind("vehicles' numbers", list_of(is_whole))),
    "time_limit": NUMBER,
    "keep": FLAG,
    "late": _by_vehicle("minutes", NUMBER.accepts),
    "at": _by_vehicle("the stops being reached", TEXT.accepts),
    "broken": _by_vehicle("what becomes of the goods", RECOVERIES.__contains__),
}
_ELAPSED = re.compile(r"(\d{1,2}):([0-5]\d)")
_WORK_AT_A_STOP = [
    name
    for name, field in PLACE_FIELDS.items()
    if field.kind is Kind.LOAD or name.startswith(("service", "setup"))
]


class Asked:
    """Only the request's shape is checked at first. The problem is read when it is wanted."""

    def __init__(self, work: Work, body: bytes, report: Report) -> None:
        request, source = load_json(body)
        self.work, self.report = work, report
        self.values = json_file.accepted_values(request, _KEYS, source)
        self.move = None
        if "move" in self.values:
            move = json_file.accepted_values(self.values["move"], _MOVE, source, "move.")
            self.move = Move(**{"order": "", **move})
        self.form = sheets.read_form(request.get("form"), source)
        self.notes: list[str] = []  # on how the plan was read

    @cached_property
    def problem(self) -> Problem:
        """The orders. A cancelled one that a vehicle has set out for keeps its roads."""
        problem = self._read_orders
        if not (self.form.cancelled and has_matrices(problem) and "plan" in self.values):
            return problem
        if not (reached := self._reached().intersection(self.form.cancelled)):
            return problem
        others = tuple(name for name in self.form.cancelled if name not in reached)
        form = replace(self.form, cancelled=others, digest=f"{self.form.digest} {others}")
        return _emptied(sheets.problem_of(self.work, form, self.report), reached)

    @cached_property
    def stored(self) -> StoredPlan:
        return self._plan_for(self.problem)

    @cached_property
    def now(self) -> float | None:
        if not (typed := self.values.get("now")):
            return None
        if (elapsed := _ELAPSED.fullmatch(typed)) and not self._read_orders.clock:
            return 60.0 * int(elapsed[1]) + int(elapsed[2])  # The board may show such times so.
        try:
            return parse_time(typed, self._read_orders)
        except InputError as cause:
            raise InputError(f"“Time now”: {cause}") from None

    @property
    def locked(self) -> list[int]:
        """The numbers that the locked vehicles have in today's fleet."""
        locked = self.values.get("lock")
        return list(map(int, self.stored.as_judged(locked, self.problem))) if locked else []

    @cached_property
    def _read_orders(self) -> Problem:
        return sheets.problem_of(self.work, self.form, self.report)

    def _plan_for(self, problem: Problem) -> StoredPlan:
        source, self.notes = Source("the plan"), []
        document = json_file.load(self.values.get("plan", ""), source)
        return parse_plan(document, source, problem, self.notes.append)

    def _reached(self) -> set[str]:
        """Return the ids of the stops that are served or being driven to, but for shipments'."""
        plan = self._plan_for(self._read_orders).as_planned
        departed = [*plan.underway.departed] if plan and plan.underway else []
        if plan and self.now is not None:
            departed += filter(None, (by_timetable(route, self.now) for route in plan.routes))
        reached = {str(s.id) for left in departed for s in left.stops if s.partner is None}
        return reached.union(self.values.get("at", {}).values())


def _emptied(problem: Problem, names: set[str]) -> Problem:
    """Return the problem with nothing to do at these stops, which is how a row is cancelled."""
    rows = [row for name, row in rows_by_name(problem).items() if name in names]
    given = {name: getattr(problem, name) for name in _WORK_AT_A_STOP}
    columns = {name: np.array(column) for name, column in given.items() if column is not None}
    for column in columns.values():
        column[rows] *= 0  # A blank, which is NaN, stays blank.
    return problem.replace(**columns)
