"""What tells an order's parts apart where only an id can: in a set of stops, or in a message."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from typing import Any

from gpu_ialns.model.problem import Id


def part_name(order: Id, number: int, taken: Container[str] = ()) -> Id:
    """Return `A (part 2)`, or `A` for its first part. It is none of the ids that are `taken`."""
    if number == 1:
        return order
    name = f"{order} (part {number})"
    while name in taken:
        name += "'"
    return name


def key_of(record: Any) -> str:
    """Return that name as text, for a stop, a change, a notice or a call."""
    return str(part_name(record.id, record.part))


def without_first_part(record: dict[str, Any]) -> dict[str, Any]:
    """Return a record for JSON, in which only a later part has its number."""
    return {key: value for key, value in record.items() if (key, value) != ("part", 1)}


def keys_in_turn(ids: Iterable[Id]) -> Iterator[str]:
    """Yield each id as text, with the number of its part from the second time that it comes."""
    seen = Counter[str]()
    for name in map(str, ids):
        seen[name] += 1
        yield str(part_name(name, seen[name]))
