"""Building CUDA source into a library that runs on the warp emulator, and launching its kernels."""

import ctypes
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from tests.builds import compiled

HERE = Path(__file__).parent
COMPILE = ("g++", "-std=c++17", "-fPIC", "-Wall", "-Wextra", "-Werror", "-Wno-unknown-pragmas")
# The compiler then reports each access to memory.cpp, and hides none inside a call to memset.
WATCHED = ("-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0", "-fno-builtin")
POISON = -0x5A5A5A5B


class Fault(RuntimeError):
    """The kernel did something that is an error, or undefined, on a GPU."""


class Argument(ctypes.Structure):
    _fields_ = (
        ("value", ctypes.c_ssize_t),
        ("bytes", ctypes.c_size_t),
        ("name", ctypes.c_char_p),
        ("filled", ctypes.c_void_p),
    )


class Export(ctypes.Structure):
    _fields_ = (
        ("run", ctypes.c_void_p),
        ("types", ctypes.c_char_p),
        ("struct_bytes", ctypes.c_int),
    )


class Memory:
    """An array on the emulated device, with as much of cupy.ndarray as the engine may use."""

    def __init__(self, shape, dtype):
        assert dtype == np.int32
        self.words, self.filled = np.full(shape, POISON, dtype), np.zeros(shape, bool)
        self.shape, self.data = self.words.shape, SimpleNamespace(ptr=self.words.ctypes.data)

    def set(self, array):
        assert (array.shape, array.dtype) == (self.words.shape, self.words.dtype)
        self.words[...], self.filled[...] = array, True

    def get(self):
        assert self.filled.all()
        return self.words.copy()


@cache
def build(source, kernels, architecture=800):
    """Return the named kernels of a source, which is compiled only if no test has done so."""
    exports = ", ".join(f"emulator::kExport<{name}>" for name in kernels)
    source = f'#include "cuda.h"\n#include "entry.h"\n{source}\n'
    source += f"emulator::Export exports[] = {{{exports}}};\n"
    flags = "-O1", f"-D__CUDA_ARCH__={architecture}", "-iquote", HERE
    program = compiled(*COMPILE, *WATCHED, *flags, "-c", "-x", "c++", "-", source=source)
    emulator = (compiled(*COMPILE, "-O2", "-c", HERE / name) for name in ("warp.cpp", "memory.cpp"))
    library = ctypes.CDLL(str(compiled("g++", "-shared", "-Wl,-Bsymbolic", program, *emulator)))
    library.launch.restype = ctypes.c_char_p
    exported = (Export * len(kernels)).in_dll(library, "exports")
    return {name: Kernel(library, entry) for name, entry in zip(kernels, exported, strict=True)}


class Kernel:
    def __init__(self, library, entry):
        self._library, self._entry = library, entry

    def launch(self, blocks, threads, arguments, shared_bytes=0, constants=()):
        """`constants` has pairs of a word and its value, for `assign_constants`."""
        codes = self._entry.types.decode()
        given = [
            self._argument(k, *pair) for k, pair in enumerate(zip(codes, arguments, strict=True))
        ]
        fault = self._library.launch(
            ctypes.c_void_p(self._entry.run),
            blocks,
            threads,
            ctypes.c_size_t(shared_bytes),
            (Argument * len(given))(*given),
            len(given),
            np.array(constants, np.int32).tobytes(),
            len(constants),
        )
        if fault:
            raise Fault(fault.decode())

    def _argument(self, position, code, value):
        """Convert an argument, and refuse a wrong type, which a GPU would silently misread."""
        if type(value) is not {"i": np.int32, "r": Memory, "w": Memory, "s": np.ndarray}[code]:
            raise Fault(f"argument {position} is a {type(value).__name__}")
        if code == "i":
            return Argument(int(value))
        if code == "s":
            if (value.size, value.nbytes) != (1, self._entry.struct_bytes):
                raise Fault(f"argument {position} is not one struct of the kernel's size")
            return Argument(value.ctypes.data)
        if code == "r" and not value.filled.all():
            raise Fault(f"argument {position} was never filled")
        filled = None if code == "r" else value.filled.ctypes.data
        return Argument(
            value.words.ctypes.data, value.words.nbytes, b"argument %d" % position, filled
        )
