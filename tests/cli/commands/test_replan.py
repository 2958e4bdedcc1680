import json
from pathlib import Path

import pytest

from tests.cli.running import run
from tests.paths import SAMPLES

FLEET = ["--capacity", 10, "--vehicles", 2, "--speed", 60]
QUICK = ["--iterations", 100, "--chains", 2, "--threads", 1]
# The one good route leaves at 08:00, and is at a at 08:10, at b at 08:25 and at c at 08:40.
ROWS = {
    "depot": "0,0,,,8:00,12:00,",
    "a": "10,0,3,,8:00,8:10,5",
    "b": "20,0,4,,8:00,8:30,5",
    "c": "30,0,2,,8:00,11:00,5",
    "p": "25,0,,1,8:00,11:00,5",
    "d": "5,0,1,,8:00,11:00,5",
}


def orders(*names):
    path = Path("".join(names) + ".csv")
    lines = [f"{name},{ROWS[name]}\n" for name in ("depot", *names)]
    path.write_text("id,x,y,delivery,pickup,ready,due,service\n" + "".join(lines))
    return path


def replan(file, plan, now, *flags):
    return run("replan", file, plan, "--now", now, *FLEET, *QUICK, *flags)


@pytest.fixture(autouse=True)
def morning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.sol").write_text("Route #1: 1 2 3\n")
    outputs = [f"--output=plan.{extension}" for extension in ("json", "csv", "xlsx")]
    assert run("report", orders(*"abc"), "plan.sol", *FLEET, *outputs).code == 0


def test_it_prints_what_changed():
    outcome = replan(orders(*"abpd"), "plan.json", "8:20")
    assert outcome.code == 0
    assert outcome.out.endswith(
        "Changes at 08:20\n  Kept fixed: 2 stops on 1 vehicle\n"
        "  New: 2\n    p: to vehicle 1\n    d: to vehicle 2\n"
        "  Cancelled: 1\n    c: was on vehicle 1\n  Moved: 0\n  Unserved: 0\n"
    )


@pytest.mark.parametrize(("flag", "vehicle"), [("--keep", 1), ("--lock=1", 2)])
def test_a_new_order_joins_a_kept_route_but_not_a_locked_one(flag, vehicle):
    changes = replan(orders(*"abcp"), "plan.json", "8:20", flag, "--json").json["changes"]
    assert (changes["new"], changes["moved"]) == (
        [{"id": "p", "before": None, "after": vehicle}],
        [],
    )


@pytest.mark.slow
def test_a_replanned_plan_can_be_checked_drawn_and_replanned():
    file = orders(*"cd")  # a is served, and b is cancelled while it is being driven to
    first = replan(file, "plan.json", "8:20", "--json", "--output", "next.json").json
    assert first["changes"]["cancelled"] == [{"id": "b", "before": 1, "after": 1}]
    assert [stop["load"] for stop in first["routes"][0]["stops"]] == [6, 6, 4]
    assert first["routes"][1]["departure"] == 8 * 60 + 20

    checked = run("check", file, "next.json", *FLEET, "--json")
    assert (checked.code, checked.json["routes"]) == (0, first["routes"])
    outputs = [f"--output=next.{kind}" for kind in ("html", "csv", "geojson", "sol")]
    assert run("report", file, "next.json", *FLEET, *outputs).code == 0
    assert "1,3,c,08:35" in Path("next.csv").read_text()

    second = replan(orders(*"cdp"), "next.json", "8:30", "--json").json
    assert second["routes"][0]["customers"] == ["a", "b", "c", "p"]
    assert second["routes"][0]["stops"][-1]["load"] == 5


def test_the_first_version_of_a_replanned_plan_is_still_read():
    assert replan(orders(*"cdp"), SAMPLES / "replanned-v1.json", "8:30").code == 0


@pytest.mark.slow
@pytest.mark.parametrize("plan", ["plan.sol", "plan.csv", "plan.xlsx"])
def test_a_plan_without_a_timetable_gets_one_from_its_orders(plan):
    expected = replan(orders(*"abp"), "plan.json", "8:20", "--json").json
    found = replan(orders(*"abp"), plan, "8:20", "--json", "--old-orders", orders(*"abc")).json
    assert (found["routes"], found["changes"]) == (expected["routes"], expected["changes"])
    added = replan(orders(*"abcp"), plan, "8:20", "--json")
    assert [change["id"] for change in added.json["changes"]["new"]] == ["p"]
    assert "as if its orders had not changed" in added.err


def test_without_the_old_orders_a_cancellation_is_refused():
    outcome = replan(orders(*"ab"), "plan.csv", "8:20")
    assert outcome.code == 2
    assert "visits c, which the orders lack" in outcome.err
    assert "--old-orders" in outcome.err


@pytest.mark.slow
@pytest.mark.parametrize("names", ["ab", "abcd"])
def test_the_sheet_of_a_replanned_plan_is_not_misread(names):
    first = replan(orders(*names), "plan.json", "8:20", "--output", "next.csv")
    assert "save it as .json too" in first.err
    second = replan(orders(*names), "next.csv", "8:30")
    assert second.code == 2
    assert "was re-planned at 08:20" in second.err
    assert (
        "Warning: The plan was re-planned" in run("check", orders(*names), "next.csv", *FLEET).err
    )


def test_without_the_old_orders_a_changed_amount_is_refused():
    file = orders(*"abc")
    file.write_text(file.read_text().replace("20,0,4", "20,0,5"))
    assert "has other amounts for b" in replan(file, "plan.csv", "8:20").err


def test_an_order_that_cannot_be_served_exits_1():
    outcome = replan(orders(*"abcd"), "plan.json", "11:30")
    assert outcome.code == 1
    assert "d: its window closed at 11:00" in outcome.out


@pytest.mark.slow
@pytest.mark.parametrize("now", ["soon", "510", ""])
def test_a_bad_time_is_refused(now):
    outcome = replan(orders(*"abc"), "plan.json", now)
    assert (outcome.code, "--now: " in outcome.err) == (2, True)


@pytest.mark.slow
def test_a_damaged_record_is_refused_and_never_a_traceback():
    plan = replan(orders(*"cd"), "plan.json", "8:20", "--json").json
    departed, route = plan["underway"]["departed"][0], plan["routes"][0]
    fields = [
        (plan, "underway"),
        (plan, "changes"),
        (plan["changes"]["new"][0], "id"),
        (route, "load"),
        (departed["cargo"], "b"),
    ]
    fields += [
        (record, key)
        for record in (plan["underway"], departed, route["stops"][0])
        for key in record
    ]
    for record, key in fields:
        sound, record[key] = record[key], [["wrong"]]
        Path("damaged.json").write_text(json.dumps(plan))
        outcome = replan(orders(*"cd"), "damaged.json", "8:30")
        assert (outcome.code, "damaged.json, line 1" in outcome.err) == (2, True), key
        record[key] = sound
