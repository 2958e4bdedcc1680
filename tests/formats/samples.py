"""Small problem files, and a way to compare what is read from them."""

from dataclasses import asdict

import numpy as np

from gpu_ialns.model.vehicles import shift_of
from tests.paths import SAMPLES

BENCHMARKS = [
    "wang-chen.txt",
    "solomon.txt",
    "lkh.vrpspdtw",
    "matrix.vrp",
    "fleet.vrp",
    "jd.vrpsdptw",
]
PROBLEMS = [*BENCHMARKS, "problem-v1.json", "problem-v2.json", "problem-v3.json"]


def text_of(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def edited(folder, name, *replacements):
    """A copy of a sample, with each (old, new) replaced."""
    text = text_of(name)
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def meaning(problem):
    """All that decides which plans a problem has, what they cost and how they are shown."""
    rows = np.arange(len(problem.ids))
    columns = ("delivery", "pickup", "ready", "due", "capacities")
    return {
        **{name: getattr(problem, name).tolist() for name in columns},
        **{name: getattr(problem, name) for name in ("ids", "depots", "clock", "day", "details")},
        "service": problem.service[problem.customers].tolist(),
        "penalty": problem.penalty[problem.customers].tolist(),
        "allowed": None if problem.allowed is None else problem.allowed.tolist(),
        "distances": problem.distance(rows[:, None], rows).tolist(),
        "durations": problem.duration(rows[:, None], rows).tolist(),
        "fleet": [
            asdict(kind) | shift_of(problem, kind)._asdict() | {"capacity": None}
            for kind in problem.fleet
        ],
    }
