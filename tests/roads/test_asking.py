"""`--roads` against a stand-in: what is asked, what is kept, and what can go wrong."""

import json
import pickle
import sqlite3
import time
from contextlib import suppress

import numpy as np
import pytest

from gpu_ialns import InputError, check, read, solve, write
from tests.cli.running import run
from tests.roads.mock import MockOsrm, http, metres, places


def assert_is_by_road(problem, points, speed=10):
    np.testing.assert_allclose(problem.distances, metres(points, points) / 1000, atol=1e-9)
    np.testing.assert_allclose(problem.durations, metres(points, points) / speed / 60, atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "blocks"), [(1, 1), (2, 1), (100, 1), (101, 4), (230, 9)])
def test_blocks_fit_a_default_server(osrm, sheet, count, blocks):
    assert_is_by_road(read(sheet(places(count)), roads=osrm.url), places(count))
    assert len(osrm.tables) == blocks
    assert np.max(osrm.tables) <= 100


def test_blocks_are_halved_for_a_stricter_server(osrm, sheet):
    osrm.limit = 12
    assert_is_by_road(read(sheet(places(40)), roads=osrm.url), places(40))


@pytest.mark.slow
def test_a_later_run_asks_only_about_new_places(osrm, sheet):
    old, new = places(120), places(3, seed=1)
    read(sheet(old), roads=osrm.url)
    osrm.tables.clear()
    fewer = old[[5, 110, 3, 3, 70]]
    assert_is_by_road(read(sheet(fewer), roads=osrm.url), fewer)
    assert osrm.tables == []
    more = np.vstack([new, old])
    assert_is_by_road(read(sheet(more), roads=osrm.url), more)
    assert sum(rows * columns for rows, columns in osrm.tables) == 123**2 - 120**2


@pytest.mark.slow
def test_any_mix_of_earlier_days_gives_the_right_table(osrm, sheet):
    everywhere, dice = places(150), np.random.default_rng(0)
    for _ in range(6):
        today = everywhere[dice.integers(150, size=dice.integers(2, 140))]
        assert_is_by_road(read(sheet(today), roads=osrm.url), today)


def test_another_map_at_the_same_address_is_noticed(osrm, sheet):
    read(sheet(places(5)), roads=osrm.url)
    osrm.speed = 4
    assert_is_by_road(read(sheet(places(5)), roads=osrm.url), places(5), speed=4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "first",
    [places(1), places(1).repeat(3, axis=0), places(3)[:, ::-1]],
    ids=["one place", "one place thrice", "swapped"],
)
def test_a_probe_with_no_length_does_not_hide_another_map(osrm, sheet, first):
    def at_the_edge(service, reply):
        """What a real server says of places that it has moved to one point of its map."""
        if service == "route" and reply["routes"][0]["geometry"]["coordinates"][0][0] > 40:
            reply["routes"][0] |= {"distance": 0, "duration": 0}
        elif service == "table" and reply["sources"][0]["location"][0] > 40:
            reply["distances"] = reply["durations"] = [[0] * 3] * 3
            reply["sources"] = [{"location": [7.5, 43.7], "distance": 5e6}] * 3

    osrm.tamper = at_the_edge
    with suppress(InputError):
        read(sheet(first), roads=osrm.url)
    for _ in range(2):
        read(sheet(places(5)), roads=osrm.url)
    assert len(osrm.tables) == 2
    osrm.speed = 4
    assert_is_by_road(read(sheet(places(5)), roads=osrm.url), places(5), speed=4)


def test_the_probe_grows_with_the_places_asked_about(osrm, sheet):
    def slower_beyond_the_street(service, reply):
        if service == "route" and reply["routes"][0]["distance"] > 100:
            reply["routes"][0]["duration"] *= 2

    read(sheet([(7.4, 43.7), (7.4001, 43.7)]), roads=osrm.url)
    read(sheet(places(5)), roads=osrm.url)
    osrm.tamper = slower_beyond_the_street
    read(sheet(places(5)), roads=osrm.url)
    assert len(osrm.tables) == 3


def test_a_place_off_the_map_is_asked_about_again(osrm, sheet):
    osrm.tamper = lambda service, reply: (
        reply["sources"][0].update(distance=90_000) if service == "table" else None
    )
    with pytest.raises(InputError, match=r"no road near .* \(90.0 km\)"):
        read(sheet(places(3)), roads=osrm.url)
    osrm.tamper = lambda *_: None
    assert_is_by_road(read(sheet(places(3)), roads=osrm.url), places(3))


def test_old_answers_are_asked_again(osrm, sheet, own_cache):
    read(sheet(places(5)), roads=osrm.url)
    with sqlite3.connect(next(own_cache.glob("roads/*.sqlite"))) as store:
        store.execute("UPDATE blocks SET asked = asked - 31 * 86400")
    store.close()
    read(sheet(places(5)), roads=osrm.url)
    assert len(osrm.tables) == 2


def test_what_is_kept_serves_while_the_server_is_down(osrm, sheet, tmp_path):
    def draw():
        problem = read(sheet(places(4)), roads=osrm.url)
        write(tmp_path / "plan.geojson", problem, check(problem, [["c1", "c2", "c3"]]))
        return (tmp_path / "plan.geojson").read_text()

    first = draw()
    osrm.stop()
    assert draw() == first
    with pytest.raises(InputError, match=f"{osrm.url} failed: Connection refused"):
        read(sheet(places(5)), roads=osrm.url)


def test_a_damaged_cache_is_named_and_passed_by(osrm, sheet, own_cache):
    (own_cache / "roads").mkdir(parents=True)
    (own_cache / "roads/answers-1.sqlite").write_text("not a database" * 100)
    notes = []
    assert_is_by_road(read(sheet(places(3)), roads=osrm.url, notes=notes.append), places(3))
    assert any("Roads are not kept in" in note for note in notes)


def test_a_passing_fault_is_tried_again(osrm, sheet):
    osrm.tamper = lambda service, _: (
        http(503) if service == "table" and len(osrm.tables) < 3 else None
    )
    assert_is_by_road(read(sheet(places(3)), roads=osrm.url), places(3))


def cell(value):
    return lambda reply: reply["durations"][0].__setitem__(1, value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda _: http(500), "failed: HTTP 500"),
        (lambda _: http(200, b'{"code": "Ok", "dur', length=900), "cut off"),
        (lambda _: b"", "failed: Remote end closed"),
        (lambda _: b"\x1b[2Jhello", "failed"),
        (lambda _: time.sleep(0.5), "no answer in 0.2 s"),
        (lambda _: http(200, b"<html>Welcome"), "does not answer as OSRM does: HTTP 200, '<html>"),
        (lambda _: http(200, b"[1]"), "does not answer as OSRM does"),
        (lambda _: http(302, b"", "Location: /elsewhere"), "a redirect, which is not followed"),
        (lambda reply: reply.update(code="NoTable", message="none"), "'NoTable': 'none'"),
        (lambda reply: reply.update(code="TooBig"), "'TooBig'"),
        (lambda reply: reply.pop("distances"), "'distances' is missing"),
        (lambda reply: reply["durations"].pop(), "durations are not 3 by 3"),
        (lambda reply: reply.update(durations=[1, 2, 3]), "makes no sense"),
        (lambda reply: reply["sources"].pop(), "sources are not 3 waypoints"),
        (cell("12"), "not all numbers"),
        (cell(float("nan")), "not all numbers"),
        (cell(-5), "include -5"),
        (cell(10**400), "makes no sense"),
    ],
)
def test_a_fault_is_an_error_and_is_not_kept(osrm, sheet, monkeypatch, fault, words):
    monkeypatch.setattr("gpu_ialns.roads.requests.TIMEOUT", 0.2 if "0.2 s" in words else 30)
    osrm.tamper = lambda service, reply: fault(reply) if service == "table" else None
    ran = run("solve", sheet(places(3)), "--roads", osrm.url)
    assert (ran.code, ran.out) == (2, "")
    assert osrm.url in ran.err and words in ran.err and "\x1b" not in ran.err
    monkeypatch.setattr("gpu_ialns.roads.requests.TIMEOUT", 30)
    osrm.tamper = lambda *_: None
    assert_is_by_road(read(sheet(places(3)), roads=osrm.url), places(3))


def test_a_place_with_no_road_is_named_and_left_out(osrm, sheet):
    def cut_off(service, reply):  # a table is in the order of longitude
        for row in reply["durations"][:3] if service == "table" else ():
            row[3] = None

    osrm.tamper = cut_off
    problem = read(sheet([(7.4, 43.7), (7.41, 43.7), (7.45, 43.7), (7.42, 43.7)]), roads=osrm.url)
    assert problem.warnings == ("No road joins 'c2' to most other places.",)
    assert [left.id for left in solve(problem, iterations=20).unserved] == ["c2"]


def test_routes_are_drawn_along_the_streets(osrm, sheet, tmp_path):
    problem = pickle.loads(pickle.dumps(read(sheet([(7.4, 43.7), (7.5, 43.8)]), roads=osrm.url)))
    write(tmp_path / "plan.geojson", problem.replace(capacity=5), check(problem, [["c1"]]))
    drawn = json.loads((tmp_path / "plan.geojson").read_text())
    square = [[7.4, 43.7], [7.5, 43.7], [7.5, 43.8], [7.4, 43.8], [7.4, 43.7]]
    assert drawn["features"][0]["geometry"]["coordinates"] == square
    assert "OpenStreetMap" in drawn["attribution"]


@pytest.mark.slow
@pytest.mark.parametrize("limit", [500, 25, 2, "a gateway's"])
def test_a_long_route_is_asked_in_parts(osrm, sheet, tmp_path, limit):
    def refuse_long_addresses(service, reply):
        is_long = service == "route" and len(reply["routes"][0]["geometry"]["coordinates"]) > 99
        return http(414, b"<html>") if is_long else None

    if isinstance(limit, int):
        osrm.waypoint_limit = limit
    else:
        osrm.tamper = refuse_long_addresses
    problem = read(sheet(points := places(250)), roads=osrm.url)
    write(tmp_path / "plan.geojson", problem, check(problem, [problem.ids[1:]]))
    line = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]
    assert line["coordinates"][::2] == [*points.tolist(), points[0].tolist()]


def test_streets_that_cannot_be_had_lose_no_plan(osrm, sheet, tmp_path):
    osrm.tamper = lambda service, _: http(500) if service == "route" else None
    outputs = "-o", tmp_path / "plan.html", "-o", tmp_path / "plan.json"
    ran = run("solve", sheet(places(3)), "--roads", osrm.url, "--iterations", 5, *outputs)
    assert ran.code == 2 and "HTTP 500" in ran.err
    assert [path.name for path in tmp_path.glob("plan.*")] == ["plan.json"]


def test_rush_hours_go_on_top_of_the_roads(osrm, sheet):
    problem = read(sheet(places(4)), roads=osrm.url, traffic="07:30-09:30=1.5")
    assert_is_by_road(problem, places(4))
    assert [period.factor for period in problem.periods] == [1.5]


def test_each_profile_has_its_own_server(osrm, sheet, tmp_path):
    (fleet := tmp_path / "fleet.csv").write_text(
        "type,count,profile\nvan,1,\nbike,1,bike\ncab,1,car"
    )
    bikes = MockOsrm(speed=4)
    roads = "--roads", osrm.url, "--roads", f"bike={bikes.url}", "--roads", f"foot={bikes.url}"
    run("convert", sheet(places(4)), "--fleet", fleet, *roads, tmp_path / "day.json")
    problem = read(tmp_path / "day.json")
    assert [kind.profile for kind in problem.fleet] == ["", "bike", ""]
    assert_is_by_road(problem, places(4))
    np.testing.assert_allclose(problem.profiles["bike"]["durations"], problem.durations * 2.5)
    assert len(osrm.tables) == len(bikes.tables) == 1
    assert "127.0.0.1" not in (tmp_path / "day.json").read_text()

    assert "'bike'" in read(sheet(places(4)), fleet=fleet, roads=osrm.url).warnings[0]
    with pytest.raises(InputError, match="'car' has no road server; add --roads URL"):
        read(sheet(places(4)), fleet=fleet, roads={"bike": bikes.url})
    bikes.stop()


def test_a_json_problem_needs_no_speed(osrm, tmp_path):
    points = [{"lon": lon, "lat": lat} for lon, lat in places(3)]
    day = {"format": "gpu-ialns-problem", "version": 2, "places": points}
    (path := tmp_path / "day.json").write_text(json.dumps(day | {"fleet": [{"profile": "bike"}]}))
    assert_is_by_road(read(path, roads={"bike": osrm.url}), places(3))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--roads localhost:5000", "is http://HOST:PORT"),
        ("--roads file:///orders.csv", "is http://HOST:PORT"),
        ("--roads http://127.0.0.1:99999", "is http://HOST:PORT"),
        ("--roads {url} --roads {url}/other", "given twice"),
        ("--roads {url} --matrix table.json", "leave out"),
        ("--roads {url} --capacity 1,2", "--capacity needs"),
    ],
)
def test_nothing_is_sent_while_the_flags_are_wrong(osrm, sheet, flags, words):
    ran = run("solve", sheet(places(3)), *flags.format(url=osrm.url).split())
    assert ran.code == 2 and words in ran.err
    assert osrm.tables == []


def test_x_and_y_are_not_sent_as_degrees(osrm):
    with pytest.raises(InputError, match="needs each place's lat and lon"):
        read("instances/random-100.txt", roads=osrm.url)
