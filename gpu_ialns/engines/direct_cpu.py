"""The CPU kernel without JAX, which is slow to import and would take most of a GPU's memory."""

from gpu_ialns.engines.cores import usable_cores
from gpu_ialns.engines.host_store import HostEngine
from gpu_ialns.model import EngineError
from gpu_ialns.packing.kernel_files import load_library
from gpu_ialns.packing.layout import Teams
from gpu_ialns.packing.tables import Tables

WIDTHS = (1, 4, 8, 16)
NO_MEMORY = "there is no memory for the chains' workspaces"


def supported_widths() -> list[int]:
    return [width for width in WIDTHS if load_library().ialns_supports_width(width)]


class DirectCpuEngine(HostEngine):
    name = "cpu"
    has_teams = True

    def __init__(self, threads: int | None = None, width: int | None = None) -> None:
        self.width = width or supported_widths()[-1]
        if self.width not in supported_widths():
            raise EngineError(f"this processor has no vectors of {self.width} lanes")
        self.threads = threads or usable_cores()

    def parallel_chains(self, tables: Tables) -> int:
        return self.threads

    def prepare(self, tables: Tables, teams: Teams) -> None:
        self._tables = tables.words

    def advance(self, teams: Teams, iterations: int, threads: int | None = None) -> Teams:
        after, threads = teams.copy(), int(threads or self.threads)
        # ctypes releases Python's lock, so the host can work meanwhile.
        if not load_library().ialns_advance(
            self._tables.ctypes, after.ctypes, len(after), int(iterations), self.width, threads
        ):
            raise EngineError(NO_MEMORY)
        return after
