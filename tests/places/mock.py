"""A stand-in for Nominatim on loopback. It knows the houses 1 to 99 of two streets in Worcester."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from tests.roads.mock import http

STREETS = {"High Street": 52.19, "Mill Lane": 52.2}  # their latitudes


def point(number, street="High Street"):
    """Return a house's longitude and latitude."""
    return round(-2.22 + number / 10_000, 4), STREETS[street]


def place(house="", road="", *, at=(-2.22, 52.19), town="Worcester", postcode="WR1 2AB", **more):
    """Return one place of an answer: a house, a street or a town."""
    parts = {"house_number": house, "road": road, "city": town, "postcode": postcode}
    address = {key: text for key, text in parts.items() if text}
    return {
        "lon": str(at[0]),
        "lat": str(at[1]),
        "place_rank": 30 if house else 26 if road else 16,
        "display_name": ", ".join(address.values()),
        "address": address,
    } | more


class MockNominatim(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.queries, self.agents = [], set()
        # Given the query. It may return the places to answer with, or the bytes to send.
        self.tamper = lambda query: None
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that gives up is no news."""

    def search(self, query):
        for street in (street for street in STREETS if street.lower() in query.lower()):
            if number := re.search(r"\b\d\d?\b", query):
                return [place(number[0], street, at=point(int(number[0]), street))]
            return [place("", street, at=point(50, street))]
        return [place()] if query == "Worcester" else []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(self.path.partition("/search?")[2]))["q"]
        self.server.queries.append(query)
        self.server.agents.add(self.headers["User-Agent"])
        if (answer := self.server.tamper(query)) is None:
            answer = self.server.search(query)
        is_raw = isinstance(answer, bytes)
        self.wfile.write(answer if is_raw else http(200, json.dumps(answer).encode()))
