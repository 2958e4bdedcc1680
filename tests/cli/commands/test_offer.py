import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.running import COMMAND, run

ORDERS = """id,x,y,delivery,ready,due
depot,0,0,,08:00,17:00
a,10,0,4,08:00,08:15
b,20,0,4,09:00,10:00
c,-10,0,4,08:00,12:00
"""
FLAGS = "--capacity", 10, "--speed", 60
DAY = "orders.csv", "plan.json", *FLAGS
NEW = '{"id": "new", "x": 15, "y": 0, "delivery": 2}'


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    Path("plan.json").write_text(json.dumps({"routes": [{"customers": ["a", "b"]}]}))


def test_a_line_for_each_slot():
    outcome = run("offer", *DAY, NEW, "--slot", "7-8", "--slot", "8:00-9:00", "--slot", "2-4pm")
    assert outcome.code == 0
    assert outcome.out.splitlines() == [
        "07:00-08:00  does not fit: cannot be there in time (vehicles 1, 2)",
        "08:00-09:00  costs 0 more: at 08:20 on Vehicle 1, after a",
        "14:00-16:00  costs 0 more: at 14:00 on Vehicle 1, after b",
    ]


def test_json_for_a_row_that_needs_an_idle_vehicle():
    (entry,) = run("offer", *DAY, "c", "--slot", "9-11", "--json").json["offers"]
    assert entry == {
        **{"slot": [540, 660], "fits": True, "extra_cost": 20, "missed": [], "reason": ""},
        **{"vehicle": 2, "vehicle_name": "", "driver": "", "customers": ["c"]},
        **{"position": 0, "start": 540},
    }


@pytest.mark.parametrize("orders", ["booked-orders.json", "booked-orders.csv"])
def test_what_is_saved_passes_check_and_takes_the_next_order(orders):
    slots = "--slot", "7-8", "--slot", "10-11"
    assert run("offer", *DAY, NEW, *slots, "-o", "booked.json", "--save-orders", orders).code == 0
    again = "offer", orders, "booked.json", *FLAGS, "c", "-o", "booked.json"
    assert run(*again).code == 0
    checked = run("check", orders, "booked.json", *FLAGS, "--json")
    assert checked.code == 0
    assert [route["customers"] for route in checked.json["routes"]] == [["a", "b", "new"], ["c"]]
    assert checked.json["routes"][0]["stops"][2]["start"] == 600


@pytest.mark.slow
def test_an_accepted_order_holds_through_a_replanned_day():
    search = "--iterations", 20, "--chains", 1, "-o", "plan.json"
    assert run("replan", *DAY, "--now", "8:30", *search).code == 0
    pickup = NEW.replace("delivery", "pickup")
    saving = "-o", "plan.json", "--save-orders", "now.json", "--driver-pages", "pages"
    assert run("offer", *DAY, pickup, "--slot", "9-10", *saving).code == 0
    checked = run("check", "now.json", "plan.json", "--json").json
    assert checked["feasible"]
    assert [change["id"] for change in checked["changes"]["new"]] == ["c", "new"]
    assert run("replan", "now.json", "plan.json", "--now", "8:45", *search).code == 0


def test_nothing_is_saved_if_no_slot_fits():
    outcome = run("offer", *DAY, "c", "--slot", "7-8", "-o", "booked.json")
    assert (outcome.code, Path("booked.json").exists()) == (1, False)
    assert "nothing is saved" in outcome.err


def test_saving_the_plan_alone_says_what_the_orders_lack():
    assert "orders.csv lacks this order" in run("offer", *DAY, NEW, "-o", "booked.json").err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["z"], "no row has the id 'z'"),
        (['{"x": 1,'], "order, line 1, column 9: is not valid JSON"),
        (["c", "--slot", "9"], "slot '9': must be"),
        (["c", "--save-orders", "orders.csv"], "would overwrite"),
    ],
)
def test_bad_input_exits_2(arguments, words):
    outcome = run("offer", *DAY, *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.slow
def test_no_engine_is_imported():
    arguments = map(str, ("offer", *DAY, NEW, "-o", "booked.json"))
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "gpu_ialns.planning.offers.offer" in imported
    assert not imported & {"jax", "gpu_ialns.engines", "gpu_ialns.packing", "gpu_ialns.search"}
