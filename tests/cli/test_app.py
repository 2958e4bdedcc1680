import os
import re
import subprocess
import sys

import pytest

from tests.cli.running import COMMAND, commands, run
from tests.paths import INSTANCES

PROBLEM = INSTANCES / "random-100.txt"


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["check", PROBLEM, "plan.sol"]])
def test_help_and_check_import_nothing_heavy(tmp_path, arguments):
    (tmp_path / "plan.sol").write_text("Route #1: 1\n")
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.stdout
    assert "typer" in imported
    assert not imported & {"jax", "matplotlib", "openpyxl", "highspy"}


@pytest.mark.slow
@pytest.mark.parametrize("command", [name for name, _ in commands()])
def test_help_shows_no_python_types_and_ends_with_an_example_that_parses(command):
    page = " ".join(run(*command.split(), "--help").out.split())
    assert not re.search(r"<(bool|int|float|str|path|list)", page, re.IGNORECASE)
    example = page.rpartition("Example: gpu-ialns ")[2]
    assert example.startswith(command)
    name, found = max(pair for pair in commands() if example.startswith(pair[0]))
    found.make_context(name, example.removeprefix(name).split())


def test_version():
    outcome = run("--version")
    assert outcome.code == 0
    assert outcome.out.startswith("gpu-ialns")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "missing.txt", "plan.sol"], "missing.txt"),
        (["check", PROBLEM, "missing.sol"], "missing.sol"),
        (["check", PROBLEM, "plan.sol", "--capacity", "lots"], "--capacity takes numbers"),
        (["check", PROBLEM, "plan.sol", "--column", "ready"], "FIELD=HEADER"),
        (["check", PROBLEM, "plan.sol", "--vehicles", "0"], "vehicles"),
        (["check", PROBLEM, "plan.sol", "--round", "up"], "dimacs"),
        (["generate", "--customers", "0"], "from 1 to 200,000"),
    ],
)
def test_bad_input_exits_2_with_a_message(arguments, words):
    outcome = run(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.slow
def test_a_reader_that_has_gone_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "generate"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_generate_prints_what_it_would_write(tmp_path):
    arguments = "generate", "--customers", 7, "--layout", "mixed", "--windows", "wide", "--seed", 3
    assert run(*arguments, "--output", tmp_path / "day.txt") == (0, "", "")
    assert run(*arguments).out == (tmp_path / "day.txt").read_text()


def test_ctrl_c_during_the_first_imports_exits_130_in_silence(tmp_path):
    (tmp_path / "typer.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    done = subprocess.run([*COMMAND, "--help"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")
