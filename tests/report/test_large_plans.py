"""A page details only so many stops, and a picture draws many routes at once."""

import numpy as np
import pytest

from gpu_ialns import Problem, check
from gpu_ialns.report import page_data, picture

# Four routes of three stops, of which the third is overloaded; and six customers are left out.
PROBLEM = Problem(
    coordinates=[(x, x % 3) for x in range(19)],
    delivery=[0, *[1] * 6, *[4] * 3, *[1] * 9],
    capacity=10,
)
PLAN = check(PROBLEM, np.arange(1, 13).reshape(4, 3))


def test_a_large_page_details_the_faulty_routes_first_and_counts_everything(show, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_DETAILED", 4)
    page = show(PROBLEM, PLAN)
    assert page.locator("#routes .badge").all_inner_texts() == ["3"]
    assert "1 of the 4 routes" in page.inner_text("#abridged")
    assert page.locator("#map .further").count() == 3
    assert page.locator("#totals dd").all_inner_texts()[:2] == ["4", "12 of 18"]
    assert "21" in page.locator("#totals dd").all_inner_texts()  # delivered
    assert page.inner_text("#verdict") == "1 violation · 6 not served"
    assert page.inner_text("#unserved h2") == "Not served (the first 4 of 6)"
    page.fill("#find", "12")
    assert page.inner_text("#found") == "Not among the customers that this page lists."


def test_a_page_with_only_huge_routes_still_draws_them(show, monkeypatch):
    monkeypatch.setattr(page_data, "MOST_DETAILED", 2)
    page = show(PROBLEM, PLAN)
    assert page.locator("#map .further").count() == 4
    assert "No vehicle" not in page.inner_text("main")


@pytest.mark.slow
def test_routes_of_one_colour_are_not_joined(monkeypatch):
    monkeypatch.setattr(picture, "MOST_COLOURS", 2)
    monkeypatch.setattr(picture, "saved", lambda figure, _: figure)
    first = picture.render(PROBLEM, PLAN, ".png").axes[0].lines[0]
    assert np.array_equal(first.get_xdata(), [1, 2, 3, np.nan, 7, 8, 9], equal_nan=True)
