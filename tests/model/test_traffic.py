"""Periods: what a leg takes in them, and which are refused."""

from math import inf, nan

import numpy as np
import pytest

from gpu_ialns import InputError, Period, Problem, VehicleType
from gpu_ialns.model.problem import traffic_of
from gpu_ialns.model.rows import of_rows, with_more_rows

POINTS = [(0, 0), (60, 0), (0, 30)]
TIMES = np.array([[0, 60, 30], [60, 0, 70], [30, 70, 0]], float)
RUSH = Period(450, 570, 1.5)


def with_leg(time):
    times = TIMES.copy()
    times[1, 2] = time
    return times


def test_the_speed_changes_in_mid_leg():
    traffic = traffic_of(Problem(coordinates=POINTS, periods=[RUSH]), 0)
    # From 420, half the leg is done by 450, and the other half takes 45. From 540, 30 minutes
    # cover a third, and the rest takes 40.
    arrivals = traffic.arrival(0, 1, [300, 420, 450, 540, 570])
    np.testing.assert_allclose(arrivals, [360, 495, 540, 610, 630])


def test_leaving_later_never_arrives_earlier():
    periods = [Period(10, 20, 9), Period(20, 25, 0.1), Period(40, 90, durations=3 * TIMES)]
    traffic = traffic_of(Problem(durations=TIMES, periods=periods), 0)
    leaves = np.linspace(-80, 120, 999)
    arrivals = traffic.arrival(0, 1, leaves)
    assert (np.diff(arrivals) > 0).all()
    assert (arrivals - leaves).min() >= traffic.fastest(0, 1) == 6


def test_no_way_and_no_road():
    traffic = traffic_of(Problem(durations=with_leg(inf), periods=[RUSH]), 0)
    assert traffic.arrival([1, 1], [1, 2], 500).tolist() == [500, inf]


def test_a_factor_slows_each_type_by_its_own_speed():
    problem = Problem(coordinates=POINTS, fleet=[VehicleType(speed=2)], periods=[RUSH])
    assert traffic_of(problem, 0).arrival(0, 1, 450) == 495


def test_periods_follow_the_rows():
    problem = Problem(coordinates=POINTS, periods=[Period(600, 700, durations=TIMES), RUSH])
    assert problem.replace(name="other").periods == (RUSH, Period(600, 700, durations=TIMES))
    fewer = Problem(**of_rows(problem, np.array([0, 2])))
    assert fewer.periods[1].durations.tolist() == [[0, 30], [30, 0]]
    more = with_more_rows(problem, [3], coordinates=[(0, 10)])
    assert more.periods[1].durations[2].tolist() == [30, 70, 0, 20]


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ([Period(500, 600, 2), RUSH], r"periods\[0\]: 08:20-10:00 overlaps periods\[1\], 07:30"),
        ([Period(570, 450, 2)], r"periods\[0\]: 09:30-07:30 must end after it starts"),
        ([RUSH, Period(0, 9, 0)], r"periods\[1\].factor: must be a number from 0.001 to 1000"),
        ([Period(0, 9, nan)], r"periods\[0\].factor"),
        ([Period("07:30", 9)], r"periods\[0\].start: must be a finite number"),
        ([Period(0, 9, durations=with_leg(inf))], "00:00-00:09, the leg from 1 to 2 has no road"),
        ([Period(0, 9, durations=with_leg(0))], "takes 0, but 70 at other times"),
        ([Period(0, 9, durations=with_leg(-1))], "is negative"),
        ([Period(0, 9, durations=TIMES[:2, :2])], r"periods\[0\].durations has 2 rows"),
        ([(0, 9, 2)], "must be a list of Period"),
    ],
)
def test_a_bad_period_is_named(periods, message):
    with pytest.raises(InputError, match=message):
        Problem(durations=TIMES, clock=True, periods=periods)


def test_what_cannot_be_combined_is_refused_by_name():
    with pytest.raises(InputError, match="cannot be combined with limits on time on board"):
        Problem(coordinates=POINTS, max_ride=99, periods=[RUSH])
    bikes = [VehicleType(name="bike", speed=2)]
    with pytest.raises(InputError, match="cannot hold for bike, which has its own speed"):
        Problem(coordinates=POINTS, fleet=bikes, periods=[Period(0, 9, durations=TIMES)])
