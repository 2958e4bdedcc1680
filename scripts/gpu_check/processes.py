"""Processes that end by a deadline, so that a hung or crashed GPU costs only one of them."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from time import monotonic
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[2]
RECORDS = "GPU_CHECK_RECORDS"  # the variable that names a process's file of records
PREFIX = "GPU_CHECK_PREFIX"  # the one that names the folder of the kernel that this run has built

Record = dict[str, Any]


class Ended(NamedTuple):
    code: int | None  # None if it ran out of time
    output: str
    records: list[Record]


def record(**facts: object) -> None:
    """Hand facts to the process that started this one. They outlast a time-out or a crash."""
    with Path(os.environ[RECORDS]).open("a") as file:
        file.write(json.dumps(facts) + "\n")


@dataclass
class Runner:
    scratch: Path
    deadline: float  # on the monotonic clock
    emulate: bool
    tests: str  # an expression for pytest -k

    def task(self, name: str, *arguments: str) -> list[str]:
        """Return the command that calls a function of tasks.py."""
        device = "emulated" if self.emulate else "real"
        return [sys.executable, "-m", "scripts.gpu_check.tasks", device, name, *arguments]

    def run(self, *commands: Sequence[str], share: float = 1, **variables: str) -> list[Ended]:
        """Run the commands side by side, for at most this share of the time that is left."""
        deadline = monotonic() + share * (self.deadline - monotonic())
        folders = [Path(mkdtemp(dir=self.scratch)) for _ in commands]
        processes: list[subprocess.Popen[bytes]] = []
        try:
            for command, folder in zip(commands, folders, strict=True):
                processes.append(self._start(command, folder, variables))
            _wait(processes, deadline)
        finally:
            codes = [process.poll() for process in processes]
            for process in processes:
                if process.returncode is None:
                    os.killpg(process.pid, signal.SIGKILL)  # with its compilers
            _wait(processes, monotonic() + 2)  # one that is stuck in the driver may never end
        return [_ended(code, folder) for code, folder in zip(codes, folders, strict=True)]

    def _start(
        self, command: Sequence[str], folder: Path, variables: dict[str, str]
    ) -> subprocess.Popen[bytes]:
        (folder / "records").touch()
        environment = {
            RECORDS: str(folder / "records"),
            PREFIX: str(self.scratch),
            "TMPDIR": str(folder),
            # CMake may be installed beside a Python whose folder is not on the path.
            "PATH": os.pathsep.join([os.environ.get("PATH", ""), str(Path(sys.executable).parent)]),
            "PYTHONUNBUFFERED": "1",
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
            # The caches start empty, so that the times of compilation are true.
            "CUPY_CACHE_DIR": str(self.scratch / "cupy"),
            "CUDA_CACHE_PATH": str(self.scratch / "cuda"),
            # JAX would otherwise take most of the GPU's memory from the cuda engine.
            "XLA_PYTHON_CLIENT_PREALLOCATE": "false",
        }
        with (folder / "output").open("wb") as output:
            return subprocess.Popen(
                command,
                cwd=ROOT,
                env=os.environ | environment | variables,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )


def _wait(processes: Sequence[subprocess.Popen[bytes]], deadline: float) -> None:
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(deadline - monotonic(), 0))


def _ended(code: int | None, folder: Path) -> Ended:
    *lines, _unfinished = (folder / "records").read_text().split("\n")
    output = (folder / "output").read_text(errors="replace")
    return Ended(code, output, [json.loads(line) for line in lines])
