"""The host's access to the teams of a run, which stay with their engine."""

from dataclasses import replace
from typing import Any

import numpy as np

from gpu_ialns.engines.protocol import ALL, Engine, HostWork
from gpu_ialns.packing.layout import RECORD, TEAM, Ints, Teams, as_words, from_words
from gpu_ialns.packing.ranks import UNRANKED, Wide, best_first, merits
from gpu_ialns.packing.tables import Tables
from gpu_ialns.packing.teams import regrouped
from gpu_ialns.search.best import Best

HEAD = slice(0, TEAM.itemsize // 4)
FORGET_ALL = 256  # A team's `forget` is in 256ths of its customers' absences.


class Batch:
    """All teams of a run. `batch["cost"]` is that field of each team's head.

    Heads are copied with every segment, so they may be read and set freely; plans only on request.
    """

    best: Best  # It is kept on the host, so it outlives a device that fails.
    _heads: Teams

    def __init__(self, tables: Tables, engine: Engine, teams: Teams) -> None:
        self.tables, self.engine = tables, engine
        self.best = Best(tables, teams["best"][0], team=-1, rank=(0, 0))  # until it is read
        self._send_to_engine(teams)

    def __len__(self) -> int:
        return len(self._heads)

    def __getitem__(self, field: str) -> np.ndarray:
        return self._heads[field]

    def __setitem__(self, field: str, values: Any) -> None:
        self._heads[field] = values

    @property
    def size(self) -> int:
        """The chains in each team."""
        return int(self["size"][0])

    @property
    def chains(self) -> int:
        return len(self) * self.size

    def advance(self, iterations: int, meanwhile: HostWork | None = None) -> None:
        self._store.write(ALL, HEAD, as_words(self._heads))
        self._store.advance(iterations, meanwhile)
        heads = from_words(self._store.read(ALL, HEAD), TEAM)
        team = int(best_first(heads)[0])
        rank = int(heads["best_shortfall"][team]), int(heads["best_cost"][team])
        if (team, rank) != (self.best.team, self.best.rank):
            self.best = Best(self.tables, self.plans("best", slice(team, team + 1))[0], team, rank)
        self._heads = heads

    def plans(self, which: str, teams: slice = ALL) -> Ints:
        """Return these teams' "current" or "best" plans: [teams, slots]."""
        return self._store.read(teams, self._words(which))

    def records(self) -> np.ndarray:
        """Return a copy of every chain's own state, such as its weights."""
        return self._store.read(ALL, self._words("chains")).view(RECORD).ravel()

    def merits(self, which: str) -> Wide:
        """Return the rank of each team's "current" or "best" plan, as one number."""
        prefix = "best_" if which == "best" else ""
        return merits(self.tables, self[f"{prefix}shortfall"], self[f"{prefix}cost"])

    def move_to(self, plans: Ints, first: int = 0) -> None:
        """Set the current plans of the teams from `first` on."""
        self._store.write(slice(first, first + len(plans)), self._words("current"), plans)

    def begin_anew(self) -> None:
        """Clear the teams' best plans and absences, and move the first team to the best of all."""
        self.forget_bests()
        self.move_to(self.best.plan[None])
        self["forget"] = FORGET_ALL

    def forget_bests(self) -> None:
        """Clear the teams' best plans, but leave the best of all with the first team."""
        self._store.write(slice(0, 1), self._words("best"), self.best.plan[None])
        self["best_shortfall"] = self["best_cost"] = UNRANKED
        self["best_shortfall"][0], self["best_cost"][0] = self.best.rank

    def regroup(self, size: int) -> None:
        if size != self.size:
            teams = regrouped(self.tables, self.whole(), size)
            del self._store  # This frees its memory, so a device never holds two batches.
            self.best = replace(self.best, team=-1)  # The teams have new numbers.
            self._send_to_engine(teams)

    def whole(self) -> Teams:
        """Return a copy of all the teams, with their plans and chains."""
        words = self._store.read(ALL, ALL)
        words[:, HEAD] = as_words(self._heads)
        return from_words(words, self._dtype)

    def _send_to_engine(self, teams: Teams) -> None:
        self._store, self._dtype = self.engine.store(teams), teams.dtype
        self._heads = from_words(as_words(teams)[:, HEAD].copy(), TEAM)
        self.advance(0)

    def _words(self, field: str) -> slice:
        fields: Any = self._dtype.fields
        kind, offset = fields[field]
        return slice(offset // 4, (offset + kind.itemsize) // 4)
