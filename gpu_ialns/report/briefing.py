"""What changed for one driver, laid out for the top of their page or sheet."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from gpu_ialns.model.changes import Notice
from gpu_ialns.model.part_names import key_of
from gpu_ialns.report.schedule import Schedule

_MOST_TIMES = 3  # More changes of time would hide the rest, and each stop shows its own.


class Line(NamedTuple):
    """A notice, or a summary of several."""

    kind: str
    who: str
    message: str


class Section(NamedTuple):
    """What one re-planning changed."""

    title: str
    lines: list[Line]


def sections(schedule: Schedule, vehicle: int) -> list[Section]:
    """Return the latest changes and then the earlier ones, if the plan was re-planned."""
    if (briefing := schedule.briefings.get(vehicle)) is None or schedule.plan.underway is None:
        return []
    now = schedule.time(schedule.plan.underway.now)
    latest = "Changed" if briefing.notices else "Nothing changed for you"
    return [
        Section(f"{latest} at {now}", _lines(briefing.notices)),
        *(
            Section(f"Changed earlier, at {schedule.time(at)}", _lines([*notices]))
            for at, notices in groupby(briefing.earlier, lambda notice: notice.at)
        ),
    ]


def _lines(notices: Sequence[Notice]) -> list[Line]:
    lines = []
    for kind, group in groupby(notices, lambda notice: notice.kind):
        alike = [Line(kind, _who(notice), notice.message) for notice in group]
        if kind == "time" and len(alike) > _MOST_TIMES:
            alike = [Line(kind, "", f"{len(alike):,} stops have new times, which are below.")]
        lines += alike
    return lines


def _who(notice: Notice) -> str:
    if notice.id is None:
        return ""
    return f"{notice.name} ({key_of(notice)})" if notice.name else key_of(notice)
