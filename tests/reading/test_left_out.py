"""Rows that are left out are compared with the rows that are kept."""

import pytest
from loan_books import book, load

from scoreworth import InputError

BOOK = book().assign(w=2.0)
BADS = BOOK.bad.sum()
SOME_BADS = (BOOK.bad == 1) & (BOOK.bad.cumsum() <= 40)
WINDOW = {"issued": "issued", "outcome_months": 12, "weight": "w"}


def blanked(column, rows):
    return BOOK.assign(**{column: BOOK[column].mask(rows)})


@pytest.mark.parametrize("column", ["amount", "repaid", "term", "rate", "w"])
def test_gaps_that_fall_on_bads_are_refused(column):
    rest = (BADS - 40) / 1160
    with pytest.raises(InputError) as refusal:
        load(blanked(column, SOME_BADS), weight="w")
    said = str(refusal.value)
    assert f"'{column}' has nothing in row {SOME_BADS.argmax() + 1} (and 39 more)" in said
    assert f"40 of the {BADS} bads: a bad rate of 100.0%, against {rest:.1%}" in said


@pytest.mark.parametrize("column", ["issued", "months"])
def test_bads_with_no_date_are_refused_under_a_window(column):
    with pytest.raises(InputError, match=f"'{column}' has nothing .* could change the advice"):
        load(blanked(column, SOME_BADS), **WINDOW)


@pytest.mark.parametrize("column", ["amount", "repaid", "term", "rate", "w", "score"])
def test_gaps_at_random_are_measured_and_pass(column):
    gone = BOOK.index % 10 == 0
    (warning,) = load(blanked(column, gone), weight="w").warnings
    rates = BOOK.bad[gone].mean(), BOOK.bad[~gone].mean()
    assert "120 loans (10%)" in warning
    assert "a bad rate of {:.1%}, against {:.1%}".format(*rates) in warning


def test_one_gap_is_only_recorded():
    portfolio = load(blanked("amount", BOOK.index == BOOK.bad.idxmin()))
    assert not portfolio.warnings
    assert any("no amount with which to value 1 loan" in reading for reading in portfolio.readings)


def test_an_empty_column_is_not_passed_over_in_silence():
    (warning,) = load(BOOK.assign(amount=0)).warnings
    assert warning.startswith("Column 'amount' gives no amount")


def test_uniform_terms_leave_no_loan_out_for_its_cash():
    assert load(blanked("repaid", SOME_BADS), basis="uniform_terms").rows_used == 1200


def test_rows_with_no_score_are_described_and_not_refused():
    (warning,) = load(blanked("score", SOME_BADS)).warnings
    assert f"They hold 40 of the {BADS} bads" in warning


def test_rows_with_no_outcome_are_judged_by_their_scores():
    gone = (BOOK.score < 620) & (BOOK.index % 2 == 0)
    (warning,) = load(blanked("bad", gone)).warnings
    suggested = float(warning.partition("suggest a bad rate of ")[2].partition("%")[0]) / 100
    assert suggested == pytest.approx(BOOK.bad[gone].mean(), abs=0.08)
    assert f"would be {(BOOK.bad | gone).mean():.1%}" in warning


def test_open_and_rejected_rows_are_not_gaps():
    loans = book(size=4000, oldest=18).assign(accepted=lambda f: f.score > 590)
    loans["repaid"] = loans.repaid.mask(loans.status == "Current")
    loans["amount"] = loans.amount.where(loans.accepted, 0)
    portfolio = load(loans, outcome="status", bad="Default", good="Repaid", accepted="accepted")
    assert not [text for text in portfolio.warnings if "bad rate of" in text]


def test_a_weight_of_zero_that_follows_the_outcome():
    loans = book()
    with pytest.raises(InputError, match=r"'w' has '0' .* could change the advice"):
        load(loans.assign(w=1 - loans.bad * (loans.index % 2)), weight="w")


def test_outcomes_that_are_missing_for_the_worst_scores_are_a_doubt():
    loans = book()
    warnings = load(loans.assign(bad=loans.bad.mask(loans.score < 600))).warnings
    assert any(line.startswith("The missing outcomes may not be like") for line in warnings)


def test_the_outcome_of_one_loan_that_is_left_out_is_not_told():
    portfolio = load(blanked("score", BOOK.index == SOME_BADS.argmax()))
    (said,) = [one for one in (*portfolio.readings, *portfolio.warnings) if "Left out" in one]
    assert "Left out 1 loan" in said and "100" not in said and "They hold" not in said
