"""The time-dependent instances of Dabia et al., as JSON. The cost is the sum of the durations.

Each arc is in a cluster, which has a speed for each zone of the day. The depot is there twice, and
the arcs into its second copy become those into the one depot.
"""

import numpy as np

from gpu_ialns.formats import json_file
from gpu_ialns.formats.json_file import Record
from gpu_ialns.formats.source import Source, quoted
from gpu_ialns.model import Floats, Period, Problem, VehicleType

_SIGNS = {"speed_zones", "cluster_speeds"}
_KEYS = {
    **{"distances": "distances", "delivery": "demands", "service": "service_times"},
    **dict.fromkeys(("ready", "due"), "time_windows"),
    **{"count": "vehicle_count", "capacity": "capacity"},
}


def recognises(document: Record) -> bool:
    return "format" not in document and not _SIGNS.isdisjoint(document)


def parse(document: Record, source: Source) -> Problem:
    file = _File(document, source)
    size, zones = file.length("distances"), file.length("speed_zones")
    source.require(None, "distances", matrix=size)
    source.require(None, "speed_zones", periods=zones)
    start, end = file.index("start_depot", size), file.index("end_depot", size)
    origins = np.array([row for row in range(size) if row != end or row == start])
    arcs = np.ix_(origins, np.where(origins == start, end, origins))

    distances = file.numbers("distances", size, size)
    if isinstance(graph := document.get("digraph"), Record):
        distances[_File(graph, source).numbers("arcs", size, size) == 0] = np.inf
    speeds = file.numbers("cluster_speeds", file.length("cluster_speeds"), zones)
    clusters = np.where(distances < np.inf, file.numbers("clusters", size, size), 0)[arcs]
    if not (speeds > 0).all():
        source.refuse(None, "cluster_speeds", "must all be above 0")
    if not np.isin(clusters, range(len(speeds))).all():
        source.refuse(None, "clusters", f"must be whole numbers from 0 to {len(speeds) - 1}")
    spans, arc_speeds = file.numbers("speed_zones", zones, 2), speeds.T[:, clusters.astype(int)]
    periods = [
        Period(begin, finish, durations=distances[arcs] / speed)
        for (begin, finish), speed in zip(spans.tolist(), arc_speeds, strict=True)
    ]

    windows, (opens, closes) = file.numbers("time_windows", size, 2), file.numbers("horizon", 2)
    windows[start] = max(windows[start, 0], opens), min(windows[end, 1], closes)
    _require_cover(source, spans, windows[start])
    for argument, key in _KEYS.items():
        source.locate(argument, key, ())
    for zone in range(zones):
        source.locate(f"periods[{zone}]", f"speed_zones[{zone}]", ())
    count, capacity = file.index("vehicle_count", 2**31), float(file.numbers("capacity"))
    name = document.get("instance_name")
    return source.problem(
        name=name if json_file.is_text(name) else "",
        ids=origins.tolist(),
        depot=origins.tolist().index(start),
        distances=distances[arcs],
        delivery=file.numbers("demands", size)[origins],
        service=file.numbers("service_times", size)[origins],
        ready=windows[origins, 0],
        due=windows[origins, 1],
        fleet=[VehicleType(count=count, capacity=capacity, unit_cost=0, duration_cost=1)],
        periods=periods,
    )


def _require_cover(source: Source, spans: Floats, day: Floats) -> None:
    """Refuse zones that leave some of the day without a speed."""
    begins, ends = spans.T
    if begins[0] > day[0] or ends[-1] < day[1] or (begins[1:] > ends[:-1]).any():
        source.refuse(None, "speed_zones", "must cover the whole horizon, in order")


class _File:
    def __init__(self, record: Record, source: Source) -> None:
        self.record, self.source = record, source

    def length(self, key: str) -> int:
        if not isinstance(items := self.record.get(key), list) or not items:
            self.source.refuse(None, key, "must be a list with at least one entry")
        return len(items)

    def index(self, key: str, size: int) -> int:
        if not json_file.is_whole(value := self.record.get(key)) or not 0 <= value < size:
            wanted = f"a whole number from 0 to {size - 1}"
            self.source.refuse(None, key, f"must be {wanted}, not {quoted(value)}")
        return value

    def numbers(self, key: str, *shape: int) -> Floats:
        cells = np.array(self.record.get(key), object)
        if cells.shape != shape or not all(map(json_file.is_number, cells.ravel())):
            wanted = f"{' by '.join(map(str, shape))} numbers" if shape else "a number"
            self.source.refuse(None, key, f"must be {wanted}")
        return cells.astype(float)
