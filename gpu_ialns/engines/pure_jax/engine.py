"""The jax engine: the device, and cutting a batch into pieces that fit."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from math import ceil
from typing import Any

import jax
import numpy as np

from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.engines.frozen import unknown_parts
from gpu_ialns.engines.host_store import HostEngine
from gpu_ialns.engines.pure_jax.adapt import OWN_OPERATORS
from gpu_ialns.engines.pure_jax.anneal import Stored
from gpu_ialns.engines.pure_jax.batching import compiled_segment
from gpu_ialns.engines.pure_jax.instance import Instance
from gpu_ialns.engines.pure_jax.repair import MATRIX_ROWS
from gpu_ialns.engines.pure_jax.state import Record
from gpu_ialns.model import EngineError
from gpu_ialns.packing.layout import Teams
from gpu_ialns.packing.matrices import with_matrices
from gpu_ialns.packing.tables import Tables

ACCELERATOR_CHAINS = 1024
MATRIX_CELLS = 1 << 25  # of one piece in lockstep, which then needs about a gigabyte
# Chains in one call. A call costs as much as 50 iterations, and each size needs a compilation.
CPU_PIECES = (16, 128, 512)
LARGE_BATCH_SECONDS = 0.5  # A segment is long, since loading a chain costs half an iteration.


class JaxEngine(HostEngine):
    """The `jax` engine, on a platform such as "gpu"; by default the one that JAX prefers."""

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

    def parallel_chains(self, tables: Tables) -> int:
        return ACCELERATOR_CHAINS if self.lockstep else usable_cores()

    def prepare(self, tables: Tables, teams: Teams) -> None:
        if unknown := " or ".join(unknown_parts(tables, OWN_OPERATORS)):
            raise EngineError(f"it does not know {unknown}; cpu and cuda do")
        self._threads = usable_cores()
        filled = (piece for piece in CPU_PIECES if piece * self._threads <= len(teams))
        self._piece = max(filled, default=CPU_PIECES[0])
        self.round_seconds = LARGE_BATCH_SECONDS if self._piece > CPU_PIECES[0] else 0.0
        if self.lockstep:
            most = max(1, MATRIX_CELLS // (MATRIX_ROWS * int(tables.header["slots"])))
            self._piece, self._threads = ceil(len(teams) / ceil(len(teams) / most)), 1
        with _running():
            self._segment = compiled_segment(self.lockstep, int(tables.header["routes"]) == 1)
            self._instance = Instance.on_device(with_matrices(tables), self._device, self.lockstep)
        self._advance_piece(0, teams[:1])

    def advance(self, teams: Teams, iterations: int) -> Teams:
        per_thread = ceil(len(teams) / (self._piece * self._threads))
        pieces = np.array_split(teams, min(per_thread * self._threads, len(teams)))
        with ThreadPoolExecutor(self._threads) as threads:
            return np.concatenate([*threads.map(partial(self._advance_piece, iterations), pieces)])

    def _advance_piece(self, iterations: int, teams: Teams) -> Teams:
        piece = teams[np.arange(self._piece) % len(teams)]
        piece["finished"][len(teams) :] = 1  # the padding does no work
        piece["absences"] = piece["absences"] * (256 - piece["forget"][:, None].astype(int)) >> 8
        piece["forget"] = 0
        record = Record(*(_field(piece, name).astype(np.int64) for name in Record._fields))
        with _running():
            batch = Stored(record, _field(piece, "current"), _field(piece, "best"))
            record, piece["current"], piece["best"] = jax.device_get(
                self._segment(self._instance, np.array(iterations, np.int64), batch)
            )
        for name, values in record._asdict().items():
            _field(piece, name)[:] = values
        return piece[: len(teams)]


def _field(teams: Teams, name: str) -> Any:
    """Return a field of teams of one, by chain. JAX takes NumPy arrays in place of its own."""
    return teams[name] if name in (teams.dtype.names or ()) else teams["chains"][name][:, 0]


@contextmanager
def _running() -> Iterator[None]:
    """Set our type rules for this thread only, since JAX's global settings are the user's."""
    try:
        with (
            jax.enable_x64(),
            jax.numpy_dtype_promotion("standard"),
            jax.numpy_rank_promotion("allow"),
        ):
            yield
    except jax.errors.JaxRuntimeError as error:
        raise EngineError(f"JAX failed: {error}") from error
