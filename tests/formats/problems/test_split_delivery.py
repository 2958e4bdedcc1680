"""The .sd and .cri files of split deliveries, and the option that allows splitting."""

import pytest

from gpu_ialns import InputError, read
from tests.paths import SAMPLES

TEXT = "2 10\r\n7 25 \r\n0 0\r\n3 4\r\n-0 1.6"


def written(tmp_path, text):
    (path := tmp_path / "day.sd").write_bytes(text.encode())
    return path


@pytest.mark.parametrize("text", [TEXT, TEXT.replace("7 25", "7\n25") + "\n\x1a"])
def test_orders_may_be_split_and_distances_are_rounded(tmp_path, text):
    problem = read(written(tmp_path, text))
    assert problem.delivery.ravel().tolist() == [0, 7, 25]
    assert problem.split.tolist() == [False, True, True]
    assert problem.distance(0, [1, 2]).tolist() == [5, 2]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("\r\n-0 1.6", "", "line 1, customers: needs 2 demands"),
        ("25", "-25", "line 2, demand: -25 is negative"),
        ("3 4", "3 four", "line 4, y: 'four' is not a number"),
        ("2 10", "2 -1", "line 1, capacity"),
    ],
)
def test_a_fault_names_its_line(tmp_path, old, new, fault):
    with pytest.raises(InputError, match=fault):
        read(written(tmp_path, TEXT.replace(old, new)))


def test_the_option_lets_every_order_be_split():
    problem = read(SAMPLES / "problem-v2-rules.json", split=True)
    assert problem.split[problem.customers].all()
    with pytest.raises(InputError, match="split must be true or false"):
        read(SAMPLES / "problem-v2-rules.json", split="no")
