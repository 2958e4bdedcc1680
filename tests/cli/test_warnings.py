"""Warnings, edited plans and names, from the orders to every output."""

import json
import shutil
from itertools import cycle
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.cli.running import run
from tests.paths import INSTANCES, SAMPLES

FLEET = ["--capacity=1500", "--vehicles=3", "--speed=35"]
QUICK = ["--iterations=50", "--chains=2"]


@pytest.fixture(autouse=True)
def sheets(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES / "typed", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_warnings_travel_with_the_plan():
    outcome = run("solve", "swapped.csv", *QUICK, "-oplan.json", "-oplan.xlsx", "--driver-pages=d")
    (warning,) = json.loads(Path("plan.json").read_text())["warnings"]
    assert (outcome.code, f"Warning: {warning}" in outcome.err) == (0, True)
    assert "with 1 warning" in outcome.out
    assert load_workbook("plan.xlsx")["Warnings"]["A2"].value == warning
    assert "may be swapped" in Path("d/vehicle-1.html").read_text()
    assert run("convert", "swapped.csv", "problem.json").code == 0
    assert run("check", "problem.json", "plan.xlsx", "--json").json["warnings"] == [warning]


@pytest.mark.slow
@pytest.mark.parametrize("more", [["-oplan.json"], ["extra-columns.csv"]])
def test_strict(more):
    outcome = run("solve", "swapped.csv", *more, "--strict", "--quiet", *QUICK)
    assert (outcome.code, "may be swapped" in outcome.err) == (2, True)
    assert not Path("plan.json").exists()
    assert run("solve", "extra-columns.csv", "--strict", *QUICK).code == 0


@pytest.mark.slow
@pytest.mark.parametrize("old_orders", [[], ["--old-orders=day.csv"]])
def test_an_edited_plan_can_be_replanned(old_orders):
    words = ["replan", "day.csv", "day-edited-plan.csv", "--now=10:45", *old_orders, *FLEET, *QUICK]
    plan = run(*words, "--json").json
    moved = plan["routes"][2]
    assert (moved["vehicle"], moved["customers"], moved["stops"][0]["start"]) == (3, ["A-6"], 600)
    assert "worked out anew" in plan["warnings"][0]


def test_an_edited_plan_is_checked_without_a_warning():
    assert run("check", "day.csv", "day-edited-plan.csv", *FLEET, "--strict").code == 0


def test_the_sheet_of_a_replanned_day_gets_a_warning():
    (warning,) = run("check", "later.csv", "later-plan.csv", *FLEET, "--json").json["warnings"]
    assert "vehicle 3 leaves at 10:45, but it is judged as leaving at 09:53" in warning
    assert run("check", "later.csv", "later-plan.csv", *FLEET, "--strict").code == 2


def test_names_are_vehicles_and_stay_with_them():
    def labels(*words):
        routes = run(*words, *FLEET, "--json").json["routes"]
        return {route["vehicle"]: route["label"] for route in routes}

    named = {1: "Dave", 2: "Van 2"}
    assert labels("check", "day.csv", "day-named-drivers.csv") == named
    run("report", "day.csv", "day-named-drivers.csv", *FLEET, "-oplan.json", "-oplan.csv")
    assert labels("check", "day.csv", "plan.csv") == named
    assert labels("replan", "day.csv", "plan.json", "--now=10:45", *QUICK) == named


def test_names_are_found_in_a_mixed_fleet():
    def checked(fleet):
        Path("fleet.csv").write_text(f"type,count,capacity,drivers\n{fleet}")
        return run(
            "check", "day.csv", "day-named-drivers.csv", "--fleet=fleet.csv", "--speed=35", "--json"
        )

    routes = checked("van,2,1500,\ntruck,2,2000,Sue; Dave").json["routes"]
    assert [(route["vehicle"], route["driver"]) for route in routes] == [(2, ""), (4, "Dave")]
    assert "line 2, vehicle: 'Dave' fits no free vehicle" in checked("van,2,1500,\nbike,1,9,").err


def with_column(name, heading, *cells):
    """Write a copy of a sheet with a further column, whose cells repeat."""
    header, *rows = Path(name).read_text(encoding="utf-8-sig").splitlines()
    lines = [f"{row},{cell}" for row, cell in zip(rows, cycle(cells))]
    Path(f"more-{name}").write_text("\n".join([f"{header},{heading}", *lines]), encoding="utf-8")
    return f"more-{name}"


def test_strict_passes_a_harmless_column_even_after_converting():
    orders = with_column("day.csv", "Colour", "red", "blue")
    assert run("convert", orders, "problem.json", *FLEET, "--strict").code == 0
    outcome = run("solve", "problem.json", "--strict", "--json", *QUICK)
    assert (outcome.code, "'Colour'" in outcome.json["warnings"][0]) == (0, True)


def test_strict_stops_at_what_suggests_a_rule_until_it_is_ignored():
    words = (
        "convert",
        with_column("day.csv", "Fragile", "yes", "no"),
        "out.json",
        *FLEET,
        "--strict",
    )
    assert (run(*words).code, run(*words, "--ignore", "Fragile").code) == (2, 0)


@pytest.mark.parametrize(
    ("heading", "cells", "code"),
    [("Seq", ["2", "1"], 0), ("Fragile", ["x", ""], 2), ("Comment", ["", "before 10am"], 2)],
)
def test_a_column_that_is_added_to_a_plan(heading, cells, code):
    words = "check", "day.csv", with_column("day-edited-plan.csv", heading, *cells), *FLEET
    outcome = run(*words, "--strict")
    assert (outcome.code, f"{heading!r} of the plan" in outcome.err) == (code, True)
    assert run(*words, "--strict", "--json", "--ignore", heading).json["warnings"] == []


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("orders", "fleet"), [("orders.csv", "vehicles.csv"), ("full-day.csv", "full-day-vehicles.csv")]
)
def test_what_we_write_reads_back_with_no_warning(orders, fleet, suffix):
    given = INSTANCES / orders, "--fleet", INSTANCES / fleet, "--speed=35"
    assert run("convert", *given, "again.xlsx").code == 0
    assert run("solve", "again.xlsx", "--json", f"-oplan{suffix}", *QUICK).json["warnings"] == []
    assert run("check", "again.xlsx", f"plan{suffix}", "--json").json["warnings"] == []


def test_a_field_can_be_read_from_no_column():
    assert run("convert", "day.csv", "out.json", *FLEET, "--column=due=", "--strict").code == 0
    assert not any("due" in place for place in json.loads(Path("out.json").read_text())["places"])
