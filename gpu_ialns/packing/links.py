"""A plan in its two forms: the next place after each slot, and a list of routes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.tables import Tables


class PackedRoute(NamedTuple):
    type: int
    customers: tuple[int, ...]  # ~k is a reload at the k-th of the depots that have any


def to_links(tables: Tables, routes: Iterable[PackedRoute]) -> Ints:
    first_start = tables.first_start
    slots: list[int] = []
    places: list[int] = []
    spare = reloads_by_depot(tables)
    for start, route in enumerate(routes, first_start):
        stops = route.customers
        if spare:  # the kernel mends a route for which none is left
            stops = tuple(s if s >= 0 else spare[~s].pop() for s in stops if s >= 0 or spare[~s])
        slots += (start, *stops)
        places += (*stops, first_start + route.type)
    links = np.minimum(np.arange(tables.header["slots"], dtype=np.int32), first_start)
    links[slots] = places
    return links


def to_routes(tables: Tables, links: Ints) -> list[PackedRoute]:
    """Return the routes that have customers, in the plan's order."""
    first_start, following = tables.first_start, links.tolist()
    routes = []
    for place in following[first_start:]:
        customers = []
        while place < first_start:
            customers.append(place)
            place = following[place]
        if customers and tables.header["reloads_per_depot"]:
            customers = with_reloads_by_depot(tables, np.array(customers)).tolist()
        if customers:
            routes.append(PackedRoute(place - first_start, tuple(customers)))
    return routes


def paths_of(tables: Tables, routes: list[PackedRoute]) -> Iterator[Ints]:
    """Yield each route's places, with its depot at both ends."""
    following = to_links(tables, routes).tolist()
    for start, route in enumerate(routes, tables.first_start):
        path = [tables.first_start + route.type, following[start]]
        while path[-1] < tables.first_start:
            path.append(following[path[-1]])
        yield np.array(path)


def with_reloads_by_depot(tables: Tables, stops: Ints) -> Ints:
    """Return the stops with each reload written as in a PackedRoute."""
    depots = (stops - tables.header["first_reload"]) // max(tables.header["reloads_per_depot"], 1)
    return np.where(depots < 0, stops, ~depots)


def reloads_by_depot(tables: Tables) -> list[list[int]]:
    first, step = int(tables.header["first_reload"]), int(tables.header["reloads_per_depot"])
    return [list(range(k, k + step)) for k in range(first, tables.first_start, step or 1)]


def count_routes(tables: Tables, links: Ints) -> Ints:
    """Return the number of routes in one plan, or in each of a batch."""
    return (links[..., tables.first_start :] < tables.first_start).sum(axis=-1)


def missing(tables: Tables, links: Ints) -> np.ndarray:
    """Return which required customers a plan leaves out: [..., customers]."""
    return forgone(tables, links) & tables.required


def forgone(tables: Tables, links: Ints) -> np.ndarray:
    """Return which customers a plan leaves out, but for those whose alternative it serves."""
    is_out = links[..., : tables.customers] == np.arange(tables.customers)
    if len(others := tables.alternatives):
        np.logical_and.at(is_out.T, tables.counted_as[others], is_out.T[others])
    return is_out
