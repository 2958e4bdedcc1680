"""A package that is missing costs only its own feature."""

import json
import subprocess
import sys

import pytest

from gpu_ialns import InputError, read, solve, write
from gpu_ialns.bench.generate import generate
from gpu_ialns.roads.cache import cache_folder
from gpu_ialns.search.population.cover_timing import NO_HIGHS
from tests.cli.running import run
from tests.paths import INSTANCES, ROOT

MISSING = (
    *("highspy", "openpyxl", "platformdirs", "python_calamine", "pandas", "pyvrp", "ray", "vroom"),
    *("fastapi", "fastapi_offline", "geopy", "starlette", "uvicorn", "vrplib", "xdist"),
    *("hypothesis", "jsonschema", "openapi_spec_validator", "openrouteservice", "playwright"),
)
PROBLEM = generate(20)


@pytest.fixture
def block(monkeypatch):
    return lambda name: monkeypatch.setitem(sys.modules, name, None)


def run_without_them(module, *arguments):
    code = (
        f"import runpy, sys; sys.modules.update(dict.fromkeys({MISSING})); sys.path.append('cli');"
        f"runpy.run_module({module!r}, run_name='__main__')"
    )
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_the_command_plans_a_csv_sheet(tmp_path):
    day = INSTANCES / "orders.csv", "--capacity", 800, "--vehicles", 6, "--speed", 35
    outputs = "-o", tmp_path / "plan.csv", "-o", tmp_path / "plan.html", "--json"
    printed = run_without_them("gpu_ialns_cli", "solve", *day, "--iterations", 200, *outputs)
    assert json.loads(printed)["routes"]
    assert {path.name for path in tmp_path.iterdir()} == {"plan.csv", "plan.html"}


@pytest.mark.slow
def test_the_gpu_tests_are_collected(monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    printed = run_without_them("pytest", "-m", "gpu", "--collect-only", "-q")
    assert "tests/engines/cuda/test_rules.py::" in printed
    assert "test_optimum.py needs hypothesis" in printed
    assert not [line for line in printed.splitlines() if "/cuda/" in line and " needs " in line]


@pytest.mark.slow
@pytest.mark.usefixtures("population_alone")
def test_a_search_goes_on_without_set_covering_and_says_so_once(block):
    block("highspy")
    result = solve(PROBLEM, backend="cpu", chains=2, iterations=20_000)
    assert result.feasible
    assert (result.iterations, result.notes) == (40_000, (NO_HIGHS,))


@pytest.mark.parametrize("settings", [{"iterations": 1}, {"iterations": 2000, "preset": "paper"}])
def test_a_search_that_would_not_cover_has_no_note(block, settings):
    block("highspy")
    assert solve(PROBLEM, backend="cpu", chains=2, **settings).notes == ()


def test_a_workbook_is_not_read_without_calamine(block, tmp_path):
    block("python_calamine")
    (tmp_path / "day.xlsx").write_bytes(b"PK\x03\x04")
    with pytest.raises(InputError, match=r"day\.xlsx: reading .* pip install python-calamine$"):
        read(tmp_path / "day.xlsx")


def test_a_workbook_is_not_written_without_openpyxl(block, tmp_path):
    block("openpyxl")
    with pytest.raises(InputError, match=r"plan\.xlsx: writing .* pip install openpyxl$"):
        write(tmp_path / "plan.xlsx", PROBLEM, solve(PROBLEM, iterations=1))
    outcome = run("convert", INSTANCES / "random-100.txt", tmp_path / "day.xlsx")
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert "openpyxl" in outcome.err


def test_no_search_is_wasted_on_a_workbook_that_cannot_be_written(block, tmp_path, monkeypatch):
    block("openpyxl")
    monkeypatch.setattr("gpu_ialns_cli.commands.solve.run_search", pytest.fail)
    outcome = run("solve", INSTANCES / "random-100.txt", "-o", tmp_path / "plan.xlsx")
    assert outcome.code == 2
    assert "openpyxl" in outcome.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other places")
@pytest.mark.parametrize("xdg", ["", "/somewhere"])
def test_the_cache_stays_where_it_is_without_platformdirs(block, monkeypatch, xdg):
    monkeypatch.delenv("GPU_IALNS_CACHE", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", xdg)
    usual = cache_folder()
    block("platformdirs")
    assert cache_folder() == usual


def test_the_server_says_how_to_install_it(block):
    block("fastapi")
    outcome = run("serve", "--port", 0)
    assert outcome.code == 2
    assert "gpu-ialns[serve]" in outcome.err
