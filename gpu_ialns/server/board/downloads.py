"""The files that the board hands out."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from gpu_ialns.formats.plans.writing import MAP_SUFFIXES, PlanWithHistory, write, write_driver_pages
from gpu_ialns.model import InputError
from gpu_ialns.roads import timeouts
from gpu_ialns.server.board import sheets
from gpu_ialns.server.board.asked import Asked

ROAD_SECONDS = 20.0
_PLANS = [f"plan{suffix}" for suffix in (".html", ".xlsx", ".csv", ".json", ".png", ".geojson")]


def files_of(asked: Asked) -> list[str]:
    """Return the names of the files that this day has."""
    has_map = asked.problem.coordinates is not None
    plans = (name for name in _PLANS if has_map or not name.endswith(MAP_SUFFIXES))
    return ["drivers.zip", *plans, *["orders.xlsx"] * sheets.is_sheet(asked.work, asked.form)]


def download(asked: Asked) -> bytes:
    with timeouts.within(ROAD_SECONDS):
        return _content(asked)


def _content(asked: Asked) -> bytes:
    if (name := asked.values.get("file")) not in files_of(asked):
        raise InputError(f"this day has no file {name!r:.40}")
    if name == "orders.xlsx":
        return sheets.saved_orders(asked.work, asked.form)
    problem, stored = asked.problem, asked.stored
    found = PlanWithHistory(stored.judged(problem), stored.history, stored.operators)
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        if name == "drivers.zip":
            write_driver_pages(pages := path.with_suffix(""), problem, found)
            shutil.make_archive(str(pages), "zip", pages)
        else:
            write(path, problem, found)
        return path.read_bytes()
