from types import SimpleNamespace

import pytest

from gpu_ialns.judge.check import check
from gpu_ialns.model.result import Progress
from tests.bench.support import ROUTES_BY_SEED


@pytest.fixture
def scripted_search(monkeypatch):
    """Replaces the search by one whose plan depends on the seed alone, and records its calls."""
    search = SimpleNamespace(calls=[], interrupt_at=None)

    def solve(problem, **options):
        if len(search.calls) == search.interrupt_at:
            search.interrupt_at = None
            raise KeyboardInterrupt
        search.calls.append(options)
        history = (Progress(0.1, 1, 0.1, 20.0, 1, 1), Progress(0.2, 2, 0.2, 60.0, 2, 0))
        plan = check(problem, ROUTES_BY_SEED[options["seed"]])
        return SimpleNamespace(plan=plan, history=history, search_seconds=1.0)

    monkeypatch.setattr("gpu_ialns.bench.solvers.solve", solve)
    return search
