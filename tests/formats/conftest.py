import pytest

import gpu_ialns


@pytest.fixture
def save(tmp_path):
    def save(content, name="orders.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(save, notes):
    """Read orders from their text, gathering the remarks in `notes`."""
    return lambda content, **options: gpu_ialns.read(save(content), notes=notes.append, **options)
