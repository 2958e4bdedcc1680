import pytest

from tests.places.mock import MockNominatim
from tests.server.board.browsing import TOKEN, opened
from tests.server.running import Server


@pytest.fixture(scope="module")
def geocoder():
    found = MockNominatim()
    yield found
    found.stop()


@pytest.fixture(scope="module")
def server(roads, geocoder, env):
    others = "--roads", roads.url, "--geocoder", geocoder.url
    with Server(*others, "--token", TOKEN, "--max-time", 300, env=env) as running:
        yield running


@pytest.fixture
def page(browser, server):
    with opened(browser, server.url) as page:
        yield page
