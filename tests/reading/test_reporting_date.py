"""A live book's dates and durations must agree on when it was seen."""

import numpy as np
import pandas as pd
import pytest
from true_books import LENDERS, TODAY, settings_for, true_book

from scoreworth import InputError, advise, load_portfolio

LENDER = LENDERS["ordinary"]
LIVE = true_book(LENDER, 3000, 1, live=48)
OPEN, GOOD, BAD = (LIVE.status == name for name in ("Current", "Repaid", "Default"))
AGE = 12 * (TODAY.year - LIVE.issued.dt.year) + TODAY.month - LIVE.issued.dt.month
FLAG = {"outcome": "bad", "bad": 1, "good": 0}


def loaded(loans, timed="months", **settings):
    columns = ("amount", "term", "contract_rate", "repaid", "issued", timed)
    return load_portfolio(loans, **settings_for(LENDER, *columns) | settings)


def first(rows):
    return LIVE.index == rows.idxmax()


def later(dates, months):
    return dates + pd.to_timedelta(months * 30.5, "D")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"months": LIVE.months + 6 * first(OPEN)}, "move the reporting date to 2025-06"),
        ({"issued": LIVE.issued.mask(first(OPEN), "2025-05-01")}, "'issued' has '2025-05-01"),
        ({"months": LIVE.months.mask(GOOD, LIVE.term)}, "not when it was due to"),
        ({"months": LIVE.months.mask(BAD, np.minimum(AGE, LIVE.term))}, "defaulted in 2024-12"),
        ({"term": LIVE.months.clip(1)}, "original term"),
        ({"ended": LIVE.ended.mask(first(GOOD), "2025-04-15")}, "reporting date to 2025-04"),
        ({"ended": LIVE.ended.mask(GOOD, later(LIVE.issued, LIVE.term))}, "when it was due to"),
        ({"ended": LIVE.ended.mask(BAD, TODAY)}, "defaulted in 2024-12"),
    ],
)
def test_a_date_that_the_live_loans_contradict_is_refused(change, said):
    with pytest.raises(InputError, match=said):
        loaded(LIVE.assign(**change), "ended" if "ended" in change else "months")


def test_the_true_date_settles_one_stray_duration():
    stray = LIVE.assign(months=LIVE.months + 6 * first(OPEN))
    found, clean = advise(loaded(stray, as_of="2024-12-31")), advise(loaded(LIVE))
    assert found.firm and found.profit.value == pytest.approx(clean.profit.value, abs=2e-4)


@pytest.mark.parametrize("outcome", [{}, FLAG])
def test_a_reporting_date_after_the_export_is_refused(outcome):
    with pytest.raises(InputError, match="last seen in 2024-12"):
        loaded(LIVE, as_of="2025-03-31", **outcome)
    assert advise(loaded(LIVE, as_of="2025-01-15", **outcome)).firm


@pytest.mark.parametrize(("timed", "as_of"), [("months", "2023-12-31"), ("ended", "2025-06-30")])
def test_a_reporting_date_that_may_be_meant_is_a_doubt(timed, as_of):
    assert "as_of" in advise(loaded(LIVE, timed, as_of=as_of)).needs


@pytest.mark.parametrize("period", ["Q", "Y"])
@pytest.mark.parametrize("outcome", [{}, FLAG])
def test_quarters_and_years_of_issue_put_no_loan_in_arrears(period, outcome):
    coarse = LIVE.assign(issued=LIVE.issued.dt.to_period(period).astype(str))
    found, clean = advise(loaded(coarse, as_of="2024-12-31", **outcome)), advise(loaded(LIVE))
    assert "only a quarter or a year" in found.notes[0] and "arrears" not in " ".join(found.notes)
    assert clean.profit.low < found.profit.value < clean.profit.high


def test_open_loans_that_only_coarse_dates_reveal_are_a_doubt():
    coarse = LIVE.assign(issued=LIVE.issued.dt.to_period("Q").astype(str))
    assert "issued" in advise(loaded(coarse, repaid=None, lgd=0.7, **FLAG)).needs


def test_a_book_in_which_most_loans_seem_late_is_not_firm():
    late = LIVE.assign(months=(LIVE.months - OPEN * (LIVE.index % 12)).clip(0))
    doubts = advise(loaded(late, repaid=None, lgd=0.7, as_of="2024-12-31")).doubts
    assert "by their dates, most of the open loans are in arrears" in doubts
