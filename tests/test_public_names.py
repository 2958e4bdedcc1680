"""Released names keep working. This list may grow, and never shrinks."""

import gpu_ialns

RELEASED = """
    Change Changes EngineError InputError OperatorStats Outcome Plan Problem Progress Replan Result
    Route Stop Tradeoff Unserved VehicleType Violation
    check read replan solve solve_many tradeoff write
"""


def test_the_public_names_are_the_released_ones():
    assert sorted(gpu_ialns.__all__) == RELEASED.split()
    assert all(callable(getattr(gpu_ialns, name)) for name in gpu_ialns.__all__)
