"""What the `tuned` preset does between rounds: cooling and selection."""

from dataclasses import dataclass

import numpy as np

from gpu_ialns.engines.layout import TEMPERATURE_ONE, Chains
from gpu_ialns.engines.tables import Tables
from gpu_ialns.search.knobs import K


@dataclass
class Population:
    tables: Tables

    def step(self, chains: Chains, fraction: float, seconds_left: float) -> None:
        t = self.tables
        near = t["neighbours"][:, :6]
        scale = t.distance[np.arange(t.customers)[:, None], near].clip(max=10**8).mean() + 1
        hot, cold = K("HOT", 3.0), K("COLD", 0.05)
        chains["temperature"] = scale * hot * (cold / hot) ** fraction * TEMPERATURE_ONE
        order = np.argsort(chains["cost"], kind="stable")
        if k := len(chains) // 16:
            chains["current"][order[-k:]] = chains["current"][order[:k]]
