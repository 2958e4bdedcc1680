"""Which engine runs on which machine, and what the user is told."""

import builtins
import sys
from types import SimpleNamespace

import pytest

from gpu_ialns import solve
from gpu_ialns.engines import choice, cpu, direct_cpu
from gpu_ialns.engines.cuda import driver
from gpu_ialns.model.errors import EngineError
from tests.problems import random_problem

PROBLEM = random_problem(0, 6)


@pytest.fixture(autouse=True)
def no_gpu(with_jax, monkeypatch):
    monkeypatch.setattr(driver, "driver_version", lambda: None)
    monkeypatch.setattr(driver, "compute_capability", lambda _: None)
    monkeypatch.setattr(driver, "installed_wheels", lambda: [])
    monkeypatch.setattr(choice, "jax_platform", lambda: "cpu")


@pytest.fixture
def no_library(monkeypatch):
    def refuse():
        raise EngineError("the kernel was not compiled: install GCC or Clang, then reinstall")

    monkeypatch.setattr(cpu, "library", refuse)


def install_driver(monkeypatch, version=(13, 0), status=None):
    """With a status, CuPy is there too, and the driver answers it with that error."""

    def count():
        error = RuntimeError(f"cudaError {status}")
        error.status = status
        raise error

    runtime = SimpleNamespace(getDeviceCount=count)
    cupy = status and SimpleNamespace(cuda=SimpleNamespace(runtime=runtime))
    monkeypatch.setattr(driver, "driver_version", lambda: version)
    monkeypatch.setitem(sys.modules, "cupy", cupy)


def choose(backend="auto", device=0):
    return choice.with_engine(backend, None, device, lambda engine: engine.name)


def test_no_driver_no_cupy_and_no_device_are_no_news(monkeypatch):
    assert choose() == ("cpu", [])
    install_driver(monkeypatch)
    assert choose() == ("cpu", [])
    install_driver(monkeypatch, status=100)
    assert choose() == ("cpu", [])


def test_but_they_are_to_someone_who_picked_a_gpu():
    assert choose(device=1) == (
        "cpu",
        ["The cuda engine cannot run: no NVIDIA driver was found. The cpu engine ran instead."],
    )


def test_an_old_driver_is_reported(monkeypatch):
    install_driver(monkeypatch, (12, 4), status=35)
    assert "update it" in choose()[1][0]
    monkeypatch.setattr(driver, "installed_wheels", lambda: ["cupy-cuda13x"])
    name, (note,) = choose()
    assert name == "cpu"
    assert "the NVIDIA driver is too old" in note
    assert "cuda12" in note


@pytest.mark.parametrize(
    ("version", "capability", "wheels", "advice"),
    [
        ((12, 8), (8, 0), [], "installed: pip install 'gpu-ialns[cuda12]'"),
        ((13, 1), (7, 5), [], "installed: pip install 'gpu-ialns[cuda13]'"),
        ((13, 0), (7, 0), [], "installed: pip install 'gpu-ialns[cuda12]'"),  # a V100
        (
            *((13, 0), (7, 0), ["cupy-cuda13x"]),
            "GPU 0 is too old for cupy-cuda13x: "
            "pip uninstall cupy-cuda13x, then pip install 'gpu-ialns[cuda12]'",
        ),
        (
            *((13, 0), (9, 0), ["cupy-cuda12x", "cupy-cuda13x"]),
            "pip uninstall cupy-cuda12x cupy-cuda13x, then pip install 'gpu-ialns[cuda13]'",
        ),
    ],
)
def test_cuda_by_name_says_what_to_install(monkeypatch, version, capability, wheels, advice):
    install_driver(monkeypatch, version)
    monkeypatch.setattr(driver, "compute_capability", lambda _: capability)
    monkeypatch.setattr(driver, "installed_wheels", lambda: wheels)
    with pytest.raises(EngineError) as raised:
        choose("cuda")
    assert str(raised.value).endswith(advice)


def test_auto_steps_down_if_cupy_cannot_make_its_cache(monkeypatch):
    def import_with_no_home(name, *arguments, real=builtins.__import__, **keywords):
        if name == "cupy":
            raise PermissionError(13, "Permission denied", "/.cupy")
        return real(name, *arguments, **keywords)

    install_driver(monkeypatch)
    monkeypatch.setattr(builtins, "__import__", import_with_no_home)
    name, (note,) = choose()
    assert name == "cpu"
    assert "/.cupy" in note
    assert "CUPY_CACHE_DIR" in note


def test_jax_on_an_accelerator_comes_before_cpu(monkeypatch):
    monkeypatch.setattr(choice, "jax_platform", lambda: "tpu")
    monkeypatch.setattr(choice, "_jax", lambda platform, _: SimpleNamespace(name=platform))
    assert choose() == ("tpu", [])


@pytest.mark.slow
def test_without_the_compiled_kernel_auto_takes_jax_and_says_so(no_library):
    result = solve(PROBLEM, chains=1, iterations=5, destroy=["random"], repair=["blinks"])
    (note,) = result.notes
    assert result.backend == "jax"
    assert result.feasible
    assert "not compiled" in note
    assert "The jax engine ran instead" in note


def test_a_named_engine_never_steps_down(no_library):
    with pytest.raises(EngineError, match="backend cpu: the kernel was not compiled"):
        choose("cpu")


def test_when_nothing_runs_every_reason_is_given():
    def refuse(engine):
        raise EngineError(f"{engine.name} is out of order")

    with pytest.raises(EngineError, match=r"(?s)no engine.*cpu is out of.*jax is out of"):
        choice.with_engine("auto", None, 0, refuse)


def test_without_the_compiled_kernel_a_gpu_works_alone(monkeypatch):
    def refuse():
        raise EngineError("the kernel was not compiled")

    gpu = SimpleNamespace(name="cuda")
    monkeypatch.setattr(choice, "_make", lambda *_, **__: gpu)
    monkeypatch.setattr(direct_cpu, "load_library", refuse)
    assert choice.with_engine("auto", None, 0, lambda engine: engine) == (gpu, [])
