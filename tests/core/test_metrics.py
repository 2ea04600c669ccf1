"""The profit metrics, against a loop over cut-offs and through scikit-learn's own machinery."""

import subprocess
import sys

import numpy as np
import pytest
import sklearn
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import make_scorer
from sklearn.model_selection import (
    GridSearchCV,
    KFold,
    TunedThresholdClassifierCV,
    cross_val_score,
)
from sklearn.tree import DecisionTreeClassifier

from scoreworth import Economics, InputError, max_profit_score, profit_score

rng = np.random.default_rng(0)
X = rng.standard_normal((900, 2))
BAD = (rng.random(900) < expit(2 * X[:, 0] - 2)).astype(int)
PAYOFF = rng.lognormal(7, 0.5, 900) * np.where(BAD, -0.64, 0.08)
TERMS, FOLDS = Economics(gain=0.08, loss=0.64), KFold(3)


def by_loop(risk, payoff, weight=None):
    cutoffs = [-np.inf, *np.unique(risk)]
    return max(np.average(payoff * (risk <= cutoff), weights=weight) for cutoff in cutoffs)


def held_out(model):
    for train, test in FOLDS.split(X):
        yield model.fit(X[train], BAD[train]).predict_proba(X[test])[:, 1], test


@pytest.fixture
def routing():
    with sklearn.config_context(enable_metadata_routing=True):
        yield


def routed():
    scorer = make_scorer(max_profit_score, response_method="predict_proba")
    return scorer.set_score_request(payoff=True)


def test_the_best_cutoff_keeps_ties_together_and_heeds_weights():
    risk, weight = X[:, 0].round(), rng.uniform(0, 3, 900)
    found = max_profit_score(BAD, risk, payoff=PAYOFF, sample_weight=weight)
    assert found == pytest.approx(by_loop(risk, PAYOFF, weight))
    assert max_profit_score([1, 0], [0.1, 0.9], economics=TERMS) == 0
    found = profit_score([0, 1, 0], [0, 0, 1], economics=TERMS, sample_weight=[5, 1, 4])
    assert found == pytest.approx((5 * 0.08 - 0.64) / 10)


def test_cross_validation_on_uniform_terms():
    scorer = make_scorer(max_profit_score, response_method="predict_proba", economics=TERMS)
    found = cross_val_score(LogisticRegression(), X, BAD, cv=FOLDS, scoring=scorer)
    payoff = np.where(BAD, -0.64, 0.08)
    expected = [by_loop(risk, payoff[test]) for risk, test in held_out(LogisticRegression())]
    assert found == pytest.approx(expected)


def test_each_fold_gets_its_own_payoffs(routing):
    model, params = LogisticRegression(), {"payoff": PAYOFF}
    found = cross_val_score(model, X, BAD, cv=FOLDS, scoring=routed(), params=params)
    assert found == pytest.approx([by_loop(risk, PAYOFF[test]) for risk, test in held_out(model)])


def test_a_grid_search_picks_the_model_that_earns_most(routing):
    def tree(depth):
        return DecisionTreeClassifier(max_depth=depth, random_state=0)

    depths = [1, 3, 20]
    search = GridSearchCV(tree(1), {"max_depth": depths}, cv=FOLDS, scoring=routed())
    search.fit(X, BAD, payoff=PAYOFF)
    means = [np.mean([by_loop(r, PAYOFF[test]) for r, test in held_out(tree(d))]) for d in depths]
    assert search.cv_results_["mean_test_score"] == pytest.approx(means)
    assert search.best_params_["max_depth"] == depths[np.argmax(means)]


def test_a_tuned_threshold_is_the_best_cutoff(routing):
    model = LogisticRegression().fit(X, BAD)
    risk = model.predict_proba(X)[:, 1]
    scorer = make_scorer(profit_score).set_score_request(payoff=True)
    thresholds = np.linspace(0.02, 0.5, 25)
    tuned = TunedThresholdClassifierCV(
        model, scoring=scorer, cv="prefit", refit=False, thresholds=thresholds
    ).fit(X, BAD, payoff=PAYOFF)
    profits = [np.mean(PAYOFF * (risk < threshold)) for threshold in thresholds]
    assert tuned.best_threshold_ == thresholds[np.argmax(profits)]
    assert profit_score(BAD, tuned.predict(X), payoff=PAYOFF) == pytest.approx(max(profits))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"payoff": None}, "either economics"),
        ({"economics": TERMS}, "either economics"),
        ({"payoff": [1, 2, 3]}, "payoff has 3 values but y_true has 2"),
        ({"payoff": [1, np.nan]}, "payoff has 1 missing"),
        ({"y_true": [1, 2]}, "y_true must be 1"),
        ({"y_pred": [0.2, 0.7]}, "use max_profit_score"),
        ({"sample_weight": [1, -1]}, "cannot be negative"),
        ({"sample_weight": [0, 0]}, "Every sample_weight is 0"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        profit_score(**({"y_true": [0, 1], "y_pred": [0, 1], "payoff": [1, -5]} | changes))


def test_the_metrics_do_not_import_scikit_learn():
    code = "import sys; from scoreworth import profit_score; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
