"""The server's pages, in Chromium."""

import json
import os
from zipfile import ZipFile

import pytest

from tests.formats.vroom.requests import small
from tests.paths import ROOT
from tests.roads.mock import MockOsrm
from tests.server.running import Server

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)

SHEET = """Ref,Customer,Breite,Länge,kg,pallets,Promised by
depot,Yard,43.70,7.40,,,
A1,<img src=x onerror=alert(1)>,43.71,7.41,60,1,09:00
A2,Inn,43.72,7.42,70,1,10:00
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    env, roads = os.environ | {"GPU_IALNS_CACHE": str(tmp_path_factory.mktemp("cache"))}, MockOsrm()
    with Server("--roads", roads.url, "--token", "s3cret", "--max-time", 300, env=env) as running:
        yield running
    roads.stop()


@pytest.fixture
def page(browser, server):
    """Fails the test if a script does, or if anything is asked of another server."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    page.route(
        lambda url: not url.startswith((server.url, "blob:")),
        lambda asked: (faults.append(asked), asked.abort()),
    )
    page.goto(server.url)
    yield page
    page.close()
    assert faults == []


def drop(page, name, text):
    files = page.evaluate_handle("new DataTransfer()")
    files.evaluate("(files, [name, text]) => files.items.add(new File([text], name))", [name, text])
    page.dispatch_event("#drop", "drop", {"dataTransfer": files})
    expect(page.get_by_role("alert")).to_contain_text("token")
    page.fill("#token", "s3cret")


def download(page, title):
    with page.expect_download() as started:
        page.get_by_role("link", name=title, exact=True).click()
    return started.value.path()


def test_from_a_sheet_that_needs_correcting_to_the_downloads(page):
    drop(page, "Monday.csv", SHEET)
    expect(page.get_by_role("alert")).to_contain_text("lat and lon")
    assert "--" not in page.get_by_role("alert").inner_text()
    expect(page.locator("#plan")).to_be_disabled()
    expect(page.get_by_label("kg", exact=True)).to_have_value("delivery: weight")
    for heading, field in {"Breite": "lat", "Länge": "lon", "Promised by": "due"}.items():
        page.get_by_label(heading).select_option(field)
    expect(page.locator("#notes")).to_contain_text("2 orders")
    page.get_by_label("pallets", exact=True).select_option("")
    expect(page.get_by_label("Capacity in pallets")).to_have_count(0)

    page.get_by_label("Name").fill('van "A", blue')
    page.get_by_label("How many", exact=True).fill("many")
    expect(page.get_by_role("alert")).to_contain_text("'many'")
    page.get_by_label("How many", exact=True).fill("3")
    page.get_by_label("Capacity in weight").fill("100")
    page.click("#plan")

    shown = page.frame_locator("#result")
    expect(shown.locator("#routes")).to_contain_text('van "A", blue')
    expect(shown.locator("#subtitle")).to_contain_text("by road")
    plan = json.loads(download(page, "JSON").read_text())
    assert (plan["feasible"], plan["vehicles"], plan["distance"]) == (True, 2, pytest.approx(13.5))
    assert ZipFile(download(page, "Drivers' pages")).namelist().count("vehicle-1.html") == 1
    assert page.locator("#downloads a").count() == 7

    page.get_by_label("Capacity in weight").fill("200")
    expect(page.locator("#result")).to_be_hidden()


def test_a_search_is_watched_and_can_be_cancelled(page, server):
    drop(page, "orders.csv", (ROOT / "instances/full-day.csv").read_text())
    page.set_input_files("#fleet", ROOT / "instances/full-day-vehicles.csv")
    expect(page.locator("#plan")).to_be_enabled()
    page.get_by_label("Search").select_option("300")
    page.click("#plan")
    expect(page.get_by_role("status")).to_contain_text("Best so far")
    page.click("#cancel")
    assert server.ask("/?api_key=s3cret", small()).status == 200


def test_a_column_binds_once_the_fleet_has_its_names(page):
    drop(page, "regulars.csv", (ROOT / "instances/regulars.csv").read_text())
    page.fill("[name=speed]", "22 mph")
    expect(page.locator("#warnings")).to_contain_text("'Dave' is not a driver")
    expect(page.get_by_label("driver", exact=True)).to_have_value("")
    page.set_input_files("#fleet", ROOT / "instances/regulars-vehicles.csv")
    page.fill("[name=preference_cost]", "12")
    expect(page.get_by_label("driver", exact=True)).to_have_value("driver")
    expect(page.locator("#notes")).to_contain_text("binds 2 orders to drivers")
    page.get_by_label("driver", exact=True).select_option("")
    expect(page.locator("#notes")).not_to_contain_text("to drivers")
    page.get_by_label("preferred driver", exact=True).select_option("driver")
    expect(page.locator("#notes")).to_contain_text("binds 3 orders to drivers")
    assert "--" not in page.locator("#notes").inner_text()


def test_rush_hours_are_typed_into_a_box(page):
    drop(page, "orders.csv", (ROOT / "instances/orders.csv").read_text())
    page.fill("[name=speed]", "35")
    page.fill("[name=traffic]", "07:30-09:30=1.5; 9-10=2")
    expect(page.locator("#error")).to_contain_text("overlaps “Rush hours” 07:30-09:30=1.5")
    page.fill("[name=traffic]", "07:30-09:30=1.5; 16-18=2")
    expect(page.locator("#notes")).to_contain_text("07:30-09:30 x1.5, 16:00-18:00 x2")


@pytest.mark.parametrize("name", ["random-100.txt", "request.json"])
def test_a_file_that_is_no_sheet_is_planned_as_it_is(page, name):
    is_json = name.endswith(".json")
    drop(page, name, json.dumps(small()) if is_json else (ROOT / "instances" / name).read_text())
    expect(page.locator("#notes")).to_contain_text("2 orders" if is_json else "100 orders")


def test_the_openapi_page_needs_no_other_server(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.locator("body")).to_contain_text("/solve")


def test_a_box_lets_visits_share_an_order(page):
    drop(page, "large.csv", "id,x,y,delivery,capacity\ndepot,0,0,,10\nA,3,4,25,\n")
    page.check("[name=split]")
    expect(page.locator("#notes")).to_contain_text("1 order")
    page.click("#plan")
    plan = json.loads(download(page, "JSON").read_text())
    assert (plan["feasible"], plan["served"], plan["vehicles"]) == (True, 1, 3)
