"""Samples and folds, against counting."""

import numpy as np

from scoreworth.core.sampling import at_most, fold_of_each


def test_a_sample_is_in_order_without_repeats_and_favours_no_place():
    samples = np.array([at_most(3, 10, seed) for seed in range(2000)])
    assert (np.diff(samples) > 0).all()
    assert np.allclose(np.bincount(samples.ravel()) / 2000, 0.3, atol=0.035)
    assert at_most(10, 4, 0).tolist() == [0, 1, 2, 3]


def test_the_smallest_segment_reaches_every_hand():
    bad = np.array([0, 0, 0, 1, 1] + [0] * 13 + [1] * 7, bool)
    segment = np.repeat([0, 1], [5, 20])
    for seed in range(20):
        hand = fold_of_each(bad, segment, 5, np.random.default_rng(seed))
        assert sorted(hand[:5]) == [0, 1, 2, 3, 4]
        assert np.ptp(np.bincount(hand[5:][bad[5:]], minlength=5)) == 1
