"""Regrouping, on an engine with room for one batch."""

import weakref

import pytest

from gpu_ialns.engines.direct_cpu import DirectCpuEngine
from gpu_ialns.model.errors import EngineError
from gpu_ialns.search.batch import Batch
from tests.engines.batches import in_mid_search
from tests.problems import random_problem


class Cramped(DirectCpuEngine):
    def __init__(self):
        super().__init__(threads=1)
        self.stores = weakref.WeakSet()

    def store(self, teams):
        assert not self.stores, "the engine holds two batches"
        self.stores.add(store := super().store(teams))
        return store


@pytest.fixture
def batch():
    packed, teams = in_mid_search(random_problem(0, 30, "windows"), chains=4, size=1)
    engine = Cramped()
    engine.prepare(packed.tables, teams)
    batch = Batch(packed.tables, engine, teams)
    batch.advance(20)
    return batch


def test_the_old_store_goes_before_the_new_one_is_made(batch):
    best = batch.best
    batch.regroup(2)
    assert (len(batch), batch.size, batch.best.team, batch.best.rank) == (2, 2, 0, best.rank)


@pytest.mark.parametrize("step", ["store", "advance"])
def test_the_best_plan_outlives_a_failure_in_between(batch, monkeypatch, step):
    def fail(*_):
        raise EngineError("device lost")

    best = batch.best
    monkeypatch.setattr(batch.engine, step, fail)
    with pytest.raises(EngineError, match="device lost"):
        batch.regroup(2)
    assert (batch.best.plan == best.plan).all()
    assert (batch.best.cost, batch.chains) == (best.cost, 4)
