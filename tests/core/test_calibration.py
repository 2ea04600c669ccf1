import numpy as np
import pytest
import statsmodels.api as sm
from scipy.special import expit
from sklearn.isotonic import IsotonicRegression

from scoreworth.core.binormal import Binormal
from scoreworth.core.calibration import as_log_odds, fit_odds, isotonic_bad_rates
from scoreworth.core.table import ScoreTable
from scoreworth.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")
MODEL = Binormal(separation=1.5, odds=10.33)


def test_olivers_log_odds_score_has_the_line_of_a_true_one():
    line = fit_odds(MODEL.table())
    assert (line.intercept, line.slope) == pytest.approx((0, 1), abs=1e-3)
    # Oliver (2013) prints 0.11 and 0.018; the first is 1 / (1 + e²) cut short.
    assert line.bad_rates([2, 4]) == pytest.approx([0.119, 0.018], abs=5e-4)


@pytest.mark.parametrize("scale", [30, -30, 1e-6])
def test_the_weighted_line_and_its_intervals_agree_with_statsmodels_on_the_loans(scale):
    rng = np.random.default_rng(0)
    score, bad = MODEL.sample(3000, rng)
    points, weight = scale * (20 + score.round(1)), rng.uniform(0.5, 4, 3000)
    design = sm.add_constant(points)
    model = sm.GLM(~bad * 1.0, design, sm.families.Binomial(), var_weights=weight)
    expected = model.fit(cov_type="HC0", tol=1e-12)
    line = fit_odds(ScoreTable.from_arrays(points, bad, weight))
    np.testing.assert_allclose([line.intercept, line.slope], expected.params, rtol=1e-6)
    ends = [line.intercept_interval, line.slope_interval]
    np.testing.assert_allclose(ends, expected.conf_int(), rtol=1e-6)
    doubling = np.log(2) / np.abs([expected.params[1], *expected.conf_int()[1]])
    np.testing.assert_allclose(line.doubling, [doubling[0], *sorted(doubling[1:])], rtol=1e-6)


def test_pooling_many_scores_hardly_moves_the_line():
    score, bad = MODEL.sample(100_000, np.random.default_rng(0))
    expected = sm.Logit(~bad, sm.add_constant(score)).fit(disp=0).params
    line = fit_odds(ScoreTable.from_arrays(score, bad))
    assert (line.intercept, line.slope) == pytest.approx(expected, abs=1e-4)


def test_intervals_have_the_simulated_width_when_the_bad_rate_is_given():
    rng, lines = np.random.default_rng(0), []
    bad = np.arange(800) < 400
    for _ in range(300):
        score = np.log(10.33) + 1.5 * (np.where(bad, -0.75, 0.75) + rng.standard_normal(800))
        lines.append(fit_odds(ScoreTable.from_arrays(score - 2, bad).with_bad_rate(1 / 11.33)))
    intercepts = [line.intercept for line in lines]
    width = np.mean([np.diff(line.intercept_interval) for line in lines])
    assert np.mean(intercepts) == pytest.approx(2, abs=0.03)
    assert width == pytest.approx(3.92 * np.std(intercepts), rel=0.15)


@pytest.mark.parametrize(
    ("goods", "bads"),
    [([0, 0, 5], [3, 2, 0]), ([0, 4, 5], [3, 2, 0]), ([5, 4, 0], [0, 2, 3]), ([5], [2])],
)
def test_there_is_no_line_when_goods_and_bads_do_not_overlap(goods, bads):
    table = ScoreTable.from_counts(range(len(goods)), goods, bads, higher_is="safer")
    assert fit_odds(table) is None


def test_a_line_is_found_when_they_barely_overlap():
    score, bad = np.arange(200.0), np.arange(200) < 100
    bad[[99, 100]] = False, True
    table = ScoreTable.from_arrays(score, bad)
    # The likelihood is highest where the residuals add up to zero, plainly and by score.
    residuals = bad - fit_odds(table).bad_rates(score)
    assert (residuals.sum(), residuals @ (score - 99.5)) == pytest.approx((0, 0), abs=1e-6)


def test_a_flat_line_has_no_doubling():
    table = ScoreTable.from_counts([1, 2, 3], [90, 90, 90], [10, 10, 10], higher_is="safer")
    line = fit_odds(table)
    assert (line.intercept, line.slope, line.doubling) == pytest.approx((np.log(9), 0, None))


def test_weighted_isotonic_rates_agree_with_scikit_learn():
    rng = np.random.default_rng(0)
    score, bad = MODEL.sample(2000, rng)
    risk, weight = -score.round(1), rng.uniform(0.5, 4, 2000)
    table = ScoreTable.from_arrays(risk, bad, weight)
    expected = IsotonicRegression().fit(risk, bad, sample_weight=weight).predict(table.scores)
    np.testing.assert_allclose(isotonic_bad_rates(table), expected, atol=1e-12)


@pytest.mark.parametrize("sign", [1, -1], ids=["of a good", "of a bad"])
def test_either_kind_of_probability_gives_back_its_log_odds(sign):
    score, bad = MODEL.sample(500, np.random.default_rng(0))
    table = as_log_odds(ScoreTable.from_arrays(expit(sign * score), bad))
    np.testing.assert_allclose(table.scores, np.sort(score), atol=1e-9)
    np.testing.assert_array_equal(table.bads, bad[np.argsort(score)])
    assert table.higher_is == "safer"


def test_certainty_is_two_doublings_beyond_the_nearest_score():
    table = ScoreTable.from_counts([0, 0.5, 0.75, 1], [0, 5, 6, 9], [9, 5, 2, 0])
    np.testing.assert_allclose(np.exp(as_log_odds(table).scores), [0.25, 1, 3, 12])


@pytest.mark.parametrize("scores", [[0.5, 2], [-0.1, 0.5], [0, 1]])
def test_other_scores_are_not_taken_for_probabilities(scores):
    with pytest.raises(InputError, match="from 0 to 1"):
        as_log_odds(ScoreTable.from_counts(scores, [5, 9], [5, 1], higher_is="safer"))
