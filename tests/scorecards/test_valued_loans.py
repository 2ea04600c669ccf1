"""Cards are judged on each loan's own money, and on a live book only where it has had time."""

import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.scorecards import optimism
from scoreworth.scorecards.indirect_study import average_terms, graph_study
from scoreworth.scorecards.sample_study import sample_study
from scoreworth.scorecards.validation import validate
from scoreworth.scorecards.valued_loans import valued_loans


@pytest.fixture(scope="module")
def priced():
    """The risky half borrows twice as much, and pays enough to be the more profitable."""
    risky = np.arange(600) % 2
    bad = np.arange(600) // 2 % 10 < 1 + 2 * risky
    frame = pd.DataFrame({"s": -risky, "y": 1 * bad, "kind": risky, "sum": 100 + 100 * risky})
    frame["rate"] = 0.15 + 0.35 * risky
    named = {"score": "s", "higher_is": "safer", "outcome": "y", "bad": 1, "features": ["kind"]}
    terms = {"loan_rate": 0.15, "funding_rate": 0.05, "lgd": 0.5}
    return sw.load_portfolio(frame, amount="sum", contract_rate="rate", **named, **terms)


def test_a_card_that_rejects_profitable_risk_loses_money(priced):
    # A unit earns 0.9 × 0.10 − 0.1 × 0.55 if safe, and 0.7 × 0.45 − 0.3 × 0.55 if risky.
    safe, risky = 0.035 / 3, 0.15 * 2 / 3
    study = sample_study(priced, valued_loans(priced))
    assert study.flat_maximum.at_random == pytest.approx(0.8 * (safe + risky))
    assert study.flat_maximum.worth.value == pytest.approx(0.2 * (safe - risky), abs=0.002)
    assert study.learning_curve.profits["regression"][-1] == pytest.approx(
        safe + 0.6 * risky, abs=0.002
    )
    assert sample_study(priced).flat_maximum.worth.sign == 1

    rng = np.random.default_rng(0)
    apparent = optimism.estimates(study.market.loans, priced.economics, 0.8, rng)["apparent"]
    assert apparent == pytest.approx(safe + 0.6 * risky)


def test_graphs_are_cut_off_by_the_loans_own_payoffs(priced):
    own, uniform = graph_study(priced, valued_loans(priced)), graph_study(priced)
    assert uniform.pays and not own.pays
    assert uniform.scores["naive_bayes"].approval_rate == pytest.approx(0.5)
    assert own.scores["naive_bayes"].approval_rate == pytest.approx(1)
    assert own.scores["naive_bayes"].profit.value == pytest.approx(0.035 / 3 + 0.1)


def test_forecasts_get_the_average_gain_and_loss(priced):
    terms = average_terms(sw.profit_curve(priced), priced.economics)
    assert (terms.gain, terms.loss) == pytest.approx(((9 * 0.1 + 14 * 0.45) / 23, 0.55))


def test_a_live_book_gives_its_older_loans_whatever_became_of_them(monkeypatch):
    portfolio = sw.load_portfolio("instalments")
    frame, ledger, valued = portfolio.loans, sw.loan_values(portfolio), valued_loans(portfolio)
    age = 12 * (2025 - frame.issued.dt.year) + 6 - frame.issued.dt.month
    assert valued.rows[ledger.rows & (age > frame.term / 2)].all()
    assert not valued.rows[age < frame.term / 2 - 1].any() and frame.open[valued.rows].any()
    assert (valued.own.payoff == ledger.payoff[valued.rows[ledger.rows]]).all()
    assert (valued.own.default == frame.defaulted[valued.rows]).all()
    assert valued.part == pytest.approx(frame.amount[valued.rows].sum() / ledger.lent)
    assert "half a term" in valued.note and "understated" in valued.note

    monkeypatch.setattr("scoreworth.scorecards.valued_loans.MOST_LOANS", 1000)
    drawn = valued_loans(portfolio)
    assert drawn.rows.sum() == 1000 and drawn.part == valued.part and "1,000" in drawn.note


def test_too_few_bads_with_values_give_no_study():
    frame = pd.DataFrame({"s": np.arange(200), "y": 1 * (np.arange(200) % 50 == 0)})
    frame["kind"], frame["sum"] = frame.s % 2, 100 + frame.s
    named = {"score": "s", "higher_is": "safer", "outcome": "y", "bad": 1, "features": ["kind"]}
    portfolio = sw.load_portfolio(frame, amount="sum", **named)
    valued = valued_loans(portfolio)
    for found in (sample_study(portfolio, valued), graph_study(portfolio, valued)):
        assert "5 bads with values" in found.reason
    assert "5 bads with values" in validate(portfolio).reason
    assert "Holding loans out needs" in graph_study(portfolio).reason


def test_uniform_terms_need_no_second_valuation():
    assert valued_loans(sw.load_portfolio("cards")) is None
