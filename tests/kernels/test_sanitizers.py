"""The kernel under AddressSanitizer and UBSan."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from gpu_ialns.engines.kernel_files import find_kernel_file
from gpu_ialns.engines.layout import DESTROYS, REPAIRS
from gpu_ialns.search.cooling import cool, cost_scale, price_absences
from tests.engines.batches import kernel, prepared, start
from tests.problems import FEATURES, random_problem

ITERATIONS = 400
PROBLEMS = {
    "one": (1,),
    "untimed": (33,),
    "tight fleet": (32, "windows", "few-vehicles"),
    "roads": (31, "windows", "roads", "fixed-cost"),
    "everything": (40, *FEATURES),
    "near gaps": (330, "windows"),
}


# Width 1 shows every integer overflow, and the widest every read of the padding.
@pytest.fixture(scope="module", params=[1, 16])
def program(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("sanitized") / "run_chain"
    flags = ["-std=c++17", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    flags += [
        "-Wall",
        "-Wextra",
        "-Wshadow",
        "-Werror",
        "-Wno-psabi",
        f"-DIALNS_WIDTH={request.param}",
    ]
    source, kernels = Path(__file__).with_name("run_chain.cpp"), find_kernel_file("layout.h").parent
    subprocess.run(["c++", *flags, f"-I{kernels}", source, "-o", path], check=True)
    return path


@pytest.mark.parametrize("preset", ["paper", "tuned"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_kernel_is_clean(program, tmp_path, name, preset):
    problem = random_problem(3, *PROBLEMS[name])
    if name == "everything":
        no_road = np.random.default_rng(0).random(problem.distances.shape) < 0.2
        problem = problem.replace(distances=np.where(no_road, np.inf, problem.distances))
    wheels = {"destroy": DESTROYS, "repair": REPAIRS} if preset == "tuned" else {}
    packed, chains = start(problem, preset=preset, **wheels)
    tables, iterations = packed.tables, ITERATIONS if wheels or name != "near gaps" else 10
    if preset == "tuned":
        scale = cost_scale(tables, chains["best"][0])
        cool(chains, scale, 1.0, 1.0, 0)
        price_absences(tables, chains, scale, soft=True)
    tables.words.tofile(tmp_path / "tables")
    chains.tofile(tmp_path / "record")

    command = [program, tmp_path / "tables", tmp_path / "record", str(iterations)]
    ran = subprocess.run(
        command, capture_output=True, text=True, env={"ASAN_OPTIONS": "detect_leaks=0"}
    )

    assert (ran.returncode, ran.stderr) == (0, "")
    expected = prepared(kernel(), packed, chains).advance(chains, iterations)
    assert (tmp_path / "record").read_bytes() == expected.tobytes()
