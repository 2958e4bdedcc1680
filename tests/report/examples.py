"""Small problems whose plans can be worked out by hand."""

from math import inf

from gpu_ialns.judge.check import check
from gpu_ialns.model.fleet import VehicleType
from gpu_ialns.model.problem import Problem

MARKUP = '</script><img src=x onerror="document.title=1"> $\\frac$ & <b>Co</b>'


def shops(**changes):
    """Vehicle 1 drives 30 + 40 + 50, vehicle 2 drives 20 + 20, and nobody can lift "heavy"."""
    settings = {
        "name": "Monday",
        "ids": ["depot", "007", "=1+1", "Müller", "heavy"],
        "coordinates": [(0, 0), (30, 0), (30, 40), (-20, 0), (0, 10)],
        "delivery": [0, 4, 5, 2, 99],
        "pickup": [0, 1, 7, 0, 0],
        "ready": [480, 0, 600, 0, 0],
        "due": [1080, 510, 660, inf, inf],
        "service": [0, 10, 10, 10, 10],
        "capacity": 10,
        "vehicles": 3,
        "clock": True,
        "details": {
            "name": ["Yard", "Anchor", MARKUP, "Mill", "Quarry"],
            "order": ["", "A1", "A2", "A3", "A4"],
        },
    }
    problem = Problem(**settings | changes)
    return problem, check(problem, [["007", "=1+1"], ["Müller"]])


def mixed_fleet():
    """A van from depot 0 and back, and vehicle 3, a bike from depot 1 that does not return."""
    problem = Problem(
        coordinates=[(0, 0), (10, 0), (0, 5), (10, 3), (90, 90)],
        depot=[0, 1],
        delivery=[(0, 0), (0, 0), (6, 1), (1, 0.5), (1, 1)],
        penalty=[inf, inf, inf, inf, 7],
        load_names=["kg", "m3"],
        fleet=[
            VehicleType(name="van $x^$", count=2, capacity=(10, 4), co2_empty=2, co2_full=2),
            VehicleType(name="bike", count=1, capacity=(2, 1), start=1, open_route=True),
        ],
    )
    return problem, check(problem, [[2], [3]], [1, 3])


def no_customers():
    problem = Problem(coordinates=[(0, 0)])
    return problem, check(problem, [])


def missing_road():
    """No coordinates, and a plan that drives where there is no road."""
    problem = Problem(distances=[[0, 1, 1], [1, 0, inf], [1, 1, 0]], due=9)
    return problem, check(problem, [[1, 2]])
