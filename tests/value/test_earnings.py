"""The ledger's sums and the bridge to it, against the loans' own rows."""

import numpy as np
import pytest
from loan_books import book, load

from scoreworth import advise, best_cutoff, loan_values
from scoreworth.value.bridge import bridge
from scoreworth.value.earnings import earnings
from scoreworth.value.profit_score import profit_score

LOANS = book()


def test_with_free_funding_the_parts_bands_and_vintages_add_up_to_the_cash():
    portfolio = load(LOANS, annual_funding_rate=0, issued="issued")
    found = earnings(portfolio, portfolio.table.index(640))
    net, taken = LOANS.repaid - LOANS.amount, LOANS.score >= 640
    assert found.parts["interest"] - found.parts["credit_loss"] == pytest.approx(
        net[taken].sum() / LOANS.amount.sum()
    )
    assert found.projected == 0 and found.vintages["profit"].sum() == pytest.approx(
        net[taken].sum()
    )
    for band in found.bands.itertuples():
        rows = LOANS.score.between(*map(float, band.band.split(" to ")))
        bads = rows & (LOANS.bad == 1)
        assert band.loans == rows.sum()
        assert band.profit == pytest.approx(net[rows].sum() / LOANS.amount[rows].sum())
        assert band.loss * LOANS.amount[bads].sum() == pytest.approx(-net[bads].sum())


def test_nothing_rests_on_fewer_loans_than_the_smallest_group():
    portfolio = load(LOANS, smallest_group=200)
    found, scored = earnings(portfolio, len(portfolio.table) - 1), profit_score(portfolio)
    assert found.index == 0 and found.bands["loans"].min() >= 200
    assert scored.against_cash[0]["loans"].min() >= 200 and "too few loans" in scored.ranking
    assert len(profit_score(load(LOANS, smallest_group=40)).ranking.shares) <= 30
    for share, earned in scored.refusals.values():
        assert earned is None or share * len(LOANS) >= 200


@pytest.mark.parametrize(
    ("loans", "without", "steps"),
    [
        (LOANS, (), "uniform sizes horizon funding lgd prices other"),
        (book(oldest=48), (), "uniform sizes open horizon funding lgd prices other"),
        (LOANS, ("term", "repaid", "months"), "uniform sizes other"),
    ],
)
def test_the_bridge_runs_from_uniform_terms_to_the_advice(loans, without, steps):
    portfolio = load(loans, *without, servicing_cost="1%")
    advice = advise(portfolio)
    found = bridge(portfolio, loan_values(portfolio), advice.curve.approval_rates)
    assert found["step"].tolist() == steps.split()
    ends = best_cutoff(portfolio.table, portfolio.economics), advice.policy
    for row, policy in zip(found.iloc[[0, -1]].itertuples(), ends, strict=True):
        assert (row.policy, row.approval_rate, row.profit) == pytest.approx(
            (policy.index, policy.approval_rate, policy.profit_per_applicant)
        )


def test_on_a_live_book_with_no_fees_the_last_step_is_nothing():
    portfolio = load(book(oldest=48))
    everyone = bridge(portfolio, loan_values(portfolio)).set_index("step")["accept_all"]
    assert everyone["other"] == pytest.approx(everyone["prices"], abs=1e-5)


def test_one_heavy_weight_widens_the_interval_of_the_npv():
    weights = np.append(1600, np.ones(len(LOANS) - 1))
    even, heavy = (
        np.ptp(profit_score(load(LOANS.assign(w=w), weight="w")).book.npv_interval())
        for w in (1, weights)
    )
    assert heavy > 5 * even


def test_pooling_the_forecast_keeps_its_totals_and_small_cells_of_the_matrix_are_hidden():
    scored = profit_score(load(LOANS.assign(term=np.where(LOANS.index < 4, 60, 36))))
    pooled, whole = scored.forecast, scored.book.forecast()
    assert (len(pooled), len(whole)) == (36, 60)
    assert pooled["loss"].sum() == pytest.approx(whole["loss"].sum())
    cells = scored.matrix * len(LOANS)
    assert np.isnan(cells).any() and cells[cells > 0].min() > 9.99


def test_with_no_rates_the_bridge_takes_its_average_from_the_cash_of_the_goods():
    loans = book(size=400)
    with_rates, without = (
        bridge(one, loan_values(one)).set_index("step")["accept_all"]
        for one in (load(loans), load(loans, "contract_rate"))
    )
    assert without["prices"] == pytest.approx(without["lgd"])
    assert without["horizon"] == pytest.approx(with_rates["horizon"], abs=0.01)
