"""Bindings, preferences, relations and locks, wherever a plan is shown."""

import json

import pytest
from openpyxl import load_workbook

from gpu_ialns import Problem, VehicleType, check, replan, write, write_driver_pages
from gpu_ialns.model.locks import with_locks
from gpu_ialns.report.incidents import call_lines
from gpu_ialns.report.schedule import Schedule
from gpu_ialns_cli.plan_summary import print_plan
from tests.report.examples import MARKUP

IDS = ["depot", "bakery", "cafe", "rival", "home", "locker"]


def column(**cells):
    return [cells.get(name) for name in IDS]


def tied_day(routes=(["bakery", "cafe"], ["rival", "home"]), **changes):
    """Ann has the first route and Bob the second. The locker is not needed."""
    problem = Problem(
        ids=IDS,
        coordinates=[(0, 0), (30, 0), (30, 40), (-20, 0), (-20, 10), (0, 10)],
        fleet=[VehicleType(count=2, drivers=["Ann", "Bob"])],
        driver=column(bakery="Ann"),
        position=column(bakery="first"),
        after=column(cafe="bakery"),
        apart=column(cafe=MARKUP, rival=MARKUP),
        one_of=column(home="parcel", locker="parcel"),
        preferred_driver=column(cafe="Bob", rival="Bob"),
    ).replace(**changes)
    return problem, with_locks(check(problem, routes), ["home"])


def test_the_page_has_the_ties_and_no_failure(show):
    page = show(*tied_day())
    totals = " ".join(page.inner_text("#totals").casefold().split())
    assert "served 4 of 4 preferences met 1 of 2 locked 1 stop" in totals
    assert page.inner_text("#verdict") == "✓ Feasible"
    assert page.is_hidden("#unserved")
    assert page.locator("#map .left, .alert:visible, img").count() == 0
    missed, spared = (page.locator(f"#{name} dl > *") for name in ("missed", "not-needed"))
    assert missed.all_inner_texts() == ["cafe", "Prefers Bob, but has Vehicle 1 · Ann"]
    assert spared.all_inner_texts() == ["locker", "home is served instead"]
    assert page.locator(".sheet td.place :is(.remark, .warning):visible").all_inner_texts() == [
        "Must be with driver Ann; first on its route",
        f"Must be after bakery; apart from rival ({MARKUP})",
        "Missed: Prefers Bob",
    ]
    page.fill("#find", "locker")
    assert "Not needed: home is served instead" in page.inner_text("#hits")


def test_a_driver_learns_the_order_of_the_stops_and_nothing_of_other_customers(show, tmp_path):
    problem, plan = tied_day(together=column(bakery="pair", home="pair"))
    assert "home" in plan.violations[0].message
    write_driver_pages(tmp_path, problem, plan)
    page = show(problem, plan)
    page.emulate_media(media="print")
    for text in (page.inner_text(".sheet"), (tmp_path / "vehicle-1.html").read_text()):
        assert "Must be the first stop" in text
        assert "Only after bakery" in text
        assert "bakery: The office has a warning" in text
        assert not [word for word in ("rival", "home", "locker", "Bob") if word in text]


def test_the_terminal_counts_no_failure(capsys):
    print_plan(*tied_day())
    text = capsys.readouterr().out
    assert "feasible: 4 of 4 customers served" in text
    assert "Preferred 1 of 2 preferences met\nLocked    1 stop" in text
    assert "Not needed\n  locker: home is served instead" in text
    assert "Left out" not in text


def test_files_have_the_ties_and_no_failure(tmp_path):
    problem, plan = tied_day()
    for suffix in ("xlsx", "geojson", "json"):
        write(tmp_path / f"plan.{suffix}", problem, plan)
    _, *rows = load_workbook(tmp_path / "plan.xlsx")["Ties"].values
    assert [row[0] for row in rows] == ["bakery", "cafe", "rival", "home"]
    assert (rows[1][3], rows[3][2]) == ("Prefers Bob", "Locked to this vehicle. Chosen of parcel")
    locker = json.loads((tmp_path / "plan.geojson").read_text())["features"][-1]["properties"]
    assert locker == {"kind": "not needed", "id": "locker", "instead": "home"}
    assert json.loads((tmp_path / "plan.json").read_text())["unserved"][0]["instead"] == "home"
    assert "unserved" not in repr(plan)
    assert '<path class="unserved" d=""' in plan._repr_svg_()


@pytest.mark.slow
def test_nobody_is_phoned_about_an_alternative_that_is_no_longer_needed():
    problem = Problem(
        ids=["depot", "home", "locker"],
        coordinates=[(0, 0), (10, 0), (20, 0)],
        due=[999, 15, 999],
        one_of=[None, "parcel", "parcel"],
        vehicles=1,
    )
    new = replan(problem, check(problem, [["home"]]), 0, late={1: 30}, iterations=20, chains=1)
    assert new.plan.routes[0].visits == ["locker"]
    assert (call_lines(Schedule(problem, new.plan)), new.changes.unserved) == ([], ())
    notices = [notice.message for notice in new.changes.briefings[0].notices]
    assert "Do not go there: an alternative to it is served instead." in notices


def test_a_group_of_which_none_is_served_counts_as_one_customer(capsys):
    print_plan(*tied_day(routes=[["bakery", "cafe"], ["rival"]]))
    assert "3 of 4 customers served" in capsys.readouterr().out
