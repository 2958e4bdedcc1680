"""A re-planning's changes for the office, in the words of both the page and the terminal."""

from typing import NamedTuple

from gpu_ialns.model import Changes, Id
from gpu_ialns.model.changes import AMENDMENTS, Change
from gpu_ialns.model.part_names import key_of


class ChangedOrder(NamedTuple):
    """An order, and what has become of it."""

    id: Id
    title: str  # its id, and which part it is if that is not the first
    name: str
    outcome: str


def changed_orders(changes: Changes) -> dict[str, list[ChangedOrder]]:
    """Return the changed orders by group. Among the unserved, those just dropped come first."""
    titles = {briefing.vehicle: briefing.title for briefing in changes.briefings}

    def vehicle(number: int | None) -> str:
        if number is None:
            return "no vehicle"
        title = titles.get(number, f"Vehicle {number}")
        return "v" + title[1:] if title.startswith("Vehicle ") else title

    def described(change: Change, outcome: str) -> ChangedOrder:
        text = outcome.format(before=vehicle(change.before), after=vehicle(change.after))
        return ChangedOrder(change.id, key_of(change), change.name, text)

    def cancelled(group: tuple[Change, ...], driven_to: str) -> list[ChangedOrder]:
        return [described(c, "was on {before}" if c.after is None else driven_to) for c in group]

    amended = [
        ChangedOrder(notice.id, key_of(notice), notice.name, notice.message)
        for briefing in changes.briefings
        for notice in briefing.notices
        if notice.kind in AMENDMENTS and notice.id is not None
    ]
    unserved = sorted(changes.unserved, key=lambda change: change.before is None)
    return {
        "new": [described(change, "to {after}") for change in changes.new],
        "cancelled": cancelled(changes.cancelled, "{after} is on its way, and goes on from there"),
        "moved": [described(change, "{before} to {after}") for change in changes.moved],
        "unserved": [described(change, "was on {before}") for change in unserved],
        "amended": amended,
        "cancelled earlier": cancelled(changes.cancelled_earlier, "{after} was on its way"),
    }
