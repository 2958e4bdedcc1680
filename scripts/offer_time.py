"""Time `offer`: a new order and ten slots, on plans of 500 stops.

Run it from the repository's root: python -m scripts.offer_time [STOPS [ORDERS]]
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, pairwise
from time import process_time

import numpy as np

from gpu_ialns import Break, Plan, Problem, check, offer, solve
from gpu_ialns.bench.generate import generate
from gpu_ialns.report.tables import Table, to_text

SLOTS = 10
SHORT_VISIT, LONG_VISIT = 10, 150  # A long one leaves few places with time enough.
RELATIONS = "position", "together", "apart", "one_of", "after"
DRIVERS = [f"driver {number}" for number in range(1, 16)]
# In turn, the new orders of a day with ties have these.
OWN_TIES = (
    {},
    {"position": "first"},
    {"apart": ["group 2"]},
    {"after": ["7"]},
    {"driver": DRIVERS[:2]},
)


def days(stops: int) -> Iterator[tuple[str, Problem, Plan]]:
    windows = generate(stops, windows="wide")
    noon = windows.due[0] / 2
    paid = replace(windows.fleet[0], fixed_cost=100, duration_cost=0.4)
    for name, kind in (
        ("windows", windows.fleet[0]),
        (
            "lunch, hourly costs",
            replace(paid, breaks=[Break(length=30, windows=[(noon - 60, noon)])]),
        ),
        ("rests, hourly costs", replace(paid, breaks=[Break(length=30, after=200)])),
    ):
        problem = windows.replace(fleet=[replace(kind, capacity=300)])
        yield name, problem, solve(problem, iterations=2000, chains=1, threads=1).plan
    problem = tied(windows.replace(fleet=[replace(paid, capacity=300)]))
    yield "ties, hourly costs", problem, solve(problem, iterations=2000, chains=1, threads=1).plan


def tied(problem: Problem) -> Problem:
    """Return the day with a preferred driver for each order, and a tenth of them in relations."""
    size, rng = len(problem.ids), np.random.default_rng(0)
    columns: dict[str, list[str | None]] = {name: [None] * size for name in RELATIONS}
    for index, (one, other) in enumerate(rng.choice(problem.customers, (size // 20, 2), False)):
        name = RELATIONS[index % len(RELATIONS)]
        cells = {"position": ("first", "last"), "after": (None, str(problem.ids[one]))}
        columns[name][one], columns[name][other] = cells.get(name, [f"group {index}"] * 2)
    fleet = [replace(problem.fleet[0], drivers=DRIVERS)]
    return problem.replace(fleet=fleet, preferred_driver=rng.choice(DRIVERS, size), **columns)


def timed(problem: Problem, plan: Plan, service: float, orders: int) -> list[float]:
    """Return the share of the slots that fit, and the median and most milliseconds a call."""
    assert problem.coordinates is not None
    slots = list(pairwise(np.linspace(0, problem.due[0], SLOTS + 3)[1:-1]))
    places = np.random.default_rng(0).uniform(0, problem.coordinates.max(), (orders, 2))
    fits, spent = [], []
    for (x, y), ties in zip(places, cycle(OWN_TIES)):
        order = {"x": x, "y": y, "delivery": 10, "pickup": 5, "service": service}
        if any(problem.preferred_driver):
            order |= {"preferred_driver": DRIVERS[:1], **ties}
        began = process_time()
        offers = offer(problem, plan, order, slots)
        spent.append(1000 * (process_time() - began))
        fits += [each.fits for each in offers]
    return [round(100 * np.mean(fits)), float(np.median(spent)), max(spent)]


def main(stops: int = 500, orders: int = 20) -> None:
    rows = []
    for name, problem, plan in days(stops):
        rows.append([name, plan.vehicles, *timed(problem, plan, SHORT_VISIT, orders)])
        full = problem.replace(vehicles=plan.vehicles)
        busy = check(full, [route.visits for route in plan.routes])
        for what, service in (("none idle", SHORT_VISIT), ("none idle, long visit", LONG_VISIT)):
            rows.append([f"{name}; {what}", busy.vehicles, *timed(full, busy, service, orders)])
    columns = "Day", "Routes", "Fit, %", "Median ms", "Most ms"
    print(to_text(Table(f"CPU time of a call: {stops} stops, {SLOTS} slots", columns, rows)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
