"""OSRM's table and route services (docs/http.md in Project-OSRM/osrm-backend)."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gpu_ialns.model import Floats
from gpu_ialns.model.errors import RoadError
from gpu_ialns.model.travel import great_circle
from gpu_ialns.roads.replies import Ends, all_zero_across, read_table
from gpu_ialns.roads.requests import OPTIONAL_SHARE, get_json
from gpu_ialns.roads.timeouts import Timeouts

# A place is one number: longitude and latitude in millionths of a degree, as OSRM keeps them.
Places = NDArray[np.int64]
_PER_DEGREE, _BASE = 10**6, 10**9
_WEST_SOUTH = np.array([-180, -90]) * _PER_DEGREE
PING_SECONDS = 2.0


def as_places(points: Floats) -> Places:
    return (np.rint(points * _PER_DEGREE).astype(np.int64) - _WEST_SOUTH) @ [_BASE, 1]


def as_points(places: Places) -> Floats:
    return (np.column_stack(np.divmod(places, _BASE)) + _WEST_SOUTH) / _PER_DEGREE


class Block(NamedTuple):
    """One answer of the table service."""

    sources: Places
    destinations: Places
    moved: Floats  # kilometres from each source to its road
    travel: Floats  # [2, sources, destinations]: metres and seconds, or inf

    @property
    def is_blank(self) -> bool:
        """Return whether it has only zeros, though its places are far apart."""
        points = as_points(np.concatenate([self.sources, self.destinations]))
        return any(all_zero_across(matrix, points) for matrix in self.travel)


class Fingerprint(NamedTuple):
    """One route's figures, which change with the server's map or profile."""

    metres: float
    text: str


class TooBigError(RoadError):
    """The server refused a request for its size."""


class Server(NamedTuple):
    """One OSRM server."""

    address: str
    profile: str  # OSRM serves one, whatever its name; a gateway in front may go by it
    timeouts: Timeouts

    def table(self, sources: Places, destinations: Places) -> Block:
        count = len(sources)
        places, query = np.concatenate([sources, destinations]), "annotations=duration,distance"
        if count > 1 and np.array_equal(sources, destinations):
            places = sources
        else:
            numbers = list(map(str, range(len(places))))
            query += f"&sources={';'.join(numbers[:count])}"
            query += f"&destinations={';'.join(numbers[count:])}"
        reply = self._ask("table", places, query)
        asked = Ends(as_points(sources), as_points(destinations))
        with self._reading("table"):
            matrices, on_roads, _ = read_table(reply, (count, len(destinations)), asked)
            travel = np.stack([matrices["distances"], matrices["durations"]])
        moved = np.zeros(count)
        if on_roads:
            moved = np.maximum(great_circle(asked.sources, on_roads.points), on_roads.moved)
        return Block(sources, destinations, moved, travel)

    def line(self, places: Places) -> Floats:
        """Return [points, 2] along the streets. It may turn round at a stop, as tables assume."""
        query = "overview=full&geometries=geojson&continue_straight=false"
        try:
            reply = self._ask("route", places, query)
        except TooBigError:
            if not (middle := (len(places) - 1) // 2):
                raise
            return joined([self.line(places[: middle + 1]), self.line(places[middle:])])
        with self._reading("route"):
            line = np.array(reply["routes"][0]["geometry"]["coordinates"], float)
            if line.shape[1:] != (2,) or not (np.abs(line) <= [180, 90]).all():
                raise ValueError("its line is not longitudes and latitudes")
            return line

    def fingerprint(self, places: Places) -> Fingerprint | None:
        """Return a route's figures, or None if it has no length and so says nothing of the map."""
        reply = self._ask("route", places, "overview=false", is_optional=True)
        with self._reading("route"):
            routes = [(route["distance"], route["duration"]) for route in reply.get("routes", ())]
            metres = float(routes[0][0]) if routes else 0.0
        text = repr([reply["code"], reply.get("data_version"), routes])
        return Fingerprint(metres, text) if metres > 0 else None

    def ping(self) -> None:
        """Raise a RoadError unless the server answers soon. A refusal is an answer."""
        hurried = self._replace(timeouts=Timeouts(limit=PING_SECONDS / OPTIONAL_SHARE))
        hurried._ask("route", as_places(np.zeros((2, 2))), "overview=false", is_optional=True)

    def _ask(
        self, service: str, places: Places, query: str, *, is_optional: bool = False
    ) -> dict[str, Any]:
        """Return the server's reply. A refusal is an error, unless the reply is optional."""
        points = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in as_points(places).tolist())
        profile = re.sub("[^A-Za-z0-9]", "", self.profile) or "car"
        path = f"/{service}/v1/{profile}/{points}?{query}&generate_hints=false"
        reply = get_json(self.address, path, self.timeouts, is_optional=is_optional)
        if not is_optional and reply["code"] != "Ok":
            kind = TooBigError if reply["code"] == "TooBig" else RoadError
            said = f"{reply['code']!r:.40}: {reply.get('message', '')!r:.200}"
            raise kind(f"the road server {self.address} refused a {service} with {said}")
        return reply

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError, OverflowError, AttributeError) as error:
            why = f"{error} is missing" if isinstance(error, KeyError) else f"{error!s:.100}"
            raise RoadError(
                f"the road server {self.address} sent a {what} that makes no sense: {why}"
            ) from None


def joined(lines: Sequence[Floats]) -> Floats:
    """Return one line, from pieces of which each begins where the one before ends."""
    onward = [after[int((after[0] == before[-1]).all()) :] for before, after in pairwise(lines)]
    return np.concatenate([lines[0], *onward])
