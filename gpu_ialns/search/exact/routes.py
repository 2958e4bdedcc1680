"""The cheapest route for each set of customers, by labelling. It assumes no triangle inequality."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.judge.noise import exceeds, time_noise
from gpu_ialns.model import Floats, Rows
from gpu_ialns.search.exact.bounds import Bound
from gpu_ialns.search.exact.dominance import Dominance
from gpu_ialns.search.exact.effort import Effort
from gpu_ialns.search.exact.labels import NOWHERE, TOTALS, Labels, concatenated
from gpu_ialns.search.exact.network import Flags, Network
from gpu_ialns.search.exact.timing import DAY, TRIP, Timing


class BestRoutes(NamedTuple):
    """The cheapest route that was found for each set of a network's customers."""

    network: Network
    costs: Floats  # inf where there is no route
    paths: NDArray[np.int8]
    is_exact: Flags  # no label that was cut could have led to a route that matters

    def rows(self, served: int) -> list[int]:
        path = self.paths[served]
        return self.network.rows[path[path != NOWHERE]].tolist()

    def lower_bounds(self, tours: Floats) -> Floats:
        """Return the least that each set can cost, given `cheapest_tours`."""
        network = self.network
        least = network.tariff.per_route + tours[:, network.start]
        is_small = network.members.sum(axis=1) <= network.limits["stops"]
        return np.where(self.is_exact, self.costs, np.where(is_small & network.may_end, least, inf))

    def merged(self, other: "BestRoutes") -> "BestRoutes":
        """Return the cheaper route of each set. The other pass says which are exact."""
        paths = np.where((other.costs < self.costs)[:, None], other.paths, self.paths)
        return other._replace(costs=np.minimum(self.costs, other.costs), paths=paths)


def best_routes(
    network: Network, effort: Effort, width: int, bound: Bound | None = None
) -> BestRoutes:
    """Return the best routes, extending at most `width` labels at a time, within the bound."""
    return _Labelling(network, effort, bound).run(width)


class _Labelling:
    def __init__(self, network: Network, effort: Effort, bound: Bound | None) -> None:
        self.network, self.effort, self.bound = network, effort, bound
        self.timing = Timing(network, effort)
        self.dominance = Dominance(self.timing)
        sets, count = network.members.shape
        paths = np.zeros((sets, 2 * count), np.int8)
        self.best = BestRoutes(network, np.full(sets, inf), paths, np.ones(sets, bool))

    def run(self, width: int) -> BestRoutes:
        """Extend all labels by a customer and then perhaps a reload, until none is left."""
        network = self.network
        labels = self._at_start()
        for size in range(len(network.customers)):
            labels = self._to_customers(self._narrowed(labels, width))
            labels.path[:, 2 * size] = labels.place
            if not len(labels):
                break
            may_unload = labels.awaited == 0
            self._keep_best(self._to_end(labels[may_unload & network.may_end[labels.served]]))
            may_unload &= labels.trips < network.most_trips
            may_unload &= network.may_follow[labels.served].any(axis=1)
            if may_unload.any():
                reloaded = self._to_reloads(self._narrowed(labels[may_unload], width))
                reloaded.path[:, 2 * size + 1] = reloaded.place
                labels = concatenated([labels, reloaded])
        return self.best

    def _at_start(self) -> Labels:
        network, clocks = self.network, self.timing.starts.shape[1]
        labels = Labels.at(network.start, len(network.customers), len(network.capacity), clocks)
        labels.cost[:], labels.now[:] = network.tariff.per_route, network.shift.opens
        labels.rest[:] = network.since_break
        labels = self._loaded(labels)
        labels.deadline[:, [DAY, TRIP]], labels.spare[:, DAY] = network.shift.leaves_by, 0
        return labels[labels.now <= network.shift.leaves_by + time_noise(labels.work, labels.now)]

    def _loaded(self, labels: Labels) -> Labels:
        """Begin a trip at once, or when the goods of one of its customers are released."""
        network = self.network
        released = network.goods_to_come(labels.served, labels.now)
        which, customer = np.nonzero(released > -inf)
        waiting = labels[which]
        waiting.now, waiting.awaited = released[which, customer], network.bit[customer]
        labels = concatenated([labels, waiting])
        labels.loaded, labels.depot = labels.now.copy(), labels.place.copy()
        labels.trips += 1
        labels.collected[:] = 0
        labels.room = network.capacity - network.shipped[labels.served]
        labels.deadline[:, TRIP], labels.spare[:, TRIP] = inf, 0
        return labels

    def _to_customers(self, labels: Labels) -> Labels:
        network = self.network
        may_follow = network.may_follow[labels.served] & network.on_trip[labels.depot]
        if network.has_releases:
            may_follow &= network.goods_to_come(labels.served, labels.loaded) == -inf
        labels = self._driven(labels, may_follow, np.arange(len(network.customers)))
        labels.served |= network.bit[labels.place]
        labels.awaited &= ~labels.served
        labels.collected += network.pickup[labels.place]
        free = network.capacity - labels.collected - network.shipped[labels.served]
        labels.room = np.minimum(labels.room - network.delivery[labels.place], free)
        return self._promising(labels)

    def _to_reloads(self, labels: Labels) -> Labels:
        return self._promising(self._loaded(self._driven(labels, True, self.network.reloads)))

    def _to_end(self, labels: Labels) -> Labels:
        labels = self._driven(labels, True, np.array([self.network.end]))
        is_fit = labels.rest >= len(self.network.timed_breaks)
        if self.timing.tracks_duration:
            noise = time_noise(labels.work, labels.now)
            is_fit &= self.timing.duration(labels) <= self.network.limits["duration"] + noise
        return labels[is_fit]

    def _whole_costs(self, labels: Labels) -> Floats:
        if not self.network.tariff.prices_duration:
            return labels.cost
        return self.network.tariff.with_duration(labels.cost, self.timing.duration(labels))

    def _driven(self, labels: Labels, may_follow: Flags | bool, places: Rows) -> Labels:
        """Return the labels, taken on to each of these places that they may and can go to."""
        network, legs = self.network, (labels.place[:, None], places)
        distance = labels.distance[:, None] + network.distance[legs]
        driving = labels.driving[:, None] + network.travel[legs]
        work = labels.work[:, None] + (network.travel + network.stay)[legs]
        totals = zip(TOTALS, (distance, driving, work), strict=True)
        is_over = np.any([exceeds(sums, network.limits[total]) for total, sums in totals], axis=0)
        taken = which, index = np.nonzero(may_follow & network.has_road[legs] & ~is_over)
        self.effort.spend(len(which))
        labels, stops = labels[which], places[index]
        labels.distance, labels.driving, labels.work = distance[taken], driving[taken], work[taken]
        labels.cost += network.cost[labels.place, stops]
        return self.timing.driven(labels, stops)

    def _promising(self, labels: Labels) -> Labels:
        is_fit = (labels.room >= 0).all(axis=1) & self.timing.can_go_on(labels)
        if self.bound:
            is_fit &= self.bound.may_beat(labels, self._whole_costs(labels))
        labels = labels[is_fit]
        return self.dominance.non_dominated(labels) if len(labels) > 1 else labels

    def _narrowed(self, labels: Labels, width: int) -> Labels:
        """Return the cheapest few of each set and place, if there are too many."""
        if len(labels) <= width:
            return labels
        members = self.network.members
        self.best.is_exact[members.sum(axis=1) > members[labels.served[0]].sum()] = False
        state = labels.served * len(self.network.rows) + labels.place
        order = np.lexsort([self._whole_costs(labels), state])
        places = np.arange(len(order)) - np.searchsorted(state[order], state[order])
        return labels[order[np.argsort(places, kind="stable")[:width]]]

    def _keep_best(self, ended: Labels) -> None:
        """Record each set's cheapest route. Ties go to the fewest trips, then the shortest."""
        costs = self._whole_costs(ended)
        order = np.lexsort([ended.distance, ended.trips, costs])
        served, firsts = np.unique(ended.served[order], return_index=True)
        self.best.costs[served] = costs[order[firsts]]
        self.best.paths[served] = ended.path[order[firsts]]
