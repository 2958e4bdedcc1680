import pytest

from gpu_ialns.formats.problems.orders.reading import read_orders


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
    return lambda content, **options: read_orders(save(content), notes=notes.append, **options)
