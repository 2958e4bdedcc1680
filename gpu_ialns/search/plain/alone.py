"""The plain anneal of one problem, as a run that can be watched, saved and resumed."""

from gpu_ialns.engines.protocol import Engine, HostWork
from gpu_ialns.packing.layout import Ints
from gpu_ialns.packing.pack import Packed
from gpu_ialns.search.budget import SHORTEST_ROUND
from gpu_ialns.search.plain.schedule import step_from, temperature_scale
from gpu_ialns.search.population.cooling import cool
from gpu_ialns.search.population.cover_timing import Covering
from gpu_ialns.search.run import Run, State
from gpu_ialns.search.settings import Settings


class PlainRun(Run):
    """A run whose rounds only lower the temperature."""

    def __init__(
        self, packed: Packed, engine: Engine, state: State, settings: Settings, first_plan: Ints
    ) -> None:
        super().__init__(packed, engine, state, settings)
        self._tuning = state.population.tuning
        self._scale = temperature_scale(packed.tables, first_plan, settings, self._tuning)

    def _begin_round(self, covering: Covering, least_call: float) -> HostWork | None:
        budget, settings, tuning = self._state.budget, self.settings, self._tuning
        if settings.iterations is None:
            length = int(budget.rate * settings.seconds / tuning.plain_steps)
            budget.round_end = budget.done + max(length, SHORTEST_ROUND)
            part = self._fraction() + 0.5 / tuning.plain_steps
        else:
            budget.round_end, part = step_from(budget.done, settings.iterations, tuning)
        cool(self.batch, self._scale, *tuning.plain_cooling, part)
        return None
