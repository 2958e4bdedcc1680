import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of public benchmark data. Tests that need it skip without it."""
    folder = os.environ.get("GPU_IALNS_BENCHMARKS")
    if not folder:
        pytest.skip("GPU_IALNS_BENCHMARKS does not name the public benchmark data")
    return Path(folder)
