from datetime import date
from math import inf

import pytest

from gpu_ialns.model.problem import Problem
from gpu_ialns.model.wording import format_number, format_time


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (100, "100"),
        (2.5, "2.5"),
        (828.936, "828.94"),
        (0.0004, "0.0004"),
        (-0.0, "0"),
        (inf, "inf"),
    ],
)
def test_numbers_are_short_but_never_rounded_to_nothing(value, text):
    assert format_number(value) == text


def test_times_follow_the_problem():
    plain = Problem(coordinates=[(0, 0)])
    clock = plain.replace(clock=True)
    assert format_time(plain, 539.7) == "539.7"
    assert format_time(clock, 539.7) == "09:00"
    assert format_time(clock, 1530) == "01:30 +1d"
    assert format_time(clock.replace(day=date(2025, 12, 31)), 1530) == "2026-01-01 01:30"
