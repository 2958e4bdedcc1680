"""Finding the kernel's sources and its compiled library."""

import ctypes
import sys
from functools import cache
from pathlib import Path

from gpu_ialns.model import EngineError


def find_kernel_file(name: str) -> Path | None:
    """Return a file of kernels/, which a checkout has beside the package, and an install in it."""
    checkout, package = Path(__file__).parents[2], sys.modules["gpu_ialns"].__path__
    folders = [str(checkout)] if (checkout / "CMakeLists.txt").exists() else []
    paths = (Path(folder, "kernels", name) for folder in (*folders, *package))
    return next((path for path in paths if path.exists()), None)


def read_kernel_file(name: str) -> str:
    if (path := find_kernel_file(name)) is None:
        raise EngineError(f"the kernel's source file {name} is missing: reinstall")
    return path.read_text(encoding="utf-8")


@cache
def load_library() -> ctypes.CDLL:
    """Return the CPU kernel, loaded without JAX. kernels/cpu/batch.h is its interface."""
    path = find_kernel_file("libialns_cpu.so")
    if path is None:
        raise EngineError("the kernel was not compiled: install GCC or Clang, then reinstall")
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise EngineError(f"the compiled kernel does not load ({error}): reinstall") from error


def has_library() -> bool:
    try:
        load_library()
    except EngineError:
        return False
    return True
