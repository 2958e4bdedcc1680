"""Released names keep working. `samples/surface.tsv` may grow, and never shrinks."""

import pytest

from tests.paths import SAMPLES
from tests.surface import surface


def pairs(names):
    return {(owner, name) for owner in names for name in names[owner]}


@pytest.fixture(scope="module")
def present():
    pytest.importorskip("fastapi")
    return pairs(surface())


@pytest.fixture(scope="module")
def pinned():
    lines = (line.split("\t") for line in (SAMPLES / "surface.tsv").read_text().splitlines())
    return pairs({owner: names.split() for owner, names in lines})


@pytest.mark.slow
def test_nothing_that_was_released_is_lost(present, pinned):
    assert sorted(pinned - present) == []


@pytest.mark.slow
def test_whatever_is_new_has_been_pinned_on_purpose(present, pinned):
    assert sorted(present - pinned) == []
