"""Problems given by coordinates, with each way to turn those into legs."""

from tests.problems import FLEET_FEATURES, capacity_problem, random_problem


def on_the_globe(problem, degrees):
    """The same problem, so many degrees wide across the date line, at about the same pace."""
    points = problem.coordinates * degrees / 100 + (180 - degrees / 2, -10)
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    return problem.replace(coordinates=points, geographic=True, speed=degrees * 1.1)


def _with(*features, **changes):
    return lambda customers: random_problem(1, customers, *features).replace(**changes)


# Each makes a problem of so many customers.
ON_POINTS = {
    "plain": _with(),
    "sums": lambda customers: capacity_problem(1, customers, 20).replace(rounding="nearest"),
    "nearest": _with("few-vehicles", rounding="nearest"),
    "dimacs": _with("windows", rounding="dimacs"),
    "speed": _with("windows", speed=2**0.5),
    "slow": _with("windows", "depots", speed=0.1**0.5, rounding="nearest"),
    "open": _with("types", "open"),
    "fleet": _with("windows", *FLEET_FEATURES, speed=1.5),
    "globe": lambda customers: on_the_globe(random_problem(1, customers, "windows", "open"), 0.5),
    "wide-globe": lambda customers: on_the_globe(random_problem(1, customers, "depots"), 90),
}
