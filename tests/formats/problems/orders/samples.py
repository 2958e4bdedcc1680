"""Small sheets, and what makes two problems the same."""

import numpy as np

import gpu_ialns
from tests.paths import SAMPLES

ORDERS = """\
id,name,lat,lon,delivery,pickup,ready,due,service
depot,Yard,52.2,-2.19,,,06:30,16:00,
007,Café Zinnia,52.21,-2.2,1200.5,10,08:30,11:00,5
A-17,Müller,52.19,-2.25,40,,,14:15,7.5
"""
FLEET = """\
type,count,capacity,fixed cost,shift start,end depot
van,2,1500.5,40,07:00,
bike,1,90,,,none
"""
MATRIX = ",depot,007,A-17\ndepot,0,1.5,2\n007,3,0,\nA-17,5,6,0\n"
OSRM = {
    "code": "Ok",
    "durations": [[0, 60, 120], [180, 0, None], [300, 360, 0]],
    "distances": [[0, 1500, 2000], [3000, 0, None], [5000, 6000, 0]],
    "sources": [{"location": at} for at in ([-2.19, 52.2], [-2.2, 52.21], [-2.25, 52.19])],
}


def assert_same(one, other):
    for field in ("coordinates", "delivery", "pickup", "ready", "due", "service", "penalty"):
        np.testing.assert_allclose(getattr(one, field), getattr(other, field), rtol=1e-9)
    assert list(map(str, one.ids)) == list(map(str, other.ids))
    for field in ("depots", "fleet", "speed", "geographic", "clock", "day", "details"):
        assert getattr(one, field) == getattr(other, field), field


def typed(name, **options):
    """One of the sheets that are written as dispatchers type them."""
    return gpu_ialns.read(SAMPLES / "typed" / name, speed=35, **options)


def hours(problem):
    """Each customer's window, in hours."""
    return [(problem.ready[row] / 60, problem.due[row] / 60) for row in problem.customers]


def day(headings, *rows, depot=""):
    """A sheet of a depot and some customers near it, with these further columns."""
    lines = [f"{'ABCDEFG'[k]},52.2{k + 1},-2.2,{row}" for k, row in enumerate(rows)]
    return "\n".join([f"id,lat,lon,{headings}", f"depot,52.2,-2.19,{depot}", *lines])
