import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.linear_model import LogisticRegression

from scoreworth.core.logistic import information, newton_logistic

RNG = np.random.default_rng(0)
DESIGN = np.column_stack([np.ones(300), RNG.normal(size=300), RNG.standard_cauchy(300)])
YES = RNG.binomial(5, 1 / (1 + np.exp(1 - DESIGN[:, 1] - np.tanh(DESIGN[:, 2])))).astype(float)


def test_counts_give_the_fit_and_the_errors_of_statsmodels_even_from_a_poor_start():
    theirs = sm.GLM(np.column_stack([YES, 5 - YES]), DESIGN, sm.families.Binomial()).fit(tol=1e-13)
    line = newton_logistic(DESIGN, YES, 5 - YES, start=[6, -6, 0])
    assert line == pytest.approx(theirs.params, abs=1e-7)
    curvature = information(DESIGN, np.full(300, 5.0), theirs.mu)
    assert np.linalg.inv(curvature) == pytest.approx(theirs.cov_params(), rel=1e-5)


def test_each_resample_gets_the_penalised_fit_of_scikit_learn():
    times, yes = np.random.default_rng(1).poisson(1, (3, 300)), YES > 2
    lines = newton_logistic(DESIGN, times * yes, times * ~yes, penalty=[0, 1, 1])
    for line, weight in zip(lines, times, strict=True):
        theirs = LogisticRegression(solver="newton-cholesky", tol=1e-12)
        theirs.fit(DESIGN[:, 1:], yes, weight)
        assert line == pytest.approx(np.append(theirs.intercept_, theirs.coef_), abs=1e-6)
