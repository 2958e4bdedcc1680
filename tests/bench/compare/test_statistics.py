from itertools import product

import numpy as np
import pytest

from gpu_ialns.bench.compare.statistics import estimate, holm, signed_rank_test


def of(*differences):
    return signed_rank_test([[each] for each in differences])


def test_the_interval_is_students():
    # The deviation is 2.5 ** 0.5, its error 0.5 ** 0.5, and t for 4 degrees of freedom 2.7764.
    assert estimate([1, 2, 3, 4, 5]) == pytest.approx((3, 3 - 1.9632, 3 + 1.9632), abs=1e-4)
    assert [estimate([]), estimate([2])] == [(None, None, None), (2, None, None)]


def test_a_signed_rank_test_by_hand():
    # The ties drop out. Ranks 1 and 2 are positive, and 5 of the 256 choices of signs have so small
    # a sum: none, 1, 2, 3, and 1 + 2.
    assert of(0, 0.1, 0.2, -3, -4, -5, -6, 0, -7, -80) == (8, 33, 3, 2 * 5 / 256, True)
    assert [of(*range(1, n + 1)).p_value for n in (1, 5, 6)] == [1, 2 / 32, 2 / 64]
    assert of(0, 0) == (0, 0, 0, 1, True)


def test_many_pairs_take_the_normal_approximation():
    # Sixteen equal sizes share rank 8.5, so it is a sign test: z = (12 - 8) / 2.
    test = of(*[1] * 12, *[-1] * 4)
    assert test == (16, 34, 102, pytest.approx(0.0455, abs=1e-4), False)


def test_an_earlier_criterion_outranks_every_later_one():
    test = signed_rank_test([(0.01, -900), (0, -500), (0, -20)])
    assert (test.positive, test.negative) == (3, 1 + 2)


@pytest.mark.parametrize("seed", range(6))
def test_small_samples_with_equal_sizes_match_brute_force(seed):
    differences = np.random.default_rng(seed).integers(-2, 5, 8)
    signed = differences[differences != 0]
    sizes = abs(signed)
    ranks = np.array([(sizes < size).sum() + ((sizes == size).sum() + 1) / 2 for size in sizes])
    sums = np.array(list(product((-1, 1), repeat=len(ranks)))) @ ranks
    p_value = np.mean(abs(sums) >= abs(np.sign(signed) @ ranks))
    assert of(*differences).p_value == pytest.approx(p_value)


def test_holms_correction():
    # In order: 3 × 0.01, 2 × 0.03, and then 1 × 0.04, which may not fall below the one before.
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
    assert holm([0.7, 0.8]) == [1, 1]
