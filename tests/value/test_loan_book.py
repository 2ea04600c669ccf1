"""Valuing a portfolio's loans, against the simulator's truth."""

from dataclasses import replace

import numpy as np
import pytest

from scoreworth import load_portfolio
from scoreworth.core.schedule import balance, balance_years
from scoreworth.examples.simulation import AS_OF, simulate
from scoreworth.ledger.bases import on_basis
from scoreworth.value import loan_book as lifetimes
from scoreworth.value.loan_book import loan_book, missing_settings

SIMULATED = simulate(20_000, seed=3)
BOOKED = SIMULATED.loans["status"].notna()
LOANS, TRUTH = SIMULATED.loans[BOOKED].reset_index(), SIMULATED.truth[BOOKED].reset_index()
SETTINGS = {name: name for name in ("amount", "term", "repaid", "issued", "months", "event")} | {
    "score": "application_score",
    "higher_is": "safer",
    "outcome": "status",
    "bad": "Default",
    "good": "Repaid",
    "outcome_months": 12,
    "as_of": AS_OF,
    "contract_rate": "rate",
    "loan_lgd": "lgd",
    "prepaid": "prepaid",
}


def load(frame=LOANS, **settings):
    return load_portfolio(frame, **(SETTINGS | settings))


@pytest.fixture(scope="module")
def book():
    return loan_book(load())


def test_open_loans_are_valued_at_what_they_go_on_to_earn(book):
    earned = TRUTH.repaid - LOANS.amount * (
        1 + 0.04 * balance_years(LOANS.rate, LOANS.term, TRUTH.months)
    )
    low, high = book.npv_interval()
    expected = np.average(book.undiscounted["npv"], weights=LOANS.amount)
    assert book.rows.all() and high - low < 0.01
    assert expected == pytest.approx(earned.sum() / LOANS.amount.sum(), abs=(high - low) / 2)


def test_the_forecast_is_the_defaults_still_to_come(book):
    coming = (LOANS.event == "open") & (TRUTH.event == "default")
    lost = LOANS.amount * LOANS.lgd * balance(LOANS.rate, LOANS.term, TRUTH.months - 1)
    # The hazards take in the simulated recession, which the months to come do not repeat.
    found = book.forecast().sum()
    assert (found.defaults, found.loss) == pytest.approx(
        (coming.sum(), lost[coming].sum()), rel=0.15
    )


def test_a_finished_loans_earnings_are_its_cash_net_of_costs():
    portfolio = load(
        acquisition_cost="2%", servicing_cost="1%", cross_sell_value="3%", annual_funding_rate="5%"
    )
    cash = on_basis(portfolio, "realised_cash")
    found = loan_book(portfolio).earned()["profit"][cash.rows]
    assert found.to_numpy() == pytest.approx(cash.payoff, abs=1e-5)


def test_the_margin_left_is_that_on_every_balance_still_scheduled(book):
    live = LOANS[LOANS.event == "open"]
    owed = sum(balance(live.rate, live.term, live.months + ahead) for ahead in range(60))
    left = (live.amount * (live.rate - 0.04) / 12 * owed).sum()
    assert book.margin_left() == pytest.approx(left / LOANS.amount.sum())


@pytest.mark.parametrize(("funding", "servicing"), [(0.04, 0.03), (0.14, 0.0)])
def test_a_loan_adds_most_by_settling_in_its_best_month(book, funding, servicing):
    most = 0.0
    for loan in LOANS[LOANS.event == "open"].itertuples():
        owed, monthly, by_month = loan.amount, loan.rate / 12, [0.0]
        payment = owed * monthly / (1 - (1 + monthly) ** -loan.term)
        for month in range(1, int(loan.term) + 1):
            if month > loan.months:
                net = owed * (loan.rate - funding) - loan.amount * servicing
                by_month.append(by_month[-1] + net / 12)
            owed += owed * monthly - payment
        most += max(by_month)
    funded = replace(book, costs=replace(book.costs, funding=funding))
    assert funded.margin_left(servicing) == pytest.approx(most / LOANS.amount.sum())


def test_a_sample_of_a_large_book_keeps_its_value_and_totals(book, monkeypatch):
    monkeypatch.setattr(lifetimes, "LOAN_MONTHS", 60 * 5000)
    sampled = loan_book(load())
    assert sampled.rows.sum() == 5000 and "a random 5,000 rows" in sampled.notes[-1]
    assert list(sampled.loans["amount"]) == list(LOANS.amount[sampled.rows])
    assert sampled.means["npv"] == pytest.approx(book.means["npv"], abs=0.002)
    rng = np.random.default_rng(0)
    draws = [rng.choice(len(LOANS), 5000, replace=False) for _ in range(300)]
    means = [np.average(book.value["npv"][rows], weights=LOANS.amount[rows]) for rows in draws]
    wide, narrow = (np.ptp(b.npv_interval()) for b in (sampled, replace(sampled, sampled_share=1)))
    assert np.sqrt(wide**2 - narrow**2) == pytest.approx(2 * 1.96 * np.std(means), rel=0.15)
    assert sampled.forecast().loss.sum() == pytest.approx(book.forecast().loss.sum(), rel=0.05)


def test_weights_and_the_direction_of_the_score_change_nothing(book):
    turned = LOANS.assign(application_score=-LOANS.application_score, w=7)[::-1]
    found = loan_book(load(turned, higher_is="riskier", weight="w"))
    assert found.npv_interval() == pytest.approx(book.npv_interval(), abs=1e-5)


def test_weights_undo_a_sample_with_too_few_goods(book):
    bad = LOANS.event == "default"
    sample = LOANS.assign(w=np.where(bad, 1, 3))[bad | (LOANS.index % 3 == 0)]
    found = loan_book(load(sample, weight="w"))
    assert found.means["npv"] == pytest.approx(book.means["npv"], abs=0.004)


def test_lgd_is_measured_where_no_loan_has_its_own_in_advance():
    bad = LOANS.event == "default"
    owed = LOANS.amount * balance(LOANS.rate, LOANS.term, LOANS.months.astype(float) - 1)
    true = np.average(LOANS.lgd[bad], weights=owed[bad])
    after = LOANS.assign(lgd=LOANS.lgd.where(bad))
    ended = after[after.status.isin(["Default", "Repaid"])].assign(issued="2010-01-01")
    for portfolio, lgd, words in (
        (load(loan_lgd=None, lgd=0.3), true, "measured from 'repaid'"),
        (load(after), true, "measured from 'repaid'"),
        (load(ended, repaid=None), true, "measured from 'lgd'"),
        (load(loan_lgd=None, repaid=None, lgd=0.3), 0.3, "30% is assumed"),
    ):
        found = loan_book(portfolio)
        assert found.loans["lgd"].to_numpy() == pytest.approx(lgd, abs=1e-5)
        assert words in " ".join(found.notes)


def test_what_is_left_out_or_lacking_is_said():
    found = loan_book(load(LOANS.assign(rate=LOANS.rate.where(LOANS.index >= 25))))
    assert "Left out 25 loans with no usable 'rate'." in found.notes and not found.rows[:25].any()
    assert missing_settings(bare := load(contract_rate=None)) == ["contract_rate"]
    assert loan_book(bare) == ""
    few = LOANS[(LOANS.event != "default") | (LOANS.index < 30)]
    assert "need 10 defaults" in loan_book(load(few, outcome_months=None))
