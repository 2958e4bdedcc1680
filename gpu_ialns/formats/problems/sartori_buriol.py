"""Sartori and Buriol's text format: shipments on real maps, with a matrix of minutes."""

import re

import numpy as np

from gpu_ialns.formats.problems import li_lim
from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.source import Source
from gpu_ialns.model import Problem
from gpu_ialns.model.limits import MAX_MATRIX_PLACES

_FIELDS = {
    **{"id": "id", "lat": "lat", "lon": "lon", "delivery": "demand", "ready": "earliest"},
    **{"due": "latest", "service": "service", "from": "pickup", "to": "delivery"},
}
_NODES, _EDGES = "NODES_SECTION", "EDGES_SECTION"
_DESCRIPTIVE = ("NAME", "LOCATION", "COMMENT", "TYPE", "DISTRIBUTION", "DEPOT", "TIME_WINDOW")
_KNOWN = (*_DESCRIPTIVE, "SIZE", "ROUTE_TIME", "CAPACITY", _NODES, _EDGES)
_SIGN = re.compile(r"^\s*SIZE\s*:.*^\s*NODES\s*$", re.MULTILINE | re.DOTALL)


def recognises(head: str) -> bool:
    return "NODES" in head and _SIGN.search(head) is not None


def parse(text: str, source: Source) -> Problem:
    # With these spellings it has the layout of VRPLIB's keywords and sections.
    text = re.sub(r"(?m)^([^\S\n]*(?:NODES|EDGES))\b", r"\1_SECTION", text)
    file = Keywords(re.sub(r"(?m)^([^\S\n]*(?:ROUTE|TIME))-", r"\1_", text), source)
    file.refuse_all_but(_KNOWN)
    size = file.whole("SIZE", MAX_MATRIX_PLACES)
    nodes, edges = file.rows(_NODES, size), file.rows(_EDGES, size)
    columns = source.columns(nodes, _FIELDS)
    ids = source.identifiers(nodes, "id", columns["id"])
    minutes = source.table(edges, [f"EDGES to {name}" for name in ids])
    for argument in ("distances", "durations"):
        source.locate(argument, "EDGES", [edge.number for edge in edges])
    if not file.has_end_mark:
        file.refuse_missing("EOF")
    source.raise_faults()
    due = columns["due"].copy()
    due[0] = min(due[0], file.number("ROUTE_TIME", "route time", np.inf))
    return source.problem(
        name=file.text("NAME"),
        ids=ids,
        coordinates=np.column_stack([columns["lon"], columns["lat"]]),
        geographic=True,
        durations=minutes,
        distances=minutes,
        capacity=file.number("CAPACITY", "capacity", np.inf),
        ready=columns["ready"],
        due=due,
        service=columns["service"],
        **li_lim.paired(source, ids, columns["delivery"], columns["from"], columns["to"]),
    )
