"""Confidence intervals, the Wilcoxon signed-rank test and Holm's correction.

SciPy takes a second to import, so each function imports it when it is called.
"""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, stdev
from typing import NamedTuple

CONFIDENCE = 0.95
SIGNIFICANCE = 0.05
FEWEST_PAIRS = 6  # Even five wins out of five have p = 2 / 32, which is over the level.
MOST_EXACT = 50  # Beyond this many pairs, the normal approximation serves.
MOST_EXACT_WITH_EQUAL_RANKS = 13  # Every one of the 2^n choices of signs is then tried.


class Estimate(NamedTuple):
    """A mean and its confidence interval. No values give no mean, and one gives no interval."""

    mean: float | None
    low: float | None = None
    high: float | None = None


class SignedRanks(NamedTuple):
    """The outcome of a two-sided Wilcoxon signed-rank test."""

    pairs: int  # those that are not ties
    negative: float  # the sum of the negative differences' ranks
    positive: float
    p_value: float
    is_exact: bool


def estimate(values: Sequence[float]) -> Estimate:
    """Return the mean of independent values, with Student's t interval."""
    from scipy import stats

    if len(values) < 2:
        return Estimate(values[0] if values else None)
    quantile = float(stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1))
    mean, half_width = fmean(values), quantile * stdev(values) / sqrt(len(values))
    return Estimate(mean, mean - half_width, mean + half_width)


def signed_rank_test(differences: Sequence[Sequence[float]]) -> SignedRanks:
    """Test whether paired differences lean to one side. Ties are left out, as Wilcoxon did.

    Each difference has one entry a criterion. The first that is not zero gives its sign and size,
    and any difference in an earlier criterion outranks all those in later ones.
    """
    from scipy import stats

    deciding = [
        next((-place, entry) for place, entry in enumerate(difference) if entry)
        for difference in differences
        if any(difference)
    ]
    if not deciding:
        return SignedRanks(0, 0.0, 0.0, 1.0, True)
    sizes = [(criterion, abs(entry)) for criterion, entry in deciding]
    order = {size: place for place, size in enumerate(sorted(set(sizes)))}
    ranks = stats.rankdata([order[size] for size in sizes]).tolist()
    signed = [
        rank if entry > 0 else -rank for rank, (_, entry) in zip(ranks, deciding, strict=True)
    ]

    count, method = len(signed), "asymptotic"
    if len(order) == count <= MOST_EXACT:
        method = "exact"
    elif count <= MOST_EXACT_WITH_EQUAL_RANKS:  # The usual exact tables assume distinct ranks.
        method = stats.PermutationMethod(n_resamples=2**count)
    p_value = float(stats.wilcoxon(signed, method=method).pvalue)
    positive = float(sum(rank for rank in signed if rank > 0))
    return SignedRanks(count, sum(ranks) - positive, positive, p_value, method != "asymptotic")


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values of several tests, raised so that the level holds for all together."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted
