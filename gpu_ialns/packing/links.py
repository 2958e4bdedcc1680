"""A plan as a chain stores it, the next place after each gap, and as a list of routes."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.tables import Tables


class PackedRoute(NamedTuple):
    type: int
    customers: tuple[int, ...]


def to_links(tables: Tables, routes: Iterable[PackedRoute]) -> Ints:
    first_start = tables.first_start
    gaps: list[int] = []
    places: list[int] = []
    for start, route in enumerate(routes, first_start):
        gaps += (start, *route.customers)
        places += (*route.customers, first_start + route.type)
    links = np.minimum(np.arange(tables.header["gaps"], dtype=np.int32), first_start)
    links[gaps] = places
    return links


def to_routes(tables: Tables, links: Ints) -> list[PackedRoute]:
    """The routes that have customers, in the order of their slots."""
    first_start, following = tables.first_start, links.tolist()
    routes = []
    for place in following[first_start:]:
        customers = []
        while place < first_start:
            customers.append(place)
            place = following[place]
        if customers:
            routes.append(PackedRoute(place - first_start, tuple(customers)))
    return routes


def count_routes(tables: Tables, links: Ints) -> Ints:
    """Of one plan, or of each in a batch."""
    return (links[..., tables.first_start :] < tables.first_start).sum(axis=-1)


def missing(tables: Tables, links: Ints) -> np.ndarray:
    """[..., customers]: which required customers a plan leaves out."""
    return (links[..., : tables.customers] == np.arange(tables.customers)) & tables.required
