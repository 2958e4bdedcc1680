"""A comparison in sentences. A saving is never stated without what it was bought with."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gpu_ialns.model import Plan, Problem, Violation
from gpu_ialns.model.changes import Change
from gpu_ialns.model.plan import cancelled_stops
from gpu_ialns.model.wording import counted, first_few, format_number, format_time

SIDES = ("first", "second")


def verdict(
    problem: Problem, plans: Sequence[Plan], only_in: Sequence[Sequence[Change]], rise: float
) -> Iterator[str]:
    """Yield the sentences. `only_in` has the orders that each plan alone serves."""
    cheaper = int(rise < 0)
    if rise:
        share = abs(rise) / plans[1 - cheaper].cost
        amount = abs(round(plans[1].cost, 2) - round(plans[0].cost, 2) or rise)  # as in the table
        saving = f"The {SIDES[cheaper]} plan costs {format_number(amount)} less ({share:.1%})"
        catches = " and ".join(_catches(plans[cheaper], only_in[1 - cheaper]))
        missing = [sum(not left.optional for left in plan.unserved) for plan in plans]
        is_false = missing[cheaper] > missing[1 - cheaper]
        yield (
            saving + f", but it {catches}" * bool(catches) + ", so that is no gain" * is_false + "."
        )
    else:
        yield "Both plans cost the same."
    if all(format_number(plan.cost) == format_number(plan.distance) for plan in plans):
        yield "The cost is only the distance here, and not money."
    for side, plan, lacking in zip(SIDES, plans, reversed(only_in), strict=True):
        yield from (f"The {side} plan {fact}." for fact in _facts(problem, plan, lacking))
    for_both = {str(left.id) for left in plans[0].unserved} & {str(u.id) for u in plans[1].unserved}
    if for_both:
        yield f"Neither plan serves {_some(sorted(for_both), 'order')}."
    if cancelled := cancelled_stops(plans[0]) | cancelled_stops(plans[1]):
        yield f"Cancelled on the way, and so served in neither: {first_few(sorted(cancelled), 5)}."


def _catches(cheaper: Plan, lacking: Sequence[Change]) -> Iterator[str]:
    if lacking:
        yield f"leaves out {counted(len(lacking), 'order')} that the other serves"
    if cheaper.violations:
        yield f"has {counted(len(cheaper.violations), 'violation')}"


def _facts(problem: Problem, plan: Plan, lacking: Sequence[Change]) -> Iterator[str]:
    unknown = [fault.customer for fault in plan.violations if fault.kind == "unknown"]
    if broken := [fault for fault in plan.violations if fault.kind != "unknown"]:
        excused = sum(fault.excused for fault in broken)
        excuse = f" ({excused:,} excused by a delay)" if excused else ""
        yield f"breaks the rules {counted(len(broken), 'time')}{excuse}: {_by_kind(broken)}"
    if unknown:
        yield f"visits {_some(unknown, 'stop')} that the orders lack, which count for nothing"
    if any(fault.kind == "road" for fault in broken):
        yield "has legs with no road, which count as 0 in its figures"
    if lacking:
        optional = {str(left.id) for left in plan.unserved if left.optional}
        priced = sum(str(change.id) in optional for change in lacking)
        penalties = f"; its cost has the penalties for {priced:,} of them" if priced else ""
        orders = _some([change.id for change in lacking], "order")
        yield f"does not serve {orders} that the other does{penalties}"
    if plan.underway:
        now = format_time(problem, plan.underway.now)
        yield f"was re-planned at {now}; its figures are the whole day's, with what had been driven"


def _by_kind(violations: Sequence[Violation]) -> str:
    kinds = Counter(fault.kind for fault in violations)
    return ", ".join(f"{kind} {count:,}" for kind, count in kinds.most_common())


def _some(names: Sequence[object], noun: str) -> str:
    return f"{counted(len(names), noun)} ({first_few(names, 5)})"
