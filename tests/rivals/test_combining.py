"""The ways to combine scores, their comparison, and the joint hull."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.spatial import ConvexHull
from scipy.stats import multivariate_normal, norm
from sklearn.metrics import roc_auc_score

from scoreworth import Economics
from scoreworth.core.discrimination import roc
from scoreworth.core.paired import delong
from scoreworth.core.panel import Panel
from scoreworth.rivals.combining import alternating, bayesian, logistic
from scoreworth.rivals.comparison import best_partner, compare
from scoreworth.rivals.joint_hull import held_out_hull_auc, joint_hull

TERMS = Economics(gain=0.08, loss=0.64)
# The chapter's example: two tests that are independent among goods and among bads.
FLAGS, OUTCOMES = [[1, 1, 0, 0] * 2, [1, 0, 1, 0] * 2], [0] * 4 + [1] * 4
COUNTS = np.array([648, 162, 72, 18, 16, 24, 24, 36])


def independent(loans, separations, seed=0):
    rng = np.random.default_rng(seed)
    bad = rng.random(loans) < 0.12
    return rng.normal(size=(len(separations), loans)) - np.outer(separations, bad), bad


def test_the_logistic_fit_matches_statsmodels_with_weights_and_any_units():
    scores, bad = independent(6000, [1, 0.6])
    scores = scores * [[40], [1e-3]] + [[600], [0]]
    weight, design = np.where(bad, 1, 3), sm.add_constant(scores.T)
    line = sm.GLM(1.0 * ~bad, design, sm.families.Binomial(), freq_weights=weight).fit().params
    scorer = logistic(Panel.deal(scores, bad, weight=weight))
    assert scorer(scores.T) == pytest.approx(design @ line, abs=0.03)


@pytest.mark.parametrize("fit", [logistic, bayesian])
def test_independent_evidence_multiplies_the_odds(fit):
    scorer = fit(Panel.deal(FLAGS, OUTCOMES, count=1000 * COUNTS))
    assert np.exp(scorer(np.transpose(FLAGS)[:4])) == pytest.approx([40.5, 6.75, 3, 0.5], rel=1e-3)


def test_the_bayesian_fit_recovers_true_odds_from_three_skewed_correlated_scores():
    kinds = [
        multivariate_normal(mean, np.full((3, 3), shared) + (1 - shared) * np.eye(3), seed=seed)
        for seed, (mean, shared) in enumerate([([1, 0.8, 0.5], 0.6), ([0, 0, 0], 0.2)])
    ]
    normal = np.vstack([kinds[0].rvs(30_000), kinds[1].rvs(10_000)])
    truth = np.log(3) + kinds[0].logpdf(normal) - kinds[1].logpdf(normal)
    panel = Panel.deal(np.exp(normal.T), np.arange(40_000) >= 30_000)
    found = bayesian(panel)(np.exp(normal))
    assert np.abs(found - truth).mean() < 0.1
    assert bayesian(panel.columns([2, 0, 1]))(np.exp(normal[:, [2, 0, 1]])) == pytest.approx(found)


def test_the_alternating_fit_finds_a_slope_and_a_step():
    rng = np.random.default_rng(0)
    scores = rng.random((2, 30_000))
    truth = 0.4 + 0.3 * scores[0] + 0.25 * (scores > 0.5).all(axis=0)
    scorer = alternating(Panel.deal(scores, rng.random(30_000) > truth))
    assert np.abs(scorer(scores.T) - truth).mean() < 0.02


def test_a_dominated_score_adds_what_theory_says():
    # This many loans are fitted on samples, so the test also bounds what sampling costs.
    found = compare(Panel.deal(*independent(70_000, [1.2, 0.9])), TERMS)
    assert found.benchmark == 0
    for name in ("logistic", "bayesian", "alternating"):
        assert found.methods[name].auc == pytest.approx(norm.cdf(1.5 / 2**0.5), abs=0.007)
        assert found.methods[name].gain.sign == 1
    assert found.methods["hull"].gain.value == 0


def test_a_noise_score_adds_nothing_held_out():
    runs = [compare(Panel.deal(*independent(2000, [1.2, 0], seed)), TERMS) for seed in range(8)]
    for name in runs[0].methods:
        gains = [run.methods[name].gain for run in runs]
        # One false alarm in 40 is what a 95% interval allows.
        assert sum(gain.sign > 0 for gain in gains) <= 1
        assert np.mean([gain.value for gain in gains]) < 0.001
        assert np.mean([run.methods[name].auc - run.singles[0].auc for run in runs]) < 0


def test_a_combination_is_set_against_the_best_score_fold_by_fold():
    panel = Panel.deal(*independent(800, [0.5, 1.2]))
    found = compare(panel, TERMS)
    scores = found.combined.score, panel.scores[:, 1]
    folds = [panel.fold == fold for fold in range(5)]
    ours, theirs = (np.mean([roc_auc_score(~panel.bad[f], x[f]) for f in folds]) for x in scores)
    lead = found.methods["logistic"].auc - found.singles[1].auc
    assert lead == pytest.approx(ours - theirs, abs=2e-4)
    assert delong(panel, *scores, by_fold=True).difference.value == pytest.approx(lead)


def test_a_scale_that_differs_between_folds_costs_no_auc():
    panel = Panel.deal(*independent(800, [1.2]))
    score = panel.scores[:, 0]
    assert delong(panel, score + panel.fold, score).difference.sign == -1
    assert delong(panel, score + panel.fold, score, by_fold=True).difference.high == 0


def test_the_best_partner_is_not_the_score_that_repeats_the_first():
    (first, noise, other), bad = independent(3000, [1.2, 0, 0.6])
    assert best_partner(Panel.deal([first, first + 0.2 * noise, other], bad)) == 2


def test_identical_scores_gain_exactly_nothing():
    (score,), bad = independent(1000, [1.2])
    found = compare(Panel.deal([score, np.exp(score)], bad), TERMS)
    for entry in found.methods.values():
        assert (entry.auc, entry.gain.low, entry.gain.high) == (found.singles[0].auc, 0, 0)


@pytest.mark.parametrize("fit", [logistic, bayesian, alternating])
def test_repeated_and_constant_scores_break_no_fit(fit):
    (score,), bad = independent(1000, [1.2])
    scores = np.array([score, score, np.full(1000, 0.1)])
    found = fit(Panel.deal(scores, bad))(scores.T)
    assert np.isfinite(found).all() and found[~bad].mean() > found[bad].mean()


@pytest.mark.parametrize("seed", range(4))
def test_the_joint_hull_matches_qhull(seed):
    tables = Panel.deal(*independent(300, [1, 1, 0.9], seed)).tables
    corners = joint_hull(tables)
    goods, bads = np.array([corner[:2] for corner in corners]).T
    points = np.vstack([*(np.column_stack(roc(table)) for table in tables), [[1, 0]]])
    assert np.trapezoid(bads, goods) == pytest.approx(ConvexHull(points).volume)


def test_the_held_out_hull_of_crossing_curves():
    # Corners at (0.1, 0.6) and (0.4, 0.9) enclose 0.825, though each score alone has 0.75.
    counts = 1000 * np.array([540, 270, 0, 90, 10, 30, 0, 60])
    panel = Panel.deal(FLAGS, OUTCOMES, count=counts)
    assert held_out_hull_auc(panel) == pytest.approx(0.825, abs=1e-4)
