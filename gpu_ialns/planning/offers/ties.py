"""Which legs an order's bindings and relations leave it, and what its preferences cost."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np

from gpu_ialns.judge.rules.relations import served_instead
from gpu_ialns.judge.walk import Day
from gpu_ialns.model import Floats, Rows
from gpu_ialns.model.preferences import preference_price
from gpu_ialns.model.relations import LOCKED_ORDER
from gpu_ialns.planning.offers.hosts import Hosts
from gpu_ialns.planning.offers.legs import Legs, Mask, running, running_back
from gpu_ialns.report.ties import Ties


class Preferences:
    """The order's preferences that each host would miss, and their price."""

    def __init__(self, hosts: Hosts, order: Sequence[int]) -> None:
        problem, bindings = hosts.day.problem, hosts.day.lookups.bindings
        stated = [(f, row) for f in bindings.soft for row in order if getattr(problem, f)[row]]
        price = preference_price(problem, "cost") if stated else 0.0
        self.missed = [
            tuple(field for field, row in stated if not bindings.suits(field, row, vehicle))
            for vehicle in (host.route.vehicle for host in hosts.all)
        ]
        self.charges = [price * len(fields) for fields in self.missed]


def tie_tests(day: Day, legs: Legs, order: Sequence[int], row: int) -> Iterator[tuple[str, Mask]]:
    """Yield each tie of one of the order's rows in words, with the legs that may keep it.

    Only the stops that can still move are asked where it may go among them.
    """
    problem, bindings, relations = day.problem, day.lookups.bindings, day.lookups.relations

    def on_route(rows: Sequence[int]) -> Floats:
        """Return how many of these rows each leg's route has."""
        wanted = set(rows)
        return legs.each(len(wanted.intersection(host.route.rows)) for host in legs.hosts)

    if (other := served_instead(day, row)) is not None:
        yield f"it is not needed, since {other} is served instead", np.zeros(len(legs.host), bool)
    for field, words in Ties(problem).demands(row).items():
        match field:
            case "position":
                keeps = _never_falls(legs, relations.positions, row, problem.customers)
            case _ if field == LOCKED_ORDER:
                keeps = _never_falls(legs, relations.locks, row, np.flatnonzero(relations.locks))
            case "after":
                earlier = sorted({*relations.predecessors[row]} - {*order})
                is_ahead = np.isin(legs.destination, earlier) & ~legs.is_last
                keeps = on_route(earlier) == len(earlier)
                keeps &= ~running_back(np.logical_or, is_ahead, legs.is_last)
            case "together":
                others = sorted({*relations.together[problem.together[row]]} - {*order})
                keeps = on_route(others) == len(others)
            case "apart":
                groups = (relations.apart.get(name, ()) for name in problem.apart[row])
                keeps = on_route([other for group in groups for other in group]) == 0
            case _:
                keeps = legs.each(bindings.suits(field, row, h.route.vehicle) for h in legs.hosts)
        yield f"it must be {words}", keeps


def _never_falls(legs: Legs, numbers: Floats | Rows, row: int, among: Rows) -> Mask:
    """Return the legs on which a row's number is in order with those of some other rows."""
    counts = np.isin(legs.destination, among) & ~legs.is_last
    ahead = numbers[legs.destination]
    highest = running(np.maximum, np.where(counts, ahead, -inf), legs.is_first)
    before = np.where(legs.is_first, -inf, np.roll(highest, 1))
    after = running_back(np.minimum, np.where(counts, ahead, inf), legs.is_last)
    return (before <= numbers[row]) & (numbers[row] <= after)
