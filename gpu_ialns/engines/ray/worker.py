"""What runs on a worker: one ordinary engine, with the problem's tables and no chains."""

from typing import NamedTuple

from gpu_ialns.engines.choice import with_engine
from gpu_ialns.engines.layout import Ints, as_words, from_words
from gpu_ialns.engines.protocol import Engine
from gpu_ialns.engines.tables import Tables


class Offer(NamedTuple):
    """The engine that a worker has chosen."""

    name: str
    parallel_chains: int
    notes: list[str]


class Worker:
    """Chains travel as plain words, which pickle much faster than records."""

    def __init__(self, backend: str, threads: int) -> None:
        self._backend, self._threads = backend, threads

    def offer(self) -> Offer:
        # Ray shows a worker only its own GPU, so that is always device 0.
        engine, notes = with_engine(self._backend, self._threads, 0, lambda engine: engine)
        return Offer(engine.name, engine.parallel_chains, notes)

    def prepare(self, tables: Tables, words: Ints) -> Offer:
        def start(engine: Engine) -> Engine:
            engine.prepare(tables, from_words(words, tables.chain_dtype))
            return engine

        self._engine, notes = with_engine(self._backend, self._threads, 0, start)
        self._tables, self._prepared_for = tables, len(words)
        return Offer(self._engine.name, self._engine.parallel_chains, notes)

    def advance(self, words: Ints, iterations: int) -> Ints:
        chains = from_words(words, self._tables.chain_dtype)
        if len(chains) != self._prepared_for:  # it has inherited from a worker that was lost
            self._engine.prepare(self._tables, chains)
            self._prepared_for = len(chains)
        return as_words(self._engine.advance(chains, iterations))
