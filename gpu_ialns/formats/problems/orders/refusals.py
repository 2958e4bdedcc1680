"""What a sheet cannot hold, so that writing refuses it by name and never drops it."""

from collections.abc import Iterator
from math import inf

from gpu_ialns.formats.problems.orders.breaks import BREAK_SUFFIXES
from gpu_ialns.formats.problems.orders.loads import LOAD_LABELS
from gpu_ialns.formats.problems.orders.ordinary_columns import names_in, values_of
from gpu_ialns.formats.sheets.cells import trimmed
from gpu_ialns.formats.sheets.sheet import is_empty
from gpu_ialns.formats.sheets.vocabulary import BREAKS, FLEET, IN_BOTH, ORDERS
from gpu_ialns.model import FIELDS, PLACE_FIELDS, Field, Kind, Owner, Problem
from gpu_ialns.model.usage import uses


def _flag(field: Field) -> str:
    return "--" + field.name.replace("_", "-")


# The fields that are written. Reading finds a problem's name and warnings anew.
_WRITTEN = {
    Owner.PROBLEM: {"depot", "fleet", "speed", "clock", "day", "name", "warnings", *LOAD_LABELS}
    | {"periods"},
    **dict.fromkeys((Owner.PLACE, Owner.ORDER), ORDERS.held),
    Owner.VEHICLE: FLEET.held,
    Owner.BREAK: {*BREAK_SUFFIXES},
}
_MORE_BREAKS = f"more than {len(BREAKS)} breaks, or their names (use .json)"
# How some of the others are described. The rest go by their names.
_WORDING = {
    **dict.fromkeys(("distances", "durations"), "a matrix of distances or durations (use .json)"),
    "allowed": "which vehicles may serve which customers (use .json)",
    "rounding": "{problem.rounding} rounding of distances (use .json, or --round none)",
    **{
        f.name: f"{f.feature or f.rule} (use .json, or give {_flag(f)} when you solve)"
        for f in FIELDS
        if f.is_option
    },
    "unlocated": "unlocated orders (use .json, or save the sheet with `locate`)",
    "profiles": "a profile's matrices (use .json)",
    "name": _MORE_BREAKS,
}


def unwritable(problem: Problem, has_fleet_sheet: bool) -> Iterator[str]:
    """Yield a description of each field or value that would be lost, with what to do instead."""
    for field in FIELDS:
        if field.name not in _WRITTEN[field.on] and uses(problem, field):
            yield _WORDING.get(field.name, f"{field.name} (use .json)").format(problem=problem)
    for field in (PLACE_FIELDS["ready"], *ORDERS.ordinary.values(), *FLEET.ordinary.values()):
        if uses(problem, field) and (lost := _unwritable_value(problem, field)):
            yield f"{lost} (use .json)"
    if any(len(kind.breaks) > len(BREAKS) for kind in problem.fleet):
        yield _MORE_BREAKS
    if not has_fleet_sheet:
        yield from (f"{name} (use .xlsx)" for name in IN_BOTH if uses(problem, PLACE_FIELDS[name]))
    for row in problem.customers:
        if str(problem.ids[row]).casefold() == "depot":
            yield f"a customer whose id is {problem.ids[row]!r}"


def _unwritable_value(problem: Problem, field: Field) -> str:
    """Describe a value that its column would not give back, if there is one."""
    values, heading = values_of(problem, field), field.heading
    type_names = {kind.name.casefold() for kind in problem.fleet if kind.name}
    match field.kind:
        case Kind.TIME if any(-inf < time < 0 for time in values):
            return f"negative {heading} times"
        case Kind.TEXT if odd := [t for t in values if t and (is_empty(t) or trimmed(t) != t)]:
            return f"the {heading} {odd[0]!r}"
        case Kind.NAMES if odd := sorted(n for n in set().union(*values) if names_in(n) != (n,)):
            one = heading.removesuffix("s")
            return f"the {one} {odd[0]!r}, since it reads {heading} as a list in lower case"
        case Kind.BY_TYPE if len(type_names) < len(problem.fleet):
            return "times by vehicle type, unless each type has a name of its own"
    return ""
