import pytest

from gpu_ialns.planning import many
from gpu_ialns.planning.tasks.pool import attempt


@pytest.fixture
def apart(monkeypatch):
    """Return the numbers of the problems that get searches of their own, here in this process."""
    numbers = []

    def run_tasks(pool, tasks, should_stop):
        for task in tasks:
            numbers.append(task.key[0])
            yield task.key, attempt(task.call, should_stop)

    monkeypatch.setattr(many, "run_tasks", run_tasks)
    monkeypatch.setattr(many, "_runs_on_cores", lambda _: True)
    return numbers
