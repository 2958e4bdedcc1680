"""The `cuda` engine."""

from functools import partial

from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.self_check import choose_trial
from gpu_ialns.engines.cuda.shape import choose_shape
from gpu_ialns.engines.layout import Chains
from gpu_ialns.engines.tables import Tables
from gpu_ialns.model.errors import EngineError

SPARE_BYTES = 64 << 20  # left to the driver, for the threads' stacks


class CudaEngine:
    name = "cuda"
    parallel_chains = 1024

    def __init__(self, device: int = 0) -> None:
        self._gpu = Gpu(device)
        self._gpu.compile()

    def prepare(self, tables: Tables, chains: Chains) -> None:
        gpu = self._gpu
        self._problem = gpu.load(tables)
        self.shape = choose_shape(gpu.limits, self._problem.workspace_bytes, len(chains))
        self._check_memory(chains)
        trial = choose_trial(tables, chains)
        problem = self._problem if trial.tables is tables else gpu.load(trial.tables)
        trial.run(partial(gpu.advance, problem, self.shape))

    def advance(self, chains: Chains, iterations: int) -> Chains:
        return self._gpu.advance(self._problem, self.shape, chains, iterations)

    def _check_memory(self, chains: Chains) -> None:
        chain_bytes = chains.itemsize + (0 if self.shape.shared else self._problem.workspace_bytes)
        most = max(self._gpu.free_bytes() - SPARE_BYTES, 0) // chain_bytes
        if len(chains) > most:
            raise EngineError(
                f"{len(chains):,} chains do not fit in the free memory of GPU {self._gpu.number}; "
                f"{most:,} do"
            )
