"""The servers that a user has named, each for a profile."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gpu_ialns.model import Floats, InputError, limits
from gpu_ialns.model.errors import RoadError
from gpu_ialns.model.travel import great_circle
from gpu_ialns.model.wording import first_few
from gpu_ialns.roads import gate, timeouts
from gpu_ialns.roads.cache import Cache
from gpu_ialns.roads.osrm import Server, as_places, joined
from gpu_ialns.roads.replies import ELSEWHERE_KM, FAR_KM, all_zero_across
from gpu_ialns.roads.requests import checked_address
from gpu_ialns.roads.tables import BlockProgress, Table

DEFAULT_PROFILE = "car"
# The default server answers for these, but for no other: a bike would get a car's times.
_DEFAULT_NAMES = (DEFAULT_PROFILE, "", "driving", "driving-car")

WAYPOINTS = 200  # in one route request, unless the server refuses so many
_CAUSES = "Are longitude and latitude the right way round, and does its map reach there?"


class RoadTravel(NamedTuple):
    """The travel between places, as [from, to], with inf where there is no road."""

    metres: Floats
    seconds: Floats
    warnings: list[str]


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Roads:
    addresses: Mapping[str, str]
    progress: BlockProgress = _ignore

    @staticmethod
    def of(given: "str | Mapping[str, str] | Roads") -> "Roads":
        if isinstance(given, Roads):
            return given
        named = given if isinstance(given, Mapping) else {DEFAULT_PROFILE: given}
        return Roads({name or DEFAULT_PROFILE: checked_address(url) for name, url in named.items()})

    def name_of(self, profile: str) -> str | None:
        """Return the name under which a profile has a server, or None."""
        names = [profile, DEFAULT_PROFILE] if profile in _DEFAULT_NAMES else [profile]
        return next((name for name in names if name in self.addresses), None)

    def travel(
        self,
        profile: str,
        points: Floats,
        names: Sequence[str],
        notes: Callable[[str], None] = _ignore,
        elsewhere_km: float = ELSEWHERE_KM,
    ) -> RoadTravel:
        """Return the travel between all points. One over `elsewhere_km` from a road is refused."""
        server = self.server(profile)
        places, rows = np.unique(as_places(points), return_inverse=True)
        limits.require(matrix=len(points))
        table, by = Table(places), "" if server.profile == DEFAULT_PROFILE else f" for {profile!r}"
        with Cache(server, notes) as cache:
            table.fill(server, cache, self.progress)
            if elsewhere := _moved_over(elsewhere_km, names, table.moved[rows]):
                cache.forget(places[table.moved > elsewhere_km])  # The map may grow.
                raise RoadError(f"the road server has no road{by} near {elsewhere}. {_CAUSES}")
        if span := max(all_zero_across(matrix, points) for matrix in table.travel):
            raise RoadError(
                f"the road server {server.address} gives 0 for every leg{by}, though places "
                f"are {span:,.1f} km apart. {_CAUSES}"
            )
        if server.timeouts.left < -timeouts.GRACE_SECONDS:
            notes("The roads took longer than the time limit. They are kept for the next run.")
        metres, seconds = table.travel[:, rows[:, None], rows]
        far = _moved_over(FAR_KM, names, table.moved[rows])
        warnings = [f"The nearest road{by} is far from {far}."] if far else []
        return RoadTravel(metres, seconds, warnings + _cut_off(names, seconds, by))

    def forget_if_outdated(self, profile: str) -> None:
        """Make sure that no line comes from an old map. Tables see to that themselves."""
        server = self.server(profile)
        gate.before_asking(server.address)  # Better now than for the lines, after a search.
        with Cache(server, _ignore) as cache:
            cache.forget_if_outdated()

    def line(self, profile: str, points: Floats) -> Floats:
        """Return longitudes and latitudes along the streets, through these points."""
        places = as_places(points if len(points) > 1 else points[[0, 0]])
        firsts = range(0, len(places) - 1, WAYPOINTS - 1)
        with Cache(self.server(profile), _ignore) as cache:
            return joined([cache.line(places[at : at + WAYPOINTS]) for at in firsts])

    def streets(self, profile: str) -> Callable[[Floats], Floats]:
        """Return `line` for one profile, in a form that a problem can keep and pickle."""
        return partial(Roads(self.addresses).line, self.server(profile).profile)

    def server(self, profile: str) -> Server:
        if (name := self.name_of(profile)) is None:
            flag = "URL" if profile in _DEFAULT_NAMES else f"{profile}=URL"
            shown = profile or DEFAULT_PROFILE
            raise InputError(f"the profile {shown!r} has no road server; add --roads {flag}")
        return Server(self.addresses[name], name, timeouts.current())


def straight_travel(points: Floats, kmh: float) -> RoadTravel:
    metres = np.empty((len(points), len(points)))
    for row, point in enumerate(points):  # All at once would take several times the memory.
        metres[row] = 1000 * great_circle(point, points)
    return RoadTravel(metres, metres * (3.6 / kmh), [])


def _moved_over(kilometres: float, names: Sequence[str], moved: Floats) -> str:
    rows = np.flatnonzero(moved > kilometres).tolist()
    return first_few([f"{names[row]} ({moved[row]:,.1f} km)" for row in rows])


def _cut_off(names: Sequence[str], seconds: Floats, by: str) -> list[str]:
    lacking = np.isinf(seconds)
    is_cut_off = 2 * np.maximum(lacking.sum(axis=0), lacking.sum(axis=1)) >= len(names)
    found = first_few([names[row] for row in np.flatnonzero(is_cut_off).tolist()])
    return [f"No road{by} joins {found} to most other places."] if found else []
