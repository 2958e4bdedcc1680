"""Where a search with split orders stands between two rounds, and its checkpoint."""

import json
from dataclasses import astuple, dataclass, field
from math import inf
from typing import Any

import numpy as np

from gpu_ialns.model import Progress
from gpu_ialns.search.checkpoint import Checkpoint
from gpu_ialns.search.split.drafts import Call, Draft, Orders, Tour

KEY = "split"  # of its array in a checkpoint


@dataclass
class State:
    current: Draft
    best: Draft
    rounds: int = 0  # that have ended
    seconds: float = 0.0
    done: int = 0  # iterations of each chain, in the rounds that have a number of them
    iterations: int = 0  # of all chains together
    chains: int = 0  # of the first round
    annealed_from: float = inf  # the seconds, or iterations done, at which the anneal began
    anneal: int = 0  # which one the last round was part of
    stage: int = 0  # the kind of the last round, as a number
    history: list[Progress] = field(default_factory=list)


def as_arrays(state: State) -> dict[str, np.ndarray]:
    drafts = {
        name: [[kind, [[row, steps.tolist()] for row, steps in calls]] for kind, calls in own.tours]
        for name, own in (("current", state.current), ("best", state.best))
    }
    record = vars(state) | drafts | {"history": list(map(astuple, state.history))}
    return {KEY: np.array(json.dumps(record, default=int))}


def saved_state(saved: Checkpoint, orders: Orders) -> State:
    def draft(listed: list[Any]) -> Draft:
        tours = (Tour(kind, [Call(r, np.array(s)) for r, s in calls]) for kind, calls in listed)
        return orders.judged(list(tours))

    with saved.reading(KEY) as array:
        record = json.loads(array.item())
        drafts = {name: draft(record[name]) for name in ("current", "best")}
        history = [Progress(*figures) for figures in record["history"]]
        return State(**record | drafts | {"history": history})
