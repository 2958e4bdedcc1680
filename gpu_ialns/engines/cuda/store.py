"""A batch on a GPU, with the memory that its chains work in."""

from gpu_ialns.engines.cuda.gpu import Gpu, Loaded
from gpu_ialns.engines.cuda.shape import Shape, choose_shape
from gpu_ialns.engines.cuda.source import ADVANCE, COMMIT, LOAD, PROPOSE
from gpu_ialns.engines.protocol import Chore
from gpu_ialns.model.errors import EngineError
from gpu_ialns.packing.layout import Ints, Teams, as_words

SPARE_BYTES = 64 << 20  # left to the driver, for the threads' stacks
ONE_WARP = Shape(1, shared=False)


class GpuStore:
    def __init__(self, gpu: Gpu, tables: Loaded, teams: Teams, shape: Shape | None = None) -> None:
        self._gpu, self._tables = gpu, tables
        self._teams, self._size = teams["chains"].shape
        self._chains = self._teams * self._size
        needs = gpu.measure(tables, self._size)
        self._workspace_bytes, is_alone = 4 * needs.workspace, self._size == 1
        self.shape = shape or choose_shape(gpu.limits, 4 * needs.workspace, self._chains, is_alone)
        words_a_team = [0 if self.shape.shared else self._size * needs.workspace, needs.workspace]
        words_a_team += [] if is_alone else [needs.desk, needs.proposals]
        self._check_memory(teams.itemsize + 4 * sum(words_a_team))
        self._batch = gpu.upload(as_words(teams))
        self._scratch = [gpu.empty(max(self._teams * words, 1)) for words in words_a_team]

    def read(self, teams: slice, words: slice) -> Ints:
        with self._gpu.doing("run a segment"):
            return self._batch[teams, words].get()  # waits, and raises the kernel's faults

    def write(self, teams: slice, words: slice, values: Ints) -> None:
        with self._gpu.doing("take plans"):
            self._batch[teams, words] = self._gpu.upload(values)

    def advance(self, iterations: int, meanwhile: Chore | None = None) -> None:
        """Launches only queue up, so the GPU works while the host does its chore."""
        with self._gpu.doing("run a segment"):
            if self._size == 1:
                self._launch(ADVANCE, self.shape, self._chains, self.shape.shared, iterations)
            else:
                self._launch(LOAD, ONE_WARP, self._teams)
                for step in range(iterations):
                    self._launch(PROPOSE, self.shape, self._chains, step == 0)
                    self._launch(COMMIT, ONE_WARP, self._teams)
        if meanwhile:
            meanwhile()

    def _launch(self, kernel: str, shape: Shape, warps: int, *numbers: int) -> None:
        arrays = self._tables, self._batch, *self._scratch
        shared_bytes = shape.shared_bytes(self._workspace_bytes)
        self._gpu.launch(kernel, shape, warps, arrays, (warps, *numbers), shared_bytes)

    def _check_memory(self, team_bytes: int) -> None:
        most = max(self._gpu.free_bytes() - SPARE_BYTES, 0) * self._size // team_bytes
        if self._chains > most:
            raise EngineError(
                f"{self._chains:,} chains do not fit in the free memory of GPU {self._gpu.number}; "
                f"{most:,} do"
            )
