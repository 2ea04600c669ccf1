import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit
from sklearn.isotonic import IsotonicRegression
from sklearn.metrics import accuracy_score, confusion_matrix, roc_curve

from scoreworth import Economics, InputError, ScoreTable, best_cutoff, profit_curve
from scoreworth.core.binormal import Binormal
from scoreworth.core.cutoff import policy, policy_at, profits
from scoreworth.core.discrimination import roc
from scoreworth.cutoffs.misclassification import (
    Payoffs,
    best_within,
    confusion,
    relative_costs,
    revenue_floor,
    rules_of_thumb,
    shortfalls,
    strategy_costs,
)

# Stein (2005), Table 1.
TABLE_1 = {
    "spread": 0.0125,
    "underwriting_fee": 0.005,
    "workout_fee": 0.02,
    "lgd": 0.35,
    "risk_free_rate": 0.04,
}
BANK = Economics.from_fees(**TABLE_1)
STEIN = Payoffs(good_accepted=BANK.gain, bad_accepted=BANK.loss)
TERMS = Economics(gain=0.08, loss=0.64)
# The chapter's example, small enough to work by hand.
GRADES = ScoreTable.from_counts([1, 2, 3, 4], [16, 120, 272, 492], [24, 40, 28, 8])
STRONG = Binormal(separation=1.2, odds=49).table()
CURVE = profit_curve(GRADES, TERMS)


@pytest.fixture(scope="module")
def loans():
    score, bad = Binormal(separation=1.3, odds=3).sample(1500, np.random.default_rng(1))
    return score.round(1), bad


def test_appendix_a():
    # Printed as 1.75%, 35.08% and 2.44; the further digits were worked out by hand.
    assert BANK.gain == pytest.approx(0.0175)
    assert BANK.loss == pytest.approx(0.350769, abs=5e-7)
    assert BANK.trade_off(0.02) == pytest.approx(2.44463, abs=5e-6)


def test_slope_at_a_higher_default_rate_and_for_relationship_clients():
    # 19 × 0.0175 / 0.350769, and 49 × 0.0225 / 0.355769.
    assert BANK.trade_off(0.05) == pytest.approx(0.947917, abs=5e-7)
    valued = Economics.from_fees(**TABLE_1, relationship_value=0.005)
    assert valued.trade_off(0.02) == pytest.approx(3.09892, abs=5e-6)
    assert best_cutoff(STRONG, valued).approval_rate > best_cutoff(STRONG, BANK).approval_rate


@pytest.mark.parametrize(
    ("name", "steeper"),
    [("spread", True), ("underwriting_fee", True), ("workout_fee", False), ("lgd", False)],
)
def test_slope_moves_as_in_figure_4(name, steeper):
    changed = Economics.from_fees(**TABLE_1 | {name: 2 * TABLE_1[name]})
    assert (changed.trade_off(0.02) > BANK.trade_off(0.02)) == steeper


def test_accepting_everyone_on_table_1():
    # 98% × 1.75% − 2% × 35.0769%.
    assert -1e4 * strategy_costs(STRONG, STEIN)[0] == pytest.approx(101.35, abs=0.005)


@pytest.mark.parametrize(("goods", "bads", "earned"), [(0.08, 0.45, 119), (0.12, 0.28, 100)])
def test_the_tangent_points_that_stein_quotes(goods, bads, earned):
    # His equation 2 by hand. The paper prints 104 and 99.
    table = ScoreTable.from_counts(
        [0, 1], [98 * goods, 98 * (1 - goods)], [2 * bads, 2 * (1 - bads)], higher_is="safer"
    )
    assert round(-1e4 * strategy_costs(table, STEIN)[1]) == earned


def test_confusion_agrees_with_scikit_learn(loans):
    score, bad = loans
    weight = np.where(bad, 1, 3.5)
    table = ScoreTable.from_arrays(score, bad, weight)
    cells = confusion(table).loc[table.index(1.0)]
    expected = confusion_matrix(bad, score < 1.0, sample_weight=weight, normalize="all").ravel()
    order = ["good_accepted", "good_rejected", "bad_accepted", "bad_rejected"]
    assert cells[order].to_numpy() == pytest.approx(expected)


def test_four_payoffs_against_a_sum_over_loans(loans):
    score, bad = loans
    table = ScoreTable.from_arrays(score, bad)
    payoffs = Payoffs(bad_accepted=0.5, good_rejected=0.03, good_accepted=0.06, bad_rejected=0.02)
    expected = [
        np.where(score >= cutoff, np.where(bad, 0.5, -0.06), np.where(bad, -0.02, 0.03)).mean()
        for cutoff in [*table.scores, math.inf]
    ]
    assert strategy_costs(table, payoffs) == pytest.approx(expected)
    assert best_cutoff(table, payoffs.economics).index == np.argmin(expected)


def test_olivers_cost_on_the_worked_example():
    mistakes = Payoffs(bad_accepted=0.64, good_rejected=0.08)
    assert 1000 * strategy_costs(GRADES, mistakes) == pytest.approx([64, 49.92, 33.92, 37.76, 72])
    assert relative_costs(GRADES, TERMS)[2] == pytest.approx(33.92 / 72)


def test_least_relative_cost_is_one_less_the_binormal_relative_roe():
    # The closed form of Oliver's 10 gives 0.603628 at log odds ln 8.
    table = Binormal(separation=1.5, odds=10.33).table()
    costs = relative_costs(table, TERMS)
    assert costs.min() == pytest.approx(1 - 0.603628, abs=1e-6)
    assert table.scores[costs.argmin()] == pytest.approx(math.log(8), abs=0.001)


def test_the_best_cutoff_is_the_tangent_and_the_last_loan_with_positive_npv():
    index = best_cutoff(STRONG, BANK).index
    x, y = roc(STRONG)
    assert (np.diff(y) / np.diff(x).clip(1e-300))[index] == pytest.approx(2.44463, rel=0.002)
    npv = BANK.gain * STRONG.goods - BANK.loss * STRONG.bads
    assert npv[index - 1] < 0 < npv[index]


def test_a_higher_roc_curve_costs_less_at_every_share_of_goods_rejected():
    shares = np.linspace(0.01, 0.99, 50)
    strong, weak = (
        np.interp(shares, roc(table)[0], strategy_costs(table, STEIN))
        for table in (STRONG, Binormal(separation=0.8, odds=49).table())
    )
    assert (strong < weak).all()


def test_revenue_floor_by_hand():
    assert revenue_floor(CURVE, 2) == pytest.approx(0.64 * 36 / 764)
    assert revenue_floor(CURVE, 4) is None
    # With everyone accepted it is Stein's 5 at a default probability of 2%.
    assert revenue_floor(profit_curve(STRONG, BANK), 0) == pytest.approx(0.0071586, abs=5e-8)


def test_revenue_floor_breaks_even_but_does_not_make_the_cutoff_best():
    index = STRONG.index(3.0)
    terms = replace(BANK, gain=revenue_floor(profit_curve(STRONG, BANK), index))
    assert policy(STRONG, terms, index).profit_per_applicant == pytest.approx(0, abs=1e-15)
    # A log-odds score breaks even at ln(loss / gain), far above the chosen 3.
    best = best_cutoff(STRONG, terms)
    assert best.cutoff == pytest.approx(math.log(terms.break_even_odds), abs=0.001)
    assert best.cutoff > 4 and best.profit_per_applicant > 0


@pytest.mark.parametrize(("limit", "cutoff"), [(1, 3), (0.8, 3), (0.79, 4), (0.5, 4), (0.4, None)])
def test_staffing_limit_takes_whole_grades(limit, cutoff):
    assert best_within(CURVE, max_volume=limit).cutoff == cutoff


def test_staffing_limit_may_leave_places_empty():
    table = ScoreTable.from_counts([1, 2, 3], [40, 5, 50], [0, 5, 0], higher_is="safer")
    assert profits(table, TERMS).argmax() == 0
    assert best_within(profit_curve(table, TERMS), max_volume=0.7).approval_rate == 0.5


def test_rules_of_thumb_agree_with_scikit_learn(loans):
    score, bad = loans
    rules = rules_of_thumb(ScoreTable.from_arrays(score, bad), TERMS)
    scores = np.unique(score)
    assert rules["accuracy"].cutoff == max(scores, key=lambda c: accuracy_score(bad, score < c))
    bads, goods, thresholds = roc_curve(~bad, score)
    assert rules["ks"].cutoff == thresholds[np.argmax(goods - bads)]
    fitted = IsotonicRegression(increasing=False).fit(score, bad).predict(scores)
    assert rules["probability_half"].cutoff == scores[fitted <= 0.5].min()


def test_rules_of_thumb_on_a_log_odds_score():
    # Even odds for accuracy and for 0.5; the population's odds for KS.
    rules = rules_of_thumb(STRONG, BANK)
    cutoffs = [rules[name].cutoff for name in ("accuracy", "probability_half", "ks")]
    assert cutoffs == pytest.approx([0, 0, math.log(49)], abs=0.001)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_probability_is_taken_at_face_value(loans, sign):
    score, bad = loans
    # The probability, of a good or of a bad, is too gloomy by 1.05 in log odds.
    table = ScoreTable.from_arrays(expit(sign * (score - 1.05)), bad)
    half = rules_of_thumb(table, TERMS, is_probability=True)["probability_half"]
    assert half.approval_rate == pytest.approx((score > 1.05).mean())


def test_half_rejects_everyone_when_every_score_is_mostly_bad():
    table = ScoreTable.from_counts([1, 2], [10, 40], [90, 60])
    assert rules_of_thumb(table, TERMS)["probability_half"].cutoff is None


def test_shortfall_and_its_interval_against_the_normal_approximation():
    rivals = {"looser": policy_at(GRADES, TERMS, 2), "same": policy_at(GRADES, TERMS, 3)}
    found = shortfalls(GRADES, TERMS, rivals, seed=0)
    # Only grade 2 separates the two: 120 goods and 40 bads in 1,000.
    error = math.sqrt((120 * 0.08**2 + 40 * 0.64**2) / 1000 - 0.016**2) / math.sqrt(1000)
    assert found.lost["looser"] == pytest.approx(0.016)
    ends = [0.016 - 1.96 * error, 0.016 + 1.96 * error]
    assert found.loc["looser", ["low", "high"]].tolist() == pytest.approx(ends, abs=0.001)
    assert found.loc["same"].tolist() == [0, 0, 0]


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="bad_accepted"):
        Payoffs(bad_accepted=-0.3)
    with pytest.raises(InputError, match="max_volume"):
        best_within(CURVE, max_volume=80)
    with pytest.raises(InputError, match="is_probability"):
        rules_of_thumb(GRADES, TERMS, is_probability=True)
