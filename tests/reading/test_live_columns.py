"""A live book's columns must agree on when it was seen, and on which loans had ended."""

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
        ({"months": LIVE.months.mask(GOOD, LIVE.term)}, "due to end"),
        ({"months": LIVE.months.mask(BAD, np.minimum(AGE, LIVE.term))}, "defaulted in 2024-12"),
        ({"term": LIVE.months.clip(1)}, "original term"),
        ({"ended": LIVE.ended.mask(first(GOOD), "2025-04-15")}, "reporting date to 2025-04"),
        ({"ended": LIVE.ended.mask(GOOD, later(LIVE.issued, LIVE.term))}, "due to end"),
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


INTEREST = LIVE.contract_rate / 12
INSTALMENT = LIVE.amount * INTEREST / (1 - (1 + INTEREST) ** -LIVE.term.astype(float))


def settled_after(months):
    grown = (1 + INTEREST) ** months
    return INSTALMENT * (months - (grown - 1) / INTEREST) + LIVE.amount * grown


@pytest.mark.parametrize("settings", [{}, FLAG, FLAG | {"repaid": None, "lgd": 0.7}])
def test_an_instalment_that_is_not_yet_due_is_no_arrears(settings):
    waiting = OPEN & (LIVE.index % 5 < 2) & (LIVE.months > 1)
    early = LIVE.assign(months=LIVE.months - waiting, repaid=LIVE.repaid - waiting * INSTALMENT)
    found, clean = (advise(loaded(loans, **settings)) for loans in (early, LIVE))
    assert found.firm and found.profit.value == pytest.approx(clean.profit.value, abs=2e-3)


@pytest.mark.parametrize("settings", [{}, FLAG])
def test_a_past_payment_holiday_is_no_arrears(settings):
    paused = OPEN & (LIVE.index % 4 == 0) & (LIVE.months > 12)
    found = advise(loaded(LIVE.assign(repaid=LIVE.repaid - 6 * paused * INSTALMENT), **settings))
    assert any("payment holiday" in note for note in found.notes)
    assert found.profit.value == pytest.approx(advise(loaded(LIVE)).profit.value, abs=2e-3)


def test_arrears_that_thin_out_month_by_month_are_counted():
    behind = (OPEN & (LIVE.months > 6)) * (LIVE.index % 50).map({1: 1, 2: 1, 3: 2, 4: 3}).fillna(0)
    found = advise(loaded(LIVE.assign(repaid=LIVE.repaid - behind * INSTALMENT)))
    (said,) = [note for note in found.notes if "arrears" in note]
    assert int(said.split()[4]) >= (behind > 0).sum()


def test_a_sale_of_many_loans_at_once_is_no_reporting_date():
    sold = OPEN & (AGE > 10) & (LIVE.index % 2 == 0)
    loans = LIVE.assign(
        status=LIVE.status.mask(sold, "Repaid"), ended=LIVE.ended.mask(sold, "2024-03-15")
    )
    for outcome in ({}, FLAG):
        assert advise(loaded(loans, "ended", repaid=None, lgd=0.7, **outcome)).firm


@pytest.mark.parametrize(
    ("change", "settings", "said"),
    [
        ({"months": LIVE.months.mask(OPEN, LIVE.term)}, FLAG, "due to end"),
        ({"months": LIVE.months.mask(OPEN, LIVE.term - AGE)}, {"as_of": "2024-12-31"}, "remains"),
        ({"amount": (LIVE.amount // 50 + 1) * 50 - OPEN * AGE * 1.37}, {}, "first lent"),
        ({"term": LIVE.term + OPEN * (LIVE.index % 20)}, {}, "original term"),
    ],
)
def test_what_remains_of_a_live_loan_is_not_taken_for_what_it_was(change, settings, said):
    with pytest.raises(InputError, match=said):
        loaded(LIVE.assign(**change), repaid=None, lgd=0.7, **settings)


DECEMBER = np.minimum(AGE, LIVE.months + 12 - LIVE.ended.dt.month)


@pytest.mark.parametrize(
    ("loans", "timed", "said"),
    [
        (LIVE[~(LIVE.ended < "2023-01-01")], "months", "long ago may be missing"),
        (LIVE.assign(months=LIVE.months.mask(BAD, DECEMBER)), "months", "by their write-off"),
        (LIVE.assign(status=LIVE.status.mask(BAD & (AGE % 2 == 0), "IVA")), "ended", "have ended"),
        (LIVE.assign(status=LIVE.status.mask(BAD & (AGE % 2 == 0), "IVA")), "months", "have ended"),
        (LIVE.assign(repaid=LIVE.repaid.mask(BAD, settled_after(LIVE.months))), "months", "cash"),
        (LIVE.assign(repaid=LIVE.repaid.mask(BAD, LIVE.amount / 20)), "months", "cash"),
    ],
    ids=["archived", "yearly", "end date", "stopped", "credited", "recoveries"],
)
def test_endings_that_an_export_has_lost_or_moved_are_a_doubt(loans, timed, said):
    assert any(said in doubt for doubt in advise(loaded(loans, timed)).doubts)


def test_a_column_of_durations_that_is_empty_leaves_the_timing_assumed():
    assert "months" in advise(loaded(LIVE.assign(months=np.nan), repaid=None, lgd=0.7)).needs
