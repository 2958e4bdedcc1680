"""Values of a vehicle type or its breaks that are out of range, or that contradict each other."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

from numpy.typing import NDArray

from gpu_ialns.model.field_kinds import LARGEST, Field
from gpu_ialns.model.fields import BREAK_FIELDS, VEHICLE_FIELDS
from gpu_ialns.model.fleet import Break, Remaining, VehicleType, most_on_board
from gpu_ialns.model.limits import MAX_BREAKS
from gpu_ialns.model.problem_data import ProblemData
from gpu_ialns.model.ranges import is_list_of, range_fault, within
from gpu_ialns.model.usage import is_set
from gpu_ialns.model.wording import format_number, format_time

Faults = Iterator[tuple[str, str]]  # Each has a field's name, and a message.


def vehicle_faults(problem: ProblemData, kind: VehicleType, capacity: NDArray) -> Faults:
    """Yield all that is wrong with a vehicle type. Values out of range are not compared."""
    wrong = _out_of_range(problem, kind, VEHICLE_FIELDS.values())
    if "count" in wrong:
        wrong["count"] = f"the number of vehicles {wrong['count']}"
    yield from wrong.items()
    for name, field in VEHICLE_FIELDS.items():
        if field.needs and wrong.keys().isdisjoint([name, field.needs[0]]):
            needed, complaint = field.needs
            if is_set(kind, field) and not is_set(kind, VEHICLE_FIELDS[needed]):
                yield name, complaint
    if wrong.keys().isdisjoint(["count", "drivers"]) and len(kind.drivers) > (kind.count or inf):
        yield "drivers", f"names {len(kind.drivers)}, but the count is {kind.count}"
    if not (capacity >= 0).all() or not capacity.any():
        yield "capacity", f"must be above 0, not {', '.join(map(format_number, capacity))}"
    yield from () if "profile" in wrong else _travel_faults(problem, kind)
    yield from (break_faults := list(_break_faults(problem, kind)))
    if wrong.keys().isdisjoint(["shift_start", "shift_end"]):
        if kind.shift_start > kind.shift_end:
            start, end = (format_time(problem, time) for time in (kind.shift_start, kind.shift_end))
            yield "shift_start", f"{start} is after shift_end, {end}"
        if not (break_faults or isinstance(kind, Remaining)):
            yield from _breaks_outside_shift(problem, kind)


def _out_of_range(problem: ProblemData, record: object, fields: Iterable[Field]) -> dict[str, str]:
    return {
        field.name: fault
        for field in fields
        if (fault := range_fault(field, getattr(record, field.name), problem.depots))
    }


def _travel_faults(problem: ProblemData, kind: VehicleType) -> Faults:
    if kind.profile not in {"", *problem.profiles}:
        known = ", ".join(map(repr, problem.profiles)) or "none"
        yield "profile", f"{kind.profile!r} is not among the problem's profiles: {known}"
    elif within(kind.speed, 1 / LARGEST, LARGEST):
        own = problem.profiles.get(kind.profile, {})
        if "durations" in own:
            yield "speed", f"contradicts the travel times of its profile, {kind.profile!r}"
        elif not own and problem.durations is not None and problem.distances is problem.durations:
            yield "speed", "needs distances, and the problem has only travel times"


def _break_faults(problem: ProblemData, kind: VehicleType) -> Faults:
    if not is_list_of(kind.breaks, Break) or len(kind.breaks) > MAX_BREAKS:
        yield "breaks", f"must be a list of up to {MAX_BREAKS} Break, not {kind.breaks!r}"
        return
    for index, pause in enumerate(kind.breaks):
        for name, message in _faults_of_break(problem, pause, len(kind.breaks)):
            yield f"breaks[{index}].{name}", message


def _breaks_outside_shift(problem: ProblemData, kind: VehicleType) -> Faults:
    free = kind.shift_start
    for index, pause in enumerate(pause for pause in kind.breaks if pause.windows):
        name = f"breaks[{index}].windows"
        starts = [max(free, opens) for opens, closes in pause.windows if closes >= free]
        if not starts:
            what = "the break before it ends" if index else "the shift starts"
            yield name, f"close before {what}, at {format_time(problem, free)}"
            return
        if (free := min(starts) + pause.length) > kind.shift_end:
            ends = format_time(problem, kind.shift_end)
            yield name, f"it cannot be over when the shift ends, at {ends}"
            return


def _faults_of_break(problem: ProblemData, pause: Break, count: int) -> Faults:
    wrong = _out_of_range(problem, pause, BREAK_FIELDS.values())
    yield from wrong.items()
    spans: Any = pause.windows
    loads = most_on_board(pause)
    if not isinstance(spans, list | tuple) or not all(map(_is_window, spans)):
        yield "windows", f"must be (earliest, latest) pairs, each in that order, not {spans!r}"
    elif not all(within(load, 0, inf) for load in loads):
        yield "max_load", f"must be 0 or more, not {pause.max_load!r}"
    elif len(loads) != problem.capacities.shape[1] and {*loads} != {inf}:
        yield "max_load", f"needs one number a load dimension: {problem.capacities.shape[1]}"
    elif "after" in wrong:
        return
    elif pause.after == inf and not spans:
        yield "windows", "a break needs windows, or the work that it comes after"
    elif pause.after < inf and (spans or count > 1 or min(loads) < inf):
        yield "after", "a break that repeats has no windows or max_load, and is the only one"


def _is_window(span: Any) -> bool:
    is_pair = isinstance(span, list | tuple) and len(span) == 2
    return is_pair and within(span[0], -inf, LARGEST) and within(span[1], span[0], inf)
