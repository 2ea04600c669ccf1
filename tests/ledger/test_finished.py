"""The ledger of finished loans, against balances worked month by month."""

import numpy as np
import pandas as pd
import pytest
from live_books import CASES, FUNDING, SETTINGS, as_seen, lives

import scoreworth as sw
from scoreworth.examples.simulation import AS_OF, simulate
from scoreworth.ledger.bases import on_basis

NAMED = {"score": "application_score", "outcome": "status", "bad": "Default", "good": "Repaid"}
NAMED |= {name: name for name in ("amount", "term", "months", "issued", "repaid")}
NAMED |= {"contract_rate": "rate", "as_of": AS_OF, "funding_rate": 0.05}
LOANS = simulate(4000, seed=2).loans.dropna().astype({"months": int}).reset_index(drop=True)
OLD = LOANS[pd.PeriodIndex(LOANS.issued, freq="M") + LOANS.term.to_numpy() <= "2025-06"]


def load(frame=OLD, **settings):
    return sw.load_portfolio(frame, **(NAMED | settings))


def balances(loan):
    """The balance at the start of each month on book."""
    monthly, owed = loan.rate / 12, [loan.amount]
    payment = loan.amount * monthly / (1 - (1 + monthly) ** -loan.term)
    for _ in range(loan.months - 1):
        owed.append(owed[-1] * (1 + monthly) - payment)
    return owed


def net_cash(funding=0.05):
    cash = [o.repaid - o.amount - funding / 12 * sum(balances(o)) for o in OLD.itertuples()]
    return pd.Series(cash, OLD.index)


def test_a_finished_book_earns_its_cash_less_funding_and_costs():
    money = net_cash() - OLD.amount * (0.02 + 0.01 * OLD.months / 12)
    curve = money.groupby(OLD.application_score).sum()[::-1].cumsum()
    found = sw.decide(load(acquisition_cost="2%", servicing_cost="1%"))["recommended"]
    assert (found["basis"], found["firm"], found["projected_share"]) == ("realised_cash", True, 0)
    assert (found["cutoff"], found["money"]["profit"]) == pytest.approx(
        (curve.idxmax(), curve.max())
    )
    assert found["money"]["lent"] == OLD.amount.sum()


def test_an_outcome_window_does_not_shorten_the_valuation():
    assert sw.loan_values(load(outcome_months=12)).payoff == pytest.approx(net_cash() / OLD.amount)


def test_with_no_cash_the_schedule_and_each_loans_lgd_give_the_same():
    ledger = sw.loan_values(load(repaid=None, loan_lgd="lgd"))
    assert ledger.basis == "projected_cash"
    assert ledger.payoff == pytest.approx(net_cash() / OLD.amount, abs=1e-5)


@pytest.mark.parametrize("for_goods", [np.nan, 0.0])
def test_an_lgd_matters_only_for_a_bad(for_goods):
    sparse = LOANS.assign(lgd=LOANS.lgd.where(LOANS.status == "Default", for_goods))
    found, whole = (sw.advise(load(f, repaid=None, loan_lgd="lgd")) for f in (sparse, LOANS))
    assert found.curve.loans == len(LOANS)
    assert found.profit.value == pytest.approx(whole.profit.value, abs=5e-4)


def test_the_lgd_is_measured_on_the_balance_at_default():
    bads = OLD[OLD.status == "Default"]
    owed = [balances(loan)[-1] for loan in bads.itertuples()]
    measured = sw.advise(load(lgd="5%")).measured["lgd"]
    assert measured == pytest.approx(np.average(bads.lgd, weights=owed), abs=1e-5)


def test_other_economics_need_no_refit_and_the_policy_breaks_even_where_it_says():
    portfolio = load()
    ledger, even = sw.loan_values(portfolio), sw.decide(portfolio)["recommended"]["break_even"]
    assert ledger.revalued(funding_rate=0.09).payoff == pytest.approx(net_cash(0.09) / OLD.amount)
    accepted = OLD.application_score >= sw.advise(portfolio).policy.cutoff
    assert net_cash(even["annual_funding_rate"])[accepted].sum() == pytest.approx(0, abs=1e-3)
    stated = sw.loan_values(load(repaid=None, lgd=0.9)).payoff
    assert ledger.revalued(lgd=0.9).payoff == pytest.approx(stated, abs=1e-5)


def test_realised_cash_on_a_live_book_is_that_of_loans_past_their_term():
    found = on_basis(load(LOANS), "realised_cash")
    assert found.payoff == pytest.approx(net_cash() / OLD.amount)
    assert sw.advise(load(LOANS, basis="realised_cash")).curve.loans == len(OLD)


def test_a_basis_that_the_file_cannot_give_is_refused():
    with pytest.raises(sw.InputError, match="Set repaid, or leave basis out"):
        sw.advise(load(repaid=None, basis="realised_cash"))


def test_own_terms_that_are_all_alike_give_the_uniform_answer():
    frame = OLD.assign(amount=1000, rate=0.12, lgd=0.6)
    alike = dict.fromkeys(("repaid", "term", "months"))
    found = sw.decide(load(frame, loan_lgd="lgd", loan_rate=0.12, lgd=0.6, **alike))
    assert found["recommended"]["basis"] == "own_terms"
    for key in ("cutoff", "profit_per_applicant"):
        assert found["recommended"][key] == pytest.approx(found[key])
    ends = found["recommended"]["intervals"]["profit_per_applicant"]
    assert ends == pytest.approx(found["intervals"]["profit_per_applicant"], abs=0.006)


def test_durations_can_be_found_from_the_cash_of_goods():
    ledger, good = sw.loan_values(load(months=None)), (OLD.status == "Repaid").to_numpy()
    assert ledger.payoff[good] == pytest.approx((net_cash() / OLD.amount)[good], abs=1e-3)


@pytest.mark.parametrize("name", ["Loans of 14 days", "Loans of 30 years"])
def test_very_short_and_very_long_loans_earn_what_they_really_did(name):
    loans = lives(CASES[name], 3000, seed=0)
    ledger = sw.loan_values(sw.load_portfolio(as_seen(CASES[name], loans, later=400), **SETTINGS))
    assert (ledger.basis, ledger.funding_rate) == ("realised_cash", FUNDING)
    assert ledger.payoff == pytest.approx(loans.profit / loans.amount, abs=1e-5)


@pytest.mark.parametrize("frame", [OLD, LOANS], ids=["finished", "live"])
def test_frequency_weights_and_row_order_change_nothing(frame):
    one = sw.advise(load(pd.concat([frame, frame]).sample(frac=1, random_state=0)))
    other = sw.advise(load(frame.assign(n=2), weight="n", weight_kind="frequency"))
    assert (one.policy.index, one.curve.cutoff_range) == (
        other.policy.index,
        other.curve.cutoff_range,
    )
    assert one.profit.value == pytest.approx(other.profit.value, abs=1e-6)
    assert one.profit.interval == pytest.approx(other.profit.interval, abs=2e-4)


def test_a_heavy_weight_widens_the_interval():
    heavy = OLD.assign(w=np.where(np.arange(len(OLD)) == 0, len(OLD), 1))
    plain, weighted = (
        sw.advise(p).profit for p in (load(), load(heavy, weight="w", higher_is="safer"))
    )
    assert weighted.high - weighted.low > 2 * (plain.high - plain.low)


def test_a_volume_floor_holds_on_any_basis():
    advice = sw.advise(load(LOANS, min_volume="99.9%", acquisition_cost="8%"))
    assert advice.floor_binds and advice.policy.approval_rate >= 0.999


def test_interest_free_loans_with_no_terms_still_cost_their_funding():
    bad = np.arange(400) % 10 == 0
    loans = pd.DataFrame({"score": np.arange(400) % 7 - 3 * bad, "bad": bad, "amount": 100.0})
    loans = loans.assign(rate=0.0, cash=np.where(bad, np.arange(400) % 70, 100.0))
    named = {"amount": "amount", "contract_rate": "rate", "repaid": "cash"}
    book = sw.load_portfolio(loans, score="score", outcome="bad", annual_funding_rate=0.04, **named)
    # Repaid evenly over a year, a unit lent is half a unit owed on average.
    assert sw.loan_values(book).payoff[~bad] == pytest.approx(-0.04 / 2)
    assert sw.advise(book).policy.approval_rate == 0
