"""Scores under limits, against sums taken straight from the loans, and against the advice."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import scoreworth as sw
from scoreworth.rivals.common_loans import common_loans

GIVEN = {"outcome": "bad", "bad": 1, "higher_is": "safer"}
CASH = GIVEN | {"amount": "amount", "repaid": "repaid", "funding_rate": 0}


@pytest.fixture(scope="module")
def loans():
    """Risk follows `one` and `two`. Every loan pays on average, and the riskier pay more."""
    rng = np.random.default_rng(0)
    one, two = rng.standard_normal((2, 6000)).round(1)
    risk, amount = expit(-2.5 - one - two / 2), rng.choice([1000, 3000], 6000)
    bad = rng.random(6000) < risk
    profit = amount * np.where(bad, -0.5, 0.06 + np.minimum(risk, 0.5))
    columns = {"one": one, "two": two, "bad": bad * 1, "amount": amount, "profit": profit}
    frame = pd.DataFrame(columns).eval("repaid = amount + profit")
    ledger = sw.loan_values(sw.load_portfolio(frame, score="one", **CASH))
    return frame.assign(lost=ledger.parts["credit_loss"])


def peak(loans, score, min_volume=0, max_bad_rate=1, max_loss_rate=1):
    return max(
        taken.profit.sum() / loans.amount.sum()
        for taken in (loans[loans[score] >= cutoff] for cutoff in loans[score].unique())
        if len(taken) >= min_volume * len(loans)
        and taken.bad.mean() <= max_bad_rate
        and taken.amount @ taken.lost <= max_loss_rate * taken.amount.sum()
    )


@pytest.mark.parametrize(
    "limits",
    [{"max_bad_rate": 0.08}, {"max_loss_rate": 0.04}, {"min_volume": 0.1, "max_bad_rate": 0.07}],
)
def test_each_score_is_worth_its_best_cutoff_within_the_limits(loans, limits):
    portfolio = sw.load_portfolio(loans, score=["one", "two"], **CASH, **limits)
    found, best = sw.compare_scores(portfolio), peak(loans, "one", **limits)
    assert best == pytest.approx(sw.advise(portfolio).profit.value) and best < peak(loans, "one")
    assert found._switch.analytic_gain == pytest.approx(best - peak(loans, "two", **limits))
    assert found.gain.low < found._switch.analytic_gain < found.gain.high


@pytest.mark.parametrize(
    "settings",
    [
        {"max_bad_rate": 0.04},
        {"max_loss_rate": 0.03},
        {"max_bad_rate": 0.04, "min_volume": 0.9},
        {"max_loss_rate": 0.03, "basis": "uniform_terms"},
        {"min_volume": 0.99, "basis": "uniform_terms"},
    ],
)
def test_the_leading_score_has_the_advised_cutoff_on_a_live_book(settings):
    portfolio = sw.load_portfolio("instalments", **settings)
    advice, panel = sw.advise(portfolio), common_loans(portfolio).valued
    assert advice.binding
    assert panel.best_threshold(panel.scores[:, 0], portfolio.economics) == advice.policy.cutoff


def test_a_cap_that_does_not_bind_changes_nothing(loans):
    free, capped = (
        sw.combine_scores(sw.load_portfolio(loans, score=["two", "one"], **CASH, **cap))
        for cap in ({}, {"max_bad_rate": 0.9})
    )
    pd.testing.assert_frame_equal(free.methods, capped.methods)


def test_under_a_cap_the_combination_earns_what_the_true_risk_would_and_keeps_the_cap(loans):
    portfolio = sw.load_portfolio(loans, score=["one", "two"], **CASH, max_bad_rate=0.06)
    found, truth = sw.combine_scores(portfolio), loans.assign(true=(loans.one + loans.two / 2))
    most = peak(truth, "true", max_bad_rate=0.06) - peak(loans, "one", max_bad_rate=0.06)
    assert found.gain.low > 0 and found.gain.value == pytest.approx(most, abs=0.005)
    panel, offer = found._valued.panel, found._valued.offer
    for accepted in (found._valued.comparison.combined.accepted, offer._decisions(0.002)[1]):
        rate = np.average(panel.bad, weights=panel.count * accepted)
        assert rate == pytest.approx(0.06, abs=0.004)


def test_a_band_to_buy_for_meets_the_volume_floor(loans):
    free, floored = (
        sw.combine_scores(sw.load_portfolio(loans, score=["one", "two"], **GIVEN, loss=0.5, **more))
        for more in ({"gain": 0.05}, {"gain": 0.05, "min_volume": 0.95})
    )
    assert floored._valued.offer.at(0.001).declined <= 0.05 < free._valued.offer.at(0.001).declined


@pytest.mark.parametrize("limit", [{"min_volume": 0.75}, {"max_bad_rate": 0.05}])
def test_blurring_coarse_grades_is_not_rewarded_for_meeting_a_limit_more_closely(loans, limit):
    terms = {"gain": 0.03 if "min_volume" in limit else 0.3} | limit
    portfolio = sw.load_portfolio(loans.round({"one": 0}), score="one", **GIVEN, loss=0.5, **terms)
    switch = sw.compare_scores(portfolio)._switch
    assert switch.approval_rates[0] == pytest.approx(sw.advise(portfolio).policy.approval_rate)
    assert sw.advise(portfolio).binding and switch.analytic_gain > 0
