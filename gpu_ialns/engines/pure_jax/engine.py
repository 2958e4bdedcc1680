"""The jax engine: the device, and cutting a batch into pieces that fit."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import jax
import numpy as np

from gpu_ialns.engines.cpu import usable_cores
from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.pure_jax.anneal import Stored
from gpu_ialns.engines.pure_jax.batching import compiled_segment
from gpu_ialns.engines.pure_jax.instance import Instance
from gpu_ialns.engines.pure_jax.repair import MATRIX_ROWS
from gpu_ialns.engines.pure_jax.state import Record
from gpu_ialns.engines.tables import Tables
from gpu_ialns.model.errors import EngineError

ACCELERATOR_CHAINS = 1024
MATRIX_CELLS = 1 << 25  # of one piece in lockstep, which then needs about a gigabyte
CPU_PIECE = 16  # chains; a fixed number, so that one compilation serves every batch


class JaxEngine:
    """`platform` is JAX's name for a kind of device; by default the one that JAX prefers."""

    name = "jax"

    def __init__(self, platform: str | None = None, device: int = 0) -> None:
        try:
            devices = jax.devices(platform)
        except RuntimeError as error:
            raise EngineError(f"JAX has no {platform or 'usable'} device: {error}") from error
        self.platform: str = devices[0].platform
        if device >= len(devices):
            raise EngineError(
                f"JAX has no {self.platform} device {device}: the last is {len(devices) - 1}"
            )
        self._device = devices[device]
        self.lockstep = self.platform != "cpu"  # else each core runs its chains in turn
        self.parallel_chains = ACCELERATOR_CHAINS if self.lockstep else usable_cores()

    def prepare(self, tables: Tables, chains: Chains) -> None:
        self._piece, self._threads = CPU_PIECE, self.parallel_chains
        if self.lockstep:
            most = max(1, MATRIX_CELLS // (MATRIX_ROWS * int(tables.header["gaps"])))
            self._piece, self._threads = _divide_up(len(chains), _divide_up(len(chains), most)), 1
        with _running():
            self._segment = compiled_segment(self.lockstep)
            self._instance = Instance.on_device(tables, self._device, self.lockstep)
        self._advance_piece(0, chains[:1])

    def advance(self, chains: Chains, iterations: int) -> Chains:
        rounds = _divide_up(len(chains), self._piece * self._threads)
        pieces = np.array_split(chains, min(rounds * self._threads, len(chains)))
        with ThreadPoolExecutor(self._threads) as threads:
            return np.concatenate(
                list(threads.map(partial(self._advance_piece, iterations), pieces))
            )

    def _advance_piece(self, iterations: int, chains: Chains) -> Chains:
        piece = chains[np.arange(self._piece) % len(chains)]
        piece["finished"][len(chains) :] = 1  # the padding does no work
        fields: Any = piece  # JAX takes NumPy arrays where its own are expected
        record = Record(*(fields[name].astype(np.int64) for name in Record._fields))
        with _running():
            batch = Stored(record, fields["current"], fields["best"])
            record, piece["current"], piece["best"] = jax.device_get(
                self._segment(self._instance, np.array(iterations, np.int64), batch)
            )
        for name, values in record._asdict().items():
            piece[name] = values
        return piece[: len(chains)]


def _divide_up(count: int, size: int) -> int:
    return -(-count // size)


@contextmanager
def _running() -> Iterator[None]:
    """Our own type rules, for this thread only: JAX's global configuration is the user's."""
    try:
        with (
            jax.enable_x64(),
            jax.numpy_dtype_promotion("standard"),
            jax.numpy_rank_promotion("allow"),
        ):
            yield
    except jax.errors.JaxRuntimeError as error:
        raise EngineError(f"JAX failed: {error}") from error
