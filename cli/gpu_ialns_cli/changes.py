"""What a re-planning has changed, in words."""

from collections import Counter
from collections.abc import Callable, Sequence

from gpu_ialns.model.result import Change, Changes
from gpu_ialns.model.wording import counted
from gpu_ialns_cli import terminal


def print_changes(now: str, changes: Changes) -> None:
    vehicles = Counter(change.after for change in changes.fixed)
    terminal.say(
        f"\nChanges at {now}\n  Kept fixed: {counted(len(changes.fixed), 'stop')} "
        f"on {counted(len(vehicles), 'vehicle')}"
    )
    _print_group("New", changes.new, lambda c: f"to {_vehicle(c.after)}")
    _print_group("Cancelled", changes.cancelled, _cancellation)
    _print_group("Moved", changes.moved, lambda c: f"{_vehicle(c.before)} to {_vehicle(c.after)}")
    _print_group("Unserved", changes.unserved, lambda c: f"was on {_vehicle(c.before)}")


def _print_group(title: str, group: Sequence[Change], words: Callable[[Change], str]) -> None:
    lines = [f"    {change.id}: {words(change)}" for change in group]
    terminal.say(f"  {title}: {len(group):,}")
    for line in terminal.shortened(lines, terminal.MOST_LINES):
        terminal.say(terminal.one_line(line))


def _cancellation(change: Change) -> str:
    if change.after is None:
        return f"was on {_vehicle(change.before)}"
    return f"{_vehicle(change.after)} is on its way, and goes on from there"


def _vehicle(number: int | None) -> str:
    return "no vehicle" if number is None else f"vehicle {number}"
