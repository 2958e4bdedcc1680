import os

import pytest

from tests.roads.mock import MockOsrm


@pytest.fixture(scope="module")
def roads():
    yield (mock := MockOsrm())
    mock.stop()


@pytest.fixture(scope="module")
def env(tmp_path_factory):
    """The environment of a module's server, with a cache of its own."""
    return os.environ | {"GPU_IALNS_CACHE": str(tmp_path_factory.mktemp("cache"))}
