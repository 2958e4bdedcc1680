"""Finding NVIDIA's driver and CuPy, and saying what to install when one is missing."""

import ctypes
import sys
from types import ModuleType

from gpu_ialns.model.errors import EngineError


class NoCudaError(EngineError):
    """This machine has no GPU or no CuPy, which is no fault."""


def driver_version() -> tuple[int, int] | None:
    """The newest CUDA that the driver supports. Asking it is far quicker than importing CuPy."""
    try:
        driver = ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return None
    version = ctypes.c_int()
    driver.cuDriverGetVersion(ctypes.byref(version))
    return (version.value // 1000, version.value % 1000 // 10) if version.value else None


def import_cupy() -> ModuleType:
    if (version := driver_version()) is None:
        raise NoCudaError("no NVIDIA driver was found")
    install = f"pip install 'gpu-ialns[cuda{13 if version >= (13, 0) else 12}]'"
    try:
        import cupy
    except ImportError as error:
        if isinstance(error, ModuleNotFoundError) and error.name == "cupy":
            raise NoCudaError(f"CuPy is not installed: {install}") from error
        cause = " ".join(str(error.__cause__ or error).split())
        raise EngineError(f"CuPy does not load ({cause}): {install}") from error
    return cupy
