"""A true book loads. Where it could be a spoilt one, the remedy that is offered works."""

from dataclasses import replace

import pandas as pd
import pytest
from true_books import LENDERS, Lender, settings_for, true_book

from scoreworth import InputError, advise, load_portfolio
from scoreworth.reading.notes import DOUBTS

ALL = ("amount", "term", "contract_rate", "repaid", "months", "issued")
# These need a word from their lender, and have tests of their own.
UNTOLD = {"fees", "free, with heavy fees", "refunds", "payday", "one month, nothing recovered"}


def doubts(loans, lender, *without, **settings):
    columns = [name for name in ALL if name not in without]
    portfolio = load_portfolio(loans, **settings_for(lender, *columns) | settings)
    return " ".join(line for line in portfolio.warnings if line.startswith(tuple(DOUBTS)))


def made(name, live=0, size=1000):
    return true_book(LENDERS[name], size, 1, live), LENDERS[name]


@pytest.mark.parametrize("name", sorted(set(LENDERS) - UNTOLD))
def test_a_true_book_raises_no_alarm(name):
    assert not doubts(*made(name))
    assert not doubts(*made(name, live=60))


@pytest.mark.parametrize(
    ("name", "live", "without"),
    [
        ("six months", 60, ("months", "repaid")),
        ("six months", 0, ("term",)),
        ("nearly all promotions", 0, ("contract_rate",)),
    ],
)
def test_the_other_columns_stand_in_for_a_missing_one(name, live, without):
    lender = Lender(terms=(6,), rate=0.25) if name == "six months" else LENDERS[name]
    assert not doubts(true_book(lender, 1000, 1, live), lender, *without)


@pytest.mark.parametrize(
    ("name", "without", "remedy"),
    [
        ("many firms", ("repaid",), "give repaid"),
        ("pay later", ("contract_rate",), "as contract_rate"),
        ("pay in three", ("term",), "Give term"),
    ],
)
def test_a_doubt_names_the_column_that_clears_it(name, without, remedy):
    assert remedy in doubts(*made(name), *without)
    assert not doubts(*made(name))


@pytest.mark.parametrize("rate", [0, 0.3])
def test_heavy_fees_are_a_doubt(rate):
    lender = Lender(terms=(6, 12), rates=(rate,), fees=0.3)
    loans = true_book(lender, 1000, 1)
    assert "leave contract_rate out" in doubts(loans, lender)
    assert not doubts(loans, lender, "contract_rate")


def test_loans_that_end_in_their_first_month_need_no_term():
    assert not doubts(*made("pawn, with fees"), "term")


def test_refunds_are_a_doubt_until_they_count_as_cash():
    loans, lender = made("refunds")
    assert "a refund" in doubts(loans, lender)
    credited = loans.repaid.where(loans.bad == 1, loans.repaid.clip(lower=loans.amount))
    assert not doubts(loans.assign(repaid=credited), lender)


def test_overdue_loans_under_a_flag_are_a_doubt_until_they_have_a_status():
    loans, lender = made("payday arrears", live=12)
    flag = {"outcome": "bad", "bad": 1, "good": 0}
    assert "neither bad nor good" in doubts(loans, lender, **flag)
    assert not doubts(loans, lender)


@pytest.mark.parametrize("name", ["a tier at 99.9%", "payday", "one month, nothing recovered"])
def test_an_odd_rate_is_confirmed_by_its_unit(name):
    without = ("repaid",) if name == "a tier at 99.9%" else ()
    with pytest.raises(InputError, match="rate_unit"):
        doubts(*made(name), *without)
    assert not doubts(*made(name), *without, rate_unit="fraction")


def test_promotions_are_borne_out_by_their_cash_or_confirmed():
    loans, lender = made("some promotions")
    assert doubts(loans, lender, "repaid").startswith("Rates of 0 may stand for unknown")
    assert not doubts(loans, lender, "repaid", rate_unit="fraction")


@pytest.mark.parametrize("live", [0, 60])
def test_unknown_rates_filled_with_0_are_a_doubt_until_they_are_emptied(live):
    loans, lender = made("ordinary", live)
    rates = loans.contract_rate.mask(loans.index % 8 == 0)
    assert "Rates of 0" in doubts(loans.assign(contract_rate=rates.fillna(0)), lender)
    assert not doubts(loans.assign(contract_rate=rates), lender)


def test_extended_loans_are_confirmed_by_the_unit_of_their_terms():
    lender = Lender(terms=(6,), holiday=0.35, prepay=0.2)
    loans = true_book(lender, 1000, 1)
    with pytest.raises(InputError, match="confirm the unit with term_unit"):
        doubts(loans, lender)
    assert not doubts(loans, lender, term_unit="months")


def test_one_large_bad_that_paid_next_to_nothing_is_a_doubt():
    loans, lender = made("ordinary")
    row = loans.query("bad == 1 and months > 12").index[0]
    loans.loc[row, ["amount", "repaid"]] = 300_000, 500
    assert doubts(loans, lender).startswith("Some amounts may be wrong")


def test_counts_that_happen_to_rise_are_confirmed_as_frequencies():
    counts = {0: [20, 26, 31, 45, 54, 57], 1: [0, 1, 6, 7, 17, 42]}
    table = pd.DataFrame({"score": range(6), "goods": counts[0], "bads": counts[1]})
    banded = load_portfolio(table, score="score", good_count="goods", bad_count="bads")
    assert any("as a frequency weight" in line for line in banded.warnings)
    rows = pd.DataFrame(counts).melt(var_name="bad", ignore_index=False).reset_index(names="score")
    named = {"score": "score", "outcome": "bad", "weight": "value", "weight_kind": "frequency"}
    assert not any("cumulative" in line for line in load_portfolio(rows, **named).warnings)


def test_a_balloon_that_no_early_settlement_shows_is_not_taken_for_arrears():
    lender = replace(LENDERS["bridging"], prepay=0)
    live, finished = (
        advise(load_portfolio(true_book(lender, 6000, 1, months), **settings_for(lender, *ALL)))
        for months in (60, 0)
    )
    assert live.policy.approval_rate > 0.9 and "repaid" in live.needs
    assert live.profit.value == pytest.approx(finished.profit.value, abs=0.01)


def test_durations_that_run_to_a_late_write_off_are_not_firm():
    loans, lender = made("firms written off", live=60, size=3000)
    doubts = advise(load_portfolio(loans, **settings_for(lender, *ALL))).doubts
    assert any(doubt.startswith("the cash shows an LGD of") for doubt in doubts)


@pytest.mark.parametrize(
    ("column", "spoil", "said"),
    [
        ("loan_lgd", lambda cells: -1, "a code for no value"),
        ("loan_lgd", lambda cells: cells / 100, "all in percent"),
        ("contract_rate", lambda cells: -0.01, "a code for no value"),
    ],
)
def test_a_code_or_another_unit_in_part_of_a_rate_is_refused(column, spoil, said):
    loans, lender = made("ordinary", size=3000)
    loans[column] *= 100 if "percent" in said else 1
    loans[column] = loans[column].mask(loans.index % 3 == 0, spoil(loans[column]))
    with pytest.raises(InputError, match=said):
        doubts(loans, lender, "repaid", loan_lgd="loan_lgd")


def test_cash_that_counts_twice_for_some_goods_is_a_doubt():
    loans, lender = made("ordinary")
    twice = loans.repaid * (1 + (loans.index % 10 == 0) * (loans.bad == 0))
    assert "may count twice" in doubts(loans.assign(repaid=twice), lender)


def test_balances_at_default_are_not_taken_for_amounts():
    loans, lender = made("ordinary")
    amount = loans.amount.round(-2) + 100
    owed = amount.mask(loans.bad == 1, (amount * (1.01 - loans.months / loans.term)).round(2))
    assert not doubts(loans.assign(amount=amount), lender, "repaid")
    with pytest.raises(InputError, match="set later"):
        doubts(loans.assign(amount=owed), lender, "repaid")
