"""Temperatures that follow the customers' spacing."""

import numpy as np
import pytest

from gpu_ialns import Problem
from gpu_ialns.packing import guides
from gpu_ialns.packing.pack import pack
from gpu_ialns.search.settings import Settings
from tests.engines.batches import in_mid_search, kernel, prepared

RNG = np.random.default_rng(0)
TOWN_AND_COUNTRY = Problem(coordinates=[*RNG.random((51, 2)), *2 + 5 * RNG.random((50, 2))])


@pytest.fixture(autouse=True)
def local_at_any_size(monkeypatch):
    monkeypatch.setattr(guides, "LOCAL_HEAT_FROM", 0)


def test_they_are_in_proportion_to_the_spacing_and_average_one():
    heats = pack(TOWN_AND_COUNTRY, Settings()).tables["heats"] / 256
    assert heats[50:].mean() / heats[:50].mean() == pytest.approx(5, rel=0.2)
    assert heats.mean() == pytest.approx(1, rel=0.01)


def test_the_kernel_multiplies_the_temperature_by_them():
    packed, teams = in_mid_search(TOWN_AND_COUNTRY, 1, 1)

    def plan_at(heat, temperature):
        packed.tables["heats"][:], teams["temperature"] = heat, temperature
        return prepared(kernel(), packed, teams).advance(teams, 300)["current"].tolist()

    assert plan_at(512, 2**28) == plan_at(256, 2**29) != plan_at(256, 2**28)


def test_windows_and_the_paper_keep_one_temperature():
    timed = TOWN_AND_COUNTRY.replace(due=np.full(101, 40))
    assert not pack(timed, Settings()).tables.header["local_heat"]
    assert not pack(TOWN_AND_COUNTRY, Settings(preset="paper")).tables.header["local_heat"]
