"""A plan as one HTML page that needs no network and no other file."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from gpu_ialns.model.plan import Plan
from gpu_ialns.model.problem import Problem
from gpu_ialns.model.result import OperatorStats, Progress
from gpu_ialns.report.page_data import page_data

STYLES = ("page.css", "charts.css", "print.css")
SCRIPTS = ("elements.js", "summary.js", "map.js", "day.js", "sheet.js", "search.js", "main.js")


def render(
    problem: Problem,
    plan: Plan,
    history: Sequence[Progress] = (),
    operators: Sequence[OperatorStats] = (),
) -> str:
    data = json.dumps(
        page_data(problem, plan, history, operators), separators=(",", ":"), allow_nan=False
    )
    script = _assets(*SCRIPTS)
    return Template(_assets("page.html")).substitute(
        title=escape(problem.name or "Route plan"),
        style=_assets(*STYLES),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        # With no "<" left, no name can close the script element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


def _assets(*names: str) -> str:
    folder = files("gpu_ialns.report") / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
