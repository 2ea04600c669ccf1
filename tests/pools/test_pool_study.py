"""A portfolio's pool against its cash counted by hand, and against the simulator's truth."""

from math import exp, sqrt
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import scoreworth as sw
from scoreworth.examples.simulation import simulate
from scoreworth.pools.lifetime import lifetime_default, lifetime_loss, retail_capital
from scoreworth.pools.study import advised_life, advised_pool, credit_losses

NAMES = ("amount", "term", "months", "contract_rate", "repaid")
SETTINGS = {"score": "points", "higher_is": "safer", "outcome": "bad"} | {n: n for n in NAMES}


@pytest.fixture(scope="module")
def finished():
    """Interest-free loans of 24 months. Defaults come in month 7 or 19, and recover a fifth."""
    rows = [(1, 1, 7, 2400, 40), (1, 0, 24, 2400, 60), (2, 1, 19, 1200, 20), (2, 0, 24, 1200, 280)]
    kinds = pd.DataFrame(rows, columns=["points", "bad", "months", "amount", "loans"])
    owed = kinds.bad * (25 - kinds.months) / 24
    kinds = kinds.assign(repaid=kinds.amount * (1 - 0.8 * owed), term=24, contract_rate="0%")
    return sw.load_portfolio(kinds.loc[kinds.index.repeat(kinds.loans)], lgd=0.3, **SETTINGS)


def test_the_pool_loses_the_cash_that_was_lost(finished):
    early, late, lent = 40 * 2400 * 0.75 * 0.8, 20 * 1200 * 0.25 * 0.8, 600_000
    assert sw.pool_losses(finished).expected_loss == pytest.approx((early + late) / lent)
    pools = advised_pool(finished).by_odds
    assert pools.expected_loss.tolist() == pytest.approx([early / 240_000, late / 360_000])
    # Where all fail together, the worst case is that every loan defaults as its band's bads do.
    worst = sw.pool_losses(finished, correlation=1).quantile(0.999)
    assert worst == pytest.approx(0.8 * (0.4 * 0.75 + 0.6 * 0.25))


def test_expected_credit_loss_by_hand(finished):
    year, life = credit_losses(finished).values()
    assert [year.pd, year.ead, year.lgd] == pytest.approx([0.16, 0.75, 0.8])
    assert [life.pd, life.ead, life.lgd] == pytest.approx([0.2, 0.65, 0.8])


def test_on_a_finished_book_the_interval_of_default_is_binomial(finished):
    share = lifetime_default(sw.loan_values(finished))
    assert share.high - 0.15 == pytest.approx(1.96 * sqrt(0.15 * 0.85 / 400), rel=1e-3)


def test_on_a_live_book_the_intervals_hold_the_truth_and_the_run_off_agrees():
    world = simulate(8000, seed=2)
    loans = world.loans.dropna()
    named = {"contract_rate": "rate", "score": "application_score", "outcome": "status"}
    named |= {"bad": "Default", "good": "Repaid", "issued": "issued"}
    portfolio = sw.load_portfolio(loans, **SETTINGS | named)
    ledger, fate = sw.loan_values(portfolio), world.truth.loc[loans.index]
    bad, monthly = fate.event == "default", 1 + loans.rate / 12
    owed = (monthly**loans.term - monthly ** (fate.months - 1)) / (monthly**loans.term - 1)
    share, loss = lifetime_default(ledger), lifetime_loss(ledger)
    assert share.low < bad.mean() < share.high < share.low + 0.05
    assert loss.low < np.average(bad * owed * loans.lgd, weights=loans.amount) < loss.high
    assert advised_life(portfolio).runoff.credit_loss == pytest.approx(loss.value)


def test_loans_of_a_fortnight_earn_and_last_a_fortnight():
    loans = pd.DataFrame({"points": np.arange(200), "bad": np.arange(200) % 10 == 0})
    loans = loans.assign(amount=100, term=14, months=14 * 12 / 365.25, contract_rate="365.25%")
    settings = {k: v for k, v in SETTINGS.items() if k != "repaid"}
    portfolio = sw.load_portfolio(loans, **settings, term_unit="days", lgd=0.5)
    runoff = advised_life(portfolio).runoff
    assert runoff.average_life == pytest.approx(14 / 365.25)
    assert runoff.value(0) == pytest.approx(0.9 * 1.14 + 0.1 * 0.5)


@pytest.mark.parametrize("chance", [0.001, 0.02, 0.2])
def test_retail_capital_is_the_printed_formula(chance):
    normal, weight = NormalDist(), (1 - exp(-35 * chance)) / (1 - exp(-35))
    rho = 0.03 * weight + 0.16 * (1 - weight)
    inside = normal.inv_cdf(chance) / sqrt(1 - rho) + sqrt(rho / (1 - rho)) * normal.inv_cdf(0.999)
    expected = 0.45 * normal.cdf(inside) - chance * 0.45
    assert retail_capital(chance, 0.45) == pytest.approx((rho, expected))


def test_arguments_are_never_ignored_or_guessed(finished):
    with pytest.raises(sw.InputError, match="Leave lgd out"):
        sw.pool_losses(finished, lgd=0.5)
    with pytest.raises(sw.InputError, match="give both"):
        sw.pool_losses(0.02, lgd=0.5)
    with pytest.raises(sw.InputError, match="bad rates"):
        sw.pool_losses("cards", lgd=0.5, correlation=0.1)
