"""A plan as one HTML page that needs no other file, and no network unless it has a street map."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from gpu_ialns.model import OperatorStats, Plan, Problem, Progress
from gpu_ialns.report.page_data import page_data
from gpu_ialns.report.tiles import Tiles

STYLES = ("page.css", "charts.css", "print.css")
MAP_SCRIPTS = ("markers", "tiles", "map")
SCRIPTS = ("elements", "summary", "calls", *MAP_SCRIPTS, "day", "sheet", "find", "search", "main")


def render(
    problem: Problem,
    plan: Plan,
    history: Sequence[Progress] = (),
    operators: Sequence[OperatorStats] = (),
    tiles: Tiles | None = None,
) -> str:
    facts = page_data(problem, plan, history, operators)
    facts["tiles"] = tiles and tiles.on_page(problem)
    data = json.dumps(facts, separators=(",", ":"), allow_nan=False)
    code = script()
    return Template(assets("page.html")).substitute(
        title=escape(problem.name or "Route plan"),
        images=tiles.origin if tiles else "'none'",
        style=assets(*STYLES),
        script=code,
        script_hash=digest(code),
        # With no "<" left, no name can close the script element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


def script() -> str:
    return assets(*(f"{name}.js" for name in SCRIPTS))


def digest(code: str) -> str:
    """Return the hash by which a page's security policy lets this script run."""
    return b64encode(sha256(code.encode()).digest()).decode()


def assets(*names: str, package: str = "gpu_ialns.report") -> str:
    """Return the text of these files in the package's `assets` folder, joined."""
    return "\n".join((files(package) / "assets" / name).read_text("utf-8") for name in names)
