import gc
import os
import shutil
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

from gpu_ialns.engines import choice
from tests.places.mock import MockNominatim
from tests.roads.mock import MockOsrm

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# A machine with a GPU often has no network, and so none of these.
DISPENSABLE = {
    *("fastapi", "fastapi_offline", "hypothesis", "jsonschema", "openpyxl", "openrouteservice"),
    *("openapi_spec_validator", "pandas", "prometheus_client", "pydantic", "starlette", "uvicorn"),
    "vrplib",
}
# A test that uses one of these is marked `slow`, and so left out of `make quick`. Mark any other
# that takes more than about half a second, with all its cases.
SLOW_FIXTURES = {"benchmarks", "browser", "device", "emulator", "monaco", "sanitized", "server"}

# The jax engine then compiles in a third of the time. test_same_trajectory.py has it optimised.
os.environ["JAX_DISABLE_MOST_OPTIMIZATIONS"] = "1"

if find_spec("hypothesis"):
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
    settings.load_profile("seeded")


class SkippingModule(pytest.Module):
    """A file of tests that is skipped if it imports a dispensable package which is missing."""

    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            cause = error.__cause__
            missing = cause.name if isinstance(cause, ModuleNotFoundError) else ""
            if missing.partition(".")[0] in DISPENSABLE:
                # pytest keeps the half-run module, which other files may import from.
                sys.modules.pop(self.nodeid.removesuffix(".py").replace("/", "."), None)
                pytest.skip(f"{self.nodeid} needs {cause.name}", allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return SkippingModule.from_parent(parent, path=module_path)


def pytest_itemcollected(item):
    if SLOW_FIXTURES & set(item.fixturenames):
        item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Keep the garbage collector from going through all that is imported, again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(scope="session")
def benchmarks():
    """Return the folder of public benchmark data. Tests that need it skip without it."""
    folder = os.environ.get("GPU_IALNS_BENCHMARKS")
    if not folder:
        pytest.skip("GPU_IALNS_BENCHMARKS does not name the public benchmark data")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def without_jax():
    """Searches call the kernel directly, as in a program that has not imported JAX.

    Some test always has, and the call would then be compiled for every new problem.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "sys", SimpleNamespace(modules={}))
        patch.setattr(choice, "_has_jax_plugin", lambda: False)
        yield


@pytest.fixture
def with_jax(monkeypatch):
    """Engines are chosen as in a program that has imported JAX."""
    monkeypatch.setattr(choice, "sys", SimpleNamespace(modules={"jax": import_module("jax")}))


@pytest.fixture(scope="module")
def search_alone():
    """Tiny problems are not solved exactly, so that a module's tests see what the engines find."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gpu_ialns.search.from_optimum.optimum", lambda *_: None)
        yield


@pytest.fixture
def population_alone(monkeypatch):
    """Short budgets get the population too, so that quick tests can reach it."""
    monkeypatch.setattr("gpu_ialns.search.plain.schedule.is_short", lambda *_: False)


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("GPU_IALNS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def osrm(own_cache, monkeypatch):
    monkeypatch.setattr("gpu_ialns.roads.requests.PAUSES", (0, 0))
    yield (server := MockOsrm())
    server.stop()


@pytest.fixture
def nominatim(own_cache, monkeypatch):
    pytest.importorskip("geopy")
    monkeypatch.setattr("gpu_ialns.places.geocoder.PAUSES", (0, 0))
    yield (server := MockNominatim())
    server.stop()


@pytest.fixture
def monaco(own_cache):
    """Return the addresses of real OSRM servers on Monaco's map, by profile."""
    addresses = os.environ.get("GPU_IALNS_OSRM", "").split()
    if len(addresses) != 2:
        pytest.skip("GPU_IALNS_OSRM does not name a server for cars and one for bikes")
    return dict(zip(("car", "bike"), addresses, strict=True))


@pytest.fixture
def monaco_nominatim(own_cache):
    """Return the address of a real Nominatim on Monaco's map."""
    pytest.importorskip("geopy")
    return os.environ.get("GPU_IALNS_NOMINATIM") or pytest.skip("GPU_IALNS_NOMINATIM is not set")


@pytest.fixture(scope="session")
def emulator():
    if not shutil.which("g++"):
        pytest.skip("the warp emulator needs g++")


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def save(tmp_path):
    def save(content, name="orders.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
