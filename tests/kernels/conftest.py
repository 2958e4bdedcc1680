import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.builds import KERNELS, compiled

FLAGS = (
    *("-std=c++17", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"),
    *("-Wall", "-Wextra", "-Wshadow", "-Werror", "-Wno-psabi"),
    # The widest lanes make every read of the padding, and GCC checks each lane for overflow.
    "-DIALNS_WIDTH=16",
)


def program(rules):
    flags = f"-DIALNS_RULES={rules:d}", f"-I{KERNELS}"
    return compiled("c++", *FLAGS, *flags, Path(__file__).with_name("run_team.cpp"))


@pytest.fixture(scope="session")
def sanitized(tmp_path_factory):
    """Return a function that advances one team on the kernel under AddressSanitizer and UBSan."""
    folder = tmp_path_factory.mktemp("sanitized")

    def run(tables, team, iterations, proposals=None):
        tables.words.tofile(folder / "tables")
        team.tofile(folder / "team")
        command = [program(tables.has_rules), folder / "tables", folder / "team", str(iterations)]
        if proposals is not None:
            (folder / "proposals").write_bytes(proposals)
            command.append(folder / "proposals")
        ran = subprocess.run(
            command, capture_output=True, text=True, env={"ASAN_OPTIONS": "detect_leaks=0"}
        )
        assert (ran.returncode, ran.stderr) == (0, "")
        return np.fromfile(folder / "team", team.dtype)

    return run
