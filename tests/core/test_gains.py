import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.proportion import proportion_confint

from scoreworth.core.binormal import Binormal
from scoreworth.core.gains import (
    bad_rate_intervals,
    effective_loans,
    gains_table,
    histogram,
    joined_starts,
)
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError


def test_the_three_grades_of_the_chapter_give_what_is_worked_by_hand():
    gains = gains_table(ScoreTable.from_counts([0, 1, 2], [90, 450, 360], [40, 50, 10]))
    np.testing.assert_allclose(np.exp(gains.log_odds), [2.25, 9, 36])
    np.testing.assert_allclose(np.exp(gains.information), [0.25, 1, 4])
    np.testing.assert_allclose(gains.lift, [40 / 13, 1, 10 / 37])
    np.testing.assert_allclose(gains.loans_rejected, [0.13, 0.63, 1])
    np.testing.assert_allclose(gains.goods_rejected, [0.1, 0.6, 1])
    np.testing.assert_allclose(gains.bads_rejected, [0.4, 0.9, 1])


def test_deciles_agree_with_pandas_when_higher_is_riskier():
    score, bad = Binormal(separation=1, odds=4).sample(1000, np.random.default_rng(0))
    loans = pd.DataFrame({"risk": -score, "bad": bad})
    expected = loans.groupby(pd.qcut(loans.risk, 10)).mean()[::-1]
    gains = gains_table(ScoreTable.from_arrays(loans.risk, bad))
    assert gains.loans.tolist() == [100] * 10
    np.testing.assert_allclose(gains[["mean_score", "bad_rate"]], expected)


def test_weights_reach_the_rates_and_leave_the_counts():
    table = ScoreTable.from_arrays([1, 1, 2, 2, 2], [1, 0, 1, 0, 0], [1, 3, 1, 4, 5], "safer")
    gains = gains_table(table)
    assert (gains.loans.tolist(), gains.bads.tolist()) == ([2, 3], [1, 1])
    np.testing.assert_allclose(gains.bad_rate, [1 / 4, 1 / 10])


@pytest.mark.parametrize("weight", [1, 250, 0.01])
def test_intervals_agree_with_statsmodels_whatever_the_size_of_equal_weights(weight):
    goods, bads = np.array([0, 30, 95, 40]), np.array([6, 10, 5, 0])
    table = ScoreTable.from_counts([1, 2, 3, 4], goods, bads, weight=[weight] * 4)
    low, high = proportion_confint(bads, goods + bads, method="jeffreys")
    np.testing.assert_allclose(bad_rate_intervals(table), [[*low[:3], 0], [1, *high[1:]]])


def test_effective_loans_give_the_simulated_variance_when_goods_are_thinned():
    rng = np.random.default_rng(0)
    bads = rng.binomial(5000, 0.05, 4000)
    goods = rng.binomial(5000 - bads, 0.1)
    # Each score is one simulated sample of the same band.
    table = ScoreTable.from_counts(
        np.tile(np.arange(4000), 2),
        np.append(goods, 0 * goods),
        np.append(0 * bads, bads),
        weight=np.repeat([10, 1], 4000),
        higher_is="safer",
    )
    variance = np.var(bads / (bads + 10 * goods))
    assert 0.05 * 0.95 / effective_loans(table).mean() == pytest.approx(variance, rel=0.07)


def test_a_band_with_no_bads_counts_all_the_loans_among_which_none_was_found():
    # Every bad was kept, so 20 goods of weight 5 mean no bad among 100 loans.
    table = ScoreTable.from_counts([1, 1, 2], [10, 0, 20], [0, 30, 0], weight=[5, 1, 5])
    assert effective_loans(table)[1] == pytest.approx(100)
    assert np.isnan(gains_table(table).log_odds).tolist() == [False, True]


def test_a_large_tie_does_not_swallow_the_riskier_scores():
    table = ScoreTable.from_counts(range(21), [1] * 20 + [900], [1] * 20 + [60])
    assert gains_table(table).loans.tolist() == [40, 960]


def test_there_must_be_a_band():
    with pytest.raises(InputError, match="bands"):
        gains_table(ScoreTable.from_counts([1, 2], [5, 9], [5, 1], higher_is="safer"), 0)


@pytest.mark.parametrize("higher_is", ["safer", "riskier"])
def test_a_histogram_of_evenly_spread_points_is_flat(higher_is):
    scores = np.arange(602, 850, 5)
    ones = np.ones(len(scores))
    table = ScoreTable.from_counts(scores, 900 * ones, 100 * ones, higher_is=higher_is)
    centres, goods, bads = histogram(table)
    np.testing.assert_allclose(centres, scores.reshape(-1, 2).mean(axis=1))
    np.testing.assert_allclose([goods, bads], 1 / 25)


def test_a_wild_score_joins_the_outermost_bin():
    score, bad = Binormal(separation=1, odds=4).sample(20_000, np.random.default_rng(0))
    centres, goods, bads = histogram(ScoreTable.from_arrays([*score, 1e9], [*bad, False]))
    assert centres.max() < 6
    assert (goods.sum(), bads.sum()) == pytest.approx((1, 1))
    assert centres @ bads == pytest.approx(score[bad].mean(), abs=0.01)


@pytest.mark.parametrize(
    ("loans", "kept"),
    [([5, 5, 5, 5], [0, 2, 4, 6]), ([1, 9, 5, 4], [0, 4]), ([2, 0, 3, 5], [0, 6]), ([1] * 4, [0])],
)
def test_a_band_of_under_five_loans_joins_a_neighbour(loans, kept):
    assert joined_starts(np.array([0, 2, 4, 6]), loans).tolist() == kept


def test_small_bands_of_the_gains_table_are_pooled():
    table = ScoreTable.from_counts(range(4), [2, 6, 20, 3], [2, 2, 1, 0], higher_is="safer")
    gains = gains_table(table, smallest=10)
    assert (gains.loans.tolist(), gains.bads.tolist()) == ([12, 24], [4, 1])


def test_thin_bins_of_a_histogram_share_their_loans():
    counts = [1, 7, 32], [3, 1, 4]
    table = ScoreTable.from_counts(range(3), *counts, higher_is="safer", labels=["C", "B", "A"])
    _, goods, bads = histogram(table, smallest=10)
    np.testing.assert_allclose([goods, bads], [[0.1, 0.1, 0.8], [0.25, 0.25, 0.5]])
