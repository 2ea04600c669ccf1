"""An earlier date must show nothing that happened after it."""

import numpy as np
import pandas as pd
import pytest
from policy_books import book, earned, loaded

from scoreworth import InputError, advise, decide, load_portfolio
from scoreworth.cutoffs.advice import known_loans

DATE = "2021-01-01"
COLUMNS = {name: name for name in ("score", "amount", "term", "issued", "months", "repaid")}


def instalment_loans(seed=0):
    """Finished loans of 24 months at 18% a year, issued over five years."""
    frame, rng = book(seed, 2500), np.random.default_rng(seed + 1)
    frame["start"] = rng.integers(-36, 24, len(frame))
    frame["issued"] = (np.datetime64("2021-01") + frame["start"].to_numpy()).astype("datetime64[s]")
    frame["months"] = np.where(frame["bad"], rng.integers(1, 25, len(frame)), 24)
    return frame.assign(term=24, rate=0.18)


def with_cash(frame, recovered=0.1):
    payment = 0.015 / (1 - 1.015**-24)
    cash = payment * (frame["months"] - frame["bad"]) + recovered * frame["bad"]
    status = np.where(frame["bad"], "Charged Off", "Fully Paid")
    loans = frame.assign(repaid=frame["amount"] * cash, status=status)
    settings = {"outcome": "status", "bad": "Charged Off", "contract_rate": "rate"}
    settings["higher_is"] = "safer"
    return load_portfolio(loans, **COLUMNS, **settings, funding_rate=0.04, test_from=DATE)


def test_what_happened_later_has_no_say():
    frame = instalment_loans()
    ends = frame["start"] + frame["months"]
    # The last month on file is December, and a default takes three months to show.
    unknown = ends + 3 * frame["bad"] > -1
    other = frame.copy()
    other.loc[unknown, "bad"] = (frame["score"][unknown] < 5) * 1
    other.loc[unknown, "months"] = 24
    other = other.mask(unknown & (frame["start"] + 24 <= -1), frame, axis=0)
    one, two = with_cash(frame), with_cash(other, np.where(ends + 12 > -1, 0.02, 0.1))
    seen = known_loans(one).loans
    pd.testing.assert_frame_equal(seen, known_loans(two).loans)
    assert (seen["open"] == unknown[frame["start"] < 0].to_numpy()).all()
    assert advise(one).policy.cutoff == advise(two).policy.cutoff
    assert advise(one).out_of_time.forecast == advise(two).out_of_time.forecast


def test_without_durations_only_old_loans_choose_and_the_later_ones_judge():
    frame = instalment_loans()
    frame.loc[(frame["start"] >= -12) & (frame["score"] < 6), "bad"] = 1
    settings = {"issued": "issued", "outcome_months": 12, "as_of": "2025-01-01"}
    found = decide(loaded(frame, test_from=DATE, **settings))["recommended"]
    old, later = frame[frame["start"] < -12], frame[frame["start"] >= 0]
    best = max(range(9), key=lambda cutoff: earned(old, old["score"] >= cutoff))
    assert found["cutoff"] == best != advise(loaded(frame, **settings)).policy.cutoff
    test = found["out_of_time"]
    assert (test["earlier_loans"], test["loans"]) == (len(old), len(later))
    profit = earned(later, later["score"] >= best)
    assert test["profit_per_applicant"] * test["lent"] == pytest.approx(profit)


def test_the_later_loans_lives_do_not_decide_which_earlier_ones_count():
    frame = instalment_loans()
    settings = {"issued": "issued", "months": "months", "as_of": "2030-01-01", "test_from": DATE}
    longer = frame.assign(months=frame["months"].mask(frame["start"] >= 0, frame["months"] + 6))
    for loans in (frame, longer):
        assert len(known_loans(loaded(loans, **settings)).loans) == (frame["start"] < -24).sum()


def test_outcomes_with_no_timing_make_the_advice_indicative():
    advice = advise(loaded(instalment_loans(), issued="issued", test_from=DATE))
    assert "outcome_months" in advice.needs


@pytest.mark.parametrize(("date", "remedy"), [("2030-01-01", "earlier"), ("2010-01-01", "later")])
def test_a_date_outside_the_book_is_refused(date, remedy):
    with pytest.raises(InputError, match=f"Give an? {remedy}"):
        advise(loaded(instalment_loans(), issued="issued", test_from=date))
