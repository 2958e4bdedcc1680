"""Many problems on a GPU, with a warp for each chain."""

from collections.abc import Hashable
from time import perf_counter

import numpy as np

from gpu_ialns.engines.cuda.constants import constants_of, scalars_of
from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.cuda.self_check import CHAINS, SEGMENTS
from gpu_ialns.engines.cuda.shape import choose_block_warps
from gpu_ialns.engines.cuda.source import ADVANCE_PROBLEMS
from gpu_ialns.engines.many.cpu import ManyOnCpu
from gpu_ialns.engines.many.protocol import Launch, Wait
from gpu_ialns.model import EngineError, Floats
from gpu_ialns.packing.layout import HEADER, Ints
from gpu_ialns.packing.tables import Tables


class ManyOnGpu:
    name = "cuda"

    def __init__(self, device: int = 0) -> None:
        self._gpu = Gpu(device)
        self._most_chains: dict[Hashable, int] = {}  # by class
        self._checked: set[Hashable] = set()

    def class_of(self, tables: Tables) -> Hashable:
        return (
            tables.has_rules,
            int(tables.header["types"]),
            *constants_of(scalars_of(tables)).items(),
        )

    def parallel_chains(self, tables: Tables) -> int:
        if (key := self.class_of(tables)) not in self._most_chains:
            self._most_chains[key] = Program(self._gpu, tables).most_chains
        return self._most_chains[key]

    def load(self, words: Ints, batch: Ints) -> Launch:
        largest, headers = Tables(words[0].copy()), words[:, : HEADER.itemsize // 4].view(HEADER)
        for size in ("routes", "slots"):  # Within a class, only these decide a workspace.
            largest.header[size] = headers[size].max()
        program = Program(self._gpu, largest)
        program.load_many()
        warps = choose_block_warps(program.limits, program.shared_bytes(1), batch[..., 0].size)
        if (key := self.class_of(largest)) not in self._checked:
            _self_check(program, warps, words[:CHAINS], batch[:CHAINS, :1])
            self._checked.add(key)
        return _loaded(program, warps, words, batch)


def _loaded(program: Program, warps: int, words: Ints, batch: Ints) -> Launch:
    gpu, (count, chains, team_room) = program.gpu, batch.shape
    total, room = count * chains, program.needs(size=1).workspace
    tables, teams, counts = gpu.upload(words), gpu.empty(batch.shape), gpu.empty(count)
    workspaces = gpu.empty(1 if program.shared_bytes(1) else total * room)
    arrays = tables, counts, teams, workspaces, gpu.empty(total * room)
    numbers = total, chains, words.shape[1], team_room, room

    def launch(iterations: Ints) -> Wait:
        began = perf_counter()
        with gpu.doing("run a segment"):
            teams.set(batch)
            counts.set(iterations)
            program.launch(ADVANCE_PROBLEMS, -(-total // warps), warps, arrays, *numbers)

        def wait() -> Floats:
            with gpu.doing("run a segment"):
                batch[...] = teams.get()
            return np.full(count, perf_counter() - began)

        return wait

    return launch


def _self_check(program: Program, warps: int, words: Ints, batch: Ints) -> None:
    """Raise EngineError unless a few iterations give the same words on the GPU and the CPU."""
    on_gpu, on_cpu = batch.copy(), batch.copy()
    iterations = np.full(len(batch), sum(SEGMENTS), np.int32)
    _loaded(program, warps, words, on_gpu)(iterations)()
    ManyOnCpu(threads=1).load(words, on_cpu)(iterations)()
    if not np.array_equal(on_gpu, on_cpu):
        raise EngineError("the self-check failed: the GPU and the CPU differ on many problems")
