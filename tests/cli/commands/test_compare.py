from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.cli.running import run
from tests.report.examples import MARKUP

FILES = {
    "orders.csv": "id,name,x,y,delivery,due\ndepot,,0,0,,\n"
    '1,"{}",30,0,1,\n2,Inn,30,40,1,12:00\n3,=Mill,-20,0,1,'.format(MARKUP.replace('"', '""')),
    "fleet.csv": "count,capacity,fixed cost,unit cost,hourly cost\n3,2,45,0.5,15",
    "mine.csv": "Route,Seq,Order No\nNorth,3,3\nNorth,1,1\nNorth,2,2",
    "ours.sol": "Route #1: 3\nRoute #2: 1 2\n",
}
WORDS = "compare", "orders.csv", "--fleet=fleet.csv", "--speed=60"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_the_planners_routes_against_ours():
    # The first drives 30 + 40 + 64.03 + 20, and the second 40 + 120, each at 0.5 + 0.25 a minute.
    outcome = run(*WORDS, "mine.csv", "ours.sol")
    lines = [" ".join(line.split()) for line in outcome.out.splitlines()]
    assert outcome.code == 1
    assert lines[3:13] == [
        "Orders served 3 3 0",
        "Violations 1 0 -1",
        "Vehicles 1 2 +1",
        "Distance 154.03 160.00 +5.97",
        "Hours 2.57 2.67 +0.10",
        "Cost 160.52 210.00 +49.48",
        "Fixed 45.00 90.00 +45.00",
        "Distance 77.01 80.00 +2.99",
        "Time 38.51 40.00 +1.49",
        "Lateness 0.00 0.00 0.00",
    ]
    assert "The first plan breaks the rules 1 time: load 1." in lines
    assert lines[-1] == "3 · =Mill: North -> Vehicle 1"


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_plan_in_another_format_is_the_same_plan(suffix):
    run("report", *WORDS[1:], "ours.sol", f"-ocopy{suffix}")
    outcome = run(*WORDS, "ours.sol", f"copy{suffix}", "--json", "--strict")
    assert (outcome.code, outcome.json["notes"]) == (0, ["Both plans cost the same."])
    assert not any(figure["difference"] for figure in outcome.json["figures"].values())


def test_json_and_files():
    Path("short.sol").write_text("Route #1: 3 2\n")
    found = run(*WORDS, "ours.sol", "short.sol", "--json", "-oboth.html", "-oboth.xlsx").json
    assert found["dropped"] == [{"id": "1", "before": 2, "after": None, "name": MARKUP}]
    assert (found["first"]["feasible"], found["second"]["feasible"]) == (True, False)
    page, book = Path("both.html").read_text(), load_workbook("both.xlsx")
    assert "&lt;img" in page
    assert "<img" not in page
    assert found["notes"][0] in page
    assert book.sheetnames == ["Figures", "Only in the first", "Moved"]
    assert {("Vehicles", 2, 1, -1), (found["notes"][0], None, None, None)} <= {*book.active.values}


@pytest.mark.parametrize(
    ("output", "words"), [("mine.csv", "would overwrite"), ("both.png", ".html or .xlsx")]
)
def test_bad_outputs(output, words):
    outcome = run(*WORDS, "mine.csv", "ours.sol", "-o", output)
    assert (outcome.code, words in outcome.err) == (2, True)


@pytest.mark.slow
def test_before_and_after_a_replan():
    run("report", *WORDS[1:], "ours.sol", "-obefore.json")
    Path("orders.csv").write_text(FILES["orders.csv"] + "\n4,Cafe,0,9,1,")
    quick = "--iterations=5", "--chains=1", "--now=8:10", "-oafter.json", "--json"
    new = run("replan", *WORDS[1:], "before.json", *quick).json
    found = run(*WORDS, "before.json", "after.json", "--json").json
    assert (found["figures"]["cost"]["second"], found["moved"]) == (new["cost"], [])
    assert [change["id"] for change in found["added"]] == ["4"]
