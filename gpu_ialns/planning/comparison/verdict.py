"""A comparison in sentences. A saving is never stated without what it was bought with."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gpu_ialns.model import Id, Plan, Problem, Violation
from gpu_ialns.model.changes import Change
from gpu_ialns.model.plan import cancelled_stops, not_needed, not_served
from gpu_ialns.model.preferences import missed
from gpu_ialns.model.wording import counted, first_few, format_number, format_time

SIDES = ("first", "second")


def verdict(
    days: Sequence[Problem], plans: Sequence[Plan], only_in: Sequence[Sequence[Change]], rise: float
) -> Iterator[str]:
    """Yield the sentences. Each plan has its day, and in `only_in` the orders it alone serves."""
    misses = [
        [day.ids[row] for row, _ in missed(day, plan.routes)]
        for day, plan in zip(days, plans, strict=True)
    ]
    cheaper = int(rise < 0)
    if rise:
        share = abs(rise) / plans[1 - cheaper].cost
        amount = abs(round(plans[1].cost, 2) - round(plans[0].cost, 2) or rise)  # as in the table
        saving = f"The {SIDES[cheaper]} plan costs {format_number(amount)} less ({share:.1%})"
        more_misses = len(misses[cheaper]) - len(misses[1 - cheaper])
        catches = " and ".join(_catches(plans[cheaper], only_in[1 - cheaper], more_misses))
        missing = [sum(not left.optional for left in plan.unserved) for plan in plans]
        saving += f", but it {catches}" if catches else ""
        saving += ", so that is no gain" if missing[cheaper] > missing[1 - cheaper] else ""
        yield f"{saving}."
    else:
        yield "Both plans cost the same."
    if all(format_number(plan.cost) == format_number(plan.distance) for plan in plans):
        yield "The cost is only the distance here, and not money."
    for own, side in enumerate(SIDES):
        facts = _facts(days[own], plans[own], only_in[1 - own], misses[own])
        yield from (f"The {side} plan {fact}." for fact in facts)
    if swaps := _other_choices(*plans):
        yield f"The second plan chooses other alternatives: {first_few(swaps, 5)}."
    ones, others = ({str(left.id) for left in not_served(plan)} for plan in plans)
    if for_both := ones & others:
        yield f"Neither plan serves {_some(sorted(for_both), 'order')}."
    if cancelled := cancelled_stops(plans[0]) | cancelled_stops(plans[1]):
        yield f"Cancelled on the way, and so served in neither: {first_few(sorted(cancelled), 5)}."


def _other_choices(first: Plan, second: Plan) -> list[str]:
    served = {str(name) for route in first.routes for name in route.customers}
    swapped = (left for left in not_needed(second) if str(left.id) in served)
    return [f"{left.instead} for {left.id}" for left in swapped]


def _catches(cheaper: Plan, lacking: Sequence[Change], more_misses: int) -> Iterator[str]:
    if lacking:
        yield f"leaves out {counted(len(lacking), 'order')} that the other serves"
    if cheaper.violations:
        yield f"has {counted(len(cheaper.violations), 'violation')}"
    if more_misses > 0:
        yield f"misses {counted(more_misses, 'preference')} more"


def _facts(
    problem: Problem, plan: Plan, lacking: Sequence[Change], misses: Sequence[Id]
) -> Iterator[str]:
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
    if misses:
        orders = first_few(list(dict.fromkeys(misses)), 5)
        yield f"misses {counted(len(misses), 'preference')} ({orders}), which its cost leaves out"
    if plan.underway:
        now = format_time(problem, plan.underway.now)
        yield f"was re-planned at {now}; its figures are the whole day's, with what had been driven"


def _by_kind(violations: Sequence[Violation]) -> str:
    kinds = Counter(fault.kind for fault in violations)
    return ", ".join(f"{kind} {count:,}" for kind, count in kinds.most_common())


def _some(names: Sequence[object], noun: str) -> str:
    return f"{counted(len(names), noun)} ({first_few(names, 5)})"
