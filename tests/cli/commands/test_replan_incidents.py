import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.cli.running import run
from tests.paths import SAMPLES

DAY = ["--fleet", "vans.csv", "--speed", 60]
QUICK = ["--iterations", 50, "--chains", 2, "--threads", 1]
# Dave leaves at 08:00, and is at a at 08:10, at b at 08:25 and at c at 08:40.
ORDERS = """id,name,phone,x,y,delivery,ready,due,service
depot,,,0,0,,8:00,12:00,
a,Anchor,01632 960001,10,0,3,8:00,8:10,5
b,<Bell>,01632 960002,20,0,4,8:00,8:30,5
c,Crown,01632 960003,30,0,2,8:00,11:00,5
"""


def replan(now, *flags, plan="plan.json"):
    return run("replan", "orders.csv", plan, "--now", now, *DAY, *QUICK, *flags)


@pytest.fixture(autouse=True)
def morning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    Path("vans.csv").write_text("name,driver,capacity,count\nVan A,Dave,10,1\nVan B,Sue,10,1\n")
    Path("plan.json").write_text('{"routes": [{"customers": ["a", "b", "c"]}]}')


@pytest.mark.slow
def test_every_output_says_whom_to_phone():
    outputs = [f"--output=late.{suffix}" for suffix in ("json", "xlsx", "html")]
    outcome = replan("8:12", "--late", "dave=20", *outputs, "--driver-pages=.")

    assert outcome.code == 1
    assert "3 of 3 customers served, 1 violation (1 excused by a delay)" in outcome.out
    assert outcome.out.endswith(
        "  08:12: vehicle 1 (Van A, Dave) is 20 min late.\n\nTo phone: 1\n"
        "  b · <Bell> · 01632 960002: 08:45, 15 min late; promised 08:00 – 08:30\n"
    )
    assert "to have served 1 stop, up to a, and to leave a at 08:35" in outcome.err
    plan = json.loads(Path("late.json").read_text())
    assert (plan["version"], plan["feasible"], plan["violations"][0]["excused"]) == (2, False, True)
    assert plan["changes"]["calls"] == [
        {"id": "b", "name": "<Bell>", "phone": "01632 960002", "windows": [[480, 510]]}
        | {"time": 525, "lateness": 15, "since": 492}
    ]
    _, row = load_workbook("late.xlsx")["To phone"].values
    assert row[:5] == ("b", "<Bell>", "01632 960002", "08:00 – 08:30", "08:45, 15 min late")
    assert "08:45, 15 min late" in Path("late.html").read_text()
    page = Path("vehicle-1.html").read_text()
    assert "You are 20 min late" in page
    assert "15 min late" in page

    checked = run("check", "orders.csv", "late.json", *DAY)
    assert (checked.code, "excused by the delay reported at 08:12" in checked.out) == (1, True)
    assert "(known since 08:12)" in replan("8:13", plan="late.json").out


def test_both_drivers_are_told_of_a_collection():
    flags = "--at", "Van A=b@8:20", "--broken", "1=collect", "--driver-pages=."
    outcome = replan("8:20", *flags)

    assert "has broken down near b. Collected from it: c. Not delivered: b." in outcome.out
    assert "b · <Bell> · 01632 960002: not coming" in outcome.out
    dave, sue = (Path(f"vehicle-{number}.html").read_text() for number in (1, 2))
    assert "Hand c to vehicle 2 (Van B, Sue), at 08:40." in dave
    assert "Finish at" not in dave
    assert "1. Broken-down vehicle 1 (Van A, Dave)" in sue
    assert "Near &lt;Bell&gt;" in sue


def test_a_plan_with_no_report_stays_at_version_1():
    assert replan("8:12", "--json").json["version"] == 1


def test_the_first_plan_of_version_2_is_still_read():
    outcome = replan("8:45", "--json", plan=SAMPLES / "replanned-v2.json")

    assert [route["customers"] for route in outcome.json["routes"]] == [["a"], ["c (collect)", "c"]]
    assert [call["id"] for call in outcome.json["changes"]["calls"]] == ["b"]


@pytest.mark.parametrize(
    ("key", "entry", "value"),
    [
        ("delays", "vehicle", 0),
        ("breakdowns", "collect", ["z"]),
        ("breakdowns", "goods", {"c": []}),
    ],
)
def test_a_damaged_report_is_refused(key, entry, value):
    plan = json.loads((SAMPLES / "replanned-v2.json").read_text())
    plan["underway"][key][0][entry] = value
    Path("plan.json").write_text(json.dumps(plan))

    outcome = run("check", "orders.csv", "plan.json", *DAY)

    assert (outcome.code, "is missing or wrong" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--late", "Dave"], "--late: 'Dave' is not of the form Dave=30"),
        (["--late", "Dave=soon"], "--late Dave=soon: "),
        (["--late=Dave=5", "--late=Dave=6"], "--late: 'Dave' is named twice"),
        (["--at", "Dave=b@noonish"], "is not a clock time"),
        (["--broken", "Bob"], "'Bob' is no vehicle's name, driver or number"),
    ],
)
def test_a_bad_flag_is_refused(flags, message):
    outcome = replan("8:12", *flags)

    assert (outcome.code, message in outcome.err) == (2, True)
