"""The view "Plan", and the page around it, in Chromium."""

import json
import re
from unittest.mock import patch
from zipfile import ZipFile

import pytest

from tests.paths import INSTANCES, SAMPLES
from tests.places.mock import point
from tests.roads.mock import http
from tests.server.board.browsing import TABLET, TOKEN, expect, opened
from tests.server.proxy import Proxy

# Only Dave's van has the skill for A, and only Sue's that for D. Each takes three orders.
ORDERS = """id,name,phone,lat,lon,delivery,ready,due,service,skills
depot,Yard,,{lat},7.4,,08:00,18:00,,
A,<img src=x onerror=alert(1)>,01632 960001,43.7667,7.4,4,08:00,08:15,5,north
B,Bert,01632 960002,43.8333,7.4,4,,08:40,5,
C,Café Cleo,01632 960003,43.9,7.4,4,08:45,10:00,5,
D,Dora,01632 960004,43.6333,7.4,4,09:00,12:00,5,south
"""
FLEET = "vehicle,driver,capacity,skills\nVan 1,Dave,12,north\nVan 2,Sue,12,south\n"
ADDRESSES = """id,name,address,delivery
depot,Yard,"1 High Street, Worcester",
A,Anna,"20 High Street, Worcester",1
B,Bert,"Mill Lane, Worcester",1
C,Cleo,"7 Nowhere Road, Worcester",1
"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=isinstance(name, str))


def chip(page, name):
    return page.locator(f'.chip[data-stop$=":{name}"]')


def lane(page, vehicle):
    return page.locator(f'.lane[data-vehicle="{vehicle}"]')


def expect_routes(page, *routes):
    """Waits until the lanes, that of the unserved orders first, have these stops."""
    read = "lane => [...lane.querySelectorAll('[data-stop]')].map(s => s.dataset.stop.slice(2))"
    found = f"[...document.querySelectorAll('.lane')].map({read}).map(ids => ids.join('')).join()"
    for _ in range(1200):
        if page.evaluate(found) == ",".join(routes):
            break
        page.wait_for_timeout(25)
    assert page.evaluate(found) == ",".join(routes)
    expect(button(page, "New day")).to_be_enabled()


def upload(page, orders, fleet=None):
    for index, (name, text) in enumerate([("orders.csv", orders), ("vans.csv", fleet)]):
        if text:
            content = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
            page.locator("input[type=file]").nth(index).set_input_files(content)


def planned(page, lat=43.7):
    upload(page, ORDERS.format(lat=lat), FLEET)
    expect(page.get_by_text("vans.csv").first).to_be_visible()
    button(page, "Plan the routes").click()
    expect_routes(page, "", "ABC", "D")
    return page


def centre(target, across=0.5):
    box = target.bounding_box()
    return box["x"] + across * box["width"], box["y"] + box["height"] / 2


def drag(page, source, end):
    page.mouse.move(*centre(source))
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def downloaded(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value.path()


def test_the_sample_is_one_click_away_and_fits_the_screen(page):
    button(page, "Try a sample day").click()
    expect(page.locator(".verdict")).to_have_text("✓ Feasible")
    expect(page.locator("button.chip")).to_have_count(45)
    assert page.get_by_role("alert").count() == 0
    for size in (page.viewport_size, TABLET["viewport"]):
        page.set_viewport_size(size)
        overflows = "all => all.filter(e => e.scrollWidth > e.clientWidth).map(e => e.className)"
        assert page.locator("html, main, .bar, .lanes, aside").evaluate_all(overflows) == []
        expect(button(page, "Plan the rest again")).to_be_in_viewport(ratio=1)


def test_dragging_locking_planning_again_and_undoing(page):
    planned(page)
    expect(chip(page, "A")).to_contain_text("<img src=x")
    drag(page, chip(page, "C"), centre(chip(page, "B"), 0.2))
    expect_routes(page, "", "ACB", "D")
    expect(page.locator(".verdict")).to_have_text("1 broken rule")
    expect(lane(page, 1).locator(".fault")).to_contain_text("Bert: ")
    drag(page, chip(page, "C"), centre(lane(page, 2).locator("h3")))
    expect_routes(page, "", "AB", "CD")  # Only before D is it on time.
    expect(page.locator("footer")).to_contain_text(re.compile(r"Cost \+\d.* No rule is broken"))
    drag(page, chip(page, "B"), centre(lane(page, 0)))
    expect_routes(page, "B", "A", "CD")

    button(lane(page, 2), "Lock").click()
    button(page, "Plan the rest again").click()
    expect_routes(page, "", "AB", "CD")
    page.reload()
    expect(button(lane(page, 2), "Locked")).to_be_visible()
    for _ in range(3):
        page.keyboard.press("Control+z")
    expect_routes(page, "", "AB", "CD")
    expect(button(lane(page, 2), "Lock")).to_be_visible()
    button(page, "Redo").click()
    expect_routes(page, "B", "A", "CD")


def test_the_keyboard_does_the_same(page):
    planned(page).get_by_label("Find a customer").fill("cafe")
    expect(page.locator(".chip.is-found")).to_have_count(1)
    chip(page, "A").focus()

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("ArrowRight", "Space", "ArrowDown", "Escape", "Space", "ArrowRight")
    expect(page.locator("footer")).to_contain_text("Bert: to Van 1 · Dave, last")
    press("Enter")
    expect_routes(page, "", "ACB", "D")
    expect(chip(page, "B")).to_be_focused()
    press("ArrowLeft", "Space", "ArrowDown", "Enter")
    expect_routes(page, "", "AB", "CD")
    press("Delete")
    expect_routes(page, "C", "AB", "D")
    page.get_by_label("Move to").select_option("1")
    button(page, "Move").click()
    expect_routes(page, "", "ABC", "D")


def test_a_finger_drags_a_stop_once_it_has_held_it(browser, server):
    with opened(browser, server.url, TABLET) as page:
        session = page.context.new_cdp_session(planned(page))

        def touch(kind, *points):
            fingers = [{"x": x, "y": y} for x, y in points]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

        touch("touchStart", centre(chip(page, "C")))
        expect(page.locator(".carried")).to_be_visible()
        touch("touchMove", centre(chip(page, "D"), 0.9))
        expect(page.locator(".gap-after")).to_be_visible()
        touch("touchEnd")
        expect_routes(page, "", "AB", "DC")


def test_during_the_day(page):
    button(lane(planned(page), 1), "Late or broken").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Time now").fill("soon")
    dialog.get_by_label("Minutes behind").fill("40")
    button(page, "Mark it").click()
    expect(dialog).to_contain_text("is not a clock time")
    dialog.get_by_label("Time now").fill("8:20")
    button(page, "Mark it").click()
    expect(page.locator(".pending")).to_contain_text("Dave is 40 min late at 8:20")
    expect(page.get_by_label("Time now")).not_to_be_editable()  # or the delay would move with it
    chip(page, "C").click()
    button(page, "Cancel this order").click()
    button(page, "Add an order").click()
    for heading, text in {"id": "D", "lat": "43.6", "lon": "east", "delivery": "2"}.items():
        dialog.get_by_label(heading, exact=True).fill(text)
    button(page, "Add it").click()
    expect(dialog).to_contain_text("Another order has the id D")
    dialog.locator("[aria-invalid=true]").fill("N")
    button(page, "Add it").click()
    expect(dialog.locator("[aria-invalid=true]")).to_have_value("east")
    dialog.locator("[aria-invalid=true]").fill("7.4")
    button(page, "Add it").click()
    expect(page.locator(".pending")).to_contain_text("1 order added. 1 order cancelled.")
    expect(page.locator(".verdict")).to_have_text("Out of date")

    page.reload()
    button(page, "Re-plan from 8:20").click()
    expect(page.get_by_label("To phone")).to_contain_text("Bert")
    expect(page.get_by_role("link", name="01632 960002")).to_have_attribute(
        "href", "tel:01632960002"
    )
    expect(page.get_by_label("What changed")).to_contain_text(re.compile("new N.*cancelled C"))
    expect(page.locator(".pending")).to_have_count(0)
    sheet = ZipFile(downloaded(page, "New drivers' pages")).read("vehicle-1.html").decode()
    assert "Do not go there" in sheet and "40 min late" in sheet
    chip(page, "B").press("Space")
    expect(page.locator("footer")).to_contain_text("so it stays")

    button(page, "Bring it back").click()
    button(page, "New drivers' pages").click()
    expect(dialog).to_contain_text("out of date")
    page.keyboard.press("Escape")
    button(page, "Orders and vehicles").click()
    expect(page.locator("footer .primary")).to_have_text("Back to the plan")


def test_amendments_never_pass_to_another_sheet_in_silence(page):
    chip(planned(page), "B").click()
    button(page, "Cancel this order").click()
    expect_routes(page, "", "AC", "D")
    button(page, "Orders and vehicles").click()
    content = {"mimeType": "text/csv", "buffer": ORDERS.format(lat=43.7).encode()}
    page.set_input_files("[name=orders]", content | {"name": "orders (1).csv"})
    expect(page.locator("footer")).to_contain_text("is not applied to this sheet")
    expect(page.locator(".form-orders")).to_contain_text("4 orders")
    button(page, "Undo").click()
    expect(page.locator(".form-orders")).to_contain_text("3 orders")


def test_a_changed_form_keeps_the_plan_and_marks_it(page):
    button(planned(page), "Orders and vehicles").click()
    page.get_by_label(re.compile("^Speed")).fill("10")
    page.reload()
    button(page, "Plan out of date").click()
    expect_routes(page, "", "ABC", "D")
    button(page, "Download").click()
    expect(page.get_by_role("dialog")).to_contain_text("out of date")
    assert json.loads(downloaded(page, re.compile("^JSON")).read_text())["feasible"]
    page.keyboard.press("Escape")
    button(page, "Keep these routes").click()
    expect(page.locator(".verdict")).to_contain_text("broken rules")

    button(page, "New day").click()
    button(page, "Forget this day").click()
    page.reload()
    expect(button(page, "Try a sample day")).to_be_visible()


def test_a_search_survives_a_reload_and_a_lost_connection_and_stop_keeps_the_best(page):
    upload(page, (INSTANCES / "random-100.txt").read_text())
    page.get_by_label("How long to search").select_option("300")
    button(page, "Plan the routes").click()
    expect(page.locator("footer")).to_contain_text("Best so far")
    page.reload()
    page.context.set_offline(True)
    expect(page.locator("footer")).to_contain_text("The page keeps asking")
    page.context.set_offline(False)
    expect(page.locator("footer")).to_contain_text("Best so far")
    button(page, "Stop, and keep the best").click()
    expect(page.locator("button.chip")).to_have_count(100)


def test_a_job_that_the_server_has_lost_is_said_to_be(page):
    page.route("**/jobs/*", lambda asked: asked.fulfill(status=404, body="<h1>Gone</h1>"))
    button(page, "Try a sample day").click()
    expect(page.locator("footer")).to_contain_text("no longer has the search")
    expect(button(page, "Plan the routes")).to_be_enabled()


def test_an_edit_that_fails_or_hangs_changes_nothing(page):
    planned(page).route("**/page/judge", lambda asked: asked.fulfill(status=502, body="<h1>"))
    chip(page, "B").press("Delete")
    expect(page.locator("footer")).to_contain_text("The server answered 502")
    page.route("**/page/judge", lambda _: None)
    chip(page, "B").press("Delete")
    button(page, "Give up").click()
    expect_routes(page, "", "ABC", "D")


def test_a_road_server_that_fails_or_hangs(page, roads):
    upload(page, ORDERS.format(lat=43.701), FLEET)
    with patch.object(roads, "tamper", lambda *_: http(404, b"<h1>")):
        button(page, "Plan the routes").click()
        expect(page.locator("footer")).to_contain_text("does not answer as OSRM does")
    with roads.silent():
        button(page, "Plan the routes").click()
        button(page, "Stop").click()
        expect(page.locator("footer")).to_contain_text("Stopped before there was a result")
    button(page, "Plan the routes").click()
    expect(page.locator(".credit")).to_contain_text("OpenStreetMap")
    with roads.silent():
        chip(page, "B").press("Delete")
        expect_routes(page, "B", "AC", "D")
        expect(page.locator(".credit")).to_contain_text("Drawn straight")
        chip(page, "C").press("Delete")  # The worker that knows the day is waiting for streets.
        expect_routes(page, "BC", "A", "D")


def test_addresses_are_looked_up_and_pins_are_moved(page, geocoder):
    upload(page, ADDRESSES)
    with patch.object(geocoder, "tamper", lambda _: http(404)):
        button(page, "Look up 4 addresses").click()
        expect(page.locator("footer")).to_contain_text("geocoder")
    button(page, "Look up 4 addresses").click()
    button(page, "Plan the routes").click()
    expect(page.get_by_label("Doubtful places")).to_contain_text("Only its street was found")
    expect(lane(page, 0).locator(".chip")).to_contain_text("Cleo")

    x, y = centre(pin := page.locator("[data-pin]"))
    drag(page, pin, (x - 40, y))
    expect(page.locator("[data-pin]")).to_have_count(0)
    expect(button(page, "New day")).to_be_enabled()
    chip(page, "C").click()
    button(page, "Put it on the map").click()
    page.locator("#map").click()
    expect(page.get_by_label("Doubtful places")).to_have_count(0)
    button(page, "Type its position").click()
    page.get_by_label("Latitude, longitude").fill("52.195, -2.21")
    page.keyboard.press("Enter")
    button(page, "Plan the rest again").click()
    expect(page.locator(".verdict")).to_have_text("✓ Feasible")

    button(page, "Download").click()
    rows = pytest.importorskip("openpyxl").load_workbook(
        downloaded(page, re.compile("^Orders Your")).open("rb")
    )
    header, *rows = rows.active.values
    places = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert (places["C"]["lat"], places["C"]["lon"]) == (52.195, -2.21)
    assert places["B"]["lat"] == pytest.approx(52.2) and places["B"]["lon"] < point(50)[0]


def test_the_token_is_asked_for_once(browser, server):
    with opened(browser, server.url, token=None) as page:
        page.get_by_label("needs its token").fill("wröng")
        page.get_by_label("needs its token").fill(TOKEN)
        expect(page.get_by_label("needs its token")).to_have_count(0)
        page.reload()
        planned(page)


def test_it_works_under_a_proxys_prefix(browser, server):
    with (
        Proxy(server, "/depot/planner", strips=True) as proxy,
        opened(browser, f"http://127.0.0.1:{proxy.port}/depot/planner/") as page,
    ):
        chip(planned(page), "B").press("Delete")
        expect_routes(page, "B", "AC", "D")


def test_only_the_newest_tab_has_the_day(page, server):
    other = planned(page).context.new_page()
    other.goto(server.url)
    expect_routes(other, "", "ABC", "D")
    expect(page.get_by_role("heading")).to_have_text("The day is open in another tab")


def test_a_day_that_version_1_stored_opens_and_can_be_edited(page):
    expect(button(page, "Try a sample day")).to_be_visible()
    store = """async (day) => {
      const { createStore, setMany } = await import("./page/assets/vendor/idb-keyval.js");
      await setMany(Object.entries(day), createStore("gpu-ialns /", "day"));
    }"""
    page.evaluate(store, json.loads((SAMPLES / "board-day-1.json").read_text()))
    page.reload()
    expect(page.locator(".verdict")).to_have_text("✓ Feasible")
    chip(page, "B").press("Delete")
    expect_routes(page, "B", "AC", "D")


def test_the_openapi_page_needs_no_other_server(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.locator("body")).to_contain_text("/solve")
