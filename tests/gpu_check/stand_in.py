"""The emulator in place of a GPU, for the processes of `make gpu-check EMULATE=1`."""

from functools import cache

from gpu_ialns.engines.cuda import gpu
from tests.emulator.build import Builder
from tests.emulator.fake_cupy import FakeCupy


@cache
def emulated_cupy(folder):
    """Return the stand-in for CuPy, with its kernels built in the folder."""
    cupy = FakeCupy(Builder(folder))
    cupy.attributes["cudaDevAttrMultiProcessorCount"] = 1  # so that the default chains are few
    return cupy


def emulate_gpu(folder):
    gpu.import_cupy = lambda _: emulated_cupy(folder)
