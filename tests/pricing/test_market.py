import loan_books
import numpy as np
import pandas as pd
import pytest

from scoreworth import load_portfolio
from scoreworth._released.pricing import own_losses
from scoreworth.examples.simulation import AS_OF, DEFAULT_EFFECTS, TAKE_UP_EFFECTS, simulate
from scoreworth.pricing.market import ASSUMED_SENSITIVITY, mispricing, pricing
from scoreworth.pricing.offers import offers, take_up_by_rate

TRUTH = TAKE_UP_EFFECTS["offered_rate"]
SETTINGS = {
    **{name: name for name in ("accepted", "offered_rate", "took_up", "issued", "months", "term")},
    "score": ["application_score", "bureau_score"],
    "features": ["income", "debt_ratio", "utilisation", "enquiries"],
    "higher_is": "safer",
    "outcome": "status",
    "bad": "Default",
    "good": "Repaid",
    "outcome_months": 12,
    "as_of": AS_OF,
}


@pytest.fixture(scope="module")
def book():
    return simulate(12_000, seed=1).loans


def loaded(frame, **changes):
    return load_portfolio(frame, **SETTINGS | changes)


def test_the_fits_recover_the_simulator_and_a_sample_stays_near():
    portfolio = loaded(simulate(100_000, seed=2).loans)
    whole, part = offers(portfolio), offers(portfolio, most_rows=30_000)
    assert whole.take_up.interval[0] < TRUTH < whole.take_up.interval[1] < TRUTH + 1.7
    assert whole.uncontrolled.slope > TRUTH / 2
    # The simulator's effect is on the log hazard, which the log odds only come near.
    assert (
        abs(whole.selection.slope - DEFAULT_EFFECTS["offered_rate"]) < 3 * whole.selection.error < 3
    )
    assert len(part.fitted_rows) == 30_000 and part.count == whole.count
    assert abs(part.take_up.slope - whole.take_up.slope) < 2 * part.take_up.error < 1.6


def test_the_market_gives_back_the_take_up_that_was_seen(book):
    portfolio, seen = loaded(book), book["took_up"].mean()
    priced = pricing(portfolio)
    assert priced.market.lent(priced.market.offered_at) == pytest.approx(seen)
    assert priced.offers.count == book["accepted"].sum() and priced.years == 1
    by_rate = take_up_by_rate(portfolio, priced.offers)
    assert by_rate["take_up"].mean() == pytest.approx(seen, abs=0.005)


def test_offers_with_no_rate_are_counted(book):
    gaps = book.assign(offered_rate=book["offered_rate"].where(book.index >= 100))
    assert offers(loaded(gaps)).left_out == book["accepted"][:100].sum()


def test_a_date_that_only_takers_have_is_no_control(book):
    made = offers(loaded(book.assign(issued=book["issued"].where(book["status"].notna()))))
    assert "issued" not in made.controls and made.take_up.slope == pytest.approx(TRUTH, abs=3)


def test_a_slope_that_is_missing_or_wrong_way_round_gives_way_to_the_assumption(book):
    for rate in (0.3 - book["bureau_score"] / 4000, 0.3 - book["offered_rate"], np.nan):
        frame = book.assign(offered_rate=rate)
        frame.loc[frame["accepted"] == 0, "offered_rate"] = 0.1
        priced = pricing(loaded(frame))
        assert priced.take_up is None and priced.market.sensitivity == ASSUMED_SENSITIVITY
        assert priced.market.selection == 0 and priced.errors == (0, 0)


def test_yearly_rates_are_put_on_the_outcomes_horizon(book):
    year, half = (pricing(loaded(book, outcome_months=months)) for months in (12, 6))
    assert half.market.sensitivity == pytest.approx(2 * year.market.sensitivity)
    assert half.rates_seen == pytest.approx(np.divide(year.rates_seen, 2))
    # With no interest, 36 equal repayments leave 37/72 of the loan owed on average.
    life = loaded(book.assign(term=36), outcome_months=36)
    assert pricing(life).years == round(3 * 37 / 72, 2)


GRADES = pd.DataFrame(
    {
        "score": [1, 1, 2, 2],
        "bad": [1, 0, 1, 0],
        "n": [200, 800, 20, 980],
        "rate": [0.14, 0.14, 0.1, 0.1],
        "lgd": [0.2, 0.2, 0.5, 0.9],
    }
)
COUNTED = {"score": "score", "outcome": "bad", "bad": 1, "weight": "n", "weight_kind": "frequency"}


def test_mispricing_by_hand():
    found, on_cash, _ = mispricing(load_portfolio(GRADES, contract_rate="rate", **COUNTED))
    # At the assumed LGD of 60% and funding of 4%, bads that default at once cost 0.64.
    assert found["break_even"].tolist() == pytest.approx([0.04 + 0.64 / 4, 0.04 + 0.64 / 49])
    assert found["verdict"].tolist() == ["underpriced", "overpriced"] and not on_cash
    assert mispricing(load_portfolio(GRADES, **COUNTED)) is None


def test_margins_leave_out_loans_with_no_rate_and_need_enough_with_one():
    loans = loan_books.book(size=400)
    loans.loc[:11, "rate"] = np.nan
    found, on_cash, notes = mispricing(loan_books.load(loans))
    assert on_cash and found["loans"].sum() == 388
    assert "The margins leave out 12 loans with no contract rate." in notes
    assert mispricing(loan_books.load(loans, smallest_group=389)) is None


def test_a_low_lgd_lets_the_risky_grade_pay():
    portfolio = load_portfolio(GRADES, loan_lgd="lgd", **COUNTED)
    spread, moved = own_losses(portfolio, pricing(portfolio))
    assert moved == 0.5 and spread[[0, 2]].tolist() == [0.2, 0.9]
    late = load_portfolio(GRADES.assign(lgd=[0.2, np.nan, 0.5, np.nan]), loan_lgd="lgd", **COUNTED)
    assert own_losses(late, pricing(late)) is None


def test_gain_and_loss_become_a_rate_and_the_cap_reaches_the_market():
    settings = {"gain": 0.05, "loss": 0.5, "annual_funding_rate": 0.03, "rate_cap": 0.2}
    priced = pricing(load_portfolio(GRADES, **COUNTED | settings))
    assert (priced.loan_rate, priced.market.highest) == pytest.approx((0.08, 0.2))


def test_a_one_month_loan_earns_a_twelfth_of_its_yearly_rate():
    frame = pd.DataFrame({"s": np.arange(40), "y": [1] * 10 + [0] * 30, "t": 1, "r": 0.9})
    portfolio = load_portfolio(frame, score="s", outcome="y", term="t", contract_rate="r")
    assert pricing(portfolio).rates_seen == pytest.approx((0.9 / 12, 0.9 / 12), rel=1e-3)
