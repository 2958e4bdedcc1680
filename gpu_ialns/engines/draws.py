"""Random numbers as a pure function of chain, iteration, purpose and index.

This mirrors kernels/random.h. It works alike on Python integers and on int64 arrays.
"""

from enum import IntEnum
from typing import Any, NamedTuple, Self

Integers = Any
WORD = 0xFFFFFFFF


class Pick(IntEnum):
    """What a draw is for."""

    DESTROY = 0
    REPAIR = 1
    THRESHOLD = 2
    SCORE = 3
    SEED = 4
    REMOVED = 5
    RANK = 6
    SLOT = 7
    STRING = 9
    ORDER = 10
    OPENING = 11
    PARTNER = 12
    RECALL = 13


def _mix(x: Integers) -> Integers:
    """Return Chris Wellons's "lowbias32" hash of an integer."""
    x = x & WORD
    x = (x ^ x >> 16) * 0x7FEB352D & WORD
    x = (x ^ x >> 15) * 0x846CA68B & WORD
    return x ^ x >> 16


class Draws(NamedTuple):
    """One iteration's random numbers."""

    key: Integers

    @classmethod
    def at(cls, chain_key: Integers, iteration: Integers) -> Self:
        return cls(_mix(chain_key ^ _mix(iteration)))

    def bits(self, purpose: Pick, index: Integers = 0) -> Integers:
        return _mix(self.key + (purpose << 20 | index) * 0x9E3779B9)

    def below(self, bound: Integers, purpose: Pick, index: Integers = 0) -> Integers:
        """Return a uniform draw from [0, bound)."""
        return self.bits(purpose, index) * bound >> 32

    def percent(self, chance: int, purpose: Pick, index: Integers = 0) -> Integers:
        return self.below(100, purpose, index) < chance

    def low_rank(self, count: Integers, index: Integers, exponent: int) -> Integers:
        """Return floor(u^exponent x count) for a uniform u, which favours the first ranks."""
        u = self.bits(Pick.RANK, index) >> 16
        squared, power = u * u >> 16, u if exponent % 2 else 1 << 16
        for _ in range(exponent // 2):
            power = power * squared >> 16
        return power * count >> 16
