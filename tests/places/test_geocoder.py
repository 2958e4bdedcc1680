import json
import sys
import threading
from dataclasses import replace

import pytest

from gpu_ialns import InputError
from gpu_ialns.model.errors import RoadError
from gpu_ialns.places import cache, geocoder
from gpu_ialns.places.address import Address
from gpu_ialns.places.geocoder import Geocoder
from tests.places.mock import MockNominatim, place, point
from tests.roads.mock import http

FIRST, SECOND, UNKNOWN = "1 High Street", "2 Mill Lane", "3 Nowhere Road"


def look_up(server, *texts, **settings):
    found = replace(Geocoder.at(server.url), **settings).look_up(list(map(Address, texts)))
    return [match.point for match in found.values()]


@pytest.fixture
def clock(monkeypatch):
    """A clock that only sleeping moves."""
    now = [1000.0]
    monkeypatch.setattr(cache, "time", lambda: now[0])
    monkeypatch.setattr(geocoder, "sleep", lambda seconds: now.append(now.pop() + seconds))
    return now


def test_an_address_is_asked_once_of_each_server(nominatim, own_cache):
    assert look_up(nominatim, FIRST, "Flat 2, 1 HIGH STREET", UNKNOWN) == [point(1), point(1), None]
    assert look_up(nominatim, UNKNOWN, FIRST) == [None, point(1)]
    assert (nominatim.queries, nominatim.agents) == ([FIRST, UNKNOWN], {"gpu-ialns"})
    assert (own_cache / "addresses").stat().st_mode & 0o077 == 0
    look_up(other := MockNominatim(), FIRST)
    other.stop()
    assert other.queries == [FIRST]


def test_a_miss_is_asked_again_sooner_than_a_house(nominatim, clock):
    for days in (0, 2, 100):
        clock[0] += days * cache.DAY
        look_up(nominatim, FIRST, UNKNOWN)
    assert nominatim.queries == [FIRST, UNKNOWN, UNKNOWN, FIRST, UNKNOWN]


def test_a_building_that_the_map_lacks_is_left_out_at_the_second_try(nominatim):
    nominatim.tamper = lambda query: [] if "Villa" in query else None
    assert look_up(nominatim, "Villa Rose, 1 High Street, Worcester") == [point(1)]
    assert look_up(nominatim, "1 High Street, Village, WR1 2AB") == [point(1)]
    assert look_up(nominatim, "1 High Street, Village, LS1 4AB") == [None]


def test_all_runs_keep_to_the_rate_together(nominatim, clock):
    asked = []
    nominatim.tamper = lambda _: asked.append(clock[0])
    look_up(nominatim, FIRST, SECOND, interval=2)
    look_up(nominatim, FIRST, UNKNOWN, interval=2)
    assert asked == pytest.approx([1000, 1002, 1004], abs=0.25)


def test_without_geopy_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "geopy", None)
    with pytest.raises(InputError, match=r"pip install 'gpu-ialns\[geocode\]'"):
        Geocoder.at("http://localhost:8080")


@pytest.mark.usefixtures("nominatim")
def test_only_loopback_has_no_rate_limit():
    # Naming a server asks it nothing.
    assert Geocoder.at("https://maps.example/nominatim/search").interval == 1
    assert Geocoder.at("http://localhost:8080").interval == 0
    assert Geocoder.at("http://localhost:8080", 4).interval == 0.25
    for url, rate in (("", None), ("localhost", None), ("http://localhost", 0)):
        with pytest.raises(InputError, match="geocoder"):
            Geocoder.at(url, rate)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (http(500), "failed: HTTP 500"),
        (http(429), "failed: HTTP 429"),
        (http(403, b"[]"), "HTTP 403"),
        (http(302, b"", "Location: /elsewhere"), "a redirect, which is not followed"),
        (http(200, b"[", length=9), "cut off"),
        (http(200, b"<html>"), "does not answer as Nominatim does: HTTP 200, '<html>'"),
        (http(200, b"null"), "does not answer as Nominatim"),
        (http(200, b'{"error": "Unable to geocode"}'), "does not answer as Nominatim"),
        (http(200, b"[7]"), "a place is 7"),
        (http(200, json.dumps([place(at=(0, "nan"))]).encode()), "a place is at nan"),
    ],
)
def test_a_failure_is_an_error_and_loses_nothing(nominatim, answer, words):
    nominatim.tamper = lambda query: answer if query == SECOND else None
    with pytest.raises(RoadError, match=words):
        look_up(nominatim, FIRST, SECOND)
    nominatim.tamper = lambda _: None
    assert look_up(nominatim, FIRST, SECOND) == [point(1), point(2, "Mill Lane")]
    assert nominatim.queries.count(FIRST) == 1


def test_a_passing_failure_is_tried_again(nominatim):
    nominatim.tamper = lambda _: http(503) if len(nominatim.queries) < 3 else None
    assert look_up(nominatim, FIRST) == [point(1)]


def test_a_silent_server_is_given_up(nominatim, monkeypatch):
    monkeypatch.setattr(geocoder, "TIMEOUT", 0.05)
    over = threading.Event()
    nominatim.tamper = lambda _: over.wait()
    with pytest.raises(RoadError, match=r"no answer in 0\.05 s"):
        look_up(nominatim, FIRST)
    over.set()


def test_progress_can_stop_it(nominatim):
    assert look_up(nominatim, FIRST, SECOND, progress=lambda done, _: done == 1) == [point(1)]


def test_a_broken_cache_is_done_without(nominatim, own_cache):
    (own_cache / "addresses").mkdir(parents=True)
    (own_cache / "addresses/answers-1.sqlite").write_text("no database" * 100)
    notes, addresses = [], [Address(FIRST, name=name) for name in "AB"]
    assert len(Geocoder.at(nominatim.url, 1000).look_up(addresses, notes.append)) == 2
    assert nominatim.queries == [FIRST]
    assert len(notes) == 1 and "are not kept" in notes[0]
