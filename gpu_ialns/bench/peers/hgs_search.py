"""HGS-CVRP as a peer, through `hygese`, with the defaults of its command-line program.

Its time limit counts its process's CPU time, so every search needs a process of its own. It crashes
on input that it dislikes, so such input is rescaled or refused here.
"""

from bisect import bisect_left, insort
from math import ceil, floor, inf, isfinite, log10
from time import perf_counter
from typing import Any

import hygese
import numpy as np

from gpu_ialns.bench.peers.known_fields import PLAIN_FIELDS, unknown_fields
from gpu_ialns.bench.runs import Found, Job
from gpu_ialns.model import VEHICLE_FIELDS, EngineError, Floats, Kind, Problem, Rows

MOST_CUSTOMERS = 10_000  # Each search holds two full matrices, of 800 MB at this size.
LARGEST_FIGURE = 1e5  # It takes no longer distance and no larger demand.
SEEDS = 2**31 - 2  # Its generator has this many, from 1: seed 0 would repeat seed 1.


def require(job: Job) -> None:
    """Refuse, by name, all that HGS cannot model."""
    problem, kind = job.problem, job.problem.fleet[0]
    known = set(PLAIN_FIELDS)
    if job.objective != "cost":
        known |= {name for name, field in VEHICLE_FIELDS.items() if field.kind is Kind.COST}
    # It has one limit on a route, which is on distance plus service.
    if not isfinite(_time_limit(problem)):
        known.add("max_distance")
    elif problem.durations is None or problem.durations is problem.distances:
        known |= {"max_duration", "max_work"}
    has_matrix = problem.distances is not None
    obstacles = {
        "the objective vehicles": job.objective == "vehicles",
        "several depots": len(problem.depots) > 1,
        "several vehicle types": len(problem.fleet) > 1,
        "several load dimensions": problem.capacities.shape[1] > 1,
        "missing roads": has_matrix and not np.isfinite(np.asarray(problem.distances)).all(),
        "fewer than 2 customers": len(problem.customers) < 2,
        f"over {MOST_CUSTOMERS:,} customers": len(problem.customers) > MOST_CUSTOMERS,
        "a fleet too small for the load": kind.count is not None
        and _vehicles_by_load(*_loads(problem)) > kind.count,
    }
    names = [*unknown_fields(problem, known), *(name for name in obstacles if obstacles[name])]
    if names:
        raise EngineError(f"it cannot model {', '.join(names)}")


def search(job: Job) -> Found:
    """Run one search, on one core. It gives no routes if it finds no feasible plan."""
    problem, rows = job.problem, _rows(job.problem)
    parameters = hygese.AlgorithmParameters(
        timeLimit=job.contender.options["time_limit"],
        seed=1 + job.seed % SEEDS,
        useSwapStar=problem.coordinates is not None,  # Its circle sectors need them.
    )
    solver, data = hygese.Solver(parameters, verbose=False), data_of(problem)
    began = perf_counter()
    routes = solver.solve_cvrp(data).routes
    seconds = perf_counter() - began
    return Found([[problem.ids[row] for row in rows[route]] for route in routes], None, seconds)


def data_of(problem: Problem) -> dict[str, Any]:
    """Return the problem as `hygese` takes it. The distances are ours, in the set's rounding."""
    rows, (demands, capacity) = _rows(problem), _loads(problem)
    distances = np.empty((len(rows), len(rows)))
    for place, row in enumerate(rows):
        distances[place] = problem.distance(row, rows)
    np.fill_diagonal(distances, 0)
    if not distances.any():  # All plans are then as short, but it needs some distance.
        distances[0, 0] = 1
    scale = _scale(distances.max(), least=10, usual=1000)
    distances *= scale
    data: dict[str, Any] = {
        "distance_matrix": distances,
        "demands": demands,
        "vehicle_capacity": capacity,
    }
    if problem.coordinates is not None:
        x, y = (problem.coordinates[rows] - problem.coordinates.min(axis=0)).T
        data |= {"x_coordinates": x, "y_coordinates": y}

    kind, limit = problem.fleet[0], problem.fleet[0].max_distance
    if isfinite(_time_limit(problem)):
        speed = problem.speed if problem.durations is None else 1.0
        limit, data["service_times"] = _time_limit(problem) * speed, problem.service[rows] * speed
        data["service_times"] *= scale
    if isfinite(limit):
        data["duration_limit"] = limit * scale
    # Its own choice of fleet knows nothing of a limit on routes, or of loads that pack badly.
    own_choice = ceil(1.3 * demands.sum() / capacity) + 3
    enough = len(rows) - 1 if isfinite(limit) else _vehicles_by_best_fit(demands, capacity)
    return data | {"num_vehicles": min(max(own_choice, enough), kind.count or inf)}


def _rows(problem: Problem) -> Rows:
    return np.array([problem.depots[0], *problem.customers])


def _time_limit(problem: Problem) -> float:
    """Return the limit on a route's time. With no windows nobody waits, so work is duration."""
    return min(problem.fleet[0].max_duration, problem.fleet[0].max_work)


def _loads(problem: Problem) -> tuple[Floats, float]:
    """Return the demands, the depot's first, and the capacity."""
    demands, capacity = problem.delivery[_rows(problem), 0], float(problem.capacities[0, 0])
    if not demands.any() or not 0 < capacity < inf:  # It needs loads, so it gets some that all fit.
        return np.sign(np.arange(len(demands), dtype=float)), len(demands)
    scale = _scale(demands.max(), least=1, usual=10)
    return demands * scale, capacity * scale


def _scale(largest: float, least: float, usual: float) -> float:
    """Return 1 for figures of a size that suits HGS, or else a power of ten that makes them so."""
    return 1.0 if least <= largest <= LARGEST_FIGURE else usual / 10.0 ** floor(log10(largest))


def _vehicles_by_load(demands: Floats, capacity: float) -> int:
    return ceil(demands.cumsum()[-1] / capacity)  # It is summed in order, as HGS sums it.


def _vehicles_by_best_fit(demands: Floats, capacity: float) -> int:
    rooms: list[float] = []
    for demand in sorted(demands.tolist(), reverse=True):
        place = bisect_left(rooms, demand)
        insort(rooms, (rooms.pop(place) if place < len(rooms) else capacity) - demand)
    return len(rooms)
