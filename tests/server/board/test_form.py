"""The view "Orders and vehicles", in Chromium."""

import json
import re

import pytest

from gpu_ialns.server.board import sheets
from gpu_ialns.server.board.sheets.words import BOXES
from gpu_ialns.server.calls import load_json
from gpu_ialns.server.settings import Work
from tests.server.board.browsing import TABLET, expect, opened
from tests.server.board.forms import PAGES

pytestmark = pytest.mark.slow

SHEET = """Ref,Customer,Breite,Länge,Out,pallets,Promised by
depot,Yard,43.70,7.40,,,
A1,<img src=x onerror=alert(1)>,43.71,7.41,60,1,09:00
A2,Inn,43.72,7.42,70,1,10:00
"""
PLAIN = "id,lat,lon,load\ndepot,43.70,7.40,\nA,43.71,7.41,60\n"
SENDING = "import('./page/assets/form/sending.js')"


def choose(page, text, key="orders", name=None):
    file = {"name": name or f"{key}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.set_input_files(f"[name={key}]", file)


def drop(page, target, text, name):
    files = page.evaluate_handle("new DataTransfer()")
    files.evaluate("(files, [name, text]) => files.items.add(new File([text], name))", [name, text])
    page.dispatch_event(target, "drop", {"dataTransfer": files})


def box(page, title):
    return page.get_by_label(title, exact=True)


def to_plan(page):
    """Return the problem that the page would have planned, once it has been read."""
    expect(page.locator(".form-orders [role=status]")).to_contain_text(re.compile(r"\d order"))
    assert page.evaluate(f"{SENDING}.then((form) => form.isReadable())")
    sent = page.evaluate(f"{SENDING}.then((form) => form.sentForm())")
    return sheets.dry_run(Work(), sheets.read_form(*load_json(json.dumps(sent).encode())))


def expect_error(control, words):
    expect(control).to_have_attribute("aria-invalid", "true")
    message = control.page.locator(f"[id='{control.get_attribute('aria-describedby')}']")
    expect(message).to_contain_text(words)
    expect(message).to_be_in_viewport()


def test_every_box_that_a_message_names_is_on_the_page(page):
    choose(page, PLAIN.replace("depot,43.70,7.40,\n", ""))
    for flag, title in BOXES.items():
        if flag != "--sheet":  # Only a workbook has tabs.
            name = flag[2:].replace("-", "_")
            expect(page.locator(f"label:has([name={name}])")).to_contain_text(title)


def test_corrections_outlast_a_reload_and_a_new_sheet_until_they_are_undone(page):
    drop(page, "main", SHEET, "Monday.csv")
    expect(page.get_by_role("alert")).to_contain_text("latitude and longitude")
    for heading, field in {"Breite": "lat", "Länge": "lon", "Promised by": "due"}.items():
        box(page, heading).select_option(field)
    box(page, "pallets").select_option("")
    page.get_by_role("button", name="Only show it").click()
    expect(box(page, "Out")).to_be_focused()
    box(page, "Speed (km/h)").fill("30")
    assert to_plan(page).due.tolist()[1:] == [540, 600]

    page.reload()
    choose(page, SHEET.replace("10:00", "11:00"), name="Tuesday.csv")
    expect(page.get_by_text("Tuesday.csv")).to_be_visible()
    expect(page.get_by_text("5 columns are read as you chose")).to_be_visible()
    problem = to_plan(page)
    assert (problem.due[2], problem.delivery.any()) == (660, False)
    page.get_by_role("button", name="Undo pallets").click()
    assert to_plan(page).load_names == ("pallets",)
    page.get_by_role("button", name="Undo all").click()
    expect(page.get_by_role("alert")).to_contain_text("latitude and longitude")


def test_the_boxes_show_what_is_planned(page, server):
    choose(page, PLAIN.replace("depot,43.70,7.40,\n", ""))
    expect_error(box(page, "Depot's position"), "There is no depot")
    box(page, "Depot's position").fill("43, 7")
    box(page, "How many").press_sequentially("many")
    expect_error(box(page, "How many"), "'many' is not a number")
    expect(box(page, "How many")).to_be_focused()
    box(page, "How many").fill("3")
    box(page, "Capacity").fill("100")
    assert to_plan(page).coordinates[0].tolist() == [7, 43]

    page.goto(f"{server.url}/page/assets/board.css")
    page.go_back()
    expect(box(page, "Capacity")).to_have_value("100")
    assert to_plan(page).fleet[0].capacity == 100

    choose(page, PLAIN.replace("load", "load (kg)"), name="other.csv")
    expect(box(page, "Capacity in weight (kg)")).to_have_value("100")
    expect(box(page, "Depot's position")).to_have_count(0)
    problem = to_plan(page)
    assert (problem.fleet[0].capacity, problem.coordinates[0].tolist()) == (100, [7.4, 43.7])
    box(page, "Start from another place").check()
    assert to_plan(page).coordinates[0].tolist() == [7, 43]

    choose(page, "id,x,y,kg,pallets\ndepot,0,0,,\nA,1,1,5,1\n", name="two.csv")
    expect(page.get_by_text("“Capacity” fits no amount")).to_be_visible()
    box(page, "Capacity").fill("")
    box(page, "Capacity in pallets").fill("4")
    expect(box(page, "Capacity")).to_have_count(0)
    assert to_plan(page).fleet[0].capacity == (float("inf"), 4)


def test_a_sheet_of_vehicles_is_corrected_and_read_again(page, tmp_path):
    choose(page, PLAIN)
    (vans := tmp_path / "vans.csv").write_text("type,count,Nutzlast\nvan,2,lots\n")
    page.set_input_files("[name=fleet]", vans)
    box(page, "Nutzlast").select_option("capacity")
    expect_error(box(page, "Nutzlast"), "'lots' is not a number")
    vans.write_text("type,count,Nutzlast\nvan,2,90\n")
    expect(page.locator("[name=fleet]")).to_have_value("")  # or a browser would report no change
    page.set_input_files("[name=fleet]", vans)
    assert to_plan(page).fleet[0].capacity == 90
    drop(page, ".form-vehicles", "count\n5\n", "others.csv")
    expect(page.get_by_text("others.csv")).to_be_visible()
    assert to_plan(page).fleet[0].count == 5
    page.get_by_role("button", name="Remove others.csv").click()
    assert to_plan(page).fleet[0].count is None


def test_a_slow_answer_is_dropped_and_a_failed_one_can_be_asked_for_again(page):
    choose(page, PLAIN)
    to_plan(page)
    held = []
    page.route("**/page/read", lambda route: held.append(route), times=1)
    with page.expect_request("**/page/read"):
        box(page, "Speed (km/h)").fill("slow")
    box(page, "Speed (km/h)").fill("30")
    to_plan(page)
    held[0].continue_()
    page.route("**/page/read", lambda route: route.abort(), times=1)
    box(page, "Speed (km/h)").fill("60")
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")
    page.get_by_role("button", name="Try again").click()
    assert to_plan(page).speed == 1
    expect(page.get_by_role("alert")).to_have_count(0)


def test_on_a_tablet_an_error_comes_into_view_and_tabs_keep_their_columns(browser, server):
    with opened(browser, server.url, TABLET) as page:
        page.set_input_files("[name=orders]", PAGES / "messy.xlsx")
        expect_error(box(page, "Depot's position"), "There is no depot")
        assert page.evaluate("document.querySelector('main').scrollWidth") <= 820
        page.set_input_files("[name=orders]", PAGES / "twotabs.xlsx")
        expect(box(page, "Load")).to_have_value("delivery")
        page.select_option("[name=sheet]", "Monday")
        box(page, "Out").select_option("pickup")
        page.select_option("[name=header]", "2")
        expect(box(page, "P-101")).to_be_visible()
        page.select_option("[name=sheet]", "Tuesday")
        expect(box(page, "Load")).to_have_value("delivery")
        page.select_option("[name=sheet]", "Monday")
        expect(box(page, "Out")).to_have_value("pickup")
