from dataclasses import replace

import pytest

from gpu_ialns.bench import doctor
from gpu_ialns.engines.cuda import driver
from tests.cli.running import run


@pytest.fixture(autouse=True)
def no_gpu(monkeypatch):
    monkeypatch.setattr(driver, "driver_version", lambda: None)


@pytest.mark.slow
def test_a_machine_without_a_gpu_is_healthy(with_jax):
    outcome = run("doctor", "--json")
    found = outcome.json
    states = {name: engine["state"] for name, engine in found["engines"].items()}
    assert outcome.code == 0
    assert states == {"cuda": "absent", "cpu": "ok", "jax": "ok", "serial": "ok"}
    assert found["vector_lanes"] in (4, 8, 16)
    assert {"Python", "numpy", "jax"} <= set(found["versions"])


def test_an_engine_that_strays_fails_and_a_missing_extra_has_its_command(monkeypatch):
    solve = doctor.solve

    def cpu_strays(problem, backend, **settings):
        result = solve(problem, backend="serial", **settings)
        return replace(result, operators=()) if backend == "cpu" else result

    monkeypatch.setattr(doctor, "solve", cpu_strays)
    monkeypatch.setattr(doctor, "EXTRAS", ("unheard-of",))
    monkeypatch.setattr(doctor, "FEATURE_PACKAGES", ("never-seen",))
    outcome = run("doctor")
    assert outcome.code == 1
    assert "cpu              failed: a short search differed" in outcome.out
    assert "pip install 'gpu-ialns[unheard-of]'" in outcome.out
    assert "pip install never-seen" in outcome.out
