import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import chi2_contingency, norm, rankdata

from scoreworth import InputError
from scoreworth.core.independence import (
    cell_counts,
    independence,
    normal_scores,
    partial_correlations,
)
from scoreworth.core.panel import Panel

# Table 12.4 of Thomas, Edelman and Crook, by default, wealth and use.
HOLDERS = np.array([[[2210, 240], [200, 2230]], [[10, 50], [2, 58]]])


def test_example_12_1():
    test = independence(HOLDERS, 0, 1)
    assert (test.deviance, test.freedom) == (pytest.approx(0.001967, abs=5e-7), 1)
    assert test.critical() == pytest.approx(3.841, abs=5e-4)
    assert test.critical(0.95) == pytest.approx(0.0039, abs=5e-5)  # The printed, wrong tail.


def test_example_12_2():
    test = independence(HOLDERS, 0, 1, [2])
    assert (test.deviance, test.freedom) == (pytest.approx(90.133, abs=5e-4), 2)
    assert test.critical() == pytest.approx(5.991, abs=5e-4)
    assert test.sparse == 1 / 8  # Table 12.5 expects one rich light user to default.


def test_the_deviance_is_that_of_a_fitted_log_linear_model():
    counts = np.random.default_rng(0).integers(1, 50, (2, 3, 2, 4))
    x, z, y = np.indices((2, 3, 4)).reshape(3, -1)
    design = np.hstack([np.eye(6)[x * 3 + z], np.eye(12)[y * 3 + z, 3:]])
    fit = sm.GLM(counts.sum(2).ravel(), design, sm.families.Poisson()).fit()
    test = independence(counts, 3, 0, [1])
    assert (test.deviance, test.freedom) == (pytest.approx(fit.deviance), fit.df_resid)


def test_empty_rows_and_layers_bring_no_freedom():
    counts = np.zeros((3, 3, 2))
    counts[:2, :, 0] = seen = [[5, 0, 9], [7, 4, 1]]
    expected = chi2_contingency(seen, lambda_="log-likelihood")
    test = independence(counts, 0, 1, [2])
    assert (test.deviance, test.freedom) == pytest.approx((expected.statistic, expected.dof))
    assert test.critical(expected.pvalue) == pytest.approx(test.deviance)
    assert independence([[3, 4], [0, 0]], 0, 1).critical() == 0


@pytest.mark.parametrize(
    "arguments", [(HOLDERS, 0, 0), (HOLDERS, 0, 1, [1]), (HOLDERS, 0, 3), (-HOLDERS, 0, 1)]
)
def test_a_question_that_has_no_answer_is_refused(arguments):
    with pytest.raises(InputError):
        independence(*arguments)


def test_counts_are_loans_and_weights_are_not():
    codes, bad, count = [[0, 1, 0, 1]], [0, 0, 1, 1], [30, 10, 5, 15]
    for weight in (1, 100):
        counts = cell_counts(Panel.deal(codes, bad, count=count, weight=weight), [2])
        assert counts == pytest.approx(np.array([[30, 10], [5, 15]]))
    counts = cell_counts(Panel.deal(codes, bad, count=count, weight=[4, 4, 1, 1]), [2])
    assert counts == pytest.approx(np.array([[120, 40], [5, 15]]) * 180 / 660)


def test_a_partial_correlation_is_that_of_two_residuals():
    rng = np.random.default_rng(1)
    data = rng.standard_normal((300, 4)) @ rng.standard_normal((4, 4))
    left = [sm.OLS(data[:, i], sm.add_constant(data[:, 2:])).fit().resid for i in (0, 1)]
    partial = partial_correlations(np.corrcoef(data.T))
    assert partial[0, 1] == pytest.approx(np.corrcoef(left)[0, 1])
    with pytest.raises(InputError, match="follows from the others"):
        partial_correlations(np.ones((3, 3)))


def test_normal_scores_treat_a_weight_as_so_many_ties():
    values, weight = np.array([9.0, 2, 5, 2]), np.array([1, 2, 3, 1])
    expected = norm.ppf((rankdata(values.repeat(weight)) - 0.5) / 7)
    assert normal_scores(values, weight * 1.0).repeat(weight) == pytest.approx(expected)
