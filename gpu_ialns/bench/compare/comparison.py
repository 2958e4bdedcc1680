"""Comparing the first side with each of the others.

The instance is the unit. Its seeds are averaged first, since they are not independent of it: a
hundred seeds on three instances are three pairs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isnan
from statistics import fmean
from typing import NamedTuple

from gpu_ialns.bench.compare.sides import Sample, Side
from gpu_ialns.bench.compare.statistics import (
    Estimate,
    SignedRanks,
    estimate,
    holm,
    signed_rank_test,
)
from gpu_ialns.bench.runs import Run, rank
from gpu_ialns.bench.sets.instances import Reference
from gpu_ialns.model import InputError

DECIMALS = 7  # Differences are rounded to this, so that float noise breaks no tie.


class Standing(NamedTuple):
    """One side's figures on one instance. Means are over its feasible runs."""

    runs: Sequence[Run]
    vehicles: float | None
    value: float | None
    gap: float | None  # in percent; None with no feasible run, or a reference of zero

    @property
    def failures(self) -> int:
        return sum(not run.feasible for run in self.runs)

    @property
    def solved(self) -> bool:
        return self.failures < len(self.runs)


class Pair(NamedTuple):
    """Both sides on one instance."""

    name: str
    reference: Reference | None  # None if there is neither a known one nor a feasible run
    references_known: int  # how many different ones the files give
    first: Standing
    second: Standing

    @property
    def difference(self) -> tuple[float, float, float]:
        """Return first minus second in the share of failed runs, in vehicles, and in the gap.

        The earliest that is not zero decides, so that a side gains nothing by a failed run.
        """
        first, second = self.first, self.second
        failed = first.failures / len(first.runs) - second.failures / len(second.runs)
        vehicles_count = self.reference is not None and self.reference.vehicles is not None
        vehicles = _minus(first.vehicles, second.vehicles) if vehicles_count else 0.0
        has_gaps = None not in (first.gap, second.gap)  # A reference of zero gives none.
        excess = _minus(first.gap, second.gap) if has_gaps else _minus(first.value, second.value)
        return round(failed, DECIMALS), vehicles, excess

    @property
    def sign(self) -> int:
        """Return -1 if the first side wins, 0 for a tie, and 1 if it loses."""
        return (self.difference > (0, 0, 0)) - (self.difference < (0, 0, 0))

    @property
    def has_gaps(self) -> bool:
        """Return whether both sides have a gap, and for as many vehicles if those rank first."""
        return None not in (self.first.gap, self.second.gap) and not self.difference[1]

    @property
    def misses_record_vehicles(self) -> bool:
        """Return whether the gaps are of plans with other vehicles than the reference has."""
        record = self.reference.vehicles if self.reference else None
        return self.has_gaps and record not in (None, self.first.vehicles)


@dataclass(frozen=True)
class HeadToHead:
    first: Side
    second: Side
    pairs: Sequence[Pair]
    gaps: tuple[Estimate, Estimate]  # over the pairs that have gaps
    difference: Estimate  # the first's gap minus the second's, over the same pairs
    test: SignedRanks
    adjusted_p_value: float  # for all the comparisons that were made together
    family: int = 1  # how many those are

    def count(self, sign: int) -> int:
        return sum(pair.sign == sign for pair in self.pairs)


def compare_sides(sides: Sequence[Side]) -> list[HeadToHead]:
    comparisons = [_compare(sides[0], other, sides) for other in sides[1:]]
    adjusted = holm([each.test.p_value for each in comparisons])
    return [
        replace(each, adjusted_p_value=p_value, family=len(comparisons))
        for each, p_value in zip(comparisons, adjusted, strict=True)
    ]


def _compare(first: Side, second: Side, sides: Sequence[Side]) -> HeadToHead:
    shared = first.samples.keys() & second.samples.keys()
    if not shared:
        raise InputError(f"{first.label} and {second.label} have no instance in common")
    pairs = []
    for sha1 in sorted(shared, key=lambda sha1: (first.samples[sha1].name, sha1)):
        samples = [side.samples[sha1] for side in sides if sha1 in side.samples]
        known = {sample.reference for sample in samples if sample.reference}
        reference = _best_of(known) or _best_run(samples, first.objective)
        standings = (_standing(side.samples[sha1], reference) for side in (first, second))
        pairs.append(Pair(first.samples[sha1].name, reference, len(known), *standings))
    measured = [pair for pair in pairs if pair.has_gaps]
    gaps = (
        estimate([pair.first.gap or 0.0 for pair in measured]),
        estimate([pair.second.gap or 0.0 for pair in measured]),
    )
    difference = estimate([pair.difference[-1] for pair in measured])
    test = signed_rank_test([pair.difference for pair in pairs])
    return HeadToHead(first, second, pairs, gaps, difference, test, test.p_value)


def _best_of(references: set[Reference]) -> Reference | None:
    return min(references, key=lambda r: (r.vehicles or 0, r.value, r.tolerance), default=None)


def _best_run(samples: Sequence[Sample], objective: str) -> Reference | None:
    runs = [run for sample in samples for run in sample.feasible]
    if not runs:
        return None
    best = min(runs, key=lambda run: rank(run, objective))
    return Reference(best.value, 0.0, best.vehicles if objective == "vehicles" else None)


def _standing(sample: Sample, reference: Reference | None) -> Standing:
    runs, feasible = list(sample.runs.values()), sample.feasible
    if not (feasible and reference):
        return Standing(runs, None, None, None)
    gap = fmean(reference.gap(run.value) for run in feasible)
    vehicles, value = fmean(r.vehicles for r in feasible), fmean(r.value for r in feasible)
    return Standing(runs, vehicles, value, None if isnan(gap) else gap)


def _minus(one: float | None, other: float | None) -> float:
    return 0.0 if one is None or other is None else round(one - other, DECIMALS) + 0.0
