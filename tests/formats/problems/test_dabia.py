"""The time-dependent instances' JSON."""

import json

import pytest

from gpu_ialns import InputError, check, read

FILE = {
    **{"instance_name": "tiny", "capacity": 10, "vehicle_count": 2, "horizon": [0, 100]},
    **{"start_depot": 0, "end_depot": 2, "demands": [0, 4, 0], "service_times": [0, 5, 0]},
    "time_windows": [[0, 100], [0, 10], [0, 100]],
    "distances": [[0, 10, 0], [10, 0, 10], [0, 10, 0]],
    "digraph": {"arcs": [[0, 1, 0], [0, 0, 1], [0, 0, 0]]},
    "clusters": [[0, 0, 0], [0, 0, 1], [0, 0, 0]],
    "cluster_speeds": [[1, 1], [0.5, 2.5]],
    "speed_zones": [[0, 25], [25, 100]],
}


def problem_of(tmp_path, **changes):
    (path := tmp_path / "tiny.json").write_text(json.dumps(FILE | changes))
    return read(path)


def test_the_way_home_has_the_speeds_of_the_second_depot(tmp_path):
    # It leaves the customer at 15, covers 5 by 25, and the other 5 at a speed of 2.5.
    problem = problem_of(tmp_path)
    assert (problem.name, problem.ids) == ("tiny", (0, 1))
    assert check(problem, [[1]]).cost == pytest.approx(27)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("cluster_speeds", [[1, 0], [1, 1]]),
        ("clusters", [[0, 2, 0]] * 3),
        ("demands", [0, "4", 0]),
        ("demands", [0, -4, 0]),
        ("distances", [[0, 10], [10], [0]]),
        ("end_depot", 3),
        ("speed_zones", [[0, 25], [30, 100]]),
        ("speed_zones", [[0, 25], [20, 100]]),
        ("time_windows", None),
        ("vehicle_count", 0),
    ],
)
def test_a_fault_names_its_key(tmp_path, key, value):
    with pytest.raises(InputError, match=f"tiny.json, {key}"):
        problem_of(tmp_path, **{key: value})
