"""Days, times, slack and amounts, as the plan's page and the drivers' pages word them."""

from collections.abc import Sequence
from functools import cached_property
from itertools import starmap
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from gpu_ialns.model import Id, Plan, Problem, Route, Spans, Stop, Violation
from gpu_ialns.model.changes import AMENDMENTS, Notice
from gpu_ialns.model.details import details_of
from gpu_ialns.model.incidents import Breakdown, transfers
from gpu_ialns.model.part_names import key_of
from gpu_ialns.model.periods import traffic_in_words
from gpu_ialns.model.plan import briefings_of, cancelled_stops, changes_of, part_label
from gpu_ialns.model.roster import Roster, title
from gpu_ialns.model.stops import windows_of
from gpu_ialns.model.travel import great_circle
from gpu_ialns.model.wording import clock_time, first_few, format_number, format_time
from gpu_ialns.report.cautions import WITHHELD, cautions_by_row
from gpu_ialns.report.contacts import Contact, contact_of
from gpu_ialns.report.ties import Ties

USUAL_MARGIN = 5  # minutes; with less slack a stop is tight, unless the problem has its own margin
_KM_PER_MINUTE = 0.03, 2.5  # from a walk to a motorway
_NOISE = 1e-6
_ACROSS_ROUTES = "together", "after", "one of"  # kinds of violation
_ELAPSED = "Times are hours and minutes from the start."


class Schedule:
    """A plan's stops in words, and which of them are late, tight, done or changed."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.changes = problem, plan, changes_of(plan)
        self.in_minutes = problem.clock or _seems_in_minutes(problem)
        # Times that look like clock times, and are not, need a caption.
        self.time_caption = _ELAPSED if self.in_minutes and not problem.clock else ""
        self.day = f"{day:%A} {day.day} {day:%B %Y}" if (day := problem.day) else ""
        rush_hours = traffic_in_words(problem)
        self.traffic_caption = rush_hours and f"Times allow for traffic: {rush_hours}"
        self.briefings = briefings_of(plan)
        self.margin = problem.margin or USUAL_MARGIN * self.in_minutes
        self._late = {(f.vehicle, f.customer) for f in plan.violations if f.kind == "window"}
        self._changes = {
            key_of(change): group
            for group in (("moved", "new") if self.changes else ())
            for change in getattr(self.changes, group)
        } | dict.fromkeys(cancelled_stops(plan), "cancelled")
        breakdowns = plan.underway.breakdowns if plan.underway else ()
        self._transfers = {transfer.id: transfer.breakdown for transfer in transfers(breakdowns)}

    @cached_property
    def cautions(self) -> dict[int, list[str]]:
        return cautions_by_row(self.problem)

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.problem, self.plan.locked)

    @property
    def load_captions(self) -> Sequence[str]:
        """Return each load dimension's unit, or else its name."""
        problem, size = self.problem, self.problem.capacities.shape[1]
        names = problem.load_names or [f"load {k + 1}" if size > 1 else "" for k in range(size)]
        units = problem.load_units or [""] * size
        return [unit or name for unit, name in zip(units, names, strict=True)]

    def time(self, moment: float) -> str:
        return clock_time(moment) if self.time_caption else format_time(self.problem, moment)

    def window(self, row: int) -> str:
        return self.windows(windows_of(self.problem, row))

    def windows(self, spans: Spans) -> str:
        return " or ".join(starmap(self._span, spans))

    def _span(self, ready: float, due: float) -> str:
        if due == inf:
            return f"from {self.time(ready)}" if ready > 0 else "any time"
        return f"{self.time(ready)} – {self.time(due)}" if ready > 0 else f"by {self.time(due)}"

    def slack(self, stop: Stop) -> float:
        """Return how much later the stop's service could start, in the same window."""
        spans = windows_of(self.problem, stop.row)
        opened = [closes for opens, closes in spans if opens <= stop.start + _NOISE]
        return max(opened, default=spans[0][1]) - stop.start

    def length(self, time: float) -> str:
        return f"{max(round(time), 1)} min" if self.in_minutes else format_number(time)

    def amount(self, load: ArrayLike) -> str:
        """Return a load as text, such as "6 kg, 1 m3", which is empty for no load."""
        units = self.load_captions
        amounts = zip(np.broadcast_to(load, len(units)).tolist(), units, strict=True)
        return ", ".join(f"{format_number(n)} {unit}".strip() for n, unit in amounts if round(n, 9))

    def work(self, stop: Stop) -> str:
        """Return what is handed over at the stop, and what is taken on."""
        verbs = ("Unload", "Load") if stop.reload else ("Deliver", "Pick up")
        amounts = map(self.amount, (stop.delivery, stop.pickup))
        return " · ".join(f"{v} {text}" for v, text in zip(verbs, amounts, strict=True) if text)

    def contact(self, row: int) -> Contact:
        transfer = self.transfer_contact(self.problem.ids[row])
        return transfer or contact_of(details_of(self.problem, row))

    def name(self, row: int) -> str:
        return self.contact(row).name or str(self.problem.ids[row])

    def breakdown_at(self, name: Id) -> Breakdown | None:
        """Return the breakdown that a stop collects goods from, if it is a transfer."""
        return self._transfers.get(str(name))

    def transfer_contact(self, name: Id) -> Contact | None:
        """Return where to find a broken vehicle, if this is the id of a stop at one."""
        if (breakdown := self.breakdown_at(name)) is None:
            return None
        at, ids = str(breakdown.place), list(map(str, self.problem.ids))
        near = contact_of(details_of(self.problem, ids.index(at)) if at in ids else {})
        where = ", ".join(filter(None, (f"Near {near.name or at}", near.address)))
        vehicle = title(Roster(self.problem)[breakdown.vehicle])
        return Contact(f"Broken-down {vehicle}", where, [], [], [])

    def amendments(self, route: Route, stop: Stop) -> list[Notice]:
        """Return what the last re-planning changed about a stop that the vehicle already had."""
        briefing = self.briefings.get(route.vehicle)
        notices = briefing.notices if briefing else ()
        return [n for n in notices if n.kind in (*AMENDMENTS, "time") and key_of(n) == key_of(stop)]

    def part(self, stop: Stop) -> str:
        """Return words such as "part 1 of 2", if the stop's order is split."""
        return part_label(stop) and f"part {part_label(stop)}"

    def shipment(self, route: Route, stop: Stop) -> str:
        """Return where the stop's goods go to or come from, if it is part of a shipment."""
        if stop.partner is None:
            return ""
        is_drop = stop.partner in route.visits[: route.stops.index(stop)]
        return f"{'from' if is_drop else 'for'} {stop.partner}"

    def sequence(self, route: Route, stop: Stop) -> str:
        """Return what a driver must know before changing the order of the stops."""
        position, parts = self.problem.position[stop.row], []
        if position:
            alike = sum(self.problem.position[each.row] == position for each in route.stops)
            parts.append(
                f"Must be the {position} stop" if alike == 1 else f"Among the {position} stops"
            )
        if earlier := self.ties.relations.predecessors.get(stop.row):
            own = (each for each in route.stops if each.row in earlier)
            if names := [self.name(each.row) for each in own]:
                parts.append(f"Only after {first_few(names)}")
        return " · ".join(parts)

    def fault_for_driver(self, fault: Violation) -> str:
        """Return a violation's message, unless it may name a customer of another driver."""
        if fault.kind in _ACROSS_ROUTES:
            return f"{fault.customer}: {WITHHELD}"
        return fault.message

    def is_late(self, vehicle: int, stop: Stop) -> bool:
        is_faulted = (vehicle, stop.id) in self._late
        return stop.lateness > 0 or (is_faulted and (stop.parts == 1 or self.slack(stop) < 0))

    def is_tight(self, stop: Stop) -> bool:
        slack = self.slack(stop)
        is_short = -_NOISE <= slack < max(self.margin - _NOISE, _NOISE)
        return is_short and not (self.is_done(stop) or self.is_cancelled(stop) or stop.reload)

    def is_done(self, stop: Stop) -> bool:
        is_past = self.plan.underway is not None and stop.departure <= self.plan.underway.now
        return is_past and not self.is_cancelled(stop)

    def is_cancelled(self, stop: Stop) -> bool:
        return self.change(stop) == "cancelled"

    def change(self, stop: Stop) -> str:
        """Return "cancelled", "new" or "moved" if the last re-planning made it so, or else ""."""
        return self._changes.get(key_of(stop), "")


def _seems_in_minutes(problem: Problem) -> bool:
    """Return whether travel times on a map give a believable speed if they are minutes."""
    if not problem.geographic or problem.coordinates is None:
        return False
    depot, rows = problem.depots[0], problem.customers
    km = great_circle(problem.coordinates[depot], problem.coordinates[rows])
    times = problem.duration(depot, rows)
    usable = (times > 0) & (times < inf)
    low, high = _KM_PER_MINUTE
    return not usable.any() or low < float(np.median(km[usable] / times[usable])) < high
