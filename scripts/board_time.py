"""Time the board in Chromium on a day of 1,000 stops, against opening that day's report.

Run it from the repository's root: python -m scripts.board_time [STOPS]
"""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from playwright.sync_api import Page, sync_playwright

from gpu_ialns.report.tables import Table, to_text
from tests.conftest import OFFLINE
from tests.roads.mock import MockOsrm, places
from tests.server.running import Server

REPEATS = 9
FLEET = "type,count,capacity,shift start,shift end\nvan,80,250,07:00,19:00\n"
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def write_day(folder: Path, stops: int) -> None:
    rng = np.random.default_rng(0)
    lines = ["id,name,lat,lon,delivery,ready,due,service", "depot,Yard,43.725,7.425,,07:00,19:00,"]
    for number, (lon, lat) in enumerate(places(stops)):
        opens, amount = rng.integers(8, 14), rng.integers(1, 20)
        lines.append(
            f"S{number},Customer {number},{lat},{lon},{amount},{opens}:00,{opens + 4}:00,5"
        )
    (folder / "orders.csv").write_text("\n".join(lines))
    (folder / "vans.csv").write_text(FLEET)


def milliseconds(page: Page, action: Callable[[int], object]) -> list[float]:
    """Return the median and the longest time from an action until the page is painted."""
    spent = []
    for turn in range(REPEATS):
        began = perf_counter()
        action(turn)
        page.evaluate(PAINTED)
        spent.append(1000 * (perf_counter() - began))
        page.wait_for_timeout(700)  # Streets and storage follow an edit.
    return [round(median(spent)), round(max(spent))]


def timings(page: Page, folder: Path) -> Iterator[tuple[str, list[float]]]:
    for index, name in enumerate(("orders.csv", "vans.csv")):
        page.locator("input[type=file]").nth(index).set_input_files(folder / name)
    page.get_by_label("How long to search").select_option("10")
    page.get_by_role("button", name="Plan the routes").click()
    page.wait_for_selector(".chip")
    page.get_by_role("button", name="Download").click()
    with page.expect_download() as report:
        page.get_by_role("button", name="Report").click()
    report.value.save_as(folder / "report.html")
    page.keyboard.press("Escape")
    other = page.context.new_page()
    yield (
        "Open the report",
        milliseconds(other, lambda _: other.goto(f"file://{folder}/report.html")),
    )
    other.close()

    def reload(_: int) -> None:
        page.reload()
        page.wait_for_selector(".chip", state="attached")

    def edit(*keys: str) -> Callable[[int], None]:
        def press(turn: int) -> None:
            page.evaluate(f"document.querySelectorAll('button.chip')[{30 * turn}].focus()")
            for key in keys:
                page.keyboard.press(key)
            page.evaluate(
                """async () => {
                  const { state } = await import("./page/assets/state.js");
                  while (state.busy) await new Promise((done) => setTimeout(done));
                  if (state.trouble) throw state.trouble;
                }"""
            )

        return press

    yield "Move a stop along its route", milliseconds(page, edit("Space", "ArrowRight", "Enter"))
    yield "Move it to another's best place", milliseconds(page, edit("Space", "ArrowDown", "Enter"))
    yield "Undo", milliseconds(page, lambda _: page.keyboard.press("Control+z"))
    yield "Reload", milliseconds(page, reload)
    page.locator("button.chip").first.hover()
    page.mouse.down()
    yield "A step of a drag", milliseconds(page, lambda turn: page.mouse.move(300, 200 + 50 * turn))
    page.keyboard.press("Escape")
    page.mouse.up()
    page.locator("#map").focus()
    yield "Zoom the map", milliseconds(page, lambda turn: page.keyboard.press("+-"[turn % 2]))
    page.get_by_label("Find a customer").focus()
    yield "Type into Find", milliseconds(page, lambda turn: page.keyboard.press("customer1"[turn]))


def main(stops: int = 1000) -> None:
    roads = MockOsrm()
    with TemporaryDirectory() as folder, sync_playwright() as driver:
        write_day(Path(folder), stops)
        with Server("--roads", roads.url, env=os.environ | {"GPU_IALNS_CACHE": folder}) as server:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
            page = browser.new_context(viewport={"width": 1280, "height": 800}).new_page()
            page.set_default_timeout(120_000)
            page.goto(server.url)
            found = dict(timings(page, Path(folder)))
    baseline = found["Open the report"][0]
    rows = [[name, *times, round(times[0] / baseline, 2)] for name, times in found.items()]
    columns = "Action", "Median ms", "Most ms", "Ratio to the report"
    print(to_text(Table(f"{stops:,} stops, on a mock's roads", columns, rows)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
