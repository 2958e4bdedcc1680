import pytest

from gpu_ialns import Problem
from tests.engines.batches import start

# From the first customer, the second is nearest, but it opens long after the first has closed.
STREET = Problem(
    coordinates=[(x, 0) for x in (0, 10, 11, 15, 18, 30)],
    ready=[0, 0, 500, 0, 0, 0],
    due=[1000, 50, 550, 1000, 1000, 1000],
)


@pytest.mark.parametrize(
    ("preset", "expected"), [("tuned", [0, 2, 3, 1, 4]), ("paper", [0, 1, 2, 3, 4])]
)
def test_a_neighbour_at_another_time_of_day_moves_back_but_the_farthest_stays_last(
    preset, expected
):
    packed, _ = start(STREET, preset=preset)
    assert packed.tables["neighbours"][0].tolist() == expected
