"""Rules of thumb and reject inference in cash, against sums over the loans."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import scoreworth as sw
from scoreworth.cutoffs.grid import Grid
from scoreworth.cutoffs.mistakes import mistakes, variations
from scoreworth.rejects.study import hidden_outcomes

CASH = {"score": "score", "outcome": "bad", "bad": 1, "amount": "amount", "repaid": "repaid"}
CASH |= {"term": "term", "contract_rate": "rate", "months": "months", "annual_funding_rate": 0}
TERMS = sw.Economics(gain=0.08, loss=0.64)


@pytest.fixture(scope="module")
def loans():
    """Finished loans in ten grades. The riskier are larger and dearer, and grade 1 was refused."""
    rng = np.random.default_rng(0)
    score = rng.integers(1, 11, 6000)
    bad = rng.random(6000) < 0.45 * 0.72**score
    amount, rate = rng.integers(500, 1500, 6000) + 100 * (10 - score), 0.25 - 0.01 * score
    payment = amount * rate / 12 / (1 - (1 + rate / 12) ** -12)
    months = np.where(bad, 3, 12)
    frame = pd.DataFrame({"score": score, "bad": bad * 1, "amount": amount, "rate": rate})
    frame = frame.assign(term=12, months=months, repaid=months * payment)
    return frame.assign(profit=frame.repaid - amount)


def earned(loans, cutoff):
    return loans.profit[loans.score >= cutoff].sum() / loans.amount.sum()


def test_each_rule_gives_up_the_cash_between_its_cut_off_and_the_best(loans):
    book = sw.load_portfolio(loans, **CASH, current_cutoff=8)
    found = mistakes(book, Grid(sw.profit_curve(book)))
    best = max(range(1, 11), key=lambda cutoff: earned(loans, cutoff))
    for rule in (*found.rules.values(), found.current):
        lost = earned(loans, best) - earned(loans, rule.policy.cutoff)
        assert rule.profit_lost.value == pytest.approx(lost)
    within = [
        c for c in range(1, 11) if loans.bad[loans.score >= c].mean() <= found.bad_rate_target
    ]
    assert found.rules["bad_rate"].policy.cutoff == within[0]
    assert found.bad_rate_target == pytest.approx(loans.bad.mean() * 2 / 3, abs=0.001)
    cash = loans.groupby([loans.score >= best, "bad"]).profit.sum() / loans.amount.sum()
    assert (found.bads_accepted, found.goods_rejected) == pytest.approx(
        (-cash[True, 1], cash[False, 0])
    )


def test_steins_variations_in_cash(loans):
    curve = sw.profit_curve(sw.load_portfolio(loans, **CASH))
    found, best = variations(Grid(curve)), curve.policy(curve.best()).cutoff
    sums = loans[loans.score >= best].groupby("bad")[["profit", "amount"]].sum()
    assert found.revenue_floor == pytest.approx(-sums.profit[1] / sums.amount[0])
    assert found.gain == pytest.approx(sums.profit[0] / sums.amount[0])
    valued = loans.assign(profit=loans.profit + 0.005 * loans.amount * (1 - 2 * loans.bad))
    assert found.relationship.cutoff == max(range(1, 11), key=lambda c: earned(valued, c))
    allowed = [earned(loans, c) for c in range(1, 11) if (loans.score >= c).mean() <= 0.5]
    assert found.staffing_cost == pytest.approx(earned(loans, best) - max(allowed))


def test_rejects_are_valued_like_the_riskiest_booked_loans(loans):
    applied = loans.assign(booked=(loans.score > 1) * 1, bad=loans.bad.where(loans.score > 1))
    found = sw.infer_rejects(sw.load_portfolio(applied, **CASH, accepted="booked"))
    booked = loans[loans.score > 1]
    near = booked[booked.score <= booked.score.quantile(0.2)].groupby("bad").sum()
    gain, loss = near.profit[0] / near.amount[0], -near.profit[1] / near.amount[1]
    chance = sm.Logit(booked.bad, sm.add_constant(booked.score)).fit(disp=0).predict([1, 1])[0]
    more, everyone = (loans.score == 1).sum() / len(booked), found.curves.iloc[0]
    for name, bad in {"all_good": 0, "extrapolated": chance, "all_bad": 1}.items():
        expected = earned(booked, 2) + more * (gain * (1 - bad) - loss * bad)
        assert everyone[name] == pytest.approx(expected, abs=1e-7)
    most = max(earned(booked, cutoff) for cutoff in range(2, 11))
    assert found.assumptions.profit["booked"] == pytest.approx(most)


def test_the_trial_is_marked_against_the_hidden_cash(loans):
    book = sw.load_portfolio(loans, **CASH, current_cutoff=6)
    rows = hidden_outcomes(book, Grid(sw.profit_curve(book))).assumptions
    assert rows.cutoff["booked"] >= 6 and rows.cutoff["all_good"] == 1
    np.testing.assert_allclose(rows.true_profit, [earned(loans, c) for c in rows.cutoff])


def test_bounds_by_hand_where_rejects_overlap_the_booked_loans():
    curve = sw.profit_curve(sw.ScoreTable.from_counts([3, 4], [272, 492], [28, 8]), TERMS)
    rows = sw.infer_rejects(curve, [2] * 100 + [4] * 10).assumptions
    profits = 800 * rows.profit[["booked", "all_good", "all_bad"]]
    np.testing.assert_allclose(profits, [38.08, 38.08 + 110 * 0.08, 38.08 - 10 * 0.64])
    np.testing.assert_allclose(rows.approval_rate[["booked", "all_bad"]], [800 / 910, 810 / 910])


def test_what_is_missing_or_wrong_is_named(loans):
    book = sw.load_portfolio(loans, **CASH)
    assert sw.infer_rejects(book).missing == ("accepted",)
    for arguments in ((book, [1]), (sw.profit_curve(book),), (book.table, [1])):
        with pytest.raises(sw.InputError, match="Portfolio alone"):
            sw.infer_rejects(*arguments)
    for rejected in ([], [np.nan]):
        with pytest.raises(sw.InputError, match="rejected"):
            sw.infer_rejects(sw.profit_curve(book), rejected)
