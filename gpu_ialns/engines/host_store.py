"""The store of an engine that takes a batch from the host's memory and gives back a new one."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from gpu_ialns.engines.protocol import Chore
from gpu_ialns.packing.layout import Ints, Teams, as_words


class HostStore:
    def __init__(self, advance: Callable[[Teams, int], Teams], teams: Teams) -> None:
        self._advance, self._teams = advance, teams.copy()

    def read(self, teams: slice, words: slice) -> Ints:
        return as_words(self._teams)[teams, words].copy()

    def write(self, teams: slice, words: slice, values: Ints) -> None:
        as_words(self._teams)[teams, words] = values

    def advance(self, iterations: int, meanwhile: Chore | None = None) -> None:
        if meanwhile is None:
            self._teams = self._advance(self._teams, iterations)
            return
        with ThreadPoolExecutor(1, "gpu-ialns-engine") as thread:
            segment = thread.submit(self._advance, self._teams, iterations)
            meanwhile()
        self._teams = segment.result()
