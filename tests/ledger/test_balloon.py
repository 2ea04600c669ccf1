"""Balloons are found from the cash, and funded until they are repaid."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from true_books import LENDERS, Lender, settings_for, true_book

import scoreworth as sw

COLUMNS = ("amount", "term", "contract_rate", "repaid", "months", "issued")
INTEREST_ONLY = LENDERS["interest only"]


def loaded(loans, lender=INTEREST_ONLY, **settings):
    return sw.load_portfolio(loans, **settings_for(lender, *COLUMNS) | settings)


def finally_earned(loans, lender):
    """Cash less principal, and less funding on each month's opening balance."""
    grows, term = 1 + loans[["contract_rate"]].to_numpy() / 12, loans[["term"]].to_numpy()
    month = np.arange(term.max())
    falling = (grows**term - grows**month) / (grows**term - 1)
    owed = (lender.balloon + (1 - lender.balloon) * falling) * (month < loans[["months"]].values)
    cost = loans["amount"] * (1 + lender.funding * owed.sum(axis=1) / 12)
    return (loans["repaid"] - cost).sum() / loans["amount"].sum()


def accept_all(portfolio):
    return sw.profit_curve(portfolio).profit(0)


@pytest.mark.parametrize("name", ["balloon", "interest only"])
def test_finished_and_live_books_earn_what_such_loans_finally_do(name):
    lender = LENDERS[name]
    finished, live = (true_book(lender, 6000, 1, months) for months in (0, 60))
    truth = finally_earned(finished, lender)
    assert accept_all(loaded(finished, lender)).value == pytest.approx(truth, abs=1e-6)
    forecast = accept_all(portfolio := loaded(live, lender))
    assert forecast.low < truth < forecast.high < truth + 0.015
    assert "repaid" not in sw.advise(portfolio).needs


def test_a_fee_does_not_hide_a_balloon():
    loans = true_book(INTEREST_ONLY, 6000, 1)
    loans["repaid"] += 0.01 * loans["amount"]
    truth = finally_earned(loans, INTEREST_ONLY)
    assert accept_all(loaded(loans)).value == pytest.approx(truth, abs=1e-6)


def test_a_few_loans_on_interest_alone_are_not_in_arrears():
    kinds = {Lender(): 5400, Lender(balloon=1): 600}
    live = pd.concat([true_book(lender, size, size, 60) for lender, size in kinds.items()])
    truths = [finally_earned(true_book(lender, 40_000, 1), lender) for lender in kinds]
    forecast = accept_all(portfolio := loaded(live))
    assert forecast.low < np.average(truths, weights=[*kinds.values()]) < forecast.high
    assert any("the average that their cash" in note for note in sw.advise(portfolio).notes)


def test_the_bads_of_short_loans_cannot_tell_interest_alone_from_a_flat_rate():
    lender = Lender(terms=(12,), balloon=1)
    doubts = sw.advise(loaded(true_book(lender, 6000, 1))).doubts
    assert any("taken for a flat rate" in doubt for doubt in doubts)


def test_durations_found_from_cash_with_fees_do_not_move_the_reporting_date():
    loans = true_book(Lender(fees=0.02), 6000, 1, 60)
    whole = accept_all(loaded(loans))
    blank = (loans["status"] == "Repaid") & (loans.index % 3 == 0)
    portfolio = loaded(loans.assign(months=loans["months"].mask(blank)))
    assert sw.advise(portfolio).measured["default_lag"] == 0
    assert whole.low < accept_all(portfolio).value < whole.high


def test_a_rewound_book_keeps_its_balloon():
    lender = LENDERS["balloon"]
    loans = true_book(lender, 8000, 1, 60)
    date = str(loans["issued"].quantile(0.7).date())
    test = sw.advise(loaded(loans, lender, test_from=date)).out_of_time
    assert test.forecast.value == pytest.approx(test.profit_per_applicant.value, abs=0.007)


def test_a_flat_rate_is_no_balloon():
    loans = true_book(INTEREST_ONLY, 6000, 1)
    # The goods bring the same cash, but the bads had repaid part of the principal.
    repaid = loans["bad"] * (loans["months"] - 1) / loans["term"]
    loans["repaid"] += loans["amount"] * repaid * loans["loan_lgd"].fillna(0)
    assert any("equal monthly instalments" in note for note in sw.advise(loaded(loans)).notes)


def test_too_few_bads_to_tell_the_two_apart_give_both_answers():
    loans = true_book(replace(INTEREST_ONLY, risk=-4.2), 600, 1)
    advice = sw.advise(loaded(loans))
    assert any("flat rate" in doubt for doubt in advice.doubts) and advice.policy.index == 0
    assert advice.other_profits[0] == pytest.approx(finally_earned(loans, INTEREST_ONLY), abs=1e-6)


@pytest.mark.parametrize("live", [0, 60])
def test_a_tax_on_the_interest_is_no_balloon(live):
    loans = true_book(LENDERS["one rate"], 3000, 1, live)
    notes = sw.advise(loaded(loans.assign(contract_rate=loans["contract_rate"] / 1.18))).notes
    assert any("equal monthly instalments" in note for note in notes)
