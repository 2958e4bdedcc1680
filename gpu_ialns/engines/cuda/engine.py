"""The `cuda` engine."""

from gpu_ialns.engines.cuda.gpu import Gpu
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.cuda.self_check import choose_trials
from gpu_ialns.engines.cuda.shape import choose_block_warps, most_chains
from gpu_ialns.engines.cuda.store import GpuStore
from gpu_ialns.packing.layout import Teams
from gpu_ialns.packing.tables import Tables


class CudaEngine:
    name = "cuda"
    has_teams = True
    round_seconds = 0.05  # the GPU waits for a millisecond or so between rounds

    def __init__(self, device: int = 0) -> None:
        self._gpu = Gpu(device)

    def parallel_chains(self, tables: Tables) -> int:
        """As many warps as the device holds at once. On a large problem they work in teams."""
        program = Program(self._gpu, tables)
        return most_chains(program.limits, program.shared_bytes(size=2 if tables.is_large else 1))

    def prepare(self, tables: Tables, teams: Teams) -> None:
        self._program = self._loaded(tables, teams)
        self.store(teams)  # refuses a batch that does not fit, while `auto` can still step down
        for trial in choose_trials(tables, teams):
            is_own = trial.tables is tables
            program = self._program if is_own else self._loaded(trial.tables, trial.teams)
            # The few chains of a trial run in the blocks that all will.
            shared_bytes = program.shared_bytes(trial.teams["size"][0])
            warps = choose_block_warps(program.limits, shared_bytes, teams["chains"].size)
            trial.run(GpuStore(program, trial.teams, warps))

    def store(self, teams: Teams) -> GpuStore:
        return GpuStore(self._program, teams)

    def _loaded(self, tables: Tables, teams: Teams) -> Program:
        program = Program(self._gpu, tables)
        program.load(has_teams=tables.is_large or teams["size"][0] > 1)
        return program
