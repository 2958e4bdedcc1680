import pytest

import gpu_ialns


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(save, notes):
    """Read orders from their text, gathering the remarks in `notes`."""
    return lambda content, **options: gpu_ialns.read(save(content), notes=notes.append, **options)
