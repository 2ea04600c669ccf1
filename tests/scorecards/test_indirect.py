from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import multivariate_normal

from scoreworth import Economics, InputError
from scoreworth.core.held_out import held_out
from scoreworth.core.panel import Panel
from scoreworth.scorecards.indirect import direct_fit, earnings, indicators, indirect_fit, verdicts
from scoreworth.scorecards.indirect_simulation import simulated_accounts, simulated_leads

EVEN, COSTLY = Economics(gain=0.1, loss=0.1), Economics(gain=0.1, loss=0.8)
INPUTS = range(2, 12)


@pytest.fixture(scope="module")
def panel():
    rng = np.random.default_rng(0)
    made = simulated_accounts(3000, 0.5, rng)
    count, weight = rng.integers(1, 4, (2, 3000))
    return Panel.deal(made.scores.T, made.bad, count=count, weight=weight)


def test_the_indirect_score_is_the_room_left_by_weighted_regressions(panel):
    design, room = sm.add_constant(panel.scores[:, 2:]), []
    for column, limit in enumerate((0.2, -0.1)):
        fit = sm.WLS(panel.scores[:, column], design, panel.mass).fit()
        room.append((limit - fit.fittedvalues) / np.sqrt(fit.ssr))
    score = indirect_fit(INPUTS, (0.2, -0.1))(panel)(panel.scores)
    assert score == pytest.approx(np.maximum(*room), abs=1e-7)


def test_perfect_forecasts_apply_the_definition_without_error():
    made = simulated_accounts(500, 1.0, np.random.default_rng(0))
    assert ((indirect_fit(INPUTS, (0, 0))(made)(made.scores) < 0) == made.bad).all()


def test_the_direct_score_is_a_weighted_logistic_regression(panel):
    design = sm.add_constant(panel.scores[:, 2:])
    fit = sm.GLM(1.0 * ~panel.bad, design, sm.families.Binomial(), var_weights=panel.mass).fit()
    score = direct_fit(INPUTS, 2)(panel)(panel.scores)
    assert score == pytest.approx(design @ fit.params, abs=0.03)


@pytest.mark.parametrize("fit", [indirect_fit(INPUTS, (0, 0)), direct_fit(INPUTS, 2)])
def test_an_account_s_own_future_never_reaches_its_score(panel, fit):
    own = panel.fold == 0
    scores = panel.scores.copy()
    scores[own, :2] *= -1
    other = replace(panel, scores=scores, bad=(scores[:, :2] > 0).all(axis=1))
    before, after = held_out(panel, fit, COSTLY), held_out(other, fit, COSTLY)
    assert (before.score == after.score)[own].all() and (before.score != after.score).any()
    assert (before.accepted == after.accepted)[own].all()


def test_the_month_forecast_cannot_be_an_input():
    with pytest.raises(InputError, match="being forecast"):
        indirect_fit(range(1, 5), (0, 0))
    with pytest.raises(InputError, match="being forecast"):
        direct_fit([], 2)


def test_verdicts_by_hand():
    counted = Panel.deal([[1, 1, -1, -1]], [0, 1, 0, 1], count=[70, 10, 5, 15])
    found = verdicts(counted, counted.scores[:, 0], COSTLY)
    figures = found.error_rate.value, found.bad_rate, found.approval_rate, found.profit
    assert figures == pytest.approx((0.15, 0.125, 0.8, 0.07 - 0.08))
    assert verdicts(counted, counted.scores[:, 0] - 5, COSTLY).bad_rate is None


def test_a_lead_is_the_difference_of_two_profits(panel):
    full, weak = (held_out(panel, direct_fit(i, 2), COSTLY) for i in (INPUTS, [11]))
    ours, theirs = earnings(panel, full, weak, COSTLY), earnings(panel, weak, weak, COSTLY)
    assert ours.lead.value == pytest.approx(ours.profit.value - theirs.profit.value)
    assert ours.lead.sign == 1 and theirs.auc == pytest.approx(0.5, abs=0.04)


def test_indicators_leave_out_each_first_attribute():
    assert indicators(np.array([[0, 1], [2, 0]]), [3, 2]).tolist() == [[0, 0, 1], [0, 1, 0]]


def test_simulated_accounts_have_the_stated_accuracy_and_bad_rate():
    for erratic in (True, False):
        made = simulated_accounts(200_000, 0.6, np.random.default_rng(1), erratic=erratic)
        fit = sm.OLS(made.scores[:, 0], sm.add_constant(made.scores[:, 2:])).fit()
        assert fit.rsquared == pytest.approx(0.6, abs=0.02)
    normal = multivariate_normal(cov=[[1, 0.4], [0.4, 1]])
    assert made.bad.mean() == pytest.approx(normal.cdf([-0.4, -0.4]), abs=0.003)


def test_each_route_wins_where_the_chapter_says():
    (even, _), (costly, moved) = simulated_leads(0.8, [EVEN, COSTLY])
    assert (even.sign, costly.sign, moved.sign) == (1, -1, 1)
    assert simulated_leads(0.2, [EVEN])[0][0].sign == -1
    assert simulated_leads(0.2, [COSTLY], erratic=True)[0][1].sign == -1
