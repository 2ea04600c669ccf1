import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.special import ndtri
from scipy.stats import ks_2samp, mannwhitneyu, norm
from sklearn.metrics import roc_auc_score, roc_curve

from scoreworth.core.binormal import Binormal
from scoreworth.core.discrimination import (
    auc,
    cap,
    divergence,
    divergence_interval,
    gini,
    hull,
    ks,
    ks_index,
    roc,
    separation,
)
from scoreworth.core.table import ScoreTable, direction_evidence

MODEL = Binormal(separation=1.5, odds=10.33)


@pytest.fixture(params=range(3))
def loans(request):
    """Tied scores, outcomes and uneven weights."""
    rng = np.random.default_rng(request.param)
    score, bad = MODEL.sample(1500, rng)
    return score.round(1), bad, rng.uniform(0.2, 5, 1500)


def test_the_binormal_model_gives_its_closed_forms():
    table = MODEL.table()
    assert auc(table) == pytest.approx(0.855578, abs=1e-6)  # Φ(1.5/√2)
    assert ks(table) == pytest.approx(2 * norm.cdf(0.75) - 1, abs=1e-6)
    assert divergence(table) == pytest.approx(1.5**2, abs=1e-5)
    # The densities cross where the score carries no information.
    assert table.cutoff(ks_index(table)) == pytest.approx(np.log(10.33), abs=1e-3)


def test_weighted_auc_and_roc_agree_with_scikit_learn(loans):
    score, bad, weight = loans
    table = ScoreTable.from_arrays(score, bad, weight)
    assert auc(table) == pytest.approx(roc_auc_score(bad, -score, sample_weight=weight))
    expected = roc_curve(bad, -score, sample_weight=weight, drop_intermediate=False)[:2]
    np.testing.assert_allclose(roc(table), expected, atol=1e-12)


def test_ks_and_its_place_agree_with_scipy(loans):
    score, bad, _ = loans
    table, expected = ScoreTable.from_arrays(score, bad), ks_2samp(score[bad], score[~bad])
    assert ks(table) == pytest.approx(expected.statistic)
    # SciPy names the last score rejected.
    assert table.scores[ks_index(table) - 1] == expected.statistic_location


def test_the_accuracy_ratio_of_the_cap_curve_is_the_gini(loans):
    table = ScoreTable.from_arrays(*loans)
    x, y = cap(table)
    assert (np.trapezoid(y, x) - 0.5) / ((1 - table.bad_rate) / 2) == pytest.approx(gini(table))


def test_the_hull_has_the_area_that_qhull_finds(loans):
    table = ScoreTable.from_arrays(*loans)
    points = np.vstack([np.column_stack(roc(table)), [1, 0]])
    assert auc(hull(table)) == pytest.approx(ConvexHull(points).volume)
    assert auc(hull(table)) > auc(table)


def test_weighted_divergence_agrees_with_numpy_on_the_loans(loans):
    score, bad, weight = loans
    means = [np.average(score[rows], weights=weight[rows]) for rows in (bad, ~bad)]
    variances = [np.cov(score[rows], aweights=weight[rows], ddof=0) for rows in (bad, ~bad)]
    expected = (means[1] - means[0]) / np.sqrt(np.mean(variances))
    for scores in (score, 600 - 20 * score):
        table = ScoreTable.from_arrays(scores, bad, weight)
        assert (separation(table), divergence(table)) == pytest.approx((expected, expected**2))


def test_order_of_rows_and_increasing_transforms_change_no_rank_statistic(loans):
    score, bad, weight = loans
    order = np.random.default_rng(0).permutation(len(score))
    plain = ScoreTable.from_arrays(score, bad, weight)
    bent = ScoreTable.from_arrays(np.exp(score[order]), bad[order], weight[order])
    assert (auc(bent), ks(bent)) == pytest.approx((auc(plain), ks(plain)))
    assert divergence(bent) < divergence(plain) / 2


def test_the_interval_for_divergence_has_the_width_of_normal_theory():
    score, bad = MODEL.sample(20_000, np.random.default_rng(0))
    table = ScoreTable.from_arrays(score, bad)
    # The delta method for a standardised difference d of two normal means.
    d, sizes = separation(table), 1 / bad.sum() + 1 / (~bad).sum()
    error = np.sqrt(sizes * (1 + d**2 / 8))
    expected = (d - 1.96 * error) ** 2, (d + 1.96 * error) ** 2
    assert divergence_interval(table, seed=0) == pytest.approx(expected, abs=0.03)


def test_the_interval_for_a_useless_score_reaches_zero():
    table = ScoreTable.from_counts([1, 2, 3], [90, 90, 90], [11, 10, 10], higher_is="safer")
    low, high = divergence_interval(table, seed=0)
    assert low == 0 < divergence(table) < high


def test_divergence_has_no_value_when_neither_group_varies():
    table = ScoreTable.from_counts([1, 2], [0, 9], [4, 0], higher_is="safer")
    assert np.isnan([divergence(table), *divergence_interval(table, seed=0)]).all()
    assert (auc(table), ks(table)) == (1, 1)


@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_the_evidence_for_a_direction_is_the_mann_whitney_statistic(decimals):
    rng = np.random.default_rng(decimals)
    bad = rng.random(3000) < 0.2
    score = (rng.standard_normal(3000) - 0.1 * bad).round(decimals)
    test = mannwhitneyu(score[~bad], score[bad], alternative="greater", use_continuity=False)
    table = ScoreTable.from_arrays(score, bad, higher_is="safer")
    assert direction_evidence(table) == pytest.approx(-ndtri(test.pvalue), rel=1e-3)
