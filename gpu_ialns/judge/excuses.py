"""Which violations a reported delay excuses. They stay violations, so the plan is not feasible."""

from dataclasses import replace

from gpu_ialns.judge.walk import Walk
from gpu_ialns.model import Departed, Violation
from gpu_ialns.model.wording import format_time

OF_TIME = frozenset({"window", "shift", "duration", "work", "driving", "ride", "release", "break"})


def with_excuse(walk: Walk, fault: Violation) -> Violation:
    """Return the violation with what a reported delay has to do with it."""
    if (delay := walk.delay) is None or fault.kind not in OF_TIME:
        return fault
    if walk.departed is None and delay.not_before >= walk.route.departure:
        remark = f"the vehicle cannot leave before {format_time(walk.problem, delay.not_before)}"
        return replace(fault, message=f"{fault.message}; {remark}")
    if not _is_unavoidable(walk, fault):
        return fault
    remark = f"excused by the delay reported at {format_time(walk.problem, delay.at)}"
    return replace(fault, message=f"{fault.message}; {remark}", excused=True)


def can_be_planned_for(left: Departed, fault: Violation) -> bool:
    """Return whether a vehicle with this violation can take other orders, and add none."""
    is_fixed = any(str(stop.id) == str(fault.customer) for stop in left.stops)
    if is_fixed or str(fault.customer) in left.cargo:
        return fault.kind in ("window", "release") or (fault.kind == "ride" and not is_fixed)
    return fault.kind in ("break", "release")


def _is_unavoidable(walk: Walk, fault: Violation) -> bool:
    """Return whether it comes of the fixed stops and the orders owed, and of no others."""
    if (left := walk.departed) is None:
        return False
    bound = {*(str(stop.id) for stop in left.stops), *walk.owed}
    customers = {str(walk.problem.ids[row]) for row in walk.customers}
    if fault.customer is not None and str(fault.customer) in customers | bound:
        return str(fault.customer) in bound
    return fault.kind == "break" or customers <= bound
