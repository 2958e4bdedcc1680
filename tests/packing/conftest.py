import pytest

from gpu_ialns.packing import point_legs


@pytest.fixture
def no_matrices(monkeypatch):
    monkeypatch.setattr(point_legs, "MATRICES_UP_TO", 0)
