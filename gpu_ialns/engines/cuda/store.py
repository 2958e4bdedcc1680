"""A batch on a GPU, with the memory that its chains work in."""

from gpu_ialns.engines.cuda.gpu import Graph
from gpu_ialns.engines.cuda.program import Program
from gpu_ialns.engines.cuda.shape import choose_block_warps, commit_warps
from gpu_ialns.engines.cuda.source import ADVANCE, COMMIT, LOAD, PROPOSE
from gpu_ialns.engines.protocol import HostWork
from gpu_ialns.model import EngineError
from gpu_ialns.packing.layout import Ints, Teams, as_words

SPARE_BYTES = 64 << 20  # left to the driver, beside the threads' stacks
GRAPH_STEPS = (64, 8, 1)  # A segment is put together from graphs of these lengths.


class GpuStore:
    def __init__(self, program: Program, teams: Teams, warps: int | None = None) -> None:
        self._program, self._gpu = program, program.gpu
        self._teams, self._size = teams["chains"].shape
        self._chains = self._teams * self._size
        needs, shared_bytes = program.needs(self._size), program.shared_bytes(self._size)
        self._warps = warps or choose_block_warps(program.limits, shared_bytes, self._chains)
        words_per_team = [0 if shared_bytes else self._size * needs.workspace, needs.workspace]
        words_per_team += [] if self._size == 1 else [needs.commit_state, needs.proposals]
        self._check_memory(teams.itemsize + 4 * sum(words_per_team))
        self._batch = self._gpu.upload(as_words(teams))
        self._scratch = [self._gpu.empty(max(self._teams * words, 1)) for words in words_per_team]
        self._graphs: dict[int, Graph] = {}

    def read(self, teams: slice, words: slice) -> Ints:
        with self._gpu.doing("run a segment"):  # It waits, and raises the kernel's faults.
            return self._gpu.read(self._batch, teams, words)

    def write(self, teams: slice, words: slice, values: Ints) -> None:
        with self._gpu.doing("take plans"):
            self._gpu.write(self._batch, teams, words, values)

    def advance(self, iterations: int, meanwhile: HostWork | None = None) -> None:
        """Queue a segment's launches, so that the GPU works while the host does its own work."""
        with self._gpu.doing("run a segment"):
            if self._size == 1:
                self._launch_chains(ADVANCE, iterations)
            else:
                self._launch(LOAD, self._teams, 1, self._size)
                for steps in GRAPH_STEPS:
                    repeats, iterations = divmod(iterations, steps)
                    for _ in range(repeats):
                        self._graph(steps).launch()
        if meanwhile:
            meanwhile()

    def _graph(self, steps: int) -> Graph:
        """Return a graph of so many steps, which runs with no Python between them."""

        def launch_steps() -> None:
            warps = commit_warps(self._program.tables.has_rules, self._size)
            for _ in range(steps):
                self._launch_chains(PROPOSE, self._size)
                self._launch(COMMIT, self._teams, warps, self._size)

        if steps not in self._graphs:
            self._graphs[steps] = self._gpu.record(launch_steps)
        return self._graphs[steps]

    def _launch_chains(self, kernel: str, number: int) -> None:
        self._launch(kernel, -(-self._chains // self._warps), self._warps, number)

    def _launch(self, kernel: str, blocks: int, warps: int, number: int) -> None:
        arrays = self._program.words, self._batch, *self._scratch
        self._program.launch(kernel, blocks, warps, arrays, self._chains, number)

    def _check_memory(self, team_bytes: int) -> None:
        free = self._gpu.free_bytes() - self._program.stack_bytes() - SPARE_BYTES
        most = max(free, 0) // team_bytes * self._size
        if self._chains > most:
            raise EngineError(
                f"{self._chains:,} chains do not fit in the free memory of GPU {self._gpu.number}; "
                f"{most:,} do"
            )
