"""The recommendation on realised cash and on each loan's own terms."""

import numpy as np
import pandas as pd
import pytest

from scoreworth import decide, load_portfolio
from scoreworth.cutoffs.advice import advise
from scoreworth.examples.simulation import AS_OF, simulate
from scoreworth.value.bridge import bridge
from scoreworth.value.payoffs import net_cash, realised_cash

SETTINGS = {"score": "application_score", "outcome": "status", "bad": "Default", "good": "Repaid"}
SETTINGS |= {name: name for name in ("amount", "term", "months", "issued", "repaid")}
SETTINGS |= {"contract_rate": "rate", "as_of": AS_OF, "outcome_months": 12, "funding_rate": 0.05}
LOANS = simulate(4000, seed=2).loans.dropna().astype({"months": int}).reset_index(drop=True)
OLD = LOANS[pd.PeriodIndex(LOANS.issued, freq="M") + LOANS.term.to_numpy() <= "2025-06"]


def load(frame=LOANS, **settings):
    return load_portfolio(frame, **(SETTINGS | settings))


def balances(loan, months):
    """The balance at the start of each month, by ledger."""
    monthly, owed = loan.rate / 12, [loan.amount]
    payment = loan.amount * monthly / (1 - (1 + monthly) ** -loan.term)
    for _ in range(months - 1):
        owed.append(owed[-1] * (1 + monthly) - payment)
    return owed


def best(loans, money):
    curve = pd.Series(money).groupby(loans.application_score.to_numpy()).sum()[::-1].cumsum()
    return curve.idxmax(), curve.max() / loans.amount.sum()


def test_realised_cash_uses_only_loans_old_enough_to_have_run_their_term():
    money = [
        loan.repaid
        - loan.amount * (1 + 0.02 + 0.01 * loan.months / 12)
        - 0.05 / 12 * sum(balances(loan, loan.months))
        for loan in OLD.itertuples()
    ]
    advice = decide(load(acquisition_cost="2%", servicing_cost="1%"))["recommended"]
    assert (advice["basis"], advice["loans"]) == ("realised_cash", len(OLD))
    assert (advice["cutoff"], advice["profit_per_applicant"]) == pytest.approx(best(OLD, money))
    assert realised_cash(load()) == pytest.approx((LOANS.repaid - LOANS.amount).sum())


def test_own_terms_cover_the_outcome_window():
    judged, money = LOANS[LOANS.issued <= "2024-06-01"], []
    for loan in judged.itertuples():
        owed = balances(loan, min(loan.months, 12))
        lost = loan.lgd * owed[-1] * (loan.event == "default" and loan.months <= 12)
        money.append((loan.rate - 0.05) / 12 * sum(owed) - lost)
    advice = decide(load(repaid=None, loan_lgd="lgd"))["recommended"]
    assert advice["basis"] == "own_terms"
    assert (advice["cutoff"], advice["profit_per_applicant"]) == pytest.approx(best(judged, money))


def test_one_lgd_means_the_same_as_a_setting_and_as_a_column():
    setting = advise(load(repaid=None, lgd=0.45))
    column = advise(load(LOANS.assign(lgd=0.45), repaid=None, loan_lgd="lgd"))
    assert (setting.policy, setting.held_out) == pytest.approx((column.policy, column.held_out))
    assert "balance at default" in " ".join(setting.notes)


def test_own_terms_that_are_all_alike_give_the_uniform_answer():
    frame = OLD.assign(amount=1000, rate=0.12, lgd=0.6)
    alike = dict.fromkeys(("repaid", "term", "months", "outcome_months"))
    found = decide(load(frame, loan_lgd="lgd", loan_rate=0.12, lgd=0.6, **alike))
    assert found["recommended"]["basis"] == "own_terms"
    for key in ("cutoff", "profit_per_applicant"):
        assert found["recommended"][key] == pytest.approx(found[key])
    ends = found["recommended"]["intervals"]["profit_per_applicant"]
    assert ends == pytest.approx(found["intervals"]["profit_per_applicant"], abs=0.003)


def test_open_loans_with_no_dates_pass_realised_cash_over_and_say_why():
    advice = advise(load(issued=None, as_of=None, outcome_months=None))
    assert advice.basis == "own_terms" and "needs issued and term" in advice.notes[0]


def test_a_volume_floor_holds_on_any_basis():
    advice = decide(load(min_volume="99.9%", acquisition_cost="8%"))["recommended"]
    assert advice["volume_floor_binds"] and advice["approval_rate"] >= 0.999


def test_frequency_weights_and_row_order_change_nothing():
    twice = pd.concat([LOANS, LOANS]).sample(frac=1, random_state=0)
    one, other = (
        advise(load(twice)),
        advise(load(LOANS.assign(n=2), weight="n", weight_kind="frequency")),
    )
    assert (one.policy, one.policies, one.loans) == (other.policy, other.policies, other.loans)
    assert (*one.interval, one.held_out) == pytest.approx((*other.interval, other.held_out))


def test_the_bridge_runs_from_the_uniform_answer_to_realised_cash():
    portfolio = load()
    steps, found = bridge(portfolio, net_cash(portfolio)).set_index("step"), decide(portfolio)
    assert steps.profit["uniform"] == pytest.approx(found["profit_per_applicant"])
    assert steps.profit["other"] == pytest.approx(found["recommended"]["profit_per_applicant"])
    # The simulator charges no fees, and its losses are a known share of the balance at default.
    assert steps.accept_all["other"] == pytest.approx(steps.accept_all["prices"], abs=1e-6)
    bads = OLD[OLD.event == "default"]
    lost = sum(
        b.lgd * (owed := balances(b, b.months)[-1]) + b.rate / 12 * owed for b in bads.itertuples()
    )
    change = (0.6 * bads.amount.sum() - lost) / OLD.amount.sum()
    assert np.diff(steps.accept_all[["funding", "lgd"]]) == pytest.approx(change, abs=1e-6)
