"""Which of a problem's fields a peer would leave out.

A peer lists the fields that it knows, so a new row of the table of fields is refused until then.
"""

from collections.abc import Collection

from gpu_ialns.model import FIELDS, Problem
from gpu_ialns.model.field_kinds import Owner
from gpu_ialns.model.usage import uses

PLAIN_FIELDS = {
    *("coordinates", "distances", "durations", "speed", "rounding", "delivery", "service"),
    *("depot", "fleet", "count", "capacity", "unit_cost", "start", "end"),
    # Each of these changes nothing without a further rule, which is then refused.
    *("site", "skills", "profiles"),
}


def unknown_fields(problem: Problem, known: Collection[str]) -> list[str]:
    """Return, in words, what a problem uses beyond these fields or features, and its rules."""
    unknown = (
        field
        for field in FIELDS
        if (field.rule or not {field.name, field.feature} & {*known})
        and not (field.is_label or field.on is Owner.BREAK)  # Breaks are refused as a whole.
    )
    return list(dict.fromkeys(f.rule or f.feature or f.name for f in unknown if uses(problem, f)))
