from datetime import date
from math import inf

import pytest

from gpu_ialns.formats.sheets.times import parse_time
from gpu_ialns.model.errors import InputError
from gpu_ialns.model.problem import Problem

CLOCKED = Problem(coordinates=[[0, 0]], clock=True, day=date(2026, 3, 5))


def windows(*pairs):
    rows = [f'{row},{row},0,"{ready}","{due}"' for row, (ready, due) in enumerate(pairs)]
    return "\n".join(["id,x,y,ready,due", *rows])


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("8:30", 510),
        ("08:30:30", 510.5),
        ("2:15 PM", 855),
        ("2:15\u202fp.m.", 855),
        ("12:10 AM", 10),
        ("12pm", 720),
        ("8h30", 510),
        ("26:00", 1560),
        ("02:00 +1d", 1560),
        ("2026-03-06T01:00:00", 1500),
        ("5.3.2026 08:30", 510),
        ("3/5/2026 8:30 AM", 510),
        ("Thu, 5 Mar 2026 08:30", 510),
        ("March 5, 2026 8:30 am", 510),
    ],
)
def test_forms_of_time(text, minutes):
    assert parse_time(text, CLOCKED) == minutes


@pytest.mark.parametrize("text", ["8.30", "830", "8:75", "14:00 PM", "8:00-12:00", "2026-02-30"])
def test_doubtful_times_are_refused(text):
    with pytest.raises(InputError, match=text):
        parse_time(text, CLOCKED)


def test_a_problem_without_a_clock_takes_numbers():
    plain = Problem(coordinates=[[0, 0]])
    assert parse_time("10.5", plain) == 10.5
    with pytest.raises(InputError, match="times are numbers"):
        parse_time("10:30", plain)


def test_one_date_settles_whether_the_day_comes_first(read):
    problem = read(windows(("12/03/2026 22:00", "13/03/2026")), speed=30)
    assert (problem.day, problem.ready[0], problem.due[0]) == (date(2026, 3, 12), 1320, 2880)


def test_an_ambiguous_date_matters_only_among_others(read):
    problem = read(windows(("03/04/2026 08:00", ""), ("03/04/2026 09:00", "")))
    assert (problem.day, list(problem.ready), problem.due[0]) == (None, [480, 540], inf)
    with pytest.raises(InputError, match="day or month first"):
        read(windows(("03/04/2026 08:00", "04/04/2026 09:00")), speed=30)


def test_time_zones_are_brought_to_the_first(read):
    problem = read(windows(("2026-03-05T08:00+01:00", "2026-03-05T09:00Z")), speed=30)
    assert (problem.ready[0], problem.due[0]) == (480, 600)


def test_numbers_among_clock_times_are_clock_times_or_refused(read):
    assert read(windows(("8:00", "17")), speed=30).due[0] == 17 * 60
    with pytest.raises(InputError, match="line 2, column 'due': 990 is a plain number"):
        read(windows(("8:00", "990")), speed=30)


@pytest.mark.parametrize(
    ("ready", "due", "kind"),
    [(0.25, 0.5, "Excel times"), (46086.25, 46086.5, "Excel dates"), (1.7e9, 1.8e9, "Unix")],
)
def test_other_numbers_are_not_taken_for_minutes(read, ready, due, kind):
    with pytest.raises(InputError, match=kind):
        read(f"id,lat,lon,ready,due\ndepot,52,0,{ready},{due}", speed=30)
