"""The generated problems, and the searches that are timed on each."""

from dataclasses import replace
from typing import NamedTuple

from gpu_ialns import Break, Problem
from gpu_ialns.bench.generate import generate

BACKENDS = ("cpu", "cuda", "auto")  # the CPU comes first, so a GPU that hangs leaves it its figure


class Case(NamedTuple):
    customers: int
    seconds: float  # for each search
    chains: int = 1024  # beside the default number
    has_rules: bool = False

    @property
    def name(self) -> str:
        return f"{self.customers:,} customers" + ", reloads and a break" * self.has_rules

    def problem(self) -> Problem:
        if not self.has_rules:
            return generate(self.customers, layout="mixed")
        plain = generate(self.customers, layout="mixed", windows="wide")
        rest = Break(length=15, after=150)
        kind = replace(plain.fleet[0], capacity=100, max_trips=3, reload_time=10, breaks=[rest])
        return plain.replace(fleet=[kind])

    def searches(self) -> list[tuple[str, int | None]]:
        """Return each one's backend and chains."""
        return [(backend, chains) for chains in (None, self.chains) for backend in BACKENDS]


def cases(emulate: bool) -> list[Case]:
    if emulate:
        return [Case(12, 0.2, 8), Case(140, 0.2, 8), Case(12, 0.2, 8, has_rules=True)]
    return [Case(100, 2), Case(400, 3), Case(3000, 6), Case(200, 3, has_rules=True)]
