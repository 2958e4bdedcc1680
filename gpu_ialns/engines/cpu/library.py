"""The compiled CPU kernel, loaded without JAX. kernels/cpu/batch.h is its interface."""

import ctypes
from functools import cache

from gpu_ialns.engines.kernel_files import find_kernel_file
from gpu_ialns.model.errors import EngineError


@cache
def load_library() -> ctypes.CDLL:
    path = find_kernel_file("libialns_cpu.so")
    if path is None:
        raise EngineError("the kernel was not compiled: install GCC or Clang, then reinstall")
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        raise EngineError(f"the compiled kernel does not load ({error}): reinstall") from error
