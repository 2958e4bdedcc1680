"""What a re-planning has changed, for the office and for each driver."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from gpu_ialns.model.details import Details
from gpu_ialns.model.problem import Id
from gpu_ialns.model.problem_data import Spans

GROUPS = ("new", "cancelled", "moved", "fixed", "unserved", "cancelled_earlier")
AMENDMENTS = ("amount", "address", "contact")  # the kinds of notice that an edited order causes


@dataclass(frozen=True)
class Change:
    """An order, and its vehicle in the old plan and in the new; None where it has none."""

    id: Id
    before: int | None
    after: int | None
    name: str = field(default="", compare=False)  # the customer's
    part: int = 1  # of a split order


@dataclass(frozen=True)
class Notice:
    """One thing that a driver must be told."""

    at: float  # the time of the re-planning that caused it
    kind: str  # "added", "cancelled", "amount", "departure", ...
    message: str
    id: Id | None = None  # of the stop, unless it is about the whole route
    name: str = ""  # the customer's
    part: int = 1  # of a split order


@dataclass(frozen=True)
class Briefing:
    """What has changed for a vehicle that has a route today, or had one."""

    vehicle: int
    title: str  # as its page is headed
    notices: tuple[Notice, ...]
    earlier: tuple[Notice, ...]  # of earlier re-plannings, where they still hold; latest first


@dataclass(frozen=True)
class PhoneCall:
    """A customer whose order will be late or is not coming, or is on time after all."""

    id: Id
    name: str
    phone: str
    windows: Spans  # as promised
    time: float | None  # when service now starts; None if it is not coming
    lateness: float
    since: float  # the time of the re-planning that brought this news
    part: int = 1  # of a split order


@dataclass(frozen=True)
class Changes:
    """The orders that a re-planning changed. One may be in two groups, as new and unserved."""

    new: tuple[Change, ...]
    cancelled: tuple[Change, ...]  # gone from the orders before their service began
    moved: tuple[Change, ...]  # to another vehicle, or from none
    fixed: tuple[Change, ...]  # served, or being driven to
    unserved: tuple[Change, ...]
    cancelled_earlier: tuple[Change, ...] = ()  # by the day's earlier re-plannings
    briefings: tuple[Briefing, ...] = ()
    # The details of the fixed stops whose rows are gone from the orders.
    details: Details = field(default_factory=dict, compare=False, repr=False)
    calls: tuple[PhoneCall, ...] = ()  # on a day with a delay or a breakdown


def renumbered_changes(changes: Changes, number: Callable[[int], int]) -> Changes:
    def renumbered(change: Change) -> Change:
        before, after = (then and number(then) for then in (change.before, change.after))
        return replace(change, before=before, after=after)

    groups: dict[str, Any] = {g: tuple(map(renumbered, getattr(changes, g))) for g in GROUPS}
    briefings = tuple(replace(each, vehicle=number(each.vehicle)) for each in changes.briefings)
    return replace(changes, **groups, briefings=briefings)
