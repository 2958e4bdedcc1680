"""Reading the plan that is being driven, with the timetable that it had when it was made."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gpu_ialns.formats.plans.reading import read_plan
from gpu_ialns.formats.plans.sheet_timetable import SheetTimetable
from gpu_ialns.formats.plans.stored import StoredPlan
from gpu_ialns.formats.text import Notes
from gpu_ialns.model import InputError, Plan, Problem
from gpu_ialns.model.roster import Matching

ADVICE = "give the plan as .json, or the orders that it was made for with --old-orders"
JSON_ADVICE = "check it against the orders that it was made for, and give the plan that results"


def read_old_plan(
    path: Path, problem: Problem, old_orders: Problem | None, notes: Notes
) -> tuple[Plan, list[str]]:
    """Return the plan in a file, and warnings about it.

    A JSON plan has its timetable. That of any other is worked out, from its old orders if given.
    """
    stored = read_plan(path, old_orders or problem, notes)
    return as_driven(stored, path, problem, notes, old_orders, ADVICE)


def as_driven(
    stored: StoredPlan,
    path: Path,
    problem: Problem,
    notes: Notes,
    old_orders: Problem | None = None,
    advice: str = JSON_ADVICE,
) -> tuple[Plan, list[str]]:
    """Return a stored plan with its timetable, and warnings. Messages call it by `path`."""
    orders = old_orders or problem
    if stored.as_planned is not None:
        return stored.as_planned, list(stored.warnings)
    plan = stored.judged(orders)
    for remark in Matching(orders, stored.roster, stored.vehicles).remarks():
        notes(remark)
    sheet = SheetTimetable(stored, orders, plan)
    if sheet.replanned_at:
        raise InputError(
            f"{path}: was re-planned at {sheet.replanned_at}, and a sheet does not keep what had "
            "happened by then; give the plan as .json"
        )
    if gone := [fault.customer for fault in plan.violations if fault.kind == "unknown"]:
        raise InputError(
            f"{path}: visits {_some(gone)}, which the orders lack, so its times and loads cannot "
            f"be worked out; {advice}"
        )
    if old_orders is None and (changed := [stop.id for stop in sheet.changed_orders()]):
        raise InputError(
            f"{path}: has other amounts for {_some(changed)} than the orders have, so what is on "
            f"board is not known; {advice}"
        )
    warnings = list(sheet.warnings())
    if sheet.is_stale and not any(sheet.timetable_warnings()):
        warnings += [
            f"The times or loads in {path.name} no longer fit its routes, so they were worked out "
            "anew. The vehicles are taken to have kept to those."
        ]
    if old_orders is not None:
        return plan, warnings
    notes(f"{path}: times and loads are worked out as if its orders had not changed.")
    return replace(plan, unserved=(), violations=()), warnings  # The unserved orders are new.


def _some(names: Sequence[object]) -> str:
    return ", ".join(map(str, names[:5])) + (", ..." if len(names) > 5 else "")
