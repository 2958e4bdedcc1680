"""Planning that searches with fewer vehicles than there are drivers."""

from gpu_ialns import Problem, VehicleType, check, replan, tradeoff

VANS = VehicleType(count=3, capacity=2, drivers=("Ann", "Bo", "Cy"))
DAY = Problem(coordinates=[(0, 0), (9, 0), (-9, 0), (0, 9), (0, -9)], delivery=1, fleet=[VANS])


def test_a_day_with_named_drivers_is_replanned():
    assert replan(DAY, check(DAY, [[1, 3], [2, 4]]), 1, iterations=20).feasible


def test_a_fleet_with_named_drivers_is_traded_off():
    far_apart = DAY.replace(distances=[[0, 1, 1, 1, 1], *[[1, 9, 9, 9, 9]] * 4])
    assert [plan.vehicles for plan in tradeoff(far_apart, iterations=50).plans] == [2, 3]
