"""The JD Logistics format (.vrpsdptw) of Liu, Tang and Yao 2021."""

import io
from contextlib import suppress

import numpy as np

from gpu_ialns.formats.problems.keywords import Keywords
from gpu_ialns.formats.source import numeral, quoted
from gpu_ialns.model import VEHICLE_FIELDS, Floats, Problem
from gpu_ialns.model.limits import MAX_MATRIX_PLACES, MAX_VEHICLES

MAX_WRITTEN_PLACES = 3001  # at full precision, about as many as the size limit lets us read back

_ARCS = "DISTANCETIME_SECTION"
_FLEET = {field.keywords[1]: field for field in VEHICLE_FIELDS.values() if field.keywords[1:]}
_KNOWN = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", *_FLEET),
    *("EDGE_WEIGHT_TYPE", "NODE_SECTION", _ARCS, "DEPOT_SECTION"),
)
_COLUMNS = ("delivery", "pickup", "ready", "due", "service")


def recognises(file: Keywords) -> bool:
    return "NODE_SECTION" in file or _ARCS in file


def parse(file: Keywords) -> Problem:
    source = file.source
    file.refuse_all_but(_KNOWN)
    for name, expected in (("TYPE", "VRPSDPTW"), ("EDGE_WEIGHT_TYPE", "EXPLICIT")):
        if name in file and file.text(name).upper() != expected:
            message = f"{quoted(file.text(name))} is not supported with a NODE_SECTION"
            source.refuse(file[name].line, name, f"{message}; only {expected} is")
    lines = file.rows("NODE_SECTION", file.whole("DIMENSION", MAX_MATRIX_PLACES))
    columns = source.columns(lines, {name: name for name in ("id", *_COLUMNS)}, ",")
    ids = source.identifiers(lines, "id", columns.pop("id"))
    for row in np.setdiff1d(np.arange(len(ids)), np.unique(ids, return_index=True)[1]):
        source.refuse(lines[row].number, "id", f"{ids[row]} is repeated")
    distances, durations = _travel(file, ids)
    return source.problem(
        name=file.text("NAME"),
        ids=ids,
        depot=_depot(file, ids),
        distances=distances,
        durations=durations,
        vehicles=file.whole("VEHICLES", MAX_VEHICLES) if "VEHICLES" in file else None,
        **{f.name: file.number(keyword, f.name, f.default) for keyword, f in _FLEET.items()},
        **columns,
    )


def _depot(file: Keywords, ids: list[int]) -> int:
    section = file["DEPOT_SECTION"]
    words = [word for line in section.lines() for word in line.text.split() if word != "-1"]
    known = [str(node) for node in ids]
    if len(words) != 1 or words[0] not in known:
        file.source.refuse(section.line, section.name, "must hold the id of one node")
    return known.index(words[0])


def _travel(file: Keywords, ids: list[int]) -> Floats:
    """Return the matrices of distances and of durations."""
    size, arcs = len(ids), _arcs(file)
    order = np.argsort(ids)
    ends = order[np.searchsorted(ids, arcs[:, :2], sorter=order).clip(max=size - 1)]
    repeated = np.ones(len(arcs), bool)
    repeated[np.unique(ends[:, 0] * size + ends[:, 1], return_index=True)[1]] = False
    strange = (np.array(ids)[ends] != arcs[:, :2]).any(axis=1)
    faults = {
        "names a node that is not in NODE_SECTION": strange,
        "repeats an earlier pair of nodes": repeated & ~strange.any(),
        "has a negative distance or time": (arcs[:, 2:] < 0).any(axis=1),
    }
    for message, wrong in faults.items():
        if wrong.any():
            for line, is_wrong in zip(file[_ARCS].lines(), wrong, strict=True):
                if is_wrong:
                    file.source.fault(line.number, _ARCS, message)

    onward = np.unique(ends[ends[:, 0] != ends[:, 1]] @ [size, 1])
    if absent := size * (size - 1) - len(onward):
        origin = int((np.bincount(onward // size, minlength=size) < size - 1).argmax())
        to = np.setdiff1d(np.arange(size), [origin, *onward[onward // size == origin] % size])[0]
        message = f"lacks {absent:,} pairs, such as {ids[origin]},{ids[to]}"
        file.source.refuse(file[_ARCS].line, _ARCS, f"{message}; is the file cut short?")
    travel = np.zeros((2, size, size))
    travel[:, ends[:, 0], ends[:, 1]] = arcs[:, 2:].T.clip(min=0)
    return travel


def _arcs(file: Keywords) -> Floats:
    """Return a row for each arc: from, to, distance and time."""
    section = file[_ARCS]
    if next(section.lines(), None):
        # There may be a million rows: go line by line only to find what NumPy could not read.
        with suppress(ValueError):
            arcs = np.loadtxt(io.StringIO(section.text.strip()), delimiter=",", ndmin=2)
            if arcs.shape[1] == 4 and not np.isnan(arcs).any():
                return arcs
    arcs = file.source.table(list(section.lines()), ["from", "to", "distance", "time"], ",")
    file.source.raise_faults()
    return arcs


def render(problem: Problem) -> str:
    (kind,) = problem.fleet
    rows, ids = np.arange(len(problem.ids)), problem.ids
    lines = [
        f"NAME : {' '.join(problem.name.split())}",
        "TYPE : VRPSDPTW",
        f"DIMENSION : {len(rows)}",
        f"VEHICLES : {kind.count or max(len(problem.customers), 1)}",
        *(f"{key} : {numeral(np.max(getattr(kind, f.name)))}" for key, f in _FLEET.items()),
        "EDGE_WEIGHT_TYPE : EXPLICIT",
        "NODE_SECTION",
    ]
    table = np.column_stack([getattr(problem, column) for column in _COLUMNS])
    lines += [",".join([str(ids[row]), *map(numeral, table[row])]) for row in rows]
    lines.append(_ARCS)
    for row in rows:
        arcs = zip(ids, problem.distance(row, rows), problem.duration(row, rows), strict=True)
        lines += [
            f"{ids[row]},{to},{numeral(distance)},{numeral(duration)}"
            for to, distance, duration in arcs
            if to != ids[row]
        ]
    return "\n".join([*lines, "DEPOT_SECTION", str(ids[problem.depots[0]]), ""])
