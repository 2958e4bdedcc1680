"""The form as the page sends it, read without a server."""

import json
from base64 import b64encode
from pathlib import Path

from gpu_ialns.server.board import sheets
from gpu_ialns.server.calls import load_json
from gpu_ialns.server.settings import Work
from tests.paths import SAMPLES

PAGES = SAMPLES / "pages"


def file(content, name="orders.csv"):
    if isinstance(content, Path):
        return {"name": content.name, "data": b64encode(content.read_bytes()).decode()}
    return {"name": name, "data": b64encode(content.encode()).decode()}


def body(orders, fleet=None, **more):
    form = {"orders": file(orders), "fleet": fleet and file(fleet, "vans.csv"), **more}
    return json.dumps({"form": form}).encode()


def described(orders, work=None, **form):
    return json.loads(json.dumps(sheets.describe(work or Work(), body(orders, **form), None)))


def form_of(orders, **form):
    request, source = load_json(body(orders, **form))
    return sheets.read_form(request["form"], source)


def planned(orders, work=None, **form):
    return sheets.problem_of(work or Work(), form_of(orders, **form), lambda _: False)


def correction(sheet, fields):
    """Return what the page keeps once these columns, by their names, have been corrected."""
    return {
        "headings": sheet["headings"],
        "fields": [fields.get(column["name"]) for column in sheet["columns"]],
    }


def fields_of(sheet):
    return {column["name"]: column["field"] for column in sheet["columns"] if column["field"]}


def texts(messages):
    return " ".join(message["text"] for message in messages)
