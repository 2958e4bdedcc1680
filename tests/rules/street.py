"""Four orders on a straight street, for ties that can be worked out by hand."""

from gpu_ialns import Problem, VehicleType

IDS = ["depot", "a", "b", "c", "d"]
FLEET = [
    VehicleType(name="van", count=2, drivers=["Ann", "Bob"]),
    VehicleType(name="bike", count=1),
]


def street(**changes):
    """The orders are 10 apart. Ann and Bob drive the vans, and vehicle 3 is the bike."""
    places = [(10 * row, 0) for row in range(len(IDS))]
    return Problem(**{"ids": IDS, "coordinates": places, "fleet": FLEET} | changes)


def column(**cells):
    return [cells.get(name) for name in IDS]
