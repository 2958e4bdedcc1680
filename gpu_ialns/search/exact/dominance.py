"""Dropping the labels that can lead to nothing better than another can."""

from math import inf

import numpy as np

from gpu_ialns.model import Floats, Rows
from gpu_ialns.search.exact.labels import TOTALS, Labels
from gpu_ialns.search.exact.timing import DAY, PICKUPS, TRIP, Timing

TIE = 1e-14  # relative; the same legs in another order may differ in their last digits
LEAST_YIELD = 0.02  # of the labels; a pass that drops fewer is the last


class Dominance:
    def __init__(self, timing: Timing) -> None:
        self.timing, self.network = timing, (network := timing.network)
        others = [opens for _, windows, _ in network.timed_breaks for opens, _ in windows]
        others += network.opens[network.reloads, 0].tolist()
        last_opens = network.highest_outside(network.last_opens)
        self.last_opening = np.maximum(last_opens, max(others, default=-inf))
        # By set: a label before this time can still be late, and then have to wait.
        soft_closes = np.where(network.grace > 0, network.closes[:, 0], inf)
        first_closing = -network.highest_outside(-soft_closes)
        can_happen = timing.has_clocks & (first_closing < self.last_opening)
        self.settled_from = np.where(can_happen, self.last_opening, -inf)

    def non_dominated(self, labels: Labels) -> Labels:
        """Return the labels without most of those that another dominates."""
        network = self.network
        state = (labels.served << len(network.customers) | labels.awaited) * len(network.rows)
        state = (state + labels.place) * len(network.rows) + labels.depot * network.trips_differ
        # One that is late anyway can leave later, and so may do better than an earlier one.
        moment = np.where(labels.now < self.settled_from[labels.served], labels.now, inf)
        groups = [moment, state, *[labels.rest] * bool(network.timed_breaks)]
        order = np.lexsort([labels.now, labels.cost, *groups])
        is_new = np.any([np.append(True, key[order][1:] != key[order][:-1]) for key in groups], 0)
        return labels[_non_dominated(order, is_new.cumsum(), self._resources(labels))]

    def _resources(self, labels: Labels) -> Floats:
        """Return [resources, labels], of which using less is never worse. Cost is not one."""
        network, timing = self.network, self.timing
        room = np.minimum(labels.room, network.to_deliver[labels.served])
        used = [labels.now, labels.rest, *labels.collected.T, *-room.T]
        used += [getattr(labels, total) for total in TOTALS if network.limits[total] < inf]
        used += [labels.trips] * (network.most_trips < inf)
        if network.has_releases:
            used.append((network.goods_to_come(labels.served, labels.loaded) > -inf).sum(axis=1))
        # It is no use to start a clock later than the last wait can call for.
        last_wait = np.maximum(self.last_opening[labels.served], labels.now)
        deadline = np.minimum(labels.deadline, last_wait[:, None] + labels.spare)
        for clocks in (deadline.T, labels.spare.T) if timing.has_clocks else ():
            used += [-clocks[DAY]] * timing.tracks_duration
            used += [np.where(timing.tracks_trip[labels.served], -clocks[TRIP], 0)]
            used += list(-clocks[PICKUPS:])
        table = np.array(used, float)
        return table[(table != table[:, :1]).any(axis=1)]


def _non_dominated(order: Rows, groups: Rows, used: Floats) -> Rows:
    """Return the labels to keep. In each pass, each group's cheapest drops those it dominates."""
    used, kept = used.take(order, axis=1), []
    while len(order):
        is_first = np.append(True, groups[1:] != groups[:-1])
        firsts = used[:, is_first]
        firsts = np.minimum(firsts * (1 - TIE), firsts * (1 + TIE))
        is_left = (used < firsts.take(is_first.cumsum() - 1, axis=1)).any(axis=0)
        kept.append(order[is_first])
        dropped = len(order) - is_left.sum() - is_first.sum()
        order, groups, used = order[is_left], groups[is_left], used.compress(is_left, axis=1)
        if dropped < LEAST_YIELD * len(order) + 1:
            break
    return np.concatenate([*kept, order])
