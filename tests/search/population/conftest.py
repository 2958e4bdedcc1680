import pytest


@pytest.fixture(autouse=True)
def on_every_budget(population_alone):
    """All tests here are of the population."""
